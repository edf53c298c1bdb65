"""Turns blocks into records: their fields, and what follows from them."""

from collections.abc import Iterator, Sequence
from typing import Any

from tocsin._p25.families import (
    BLOCK_OCTETS,
    LINK_CONTROL,
    MESSAGE_OCTETS,
    OPCODE_MASK,
    WORD_OCTETS,
    Family,
    shown_name,
)
from tocsin._p25.inputs import Heard
from tocsin_firmware.p25 import bandplan, physical
from tocsin_protocol.p25 import codes

Message = dict[str, Any]

CHANNEL_FIELDS = ("channel", "channel_a", "channel_b", "channel_down", "channel_up")
_BAND_PLANS = ("IDEN_UP", "IDEN_UP_VU", "IDEN_UP_TDMA")
_IMPLICIT = 0x40


def decode(batch: Sequence[Heard], direction: Family) -> Iterator[tuple[Message, Message]]:
    """For each block, its record and its bare fields. Band plans hold within the batch, for one NAC."""
    parsed = [(heard, *_parse(heard.octets, direction)) for heard in batch]
    # A grant may come before the plan that explains it, so each plan starts as it is first announced.
    plans: dict[tuple[int | None, int], Message] = {}
    for heard, _, _, message in reversed(parsed):
        if message.get("name") in _BAND_PLANS:
            plans[heard.place.get("nac"), message["iden"]] = message

    for heard, family, crc_ok, message in parsed:
        # Many messages have a field named `source` too, and it takes the key. `input` is always the input.
        record: Message = {"source": heard.source, "input": heard.source, **heard.place, "kind": family.kind}
        record |= {"hex": heard.octets.hex().upper(), "crc_ok": crc_ok, "name": None}
        if message:
            nac = heard.place.get("nac")
            if message["name"] in _BAND_PLANS:
                plans[nac, message["iden"]] = message
            record |= _identity(heard.octets, family, message)
            record |= {key: _plain(value) for key, value in message.items() if key != "name"}
            record |= _derived(message) | _frequencies(message, plans, nac)
        yield record, message


def _parse(octets: bytes, direction: Family) -> tuple[Family, bool | None, Message]:
    if len(octets) == WORD_OCTETS:
        return LINK_CONTROL, None, LINK_CONTROL.codec.parse(octets)
    crc_ok = physical.is_sound(octets) if len(octets) == BLOCK_OCTETS else None
    return direction, crc_ok, {} if crc_ok is False else direction.codec.parse(octets[:MESSAGE_OCTETS])


def _identity(octets: bytes, family: Family, message: Message) -> Message:
    return {
        "name": shown_name(message["name"]),
        "description": family.descriptions[message["name"]],
        "opcode": octets[0] & OPCODE_MASK,
        "mfid": None if family is LINK_CONTROL and octets[0] & _IMPLICIT else octets[1],
    }


def _plain(value: object) -> object:
    return value.hex().upper() if isinstance(value, bytes) else value


def _derived(message: Message) -> Message:
    if "svc" in message:
        return {
            "emergency": int(bool(message["svc"] & codes.EMERGENCY)),
            "priority": message["svc"] & codes.PRIORITY_MASK,
        }
    if message["name"] in _BAND_PLANS:
        return {
            "base_hz": message["base"] * bandplan.BASE_UNIT_HZ,
            "spacing_hz": message["spacing"] * bandplan.SPACING_UNIT_HZ,
            "offset_hz": bandplan.offset_hz(message),
            "bandwidth_hz": _bandwidth_hz(message),
            "slots": bandplan.slots(message),
        }
    if "group_1" in message:  # unused places repeat a member
        return {"members": list(dict.fromkeys(message[f"group_{place}"] for place in (1, 2, 3)))}
    return {}


def _bandwidth_hz(plan: Message) -> int | None:
    if "bandwidth" in plan:
        return int(plan["bandwidth"]) * codes.BANDWIDTH_UNIT_HZ
    if "bw_code" in plan:
        return codes.BANDWIDTH_HZ_BY_CODE.get(plan["bw_code"])
    return codes.BANDWIDTH_HZ_BY_CHANNEL_TYPE.get(plan["channel_type"])


def _frequencies(message: Message, plans: dict[tuple[int | None, int], Message], nac: int | None) -> Message:
    found: Message = {}
    for field in CHANNEL_FIELDS:
        if field in message:
            channel = message[field]
            plan = plans.get((nac, channel >> 12))
            downlink = uplink = None
            if plan and bandplan.slots(plan) and channel != codes.NO_CHANNEL:
                downlink, uplink = bandplan.frequencies(plan, channel)
            found[f"{field}_hz"] = downlink
            if field not in ("channel_down", "channel_up"):  # those two each name one frequency outright
                found[f"{field}_uplink_hz"] = uplink
    return found
