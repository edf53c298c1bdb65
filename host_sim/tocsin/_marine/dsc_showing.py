"""A DSC call as a JSON record, and as a line for people."""

from typing import Any

from tocsin._marine.dsc_reading import Found
from tocsin._quantities import format_frequency, format_position
from tocsin_firmware.dsc.calls import length
from tocsin_firmware.dsc.fields import DEGREE, LOST, MINUTE

_ALWAYS = ("kind", "sender", "casualty", "nature", "lat", "lon")
_PARTIES = ("sender", "address", "casualty")
_TITLES = {
    "distress_alert": "DISTRESS ALERT",
    "distress_ack": "distress acknowledgement",
    "distress_cancel": "distress cancelled",
    "distress_relay": "DISTRESS RELAY",
    "distress_relay_ack": "distress relay acknowledgement",
    "individual_ack": "able to comply",
    "unable": "unable to comply",
    "position_request": "position request",
    "position_reply": "position reply",
    "expansion": "expansion without its call",
}
_ITEMS = {
    "speed": "{} kn",
    "course": "course {}°",
    "persons": "{} on board",
    "station": "name {}",
    "source": "position source {}",
    "lat_minutes": "latitude +{}'",
    "lon_minutes": "longitude +{}'",
    "area": "finer area {}",
    "requested": "asks for {}",
    "unavailable": "cannot give {}",
}


def clock(milliseconds: int) -> str:
    minutes, rest = divmod(milliseconds // 10, 6000)
    return f"{minutes:02}:{rest / 100:05.2f}"


def record(found: Found) -> dict[str, Any]:
    """The call in degrees, knots and HH:MM. An identity with lost digits is null, and its rest is in `*_digits`."""
    fields: dict[str, Any] = dict.fromkeys(_ALWAYS) | found.call
    for key in _PARTIES:
        if "?" in (fields.get(key) or ""):
            fields[key], fields[f"{key}_digits"] = None, fields[key]
    if position := fields.pop("position", None):
        fields["lat"], fields["lon"] = (round(part / DEGREE, 7) for part in position)
    if fields.get("time") is not None:
        fields["time"] = "{:02}:{:02}".format(*divmod(fields["time"], 60))
    if area := fields.get("area"):
        north, west, height, width = area
        east = west + width - 360 * (west + width > 180)
        fields["area"] = {"north": north, "south": max(north - height, -90), "west": west, "east": east}
    if "expansion" in fields:
        fields["expansion"] = _expansion(fields["expansion"])
    if found.symbols is not None:
        size = length(found.symbols)
        numbers = [-1 if symbol == LOST else symbol for symbol in found.symbols]
        fields["symbols"] = numbers[:size]
        if numbers[size:]:
            fields["expansion_symbols"] = numbers[size:]
    return {"source": found.source, **found.place, **fields}


def _expansion(items: dict[str, Any]) -> dict[str, Any]:
    shown = {key: value / 10 if key in ("speed", "course", "dop") else value for key, value in items.items()}
    if isinstance(shown.get("position"), tuple):
        shown["lat_minutes"], shown["lon_minutes"] = (part / MINUTE for part in shown.pop("position"))
    return shown


def describe(fields: dict[str, Any]) -> str:
    """One line for a record."""
    kind = fields["kind"]
    title = _TITLES.get(kind) or kind.replace("_ack", " acknowledgement").replace("_", " ")
    if kind not in _TITLES and not kind.endswith("_ack"):
        title += " call"
    if fields.get("category") not in (None, "distress"):
        title = f"{fields['category']}: {title}"
    title += f" from {_party(fields, 'sender')}"
    if area := fields.get("area"):
        sides = [f"{abs(area[side])}°{'NS'[area[side] < 0]}" for side in ("north", "south")]
        sides += [f"{abs(area[side])}°{'EW'[area[side] < 0]}" for side in ("west", "east")]
        title += " to the area {} to {}, {} to {}".format(*sides)
    elif fields.get("address") or "address_digits" in fields:
        title += f" to {_party(fields, 'address')}"
    details = ", ".join(_details(fields))
    line = f"{title}: {details}" if details else title
    if fields["damaged"]:
        why = "the check symbol fails" if fields.get("ecc_ok") is False else "a field is not valid"
        line = f"DAMAGED ({why}) {line}"
    return f"{clock(fields['t'])} {fields['band'].upper():3} {line}" if "t" in fields else line


def _party(fields: dict[str, Any], key: str) -> str:
    return str(fields.get(key) or fields.get(f"{key}_digits") or "an unknown station")


def _details(fields: dict[str, Any]) -> list[str]:
    kind, details = fields["kind"], []
    distress = kind.startswith("distress")
    if distress:
        about = "" if kind in ("distress_alert", "distress_cancel") else f"casualty {_party(fields, 'casualty')}"
        details += [about, fields["nature"] or "nature unknown"]
    if fields["lat"] is not None:
        details.append(format_position(fields["lat"], fields["lon"]))
    elif distress or kind == "position_reply" or "position_digits" in fields:
        details.append(f"position {fields.get('position_digits', 'unknown')}")
    if fields.get("time"):
        details.append(f"at {fields['time']} UTC")
    if (fields.get("mode") or "") not in kind:
        details.append(fields["mode"])
    details.append(fields.get("remark") or "")
    for suffix, label in (("", ""), ("_tx", "transmit ")):
        details += [
            f"{label}channel {fields[key]}" for key in (f"channel{suffix}", f"hf_channel{suffix}") if key in fields
        ]
        if f"frequency{suffix}" in fields:
            details.append(label + format_frequency(fields[f"frequency{suffix}"]))
        elif f"frequency{suffix}_digits" in fields:
            details.append(f"{label}frequency {fields[f'frequency{suffix}_digits']}")
    details += [f"{key} {fields[key]}" for key in ("number", "duration", "remaining") if key in fields]
    for key, value in fields.get("expansion", {}).items():
        details.append(_ITEMS.get(key, "").format(" and ".join(value) if isinstance(value, list) else value))
    return [detail.replace("_", " ") for detail in details if detail]
