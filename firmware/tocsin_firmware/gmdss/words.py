"""The set forms of Articles 32 and 33, for the operator to speak or the teleprinter to send."""

from tocsin_firmware.dsc.fields import DEGREE, MINUTE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.gmdss.watchkeeper import Watchkeeper


def thrice(words: str) -> str:
    return " ".join([words] * 3)


def identity(role: "Watchkeeper") -> str:
    name: str = role.settings.get("call_sign") or role.mmsi or "THIS STATION"
    return name


def place(position: "tuple[int, int] | None") -> str:
    if not position:
        return "POSITION UNKNOWN"
    text = "POSITION"
    for angle, sides in zip(position, (("NORTH", "SOUTH"), ("EAST", "WEST"))):
        tenths = abs(angle) % DEGREE * 10 // MINUTE
        text += f" {abs(angle) // DEGREE} DEGREES {tenths // 10}.{tenths % 10} MINUTES {sides[angle < 0]}"
    return text


def _clock(minutes: "int | None") -> str:
    return "TIME UNKNOWN" if minutes is None else f"{minutes // 60:02}{minutes % 60:02} UTC"


def distress_traffic(role: "Watchkeeper", form: str, band: str, call: "dict[str, Any]") -> None:
    """Print the message if the alert asked for that and we can. Otherwise give the operator its words."""
    us = identity(role)
    them = us if call["casualty"] == role.mmsi else (call["casualty"] or "UNKNOWN VESSEL").replace("?", "-")
    printed = role.prints(band, call["mode"])
    this_is = "DE" if printed else "THIS IS"
    many = str if printed else thrice
    everyone = call.get("to") or ("CQ" if printed else "ALL STATIONS")
    trouble = [place(call.get("position")), (call["nature"] or "undesignated").replace("_", " ").upper()]
    if form == "mayday":  # Nos. 32.42, 32.43
        lines = [many("MAYDAY"), f"{this_is} {many(us)}", f"MAYDAY {us}"] + trouble + ["REQUIRE IMMEDIATE ASSISTANCE"]
    elif form == "ack":  # Nos. 32.23, 32.24
        lines = ["MAYDAY", many(them), f"{this_is} {many(us)}", "RRR" if printed else "RECEIVED", "MAYDAY"]
    elif form == "relay":  # No. 32.19
        lines = [many("MAYDAY RELAY"), many(everyone), f"{this_is} {many(us)}", f"MAYDAY {them}"] + trouble
    elif form == "silence":  # Nos. 32.46 to 32.48
        lines = ["MAYDAY", everyone, f"{this_is} {us}", "SILENCE MAYDAY" if printed else "SEELONCE MAYDAY"]
    elif form == "finish":  # Nos. 32.52, 32.53
        lines = ["MAYDAY", "CQ" if printed else thrice("HELLO ALL STATIONS"), f"{this_is} {us}"]
        lines += [_clock(role.minute_of_day()), them, "SILENCE FINI" if printed else "SEELONCE FEENEE"]
    else:
        lines = ["MAYDAY"] * printed + [many(everyone), f"{this_is} {many(us)}", f"MMSI {role.mmsi}"]
        lines += ["CANCEL MY DISTRESS ALERT"]
    _, voice, printing = role.table.BANDS[band]
    if printed:
        role.teleprinter().send(printing, " ".join(lines), True)
    else:
        role.report("speak", words=", ".join(lines), frequency=voice)


def announcement(role: "Watchkeeper", call: "dict[str, Any]", hertz: int) -> None:
    """An urgency or safety message (Nos. 33.12, 33.13, 33.20 to 33.27, 33.35, 33.36)."""
    printed, medical = call["mode"] == "fec", call.get("remark") == "medical"
    many = str if printed else thrice
    signal = many("PAN PAN" if call["category"] == "urgency" else "SECURITE")
    if medical:
        signal += " MEDICAL" if printed else " MAY-DEE-CAL"
    lines = [signal, many(call.get("address") or ("CQ" if printed else "ALL STATIONS"))]
    lines.append(f"{'DE' if printed else 'THIS IS'} {many(identity(role))}")
    if role.position.place and not role.ashore:
        lines.append(place(role.position.place))
    if call["text"]:
        lines.append(call["text"].upper() if len(call["text"].encode()) == len(call["text"]) else call["text"])
    elif medical:
        role.report("warning", message="add the number and type of vehicles, the route and its times (No. 33.21)")
    if printed:
        role.teleprinter().send(hertz, " ".join(lines), False)
    else:
        role.report("speak", words=", ".join(lines), frequency=hertz)
