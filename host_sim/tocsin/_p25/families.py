"""The three families of P25 message, with the names that users see."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from tocsin_protocol import reference
from tocsin_protocol.compiler.shapes import Shape, shapes_of
from tocsin_protocol.p25.blocks import ALL_INBOUND, ALL_OUTBOUND
from tocsin_protocol.p25.link_control import LINK_CONTROL as LINK_CONTROL_FORMAT
from tocsin_protocol.spec import Format

BLOCK_OCTETS = 12
MESSAGE_OCTETS = 10
WORD_OCTETS = 9
OPCODE_MASK = 0x3F


def shown_name(layout: str) -> str:
    """The standard has one name for both forms of the system's acknowledgement."""
    return "ACK_RSP_FNE" if layout == "ACK_RSP_FNE_EX" else layout


@dataclass(frozen=True)
class Family:
    kind: str
    format: Format

    @property
    def codec(self) -> Any:
        return reference.run(self.format)

    @cached_property
    def shapes(self) -> list[Shape]:
        return shapes_of(self.format)

    @cached_property
    def descriptions(self) -> dict[str, str]:
        return {layout.name: layout.doc for layout in self.format.layouts}

    def standard_name(self, opcode: int) -> str | None:
        message = self.codec.parse(bytes([opcode]).ljust(MESSAGE_OCTETS, b"\0"))
        return None if message["name"] == "UNKNOWN" else shown_name(message["name"])


OUTBOUND = Family("outbound", ALL_OUTBOUND)
INBOUND = Family("inbound", ALL_INBOUND)
LINK_CONTROL = Family("link_control", LINK_CONTROL_FORMAT)
