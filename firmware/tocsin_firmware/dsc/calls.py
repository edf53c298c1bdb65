"""DSC calls to and from their symbols (Rec. ITU-R M.493).

The symbols are bytes: the format twice, the fields, the end of sequence and the check symbol, then any
expansion. 255 stands for a symbol that was lost. A call is a dict. A key that a call has no use for is absent,
and a value that is unknown is None.

kind        distress_alert, distress_ack, distress_cancel, distress_relay, distress_relay_ack; all_ships, area,
            group; individual, individual_ack (able to comply), unable; test, test_ack, polling, polling_ack;
            position_request, position_reply (a refusal has no position); automatic, automatic_ack
category    distress, urgency, safety, routine, or acs for the automatic connection system
sender      an MMSI as nine digits of text, with ? for a lost digit. So are `address` and `casualty`
area        (north, west, height, width) in degrees. A relay with neither address nor area is to all ships
nature      fire, flooding and the other NATURES of generated/dsc_names.py
position    (lat, lon) in ten-thousandths of a minute, north and east positive. In distress traffic it is the
            casualty's. An individual call on MF/HF may give it in place of a frequency
time        of the position, in minutes since 00:00 UTC
mode        how the traffic goes on: voice, ssb, fec and the other MODES; None for "no information". Left out,
            or as "voice", it is sent as the telephony of the band
remark      medical, neutral, or the reason for `unable` (REMARKS). An ACS call has `remaining`, 0 to 5
channel     the VHF channel on which the called station receives, and `channel_tx` that on which it transmits
frequency   the same in Hz, with `frequency_tx`. `hf_channel` and `hf_channel_tx` are read but never sent
number      the telephone number of an automatic call. `duration` is its length in seconds when it ends
expansion   a dict of M.821 items: position (True: the decimals of the minutes travel too), source with dop and
            datum, speed and course in tenths, station (its name), persons, area (24 digits), and the lists
            `requested` and `unavailable`

Decoding adds these, and encoding ignores them:

format        distress, all_ships, area, group, individual or automatic
reply_wanted  the end of sequence asks for an answer. False sends an automatic call that asks for none
ecc_ok        the check symbol holds
damaged       it does not, or a command symbol is unassigned. Never answer such a call automatically
*_digits      what is left of a damaged position or frequency, and `*_equipment` a tenth digit of an MMSI
"""

from tocsin_firmware.dsc import expansion, fields
from tocsin_firmware.dsc.fields import LOST, NO_INFORMATION, check_symbol
from tocsin_firmware.generated import dsc_calls, dsc_expansions
from tocsin_firmware.generated.dsc_names import CATEGORIES, FORMATS, MODES, NATURES, REMARKS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.engine import Engine

REPLY_WANTED, REPLY, END = 117, 122, 127
SHORTEST = 18
_NONE_REMAINING = 120
_NAMED = (("category", CATEGORIES), ("nature", NATURES), ("mode", MODES), ("remark", REMARKS))
_KIND_OF_MODE = {"test": "test", "polling": "polling", "position": "position_request", "unable": "unable"}


def length(symbols: bytes) -> int:
    """How many of the symbols belong to the call, and not to an expansion."""
    if FORMATS.get(min(symbols[:2])) == "distress":
        return SHORTEST
    # An earlier 122 is an ACS count, and the check symbol, which can look like anything, comes later.
    for at in range(SHORTEST - 2, len(symbols) - 1):
        if symbols[at] in (REPLY_WANTED, REPLY, END):
            return at + 2
    return len(symbols)


def extra(symbols: bytes) -> bytes:
    """The items of the expansion, if there is one and its own check symbol holds."""
    rest = symbols[length(symbols) :]
    for at in range(2, len(rest) - 1):
        if rest[at] in (REPLY_WANTED, REPLY, END):
            return rest[:at] if max(rest[: at + 2]) <= END and not check_symbol(rest[: at + 2]) else b""
    return b""


def seal(body: bytes, end: int, items: bytes = b"") -> bytes:
    """The symbols of a call, given those from its format to its last field, and any expansion items."""
    symbols = body[:1]
    for part in (body, items) if items else (body,):
        symbols += part + bytes((end, check_symbol(part) ^ end))
    return symbols


def _symbol(names: "dict[int, str]", name: "str | None", what: str) -> int:
    for symbol in names:
        if names[symbol] == name:
            return symbol
    raise ValueError(f"'{name}' is not a {what}")


class Codec:
    def __init__(self, engine: "Engine") -> None:
        self._calls = engine(dsc_calls)
        self._expansions = engine(dsc_expansions)

    def decode(self, symbols: bytes) -> "dict[str, Any] | None":
        """The call, or None if the symbols are not one. Nothing is repaired here."""
        if len(symbols) < SHORTEST:
            return None
        size, form = length(symbols), min(symbols[:2])
        body, end = bytes([form]) + symbols[2 : size - 2], symbols[size - 2]
        raw = self._calls.parse(body)
        if raw is None:
            return None
        # One sight of an addressed format is enough. Those that alarm every ship must be seen twice.
        seen = symbols[0] == symbols[1] or ("address" in raw and max(symbols[:2]) == LOST)
        ecc_ok = seen and max(symbols[2:size]) <= END and check_symbol(symbols[2:size]) == form
        call: dict[str, Any] = {"format": FORMATS[form], "ecc_ok": ecc_ok, "reply_wanted": end == REPLY_WANTED}
        sound = _read_names(call, raw) and end in (REPLY_WANTED, REPLY, END)
        sound = _read_parties(call, raw) and sound
        if "message" in raw:
            sound = fields.read_message(call, raw["message"]) and sound
        items = self.items(extra(symbols))
        if "position" in raw:
            fields.read_position(call, raw["position"], *items.get("position", ()))
            call["time"] = fields.read_time(raw["time"])
        if items.pop("position", None) and "position" in raw and call["position"]:
            items["position"] = True
        if items:
            call["expansion"] = items
        call["kind"] = _kind(raw["name"], call, end == REPLY)
        call["damaged"] = not (ecc_ok and sound)
        return call

    def items(self, symbols: bytes) -> "dict[str, Any]":
        """What the items of an expansion say. A position comes as its two fractions of a minute."""
        return expansion.read(self._expansions, symbols)

    def encode(self, call: "dict[str, Any]", band: str = "vhf") -> bytes:
        """The symbols of a call as the standard has it. ValueError says why if there are none."""
        kind, vhf = call["kind"], band == "vhf"
        layout, form, reply = _shape(call)
        raw = _write_names(call, form, vhf)
        raw["sender"] = fields.write_identity(call.get("sender"))
        if form == "area":
            raw["address"] = fields.write_area(call["area"])
        elif form not in ("distress", "all_ships"):
            if call.get("address") in (None, call["sender"], "9" * 9):
                raise ValueError("this call needs the address of another station")
            raw["address"] = fields.write_identity(call["address"])
        if layout in ("addressed", "all_ships"):
            raw["message"] = fields.write_message(call, vhf)
            if MODES[raw["mode"]] in ("test", "polling", "position"):
                raw["message"] = fields.blank(6)
        elif layout == "position_reply" and not call.get("position"):
            raw["position"], raw["time"] = fields.blank(5), fields.blank(2)
        else:
            raw["position"] = fields.write_position(call.get("position"))
            raw["time"] = fields.write_time(call.get("time"))
            casualty = call["sender"] if kind == "distress_cancel" else call.get("casualty")
            raw["casualty"] = fields.write_identity(casualty) if casualty else fields.blank(5)
        asks = form == "individual" or (form == "automatic" and call.get("reply_wanted", True))
        end = REPLY if reply else REPLY_WANTED if asks else END
        items = expansion.write(self._expansions, call.get("expansion") or {}, call.get("position"))
        return seal(self._calls.build(layout, raw), end, items)


def _read_names(call: "dict[str, Any]", raw: "dict[str, Any]") -> bool:
    """Name the command symbols. False if one is unassigned."""
    sound = True
    for key, names in _NAMED:
        if key in raw:
            symbol = raw[key]
            call[key] = names.get(symbol)
            if key == "remark" and 0 <= symbol - _NONE_REMAINING <= 5:
                call["remaining"] = symbol - _NONE_REMAINING
            elif call[key] is None and (symbol != NO_INFORMATION or key in ("category", "nature")):
                sound = False
    if "nature" in raw:
        call["category"] = "distress"
        if raw["mode"] == LOST:
            call["mode"] = "voice"
    return sound


def _read_parties(call: "dict[str, Any]", raw: "dict[str, Any]") -> bool:
    """Read who calls whom, and about whom. False if a command stands where digits belong."""
    if call["format"] == "distress":
        raw["casualty"] = raw["sender"]
    sound = True
    for key in ("sender", "address", "casualty"):
        if key == "address" and call["format"] == "area":
            call["area"] = fields.read_area(raw[key])
        elif key in raw:
            fields.read_identity(call, key, raw[key])
            sound = sound and "?" not in (call[key] or ("" if key == "casualty" else "?"))
    return sound


def _kind(layout: str, call: "dict[str, Any]", reply: bool) -> str:
    kind = layout
    if layout == "distress_ack":
        own = call["sender"] and call["sender"] == call["casualty"] and "?" not in call["sender"]
        return "distress_cancel" if own else kind
    if layout == "distress_relay_addressed":
        kind = "distress_relay"
    elif layout == "addressed":
        kind = _KIND_OF_MODE.get(call["mode"], "individual") if call["format"] == "individual" else call["format"]
    if reply and kind == "position_request":
        return "position_reply"
    answerable = kind in ("distress_relay", "individual", "test", "polling", "automatic")
    return kind + "_ack" if reply and answerable else kind


def _shape(call: "dict[str, Any]") -> "tuple[str, str, bool]":
    """The layout and format of a call, and whether it answers another."""
    kind, address = call["kind"], call.get("address") or ""
    to_group = address[:1] == "0" and address[:2] != "00"
    if kind == "distress_alert":
        return kind, "distress", False
    if kind in ("distress_ack", "distress_cancel"):
        return "distress_ack", "all_ships", False
    reply = kind.endswith("_ack")
    plain = kind[:-4] if reply else kind
    if plain == "distress_relay":
        if address:
            return "distress_relay_addressed", "group" if to_group else "individual", reply
        if call.get("area") and not reply:
            return "distress_relay_addressed", "area", False
        return plain, "all_ships", reply
    if kind == "all_ships":
        return kind, kind, False
    if kind == "position_reply":
        return kind, "individual", True
    if kind == "individual" and to_group:
        return "addressed", "group", False
    if kind == "group" or plain == "automatic" or (kind == "area" and call.get("area")):
        return "addressed", plain, reply
    if plain in ("individual", "test", "polling") or kind in ("position_request", "unable"):
        return "addressed", "individual", reply or kind == "unable"
    raise ValueError("an area call needs an area" if kind == "area" else f"'{kind}' is not a kind of call")


def _write_names(call: "dict[str, Any]", form: str, vhf: bool) -> "dict[str, Any]":
    """The command symbols of a call. Those that its kind fixes are not taken from the caller."""
    kind = call["kind"]
    distress = kind.startswith("distress")
    category = call.get("category") or ("safety" if form in ("all_ships", "area") else "routine")
    mode, remark = call.get("mode", "voice"), call.get("remark")
    if distress:
        category = "distress"
    elif kind == "unable":
        mode, remark = kind, remark or "no_reason"
    elif kind.split("_")[0] in _KIND_OF_MODE:
        mode, remark = kind.split("_")[0], None
        category = "routine" if mode == "polling" else "safety"
    elif category == "distress" or (form in ("all_ships", "area") and category not in ("urgency", "safety")):
        raise ValueError(f"a call of kind {kind} cannot have the category {category}")
    if not distress:
        mode = mode or "voice"
    if mode == "voice" and not vhf:
        mode = "ssb"
    raw = {
        "format": _symbol(FORMATS, form, "format"),
        "category": _symbol(CATEGORIES, category, "category"),
        "telecommand": _symbol(CATEGORIES, "distress", "category"),  # a relay's telecommand is 112 as well
        "nature": _symbol(NATURES, call.get("nature") or "undesignated", "nature of distress"),
        "mode": _symbol(MODES, mode, "mode") if mode else NO_INFORMATION,
        "remark": _symbol(REMARKS, remark, "remark") if remark else NO_INFORMATION,
        "filler": NO_INFORMATION,
    }
    if category == "acs" and kind == "individual":
        raw["remark"] = _NONE_REMAINING + min(max(call.get("remaining", 0), 0), 5)
    return raw
