"""Writes the Wireshark dissector: tables from the Construct definitions, ahead of the code in `walker.lua`."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from tocsin._capture import pcapng
from tocsin._conform import frames
from tocsin_firmware import __version__
from tocsin_protocol.catalogue import Catalogue, discover
from tocsin_protocol.compiler.shapes import Member, shapes_of
from tocsin_protocol.dsc.calls import NAMES

_MEANINGS = {
    ("link", "direction"): dict(enumerate(frames.DIRECTIONS)),
    ("link", "kind"): dict(enumerate(frames.KINDS)),
    ("dsc", "format"): NAMES.constants["FORMATS"],
    ("dsc", "category"): NAMES.constants["CATEGORIES"],
    ("dsc", "nature"): NAMES.constants["NATURES"],
    ("dsc", "mode"): NAMES.constants["MODES"],
    ("dsc", "remark"): NAMES.constants["REMARKS"],
}


def _lua(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        return '"' + value.replace("\\", "\\\\").replace('"', '\\"') + '"'
    if isinstance(value, Mapping):
        pairs = ((key if isinstance(key, str) else f"[{key}]", item) for key, item in value.items() if item is not None)
        return "{" + ", ".join(f"{key} = {_lua(item)}" for key, item in pairs) + "}"
    if isinstance(value, list | tuple):
        return "{" + ", ".join(map(_lua, value)) + "}"
    return str(value)


def _type_of(member: Member, family: str) -> str:
    if member.is_octets and family == "dsc":
        return "symbols"
    if member.is_octets or member.width > 64:
        return "bytes"
    return "uint64" if member.width > 32 else "uint32"


class _Tables:
    def __init__(self, catalogue: Catalogue) -> None:
        self.fields: dict[str, dict[str, Any]] = {}
        self._catalogue = catalogue

    def layouts(self, format_name: str, family: str) -> Iterator[str]:
        spec: Any = self._catalogue.find(format_name)
        for shape in shapes_of(spec):
            members = [self._member(each, family) for each in shape.members if each.name or each.constant is not None]
            has_tail = any(member.is_tail for member in shape.members)
            yield _lua({"name": shape.name, "size": shape.size, "tail": has_tail, "members": members})

    def _member(self, member: Member, family: str) -> dict[str, Any]:
        allowed = member.choices if member.constant is None else (member.constant,)
        entry = {"start": member.start, "width": member.width, "allowed": allowed and dict.fromkeys(allowed, True)}
        if not member.name:
            return entry
        kind = _type_of(member, family)
        key = f"{family}.{member.name}"
        if self.fields.get(key, {"kind": kind})["kind"] != kind:  # a Wireshark field has one type
            key += f"_{kind}"
        meanings = _MEANINGS.get((family, member.name))
        self.fields[key] = {"key": key, "name": member.name, "kind": kind, "meanings": meanings}
        return {"field": key} | entry

    def crc(self, name: str) -> dict[str, int]:
        """crcmod's initial value has the final XOR in it."""
        spec: Any = self._catalogue.find(name)
        crc = spec.crc
        return {"poly": crc.poly, "preset": crc.initCrc ^ crc.xorOut, "final": crc.xorOut}


def dissector() -> str:
    tables = _Tables(discover())
    families = {"link_frame": "link", "p25_all_inbound": "p25", "p25_all_outbound": "p25", "dsc_calls": "dsc"}
    families |= {name: frames.KINDS[kind] for kind, name in frames.CARRIED.items()}
    lines = [
        f"-- Wireshark dissector for Tocsin's captures. Written by `tocsin dissector` {__version__}. Do not edit.",
        "-- Use: wireshark -X lua_script:tocsin.lua FILE.pcapng, or put it in the personal Lua plugins folder.",
        f"local VERSION = {pcapng.VERSION}",
        f"local KINDS = {_lua({name: number for number, name in enumerate(frames.KINDS)})}",
        f"local INBOUND = {frames.INBOUND}",
        f"local CARRIED = {_lua(frames.CARRIED)}",
        f"local CRCS = {_lua({name: tables.crc(name) for name in ('link_crc', 'p25_crc')})}",
        "local FORMATS = {}",
    ]
    for name, family in families.items():
        lines += [f"FORMATS.{name} = {{", *(f"  {layout}," for layout in tables.layouts(name, family)), "}"]
    lines += ["local FIELDS = {", *(f"  {_lua(field)}," for field in tables.fields.values()), "}", ""]
    return "\n".join([*lines, Path(__file__).with_name("walker.lua").read_text("utf-8")])
