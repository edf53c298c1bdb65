"""Building a beacon's frame from its identity and position, and reading one back."""

from tocsin_firmware.beacon import position as positions
from tocsin_firmware.beacon.bch import Bch
from tocsin_firmware.engine import compiled
from tocsin_firmware.generated import beacon_codes, beacon_first, beacon_frame, beacon_second

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.beacon.position import Seconds
    from tocsin_firmware.engine import Engine

SHORT_OCTETS, LONG_OCTETS = 14, 18
_ID_MASK = (1 << 60) - 1
_SECOND_BITS = 26
_FRESH_FIX = 3
_COARSE = ("south", "latitude", "west", "longitude")
_OPAQUE = ("USER_ORBITOGRAPHY", "USER_NATIONAL", "SPARE")  # their PDF-2 is not a position
_PADDING = (0, 0xFFFFFFFF)  # what a ground station puts in place of bits 113-144 when it has lost them


class Message:
    """A frame that has been read. `first` and `second` are the fields of PDF-1 and PDF-2, and their layouts' names."""

    def __init__(self, frame: bytes, self_test: bool, first: "dict[str, Any]", identity: int) -> None:
        self.frame = frame  # after correction
        self.self_test = self_test
        self.first = first
        self.identity = identity  # the 15-hex ID
        # The bits corrected. None if the field is beyond repair, or is not there.
        self.first_errors: int | None = None
        self.second_errors: int | None = None
        self.second: dict[str, Any] | None = None
        self.unprotected: int | None = None
        self.position: Seconds | None = None
        self.resolution: int | None = None  # seconds of arc
        self.cancellation = False


class Messages:
    def __init__(self, engine: "Engine" = compiled) -> None:
        self._frame = engine(beacon_frame)
        self._first = engine(beacon_first)
        self._second = engine(beacon_second)
        self.codes = engine(beacon_codes)
        self.bch1 = Bch(*self.codes.BCH_1)
        self.bch2 = Bch(*self.codes.BCH_2)

    def family(self, name: str) -> str | None:
        """Which kind of position a PDF-1 layout goes with, if any."""
        for family in self.codes.FAMILIES:
            if name.startswith(family) and name not in _OPAQUE:
                return str(family)
        return None

    def parse_identity(self, identity: int) -> "dict[str, Any]":
        """The fields of a 15-hex ID, or of all of PDF-1. Every value has a layout."""
        fields: dict[str, Any] = self._first.parse(identity.to_bytes(8, "big"))
        return fields

    def identity(self, name: str, fields: "dict[str, Any]") -> int:
        """The 15-hex ID: PDF-1 with the default position, so that it stays the same as the beacon moves."""
        unplaced = {key: fields[key] for key in fields if key not in _COARSE}
        unplaced["long"] = 0
        return int.from_bytes(self._first.build(name, unplaced), "big")

    def build(
        self, name: str, fields: "dict[str, Any]", position: "Seconds | None" = None, self_test: bool = True
    ) -> bytes:
        """`fields` serves both PDFs. It may also set `long`, `unprotected`, `cancellation`, or an opaque `second`."""
        family = self.family(name)
        values = {"long": int(position is not None or not name.startswith("USER"))}
        if position is not None:
            values["fix_age"] = _FRESH_FIX
        values.update(fields)
        if position is not None:
            if not family or (family == "USER" and not values["long"]):
                raise ValueError(f"{name}: this message has no room for a position")
            values.update(positions.write(position, self.codes.GRIDS[family]))
        tail = family
        if values.get("cancellation"):
            if family != "ELT_DT" or position is not None:
                raise ValueError("only an ELT(DT) sends a cancellation, and it carries no position")
            values.update(zip(_COARSE, self.codes.CANCELLED))
            tail = "CANCELLATION"
        first = int.from_bytes(self._first.build(name, values), "big")
        sync = self.codes.SELF_TEST if self_test else self.codes.NORMAL
        frame = {"sync": sync, "first": first, "bch1": self.bch1.parity(first)}
        second = values.get("second", 0)
        if tail and (values["long"] or family != "USER"):
            second = int.from_bytes(self._second.build(tail, values), "big") & (1 << _SECOND_BITS) - 1
        frame["unprotected"] = values.get("unprotected", second >> _SECOND_BITS - 6)
        frame["second"] = second
        frame["bch2"] = self.bch2.parity(second)
        data: bytes = self._frame.build("LONG" if values["long"] else "SHORT", frame)
        return data

    def read(self, data: bytes, mend_first: bool = True, mend_second: bool = True) -> "Message | None":
        """None without the sync word: a frame that has slipped by a bit can still pass BCH-1."""
        frame = self._frame.parse(data)
        if not frame:
            return None
        first, first_errors = _mend(self.bch1, frame, "first", "bch1", mend_first)
        fields = self.parse_identity(first)
        name = fields["name"]
        identity = self.identity(name, fields) if "latitude" in fields else first & _ID_MASK
        message = Message(data, frame["sync"] == self.codes.SELF_TEST, fields, identity)
        message.first_errors = first_errors
        if not fields["long"]:
            message.unprotected = data[SHORT_OCTETS - 1] & 0x3F
        elif frame["name"] == "LONG":
            self._read_second(message, frame, mend_second and first_errors is not None)
        message.frame = self._frame.build(frame["name"], frame)[: LONG_OCTETS if fields["long"] else SHORT_OCTETS]
        if first_errors is not None:
            self._place(message)
        return message

    def _read_second(self, message: Message, frame: "dict[str, Any]", mend: bool) -> None:
        name = message.first["name"]
        family = self.family(name)
        padded = int.from_bytes(message.frame[SHORT_OCTETS:], "big") in _PADDING
        mended = dict(frame)
        second, errors = _mend(self.bch2, mended, "second", "bch2", mend and not padded and name != _OPAQUE[0])
        if errors is None:
            return
        if family and not padded:  # zeros are a code word, and would read as a position off Africa
            tagged = self.codes.FAMILIES.index(family) << _SECOND_BITS | second
            message.second = self._second.parse(tagged.to_bytes(4, "big"))
            if errors and not message.second:  # one random tail in six can be "corrected"; the fixed bits tell
                return
        message.second_errors = errors
        frame.update(mended)

    def _place(self, message: Message) -> None:
        family = self.family(message.first["name"])
        if not family:
            return
        if family == "ELT_DT" and tuple(message.first[key] for key in _COARSE) == self.codes.CANCELLED:
            message.cancellation = True
            return
        fields = dict(message.first)
        fields.update(message.second or {})
        grid = self.codes.GRIDS[family]
        message.position = positions.read(fields, grid)
        if message.position:
            message.resolution = 4 if positions.has_offsets(fields, grid) else grid[0]


def _mend(code: Bch, frame: "dict[str, Any]", data: str, parity: str, mend: bool) -> "tuple[int, int | None]":
    """Correct one field of the frame in place. Gives its data, and how many bits were wrong."""
    wrong = code.errors(frame[data] << code.parity_bits | frame[parity], None if mend else 0)
    if wrong:
        frame[data] ^= wrong >> code.parity_bits
        frame[parity] ^= wrong & (1 << code.parity_bits) - 1
    return frame[data], None if wrong is None else bin(wrong).count("1")
