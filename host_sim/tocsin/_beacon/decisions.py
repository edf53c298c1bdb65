"""From the odds on each bit to a message that can be believed.

One random word in 23 lies within three bits of a BCH-1 code word, and one in six within two of a BCH-2 word. So a
correction is taken only if the bits that it turns over were in doubt, or if all the others are beyond doubt.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from tocsin._beacon.signal import Floats
from tocsin._beacon.vocabulary import MESSAGES
from tocsin_firmware.beacon.bch import Bch
from tocsin_firmware.beacon.message import SHORT_OCTETS, Message

_SYNC, _FIRST, _SECOND = slice(15, 24), slice(24, 106), slice(106, 144)
_WEAKEST = 12  # every pattern of errors among this many bits is tried
_FIRST_MARGIN, _SECOND_MARGIN = 7.0, 5.0  # log odds that a correction must have over some other code word
_CLEAN = 0.01  # wrong bits to be expected, in a burst that counts as clean
# Near its threshold a discriminator clicks, and a click makes a bit both wrong and sure. There may then be more errors
# than the code can see, so its full strength is used only on a burst whose typical log odds are above this.
_NO_CLICKS = 80.0


def decide(soft: Floats, correct: bool) -> Message | None:
    bits = (soft > 0).astype(np.uint8)
    heard = _integer(bits[_SYNC])
    sync = min(MESSAGES.codes.NORMAL, MESSAGES.codes.SELF_TEST, key=lambda word: (word ^ heard).bit_count())
    if (sync ^ heard).bit_count() > 1:
        return None
    if not _mend(MESSAGES.bch1, bits[_FIRST], soft[_FIRST], _FIRST_MARGIN, correct) or not bits[_FIRST].any():
        return None
    raw = (soft > 0).astype(np.uint8)
    if len(bits) > 8 * SHORT_OCTETS:
        _mend(MESSAGES.bch2, bits[_SECOND], soft[_SECOND], _SECOND_MARGIN, correct)
    message = _read(sync, bits)
    if message and not message.second and (bits != raw)[_SECOND].any():  # the fixed bits, if any, do not bear it out
        bits[_SECOND] = raw[_SECOND]
        message = _read(sync, bits)
    if message:
        message.first_errors = int((bits != raw)[_FIRST].sum())
        if message.second_errors is not None:
            message.second_errors = int((bits != raw)[_SECOND].sum())
    return message


def _read(sync: int, bits: NDArray[np.uint8]) -> Message | None:
    frame = (0x7FFF << 9 | sync).to_bytes(3) + np.packbits(bits[_FIRST.start :]).tobytes()
    return MESSAGES.read(frame, mend_first=False, mend_second=False)


def _integer(bits: NDArray[np.uint8]) -> int:
    return int("".join(map(str, bits)), 2)


@cache
def _single_errors(code: Bch) -> NDArray[np.int64]:
    return np.array([code.syndrome(1 << place) for place in reversed(range(code.length))])


def _mend(code: Bch, bits: NDArray[np.uint8], soft: Floats, margin: float, correct: bool) -> bool:
    """Correct `bits` in place, and say whether they are now a code word to be trusted."""
    word, sureness = _integer(bits), np.abs(soft)
    syndrome = code.syndrome(word)
    if not syndrome or not correct:
        return not syndrome
    doubt = float(np.log1p(np.exp(-sureness)).sum())
    repairs = _soft_repairs(code, syndrome, sureness)
    if wrong := code.errors(word):
        hard = [place for place in range(code.length) if wrong >> code.length - 1 - place & 1]
        repairs.append(hard)
    if not repairs:
        return False
    best = min(repairs, key=lambda places: float(sureness[places].sum()))
    if sureness[best].sum() + doubt > code.parity_bits * np.log(2) - margin:
        if not wrong or np.log1p(np.exp(-np.delete(sureness, hard))).sum() > _CLEAN:
            return False
        if len(hard) == code.strength and np.median(sureness) < _NO_CLICKS:
            return False
        best = hard
    bits[best] ^= 1
    return True


def _soft_repairs(code: Bch, syndrome: int, sureness: Floats) -> list[list[int]]:
    """Chase's method: any of the weakest bits, and one more anywhere."""
    singles, weakest = _single_errors(code), np.argsort(sureness)[:_WEAKEST]
    left = np.array([syndrome])
    for place in weakest:
        left = np.concatenate([left, left ^ singles[place]])
    repairs = []
    for pattern in np.flatnonzero(np.isin(left, singles)):
        places = {int(place) for index, place in enumerate(weakest) if pattern >> index & 1}
        repairs.append(sorted(places ^ {int(np.argmax(singles == left[pattern]))}))
    return repairs
