"""SITOR-B, the forward error correction of Rec. ITU-R M.476 and M.625: text to and from seven-bit codes.

A code travels as a byte and takes a slot of 70 ms. Slots alternate between first copies (DX) and repeats (RX),
and a character comes again five slots later. Both directions stream, and hold only those five slots.
"""

from tocsin_firmware.generated.navtex_code import ALPHA, CODES, FIGURES, FIGURES_SHIFT, LETTERS, LETTERS_SHIFT, RQ

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

SLOT_MS = 70
ERROR = "*"
LOST = 255
END = "\x04"  # stands in the decoded text where a transmission went idle or back to phasing

OPENING_PAIRS = 72  # 10 s of phasing before the first message
BETWEEN_PAIRS = 36  # 5 s between messages
CLOSING_PAIRS = 15  # 2 s of idle
_IDLE_TO_END = 3
_PHASING_TO_END = 20  # some transmitters put a few pairs into the text, for receivers that join late
_SURE = 3  # matching pairs


def valid(code: int) -> bool:
    return code < 128 and bin(code).count("1") == 4


def unsendable(text: str) -> str:
    """The first character that has no code, or nothing."""
    for character in text.upper():
        if character == "\0" or (character not in LETTERS and character not in FIGURES):
            return character
    return ""


def likeliest(soft: "Sequence[int]") -> "tuple[int, int]":
    """The code that best fits seven soft bits (positive for B), and its lead over the next best."""
    order = sorted(range(7), key=lambda place: (-soft[place], place))
    return sum(1 << place for place in order[:4]), soft[order[3]] - soft[order[4]]


def combine(first: "Sequence[int]", repeat: "Sequence[int]", least_lead: int) -> int:
    """The character that two soft copies carry: RQ for phasing, and LOST if another fits nearly as well."""
    both = [one + other for one, other in zip(first, repeat)]
    code, lead = likeliest(both)
    if _fit(first, RQ) + _fit(repeat, ALPHA) > _fit(both, code):
        return RQ
    return code if lead >= least_lead else LOST


def _fit(soft: "Sequence[int]", code: int) -> int:
    return sum(value if code >> place & 1 else -value for place, value in enumerate(soft))


def bits(slots: bytes) -> bytes:
    """The slots as they are keyed, a bit to a byte. 1 is B, the higher radio frequency."""
    return bytes(code >> place & 1 for code in slots for place in range(7))


class Encoder:
    """Each method returns the next slots of one transmission, in whole DX and RX pairs."""

    def __init__(self) -> None:
        self._repeats = [ALPHA, ALPHA]
        self._shift = 0

    def phasing(self, pairs: int = OPENING_PAIRS) -> bytes:
        self._shift = 0  # a receiver may join here
        return b"".join(self._pair(RQ) for _ in range(pairs))

    def text(self, text: str) -> bytes:
        """Capitals are sent for small letters, and CR LF for a line feed."""
        missing = unsendable(text)
        if missing:
            raise ValueError(f"the telex alphabet has no '{missing}'")
        slots = bytearray()
        for character in text.upper().replace("\r\n", "\n").replace("\n", "\r\n"):
            case, shift = (LETTERS, LETTERS_SHIFT) if character in LETTERS else (FIGURES, FIGURES_SHIFT)
            if character == "\n":
                self._shift = 0  # so that a lost shift spoils one line at most
            elif shift != self._shift and character not in "\r ":
                self._shift = shift
                slots += self._pair(shift)
            slots += self._pair(CODES[case.index(character)])
        return bytes(slots)

    def idle(self, pairs: int = CLOSING_PAIRS) -> bytes:
        return b"".join(self._pair(ALPHA) for _ in range(pairs))

    def _pair(self, code: int) -> bytes:
        self._repeats.append(ALPHA if code == RQ else code)
        return bytes((code, self._repeats.pop(0)))


class Printer:
    """Turns characters, one code for each, into text. It keeps the shift and notices the end."""

    def __init__(self) -> None:
        self._case = LETTERS
        self._ended = True
        self._idle = self._phasing = 0

    def print(self, code: int) -> str:
        if code in (ALPHA, RQ):
            self._idle = self._idle + 1 if code == ALPHA else 0
            self._phasing += 1
            if self._ended or (self._idle < _IDLE_TO_END and self._phasing < _PHASING_TO_END):
                return ""
            self._case, self._ended = LETTERS, True
            return END
        if not valid(code):
            return "" if self._ended else ERROR
        self._ended = False
        self._idle = self._phasing = 0
        if code in (LETTERS_SHIFT, FIGURES_SHIFT):
            self._case = LETTERS if code == LETTERS_SHIFT else FIGURES
        at = CODES.find(bytes([code]))
        return self._case[at] if at >= 0 and self._case[at] != "\0" else ""


class Decoder:
    """Turns slots into text, with * for a lost character and END after each transmission or message.

    It takes the order of DX and RX from phasing or, joining later, from which slots match five apart.
    """

    def __init__(self) -> None:
        self._printer = Printer()
        self._recent = [LOST] * 5
        self._turn = 0
        self._repeat_turn = -1  # whether the repeats are in even or odd slots, once known
        self._matches = [0, 0]  # of late, in even and odd slots, against the slot five before

    def feed(self, slots: bytes) -> str:
        """Any byte that is not a valid code counts as a lost slot."""
        text = []
        for code in slots:
            first = self._recent.pop(0)
            self._recent.append(code)
            turn = self._turn = 1 - self._turn
            phasing = first == RQ and code == ALPHA
            if phasing:
                self._matches[turn], self._matches[1 - turn] = _SURE, 0
            elif valid(first) and valid(code):
                step = 1 if first == code else -1
                self._matches[turn] = min(max(self._matches[turn] + step, 0), _SURE)
            if self._matches[turn] == _SURE and self._matches[1 - turn] < _SURE - 1:
                self._repeat_turn = turn
            if turn == self._repeat_turn:
                text.append(self._printer.print(RQ if phasing else _choose(first, code)))
        return "".join(text)


def _choose(first: int, repeat: int) -> int:
    if valid(first) and valid(repeat) and first != repeat:
        return LOST
    return first if valid(first) else repeat
