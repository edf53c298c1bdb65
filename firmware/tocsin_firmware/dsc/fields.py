"""The numeric fields of a DSC call, in which a symbol carries two decimal digits (M.493, Annex 1)."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

LOST = 255
NO_INFORMATION = 126
MINUTE = 10_000  # positions count ten-thousandths of a minute, which stays a small integer on a Pico
DEGREE = 60 * MINUTE

_POSITION_FOLLOWS = 55
_ODD_NUMBER = 105
_EVEN_NUMBER = 106


def digits(symbols: bytes) -> str:
    """Two digits a symbol, or ?? for one that is lost or is a command."""
    return "".join(f"{symbol:02}" if symbol < 100 else "??" for symbol in symbols)


def pairs(text: str, count: int) -> bytes:
    if len(text) != 2 * count or not text.isdigit():
        raise ValueError(f"'{text}' does not fit a field of {2 * count} digits")
    return bytes(int(text[at : at + 2]) for at in range(0, len(text), 2))


def blank(count: int) -> bytes:
    return bytes([NO_INFORMATION] * count)


def check_symbol(symbols: bytes) -> int:
    check = 0
    for symbol in symbols:
        check ^= symbol
    return check


def read_identity(call: "dict[str, Any]", key: str, symbols: bytes) -> None:
    text = digits(symbols)
    call[key] = None if symbols == blank(5) else text[:9]
    if text[9] not in "0?":
        call[key + "_equipment"] = int(text[9])  # M.1080


def write_identity(mmsi: "str | None") -> bytes:
    if not mmsi or len(mmsi) != 9 or not mmsi.isdigit():
        raise ValueError(f"an MMSI is nine digits, not '{mmsi}'")
    return pairs(mmsi + "0", 5)


def _signed(quadrant: str, lat: int, lon: int) -> "tuple[int, int]":
    return -lat if quadrant in "23" else lat, -lon if quadrant in "13" else lon


def quadrant(lat: int, lon: int) -> int:
    return 2 * (lat < 0) + (lon < 0)


def read_position(call: "dict[str, Any]", symbols: bytes, lat_fraction: int = 0, lon_fraction: int = 0) -> None:
    text = digits(symbols)
    call["position"] = None
    if LOST in list(symbols):
        call["position_digits"] = text
    elif text.isdigit() and text[0] < "4" and text[3] < "6" and text[8] < "6":
        lat = int(text[1:3]) * DEGREE + int(text[3:5]) * MINUTE + lat_fraction
        lon = int(text[5:8]) * DEGREE + int(text[8:]) * MINUTE + lon_fraction
        if lat <= 90 * DEGREE and lon <= 180 * DEGREE and (lat or lon):  # radios without a fix send zeros
            call["position"] = _signed(text[0], lat, lon)


def write_position(position: "tuple[int, int] | None") -> bytes:
    """Whole minutes, cut and not rounded, because an expansion adds the rest."""
    if position is None:
        return pairs("9" * 10, 5)
    lat, lon = abs(position[0]), abs(position[1])
    if lat > 90 * DEGREE or lon > 180 * DEGREE:
        raise ValueError("the position is not on the globe")
    lat_digits = lat // DEGREE * 100 + lat // MINUTE % 60
    lon_digits = lon // DEGREE * 100 + lon // MINUTE % 60
    return pairs(f"{quadrant(position[0], position[1])}{lat_digits:04}{lon_digits:05}", 5)


def read_time(symbols: bytes) -> "int | None":
    return symbols[0] * 60 + symbols[1] if symbols[0] < 24 and symbols[1] < 60 else None


def write_time(minutes: "int | None") -> bytes:
    return bytes((88, 88) if minutes is None else divmod(minutes % 1440, 60))


def read_area(symbols: bytes) -> "tuple[int, int, int, int] | None":
    text = digits(symbols)
    if not text.isdigit() or text[0] > "3" or text[1:3] > "90" or text[3:6] > "180":
        return None
    return _signed(text[0], int(text[1:3]), int(text[3:6])) + (symbols[3], symbols[4])


def write_area(area: "tuple[int, int, int, int]") -> bytes:
    north, west, height, width = area
    if abs(north) > 90 or abs(west) > 180 or not (0 < height < 100 and 0 < width < 100):
        raise ValueError("an area has its corner on the globe and sides of 1 to 99 degrees")
    return pairs(f"{quadrant(north, west)}{abs(north):02}{abs(west):03}{height:02}{width:02}", 5)


def read_message(call: "dict[str, Any]", symbols: bytes) -> bool:
    """Read the frequencies, position, duration and number that end a call. False if they are out of shape."""
    if call["format"] == "automatic":
        start = max(symbols.rfind(bytes([mark])) for mark in (_ODD_NUMBER, _EVEN_NUMBER))
        if start < 3:
            return False
        call["number"] = digits(symbols[start + 1 :])[symbols[start] == _ODD_NUMBER :]
        symbols = symbols[:start]
        if call["mode"] == "end_of_call" and not call["reply_wanted"] and max(symbols[:3]) < 100:
            call["duration"] = symbols[0] * 3600 + symbols[1] * 60 + symbols[2]
            return True
    elif len(symbols) < 6:
        return False
    if len(symbols) == 6 and symbols[0] == _POSITION_FOLLOWS:
        read_position(call, symbols[1:])
    else:
        width = 4 if len(symbols) == 8 else 3
        _read_element(call, "", digits(symbols[:width]))
        _read_element(call, "_tx", digits(symbols[width:]))
    return len(symbols) in (3, 6, 8)


def _read_element(call: "dict[str, Any]", suffix: str, text: str) -> None:
    if not text.isdigit():
        if text.strip("?"):
            call["frequency" + suffix + "_digits"] = text
    elif text[0] < "3":
        call["frequency" + suffix] = int(text) * 100
    elif text[0] == "3":
        call["hf_channel" + suffix] = int(text[1:])
    elif text[0] == "4":
        call["frequency" + suffix] = int(text[1:]) * 10
    elif text[0] == "9":
        call["channel" + suffix] = int(text[2:])


def write_message(call: "dict[str, Any]", vhf: bool) -> bytes:
    automatic = call["kind"].startswith("automatic")
    fine = any((call.get(key) or 0) % 100 for key in ("frequency", "frequency_tx"))
    message = _write_element(call, "", fine) + _write_element(call, "_tx", fine)
    if automatic and call.get("duration") is not None:
        seconds = call["duration"]
        message = pairs(f"{seconds // 3600:02}{seconds // 60 % 60:02}{seconds % 60:02}", 3) + blank(3)
    elif message == blank(6) and call.get("position") and not vhf:
        message = bytes([_POSITION_FOLLOWS]) + write_position(call["position"])
    if not automatic:
        return message
    return (message[:3] if vhf else message) + write_number(call.get("number") or "")


def write_number(number: str) -> bytes:
    if not (0 < len(number) <= 16 and number.isdigit()):
        raise ValueError("a telephone number is 1 to 16 digits")
    odd = len(number) % 2
    return bytes([_ODD_NUMBER if odd else _EVEN_NUMBER]) + pairs("0" * odd + number, (len(number) + 1) // 2)


def _write_element(call: "dict[str, Any]", suffix: str, fine: bool) -> bytes:
    channel, hertz = call.get("channel" + suffix), call.get("frequency" + suffix)
    if channel is not None:
        if not (0 < channel < 3000 and channel % 1000) or fine:
            raise ValueError(f"{channel} is not a VHF channel")
        return pairs(f"90{channel:04}", 3)
    if hertz is None:
        return blank(3 + fine)
    if not 0 < hertz < 30_000_000 or hertz % 10:
        raise ValueError("a frequency is a multiple of 10 Hz below 30 MHz")
    return pairs(f"4{hertz // 10:07}", 4) if fine else pairs(f"{hertz // 100:06}", 3)
