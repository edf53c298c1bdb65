"""NMEA 0183 sentences: their framing, and the position and time that a GPS gives."""

from tocsin_firmware.dsc.fields import DEGREE, MINUTE, check_symbol

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Where the time, the latitude and the validity flag stand, and the flags of a usable fix.
_FIXES = {"RMC": (1, 3, 2, "A"), "GGA": (1, 2, 6, "12345"), "GLL": (5, 1, 6, "A"), "GNS": (1, 2, 6, "ADFPR")}


def split(line: str) -> "list[str]":
    """The fields of a sentence, of which the first is its type. The talker says nothing about the content.

    A tag block or a logger's time stamp may stand in front, and the checksum may be absent.
    """
    start = line.rfind("$")
    if start < 0:
        raise ValueError("an NMEA sentence starts with $")
    body, star, stated = line[start + 1 :].partition("*")
    actual = f"{check_symbol(body.encode()):02X}"
    if star and stated[:2].upper() != actual:
        raise ValueError(f"the checksum says {stated[:2]} but the sentence gives {actual}")
    fields = [field.strip() for field in body.split(",")]
    if not fields[0].startswith("P"):  # a maker's own sentence has no talker
        fields[0] = fields[0][2:]
    return fields


def join(fields: "list[str]", talker: str) -> str:
    body = talker + ",".join(fields)
    return f"${body}*{check_symbol(body.encode()):02X}"


def fix(fields: "list[str]") -> "dict[str, Any] | None":
    """The `position` and `time` of a fix, as in a call. None for another sentence, or a GPS that has no fix."""
    if fields[0] not in _FIXES:
        return None
    time_at, lat_at, flag_at, usable = _FIXES[fields[0]]
    if fields[0] == "GLL":
        fields = fields + ["", "A"][max(len(fields) - 5, 0) :]  # early versions end after the longitude
    if len(fields) <= max(flag_at, lat_at + 3) or not any(flag in usable for flag in fields[flag_at]):
        return None
    lat = _angle(fields[lat_at], fields[lat_at + 1], "NS", 90)
    lon = _angle(fields[lat_at + 2], fields[lat_at + 3], "EW", 180)
    clock = fields[time_at][:4]
    known = len(clock) == 4 and clock.isdigit() and clock < "24" and clock[2] < "6"
    return {"position": (lat, lon), "time": int(clock[:2]) * 60 + int(clock[2:]) if known else None}


def _angle(text: str, side: str, sides: str, limit: int) -> int:
    whole, _, decimals = text.partition(".")
    if len(whole) > 2 and (whole + decimals).isdigit() and whole[-2] < "6" and side and side in sides:
        angle = int(whole[:-2]) * DEGREE + int(whole[-2:]) * MINUTE + int((decimals + "0000")[:4])
        if angle <= limit * DEGREE:
            return angle if side == sides[0] else -angle
    raise ValueError(f"'{text},{side}' is not a {'latitude' if limit == 90 else 'longitude'}")
