"""Trunking messages into link frames and back, with their authentication when the system has a key."""

from tocsin_firmware.generated import p25_crc, p25_inbound, p25_outbound, trunk_traffic
from tocsin_firmware.link import CONTROL, INBOUND, OUTBOUND, TRAFFIC, WIRING

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, TypeAlias

    from tocsin_firmware.engine import Engine
    from tocsin_firmware.link import Frame
    from tocsin_firmware.role import Role

    Message: TypeAlias = dict[str, Any]

# Addresses for a filter: a unit's is its ID, and a group's has this bit set.
GROUP = 1 << 24
BROADCASTS = GROUP << 1  # what the site says about itself

_BLOCK = 12
_TO_EVERYONE = ("TOC_RESTART", "TOC_MOVE")


def party(address: int) -> "dict[str, Any]":
    """An address as events give it."""
    return {"group": address ^ GROUP} if address & GROUP else {"target": address}


def classify(frame: "Frame", engine: "Engine") -> "list[Message]":
    """Read a frame's messages, once for all who hear it, and note whom they concern."""
    if frame.messages is None:
        frame.messages = messages = []
        if frame.kind == CONTROL:
            messages += _blocks(frame, engine)
            frame.addresses = _addressees(messages) if frame.direction == OUTBOUND else ()
        elif frame.kind == TRAFFIC:
            message = engine(trunk_traffic).parse(frame.payload)
            if message:
                messages.append(message)
        elif frame.kind == WIRING:
            from tocsin_firmware.generated import trunk_wiring

            message = engine(trunk_wiring).parse(frame.payload)
            if message:
                messages.append(message)
                if message["name"] != "POLL":  # a repeater's address is its channel, and the test radio's is 0
                    frame.addresses = {"CARRY": (message.get("channel", 0),), "TEST": (0,)}.get(message["name"], ())
    return frame.messages  # type: ignore[no-any-return]


def _blocks(frame: "Frame", engine: "Engine") -> "list[Message]":
    parse = engine(p25_outbound if frame.direction == OUTBOUND else p25_inbound).parse
    crc, payload, messages = engine(p25_crc).crc, frame.payload, []
    for start in range(0, len(payload) - _BLOCK + 1, _BLOCK):
        body = payload[start : start + 10]
        if crc(body) == payload[start + 10] << 8 | payload[start + 11]:
            message = parse(body)
            if message and message["name"] != "UNKNOWN":
                messages.append(message)
    return messages


def _addressees(messages: "list[Message]") -> "tuple[int, ...] | None":
    found: list[int] = []
    for message in messages:
        if message["name"] in _TO_EVERYONE:
            return None
        before = len(found)
        for field in ("group", "group_a", "group_b"):
            if field in message and "target" not in message:
                found.append(GROUP | message[field])
        for field in ("target", "source", "source_id"):
            if field in message:
                found.append(message[field])
        if len(found) == before:
            found.append(BROADCASTS)
    return tuple(found)


class Air:
    """Builds what a station sends. `outbound` is true for the controller."""

    def __init__(self, role: "Role", outbound: bool) -> None:
        engine = role.station.engine
        self._framer = role.station.framer
        self._system: int = role.settings["system"]["id"]
        self._direction = OUTBOUND if outbound else INBOUND
        self._blocks = engine(p25_outbound if outbound else p25_inbound)
        self._traffic = engine(trunk_traffic)
        self._crc = engine(p25_crc).crc
        self.guard: Any = None
        if "keys" in role.settings:
            from tocsin_firmware.trunk import keys

            self.guard = (keys.SiteGuard if outbound else keys.UnitGuard)(role)

    def block(self, name: str, fields: "Message") -> bytes:
        body: bytes = self._blocks.build(name, fields)
        check: int = self._crc(body)
        return body + check.to_bytes(2, "big")

    def control(self, blocks: bytes, unit: int = 0) -> bytes:
        """With a `unit`, the frame is sealed with that unit's own key."""
        return self._wrap(CONTROL, blocks, self._direction, unit)

    def traffic(self, name: str, fields: "Message", direction: int) -> bytes:
        return self._wrap(TRAFFIC, self._traffic.build(name, fields), direction, 0)

    def repeat(self, frame: "Frame") -> bytes:
        return self._wrap(TRAFFIC, frame.payload, OUTBOUND, 0)

    def _wrap(self, kind: int, payload: bytes, direction: int, unit: int) -> bytes:
        seal = self.guard.seal(kind, direction, payload, unit) if self.guard else None
        return self._framer.wrap(kind, payload, direction, self._system, seal)
