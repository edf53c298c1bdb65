"""What a message says, as a flat record and as text."""

from typing import Any

import crcmod

from tocsin._beacon import vocabulary as words
from tocsin._beacon.vocabulary import MESSAGES, from_baudot
from tocsin._quantities import format_position
from tocsin_firmware.beacon.message import LONG_OCTETS, Message
from tocsin_firmware.beacon.position import DEGREE

Record = dict[str, Any]

_listening_check = crcmod.mkCrcFun(0x18005, initCrc=0, rev=False)
_TEST_IDENTITIES = (0, 0xFFFFFF)  # bits 43-66 of an ELT(DT)
_FLAGS = ("accepts_type_1", "accepts_type_2", "received_type_1", "received_type_2")
_SHOWN_APART = {
    "source", "t", "line", "hex", "hex_id", "country", "country_name", "protocol", "protocol_code", "beacon", "long",
    "self_test", "lat", "lon", "resolution_arcsec", "bch1_ok", "bch2_ok", "corrected", "valid", "second_valid",
    "bit_rate",
}  # fmt: skip


def of_identity(identity: int) -> Record:
    """A 15-hex ID has no check bits, and stands for no position."""
    first = MESSAGES.parse_identity(identity)
    stable = MESSAGES.identity(first["name"], first) if "latitude" in first else identity
    return {"hex": f"{identity:015X}"} | _identity(first, stable)


def of_message(message: Message, has_sync: bool = True) -> Record:
    """`bch1_ok` and `bch2_ok` are about the bits as they came. All else is as corrected."""
    first = message.first
    record = {"hex": message.frame.hex().upper()[0 if has_sync else 6 :]} | _identity(first, message.identity)
    record |= {
        "long": bool(first["long"]),
        "self_test": message.self_test if has_sync else None,
        "valid": message.first_errors is not None,
        "bch1_ok": message.first_errors == 0,
        "bch2_ok": message.second_errors == 0 if len(message.frame) == LONG_OCTETS else None,
        "corrected": (message.first_errors or 0) + (message.second_errors or 0),
    }
    if first["long"]:
        opaque = MESSAGES.family(first["name"]) is None and message.second_errors is not None
        record["second_valid"] = opaque or message.second is not None
    if message.position:
        record["lat"], record["lon"] = (round(angle / DEGREE, 6) for angle in message.position)
        record["resolution_arcsec"] = message.resolution
    if message.cancellation:
        record["cancellation"] = True
    if message.second:
        record |= _second(message.second)
    if message.unprotected is not None and first["name"].startswith("USER") and MESSAGES.family(first["name"]):
        record |= _emergency(message.unprotected, at_sea=record["beacon"] == "EPIRB")
    return record


def _identity(first: Record, identity: int) -> Record:
    layout, code = first["name"], f"{identity >> 45 & 15:04b}"
    record = {
        "hex_id": f"{identity:015X}",
        "country": first["country"],
        "country_name": words.country_name(first["country"]),
        "protocol": words.protocol_word(layout),
        "protocol_code": f"user:{code[:3]}" if layout.startswith("USER") else f"location:{code}",
        "beacon": words.beacon_type(layout, first.get("beacon_kind", 0)),
    } | dict.fromkeys(("lat", "lon", "long", "self_test", "valid", "bch1_ok", "bch2_ok", "corrected"))
    record |= _owner(first)
    record |= {key: first[key] for key in ("serial", "number") if key in first}
    if "tac" in first and first.get("has_tac", True):
        record["tac"] = first["tac"]
    if "number_character" in first:
        record["number"] = from_baudot(first["number_character"], 1)
    if "homer" in first:
        record["homer"] = words.HOMERS[first["homer"]]
    if "data" in first:
        record["data"] = f"{first['data']:X}"
    if "short_tac" in first:
        record["tac"] = first["short_tac"] + words.RLS_TAC_SERIES[first["beacon_kind"]]
    if layout in words.RLS_KINDS:
        record["listening_minute"] = _listening_check(identity.to_bytes(8)) % 60
    if layout.startswith("ELT_DT") and identity >> 19 & 0xFFFFFF in _TEST_IDENTITIES:
        record["beacon"] = "test"
    return record


def _owner(first: Record) -> Record:
    if "ship_characters" in first:
        ship = from_baudot(first["ship_characters"], 6)
        return {"mmsi": f"{first['country']:03}{ship}"} if ship.isdigit() else {"call_sign": ship.strip()}
    if "call_characters" in first:
        digits = "".join("0123456789 ?????"[first["bcd"] >> shift & 15] for shift in (8, 4, 0))
        return {"call_sign": (from_baudot(first["call_characters"], 4) + digits).strip()}
    if "mmsi" in first:
        fits = first["country"] < 1000 and first["mmsi"] < 1_000_000
        return {"mmsi": f"{first['country']:03}{first['mmsi']:06}" if fits else None}
    if "registration_characters" in first:
        return {"registration": from_baudot(first["registration_characters"], 7).strip()}
    if "aircraft_address" in first:
        return {"aircraft_address": f"{first['aircraft_address']:06X}"}
    if "operator_characters" in first:
        return {"operator": from_baudot(first["operator_characters"], 3)}
    return {"operator": from_baudot(first["operator_letters"], 3, 5)} if "operator_letters" in first else {}


def _second(second: Record) -> Record:
    record: Record = {flag: bool(second[flag]) for flag in _FLAGS if flag in second}
    if "internal_source" in second:
        record["position_source"] = "internal" if second["internal_source"] else "external"
    named = {"homer": words.HOMERS, "provider": words.PROVIDERS, "trigger": words.TRIGGERS, "fix_age": words.FIX_AGES}
    record |= {key: names[second[key]] for key, names in named.items() if key in second}
    if "altitude" in second:
        bands = [f"up to {limit} m" for limit in words.ALTITUDE_LIMITS]
        record["altitude"] = [*bands, f"over {words.ALTITUDE_LIMITS[-1]} m", None][second["altitude"]]
    if "operator_letters" in second and (operator := from_baudot(second["operator_letters"], 3, 5)) != "ZGA":
        record["operator"] = operator
    return record


def _emergency(bits: int, at_sea: bool) -> Record:
    record = {"activation": "automatic" if bits & words.AUTOMATIC else "manual"}
    if bits & words.HAS_EMERGENCY:
        code = bits & 15
        if at_sea:
            record["emergency"] = words.SEA_EMERGENCIES[code] if code < len(words.SEA_EMERGENCIES) else "spare"
        else:
            named = [name for name, bit in words.OTHER_EMERGENCIES.items() if code & bit]
            record["emergency"] = "+".join(named) or "unspecified"
    return record


def describe(record: Record) -> str:
    """A headline, and the details indented below it."""
    mode = "SELF-TEST" if record["self_test"] else "DAMAGED" if record["valid"] is False else ""
    country = f"{record['country_name'] or 'unknown country'} ({record['country']})"
    when = f"{record['t'] / 1000:.2f} s" if "t" in record else ""
    lines = ["  ".join(filter(None, (when, record["hex_id"], record["beacon"] or "beacon", country, mode)))]
    details = {"protocol": record["protocol"] + {True: ", long", False: ", short", None: ""}[record["long"]]}
    if record["lat"] is not None:
        size = record["resolution_arcsec"]
        step = f'{size}"' if size < 60 else f"{size // 60}'"
        lat, lon = record["lat"], record["lon"]
        details["position"] = f"{format_position(lat, lon)} ({lat:.5f}, {lon:.5f}), in steps of {step}"
    for key, value in record.items():
        if key not in _SHOWN_APART and value is not None:
            details[key.replace("_", " ")] = ("yes" if value else "no") if isinstance(value, bool) else str(value)
    if record["valid"] is not None:
        details |= {"checks": _checks(record), "hex": record["hex"]}
    return "\n".join(lines + [f"  {key:<17}{value}" for key, value in details.items()])


def _checks(record: Record) -> str:
    if not record["valid"]:
        return "BCH-1 fails: nothing above can be trusted"
    notes = [f"{record['corrected']} bit(s) corrected"] if record["corrected"] else []
    if record["long"] and not record["second_valid"]:
        notes.append("bits 107-144 are missing or damaged, and were not used")
    return "; ".join(notes) or "good"
