"""SITOR-B as the tester sends and reads it, from the protocol's code table alone."""

from collections.abc import Sequence

from tocsin._conform import Seen, Tester, frame, wrap
from tocsin._conform.frames import PRINTING
from tocsin_protocol.catalogue import discover
from tocsin_protocol.spec import Table

PRINTED = frame("printing")
SLOT_MS = 70

_table = discover().find("navtex_code")
assert isinstance(_table, Table)
_CODES, _LETTERS, _FIGURES = (_table.constants[name] for name in ("CODES", "LETTERS", "FIGURES"))
_TO_LETTERS, _TO_FIGURES, _ALPHA, _RQ = (_table.constants[n] for n in ("LETTERS_SHIFT", "FIGURES_SHIFT", "ALPHA", "RQ"))
_FRAME_SLOTS = 120


def send(t: Tester, text: str, hz: int | None = None, link: str = "radio") -> None:
    """One transmission. A * is a character lost in both copies."""
    codes, shift = [_RQ] * 20, 0
    for character in text.replace("\n", "\r\n"):
        case, wanted = (_LETTERS, _TO_LETTERS) if character in _LETTERS else (_FIGURES, _TO_FIGURES)
        if wanted != shift and character not in "*\r\n ":
            codes.append(shift := wanted)
        codes.append(0 if character == "*" else _CODES[case.index(character)])
    codes += [_ALPHA] * 15
    repeats = [_ALPHA, _ALPHA, *(_ALPHA if code == _RQ else code for code in codes)]
    slots = bytes(code for pair in zip(codes, repeats, strict=False) for code in pair)
    for at in range(0, len(slots), _FRAME_SLOTS):
        t.send(wrap(PRINTING, slots[at : at + _FRAME_SLOTS]), hz, link)


def read(t: Tester, frames: Sequence[Seen]) -> str:
    """The text of one unbroken transmission, with < for a letters shift and ~ for each pair of phasing."""
    slots = b"".join(each["payload"] for each in frames)
    text, case = "", _LETTERS
    for first, repeat in zip(slots[::2], slots[5::2], strict=False):
        t.check(repeat == (_ALPHA if first == _RQ else first), "each character again five slots later", text[-20:])
        if first in (_TO_LETTERS, _TO_FIGURES):
            case = _LETTERS if first == _TO_LETTERS else _FIGURES
            text += "<" * (first == _TO_LETTERS)
        elif first != _ALPHA:
            text += "~" if first == _RQ else case[_CODES.index(first)]
    return text


def words(t: Tester, frames: Sequence[Seen]) -> str:
    return " ".join(read(t, frames).replace("<", "").replace("~", "").split())
