"""Calls as the $--DSC and $--DSE sentences of IEC 61162-1, which chart plotters read and radios write.

A DSC sentence has room for one station. It is taken as the caller, or as the area of an area call.
"""

from tocsin_firmware.dsc import calls, expansion, nmea
from tocsin_firmware.dsc.fields import NO_INFORMATION, blank, digits, pairs, write_number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_AREA, _DISTRESS, _ALL_SHIPS, _INDIVIDUAL, _AUTOMATIC = 102, 112, 116, 120, 123
_DISTRESS_ACK, _POSITION, _UNDESIGNATED = 110, 121, 107
_ENDS = {"R": calls.REPLY_WANTED, "B": calls.REPLY, "S": calls.END}
_ABSENT = "0" * 10  # fills the place of the station that the sentence leaves out
_MOST_ITEM_SYMBOLS = 64
_DSE_ROOM = 55  # of the 82 characters of a sentence


def write(symbols: bytes, talker: str = "CD") -> "list[str]":
    """The sentences for the symbols of an undamaged call."""
    size, form = calls.length(symbols), symbols[0]
    rest, end = symbols[2 : size - 2], symbols[size - 2]
    area, category = b"", _DISTRESS
    if form not in (_DISTRESS, _ALL_SHIPS):
        area, rest = rest[:5] if form == _AREA else b"", rest[5:]
    if form != _DISTRESS:
        category, rest = rest[0], rest[1:]
    sender, rest = rest[:5], rest[5:]
    if form == _DISTRESS:
        middle = [_code(rest[0]), _code(rest[8]), _text(rest[1:6]), _text(rest[6:8]), "", ""]
    elif category == _DISTRESS and len(rest) == 15:
        middle = [_code(rest[0]), _code(rest[14]), _text(rest[7:12]), _text(rest[12:14])]
        middle += [_text(rest[1:6]), _code(rest[6])]
    else:
        middle = [_code(rest[0]), _code(rest[1])] + _message_fields(form, rest[0], rest[2:]) + ["", ""]
    items = calls.extra(symbols)
    letter = "R" if end == calls.REPLY_WANTED else "B" if end == calls.REPLY else "S"
    fields = ["DSC", _code(form), _text(area or sender), _code(category)] + middle + [letter, "E" if items else ""]
    return [nmea.join(sentence, talker) for sentence in [fields] + _expansion_fields(items, _text(sender))]


def _code(symbol: int) -> str:
    return f"{symbol % 100:02}"


def _text(symbols: bytes) -> str:
    text = digits(symbols)
    return "" if "?" in text else text


def _message_fields(form: int, mode: int, message: bytes) -> "list[str]":
    number = ""
    if form == _AUTOMATIC:
        start = max(message.rfind(bytes([mark])) for mark in (105, 106))
        message, number = message[:start], _text(message[start + 1 :])[message[start] == 105 :]
    if mode == _POSITION and len(message) == 8:
        return [_text(message[:5]), _text(message[6:])]
    if len(message) == 6 and message[0] == 55:
        return [_text(message[1:]), number]
    return [_text(message) or _text(message[: len(message) // 2]), number]


def _expansion_fields(items: bytes, sender: str) -> "list[list[str]]":
    pages: list[list[str]] = []
    for item in expansion.split(items):
        data = "C" + _code(item[1]) if item[1:] and item[1] > 99 else digits(item[1:]).replace("??", "C26")
        if not pages or len(",".join(pages[-1])) + len(data) + 4 > _DSE_ROOM:
            pages.append([])
        pages[-1] += [_code(item[0]), data]
    return [["DSE", str(len(pages)), str(number), "A", sender] + page for number, page in enumerate(pages, 1)]


class Reader:
    """Turns sentences into calls. A call that announces a DSE is held for it; `flush` when it is a second late."""

    def __init__(self, codec: calls.Codec) -> None:
        self._codec = codec
        self._held: tuple[bytes, int] | None = None
        self._items = b""

    @property
    def waiting(self) -> bool:
        return self._held is not None

    def read(self, fields: "list[str]") -> "list[dict[str, Any]]":
        """The calls that a sentence from `nmea.split` completes. After a ValueError a held call is still held."""
        if fields[0] == "DSC":
            fields = _modern(fields) + [""] * 12
            held = _body(fields), _ENDS.get(fields[10].upper(), calls.END)
            if self._call(held, b"") is None:
                raise ValueError(f"'{fields[1]}' is not the format of a call")
            done = self.flush()
            self._held = held
            return done if fields[11].upper() == "E" else done + self.flush()
        if fields[0] != "DSE":
            return []
        items = _items(fields)
        if not self.expects(fields):
            raise ValueError(f"no DSC sentence from {fields[4][:9]} announces this DSE")
        if len(self._items) + len(items) <= _MOST_ITEM_SYMBOLS:
            self._items += items
        return self.flush() if fields[1].lstrip("0") == fields[2].lstrip("0") else []

    def expects(self, fields: "list[str]") -> bool:
        """Whether a DSE belongs to the call that is held. After a relay it may name either station."""
        call = self._held and self._call(self._held, b"")
        return bool(
            call and fields[4:] and (not call["sender"] or fields[4][:9] in (call["sender"], call.get("casualty")))
        )

    def alone(self, fields: "list[str]") -> "dict[str, Any]":
        """What a DSE says without its call, as a call of the kind "expansion"."""
        items = self._codec.items(_items(fields))
        return {"kind": "expansion", "sender": digits(_identity(fields[4]))[:9], "expansion": items, "damaged": False}

    def flush(self) -> "list[dict[str, Any]]":
        call = self._held and self._call(self._held, self._items)
        self._held, self._items = None, b""
        return [call] if call else []

    def _call(self, held: "tuple[bytes, int]", items: bytes) -> "dict[str, Any] | None":
        call = self._codec.decode(calls.seal(held[0], held[1], items))
        if call:
            del call["ecc_ok"]  # the check symbol is our own
            if call["format"] == "area":
                call["sender"] = None
            elif "address" in call:
                call["address"] = None
        return call


def _modern(fields: "list[str]") -> "list[str]":
    """An early form has seven fields: MMSI, format, category, nature, two telecommands and the end."""
    if len(fields) != 8 or len(fields[1]) < 9:
        return fields
    mmsi, form, category, nature, first, second, end = fields[1:]
    if form == "12":
        return ["DSC", form, mmsi, category, nature, first, "", "", "", "", end]
    return ["DSC", form, mmsi, category, first, second, "", "", "", nature, end]


def _command(text: str, absent: int = NO_INFORMATION) -> bytes:
    if text and not (text.isdigit() and int(text) < 128 and int(text) % 100 < 28):
        raise ValueError(f"'{text}' is not a DSC command")
    return bytes([100 + int(text) % 100 if text else absent])


def _identity(text: str) -> bytes:
    if len(text) not in (9, 10) or not text.isdigit():
        raise ValueError(f"'{text}' is not an MMSI" if text else "the sentence names no station")
    return pairs((text + "0")[:10], 5)


def _known(text: str, count: int, unknown: str) -> bytes:
    """A position or time that cannot be read is unknown, which is no reason to drop an alert."""
    return pairs(text if len(text) == 2 * count and text.isdigit() else unknown * 2 * count, count)


def _body(fields: "list[str]") -> bytes:
    """The symbols of a DSC sentence, from the format to the last field."""
    station, form = _identity(fields[2]), _command(fields[1])
    first, second = _command(fields[4]), _command(fields[5])
    fix = _known(fields[6], 5, "9") + _known(fields[7], 2, "8")
    distress = bytes([_DISTRESS])
    if form == distress:  # whatever the category says: some talkers leave it empty
        information = _command(fields[9] or fields[4], _UNDESIGNATED) + fix + second
        casualty = _identity(fields[8]) if fields[8].strip("0") else None
        if casualty is None:
            return form + station + _command(fields[4], _UNDESIGNATED) + fix + second
        # Some radios report a cancellation as an alert that names its own sender as the casualty.
        command = _DISTRESS_ACK if casualty == station else _DISTRESS
        return bytes([_ALL_SHIPS, _DISTRESS]) + station + bytes([command]) + casualty + information
    about_distress = not fields[3] and first[0] in (_DISTRESS, _DISTRESS_ACK)
    category = _command(fields[3], _DISTRESS if about_distress else 100)
    head = form + category + station
    if form[0] == _AREA:
        head = form + station + category + _identity(_ABSENT)
    elif form[0] != _ALL_SHIPS:
        head = form + _identity(_ABSENT) + category + station
    if category == distress:
        if first[0] == _DISTRESS_ACK and form[0] != _AREA:
            head = bytes([_ALL_SHIPS]) + category + station
        casualty = _identity(fields[8]) if fields[8] else blank(5)
        command = _DISTRESS_ACK if first[0] == _DISTRESS_ACK else _DISTRESS
        return head + bytes([command]) + casualty + _command(fields[9], _UNDESIGNATED) + fix + second
    if form[0] == _INDIVIDUAL and first[0] == _POSITION and (fields[6] or fields[10].upper() == "B"):
        return head + first + second + fix[:5] + blank(1) + fix[5:]
    message = _message(fields[6])
    return head + first + second + message + (write_number(fields[7]) if form[0] == _AUTOMATIC else b"")


def _message(text: str) -> bytes:
    if len(text) == 10:
        return bytes([55]) + pairs(text, 5)
    if 0 < len(text) <= 4:  # a bare VHF channel
        text = "90" + ("000" + text)[-4:]
    width = 4 if len(text) in (8, 16) else 3
    if len(text) not in (0, 2 * width, 4 * width) or not (text + "0").isdigit():
        raise ValueError(f"'{text}' is not a position, channel or frequency")
    return ((pairs(text, len(text) // 2) if text else b"") + blank(8))[: 2 * width]


def _items(fields: "list[str]") -> bytes:
    if len(fields) > 7 and len(fields) % 2 == 0 and not fields[-1]:
        fields = fields[:-1]  # a trailing comma
    if len(fields) < 7 or len(fields) % 2 == 0:
        raise ValueError("a DSE sentence has a data field after each code")
    items = b""
    for at in range(5, len(fields), 2):
        code, data = fields[at], fields[at + 1].upper()
        if not code:
            continue
        items += _command(code)
        if code == "04" and data and data not in ("C10", "C26") and not (data.isdigit() and len(data) % 2 == 0):
            items += bytes(expansion.ALPHABET.find(letter) % 100 for letter in data.replace("'", ","))
        elif not data:
            items += bytes([110 if fields[3] == "Q" else NO_INFORMATION])
        else:
            while data:
                width = 3 if data[0] == "C" else 2
                items += _command(data[1:3]) if width == 3 else pairs(data[:2], 1)
                data = data[width:]
    return items
