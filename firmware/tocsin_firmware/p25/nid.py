"""The network identifier: a 12-bit access code and a 4-bit data unit ID in a BCH(63,16,23) codeword."""

CORRECTABLE = 11

_GENERATOR = 0xCD930BDD3B2B
_PARITY_BITS = 47
_LENGTH = 63
_VOICE_UNITS = (0x5, 0xA)


def _field_tables() -> tuple[bytes, bytes]:
    """Powers and logarithms in GF(64), modulo x^6 + x + 1."""
    powers, logarithms = bytearray(_LENGTH), bytearray(_LENGTH + 1)
    element = 1
    for exponent in range(_LENGTH):
        powers[exponent] = element
        logarithms[element] = exponent
        element <<= 1
        if element & 0x40:
            element ^= 0x43
    return bytes(powers), bytes(logarithms)


_POWER, _LOG = _field_tables()


def encode(nac: int, duid: int) -> int:
    """The 64 bits as sent. The last is outside the code, and is set only in voice frames."""
    message = (nac << 4 | duid) << _PARITY_BITS
    return (message | _remainder(message)) << 1 | (duid in _VOICE_UNITS)


def decode(bits: int) -> tuple[int, int] | None:
    """(access code, data unit ID), or None if no codeword is within `CORRECTABLE` bits."""
    word = bits >> 1
    if _remainder(word):
        locator = _error_locator(_syndromes(word))
        for position in range(_LENGTH):  # Chien search
            if not _evaluate(locator, _LENGTH - position):
                word ^= 1 << position
        if len(locator) - 1 > CORRECTABLE or _remainder(word):
            return None
    return word >> (_PARITY_BITS + 4), word >> _PARITY_BITS & 0xF


def _remainder(word: int) -> int:
    for shift in range(_LENGTH - _PARITY_BITS - 1, -1, -1):
        if word >> (_PARITY_BITS + shift) & 1:
            word ^= _GENERATOR << shift
    return word


def _scale(element: int, exponent: int) -> int:
    """`element` times the primitive element to the power `exponent`."""
    return _POWER[(_LOG[element] + exponent) % _LENGTH] if element else 0


def _evaluate(polynomial: list[int], exponent: int) -> int:
    """The value at a power of the primitive element. Coefficients start with the lowest."""
    total = 0
    for degree, coefficient in enumerate(polynomial):
        total ^= _scale(coefficient, degree * exponent)
    return total


def _syndromes(word: int) -> list[int]:
    coefficients = [word >> position & 1 for position in range(_LENGTH)]
    return [_evaluate(coefficients, exponent) for exponent in range(1, 2 * CORRECTABLE + 1)]


def _error_locator(syndromes: list[int]) -> list[int]:
    """Berlekamp-Massey: the shortest recurrence that gives the syndromes. Its roots mark the errors."""
    locator, earlier = [1], [1]
    earlier_miss, gap, errors = 1, 0, 0
    for step in range(len(syndromes)):
        gap += 1
        miss = 0
        for degree, coefficient in enumerate(locator[: errors + 1]):
            if coefficient:
                miss ^= _scale(syndromes[step - degree], _LOG[coefficient])
        if not miss:
            continue
        corrected = locator + [0] * (len(earlier) + gap - len(locator))
        for degree, coefficient in enumerate(earlier):
            corrected[degree + gap] ^= _scale(coefficient, _LOG[miss] - _LOG[earlier_miss])
        if 2 * errors <= step:
            earlier, earlier_miss, gap, errors = locator, miss, 0, step + 1 - errors
        locator = corrected
    return locator[: errors + 1]
