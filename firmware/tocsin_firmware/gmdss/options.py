"""The words that may follow a command at sea, in any order."""

from tocsin_firmware import console
from tocsin_firmware.console import BadLine
from tocsin_firmware.dsc import area
from tocsin_firmware.dsc.fields import DEGREE
from tocsin_firmware.generated.dsc_names import NATURES
from tocsin_firmware.gmdss.incident import copy_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.gmdss.sea import SeaRole
    from tocsin_firmware.gmdss.watchkeeper import Watchkeeper

_ARGUMENTS = {"to": 1, "on": 1, "within": 1, "at": 2}
_COAST_ABOVE_SHIP = 4_600_000


def read(role: "SeaRole", words: "list[str]", usage: str) -> "dict[str, Any]":
    """The usage line says which words are allowed. `text` takes the rest of the line."""
    allowed = console.split("".join(" " if mark in "[]|" else mark for mark in usage))[1:]
    found: dict[str, Any] = {}
    while words:
        word, words = console.lower(words[0]).replace("-", "_"), words[1:]
        value: Any = word
        if word in role.bands:
            key = "BAND"
        elif word in natures():
            key = "NATURE"
        elif console.is_number(word):
            key, value = "MMSI", mmsi(word)
        else:
            key = word
            count = len(words) if word == "text" else _ARGUMENTS.get(word, 0)
            if count > len(words):
                key = ""
            elif count or word == "text":
                value, words = words[:count], words[count:]
        if word == "all" or (key == "MMSI" and usage.count(key) == usage.count("to MMSI")):
            key, value = "to", [word]
        if key not in allowed or key in found:
            raise BadLine(f"'{word}' does not fit here; usage: {usage}")
        found[key] = value
    return found


def natures() -> "list[str]":
    """Those that an operator may choose."""
    return [name for _, name in sorted(NATURES.items()) if name != "epirb"]


def is_mmsi(word: str) -> bool:
    return len(word) == 9 and console.is_number(word)


def mmsi(word: str) -> str:
    if not is_mmsi(word):
        raise BadLine(f"an MMSI is nine digits, not '{word}'")
    return word


def _angle(word: str, limit: int, what: str) -> int:
    whole, _, decimals = (word[1:] if word[0] in "+-" else word).partition(".")
    if console.is_number(whole) and not decimals.strip("0123456789"):
        angle = int(whole) * DEGREE + int((decimals + "000000")[:6]) * 3 // 5
        if angle <= limit * DEGREE:
            return -angle if word[0] == "-" else angle
    raise BadLine(f"a {what} is decimal degrees from -{limit} to {limit}, not '{word}'")


def _place(lat: str, lon: str) -> "tuple[int, int]":
    return _angle(lat.rstrip(",") or lat, 90, "latitude"), _angle(lon, 180, "longitude")


def fix(words: "list[str]") -> "tuple[tuple[int, int], int | None]":
    """A typed position, and its time in minutes if it has one."""
    console.expect(words, 2, 3, "position [LAT LON [HH:MM]]")
    time = None
    if words[2:]:
        hours, _, minutes = words[2].partition(":")
        time = console.number(hours, 0, 23, "the hour") * 60 + console.number(minutes, 0, 59, "the minute")
    return _place(words[0], words[1]), time


def relay(
    role: "SeaRole", given: "dict[str, Any]", known: "list[dict[str, Any]]"
) -> "tuple[dict[str, Any], dict[str, Any] | None]":
    """The call that a `relay` line asks for, and the latest of the known calls if that is what it passes on."""
    casualty = given.get("MMSI")
    if casualty and (casualty == role.settings.get("mmsi") or "unknown" in given):
        raise BadLine("a relay is about one other vessel; for your own, type distress")
    if casualty:
        known = [call for call in known if call["casualty"] == casualty]
    elif "unknown" in given or "NATURE" in given or "at" in given:
        known = []
    elif not known:
        raise BadLine("no distress is known: give the casualty's MMSI, or unknown")
    blank = {"casualty": casualty, "nature": "undesignated", "position": None, "time": None, "mode": "voice"}
    call = copy_of(known[-1] if known else blank, "distress_relay")
    if "?" in (call["casualty"] or ""):
        call["casualty"] = None
    call["nature"] = given.get("NATURE", call["nature"])
    if "at" in given:
        call["position"], call["time"] = _place(*given["at"]), role.minute_of_day()
        call["expansion"] = {"position": True}
    return call, known[-1] if known else None


def address(call: "dict[str, Any]", options: "dict[str, Any]", band: str, centre: "tuple[int, int] | None") -> None:
    """To one station, a group or everyone. On MF and HF, everyone is those in an area if there is a centre for it."""
    to = console.lower(options["to"][0]) if "to" in options else ""
    if to not in ("", "all"):
        call["address"] = mmsi(to)
    if "within" in options:
        if to or band == "vhf" or not centre:
            raise BadLine("within needs MF or HF and a position, and does not go with to")
        call["area"] = area.around(centre, console.number(options["within"][0], 1, 2900, "the range in miles"))
    elif not to and band != "vhf" and centre:
        call["area"] = area.around(centre)


def working(role: "Watchkeeper", word: str, vhf: bool) -> "dict[str, Any]":
    """A VHF channel, or a frequency in kHz, as the fields of a call."""
    if vhf:
        chosen = {"channel": console.number(word, 1, 2088, "the channel")}
    else:
        whole, _, tenths = word.partition(".")
        hertz = 1000 * console.number(whole, 1606, 27500, "the frequency in kHz")
        hertz += 100 * console.number(tenths.rstrip("0") or "0", 0, 9, "its one decimal")
        chosen = {"frequency": hertz, "frequency_tx": hertz}
    if not frequencies(role, chosen, True):
        raise BadLine(f"{word} is not a working {'channel' if vhf else 'frequency'}")
    return chosen


def frequencies(role: "Watchkeeper", call: "dict[str, Any]", ours: bool) -> "tuple[int, int] | None":
    """Where a call has us transmit and receive, if that is somewhere that traffic may go."""
    if "channel" in call:
        simplex, number = divmod(call["channel"], 1000)
        if simplex > 2 or not (0 < number <= 28 or 60 <= number <= 88):
            return None
        ship = 156_000_000 + 50_000 * number if number < 60 else 156_025_000 + 50_000 * (number - 60)
        coast = ship + _COAST_ABOVE_SHIP * (number not in role.table.SIMPLEX)
        ship, coast = ((ship, coast), (ship, ship), (coast, coast))[simplex]
        pair = (coast, ship) if role.ashore else (ship, coast)
    elif call.get("frequency", 0) > 0:
        # A call names the called station's receive frequency first, and an answer that of the station that answers.
        first, second = call["frequency"], call.get("frequency_tx") or call["frequency"]
        pair = (first, second) if ours != (call.get("kind") == "individual_ack") else (second, first)
    else:
        return None
    return None if any(band[0] in pair for band in role.table.BANDS.values()) else pair


def is_group(address: str) -> bool:
    return is_mmsi(address) and address[0] == "0" and address[1] != "0"
