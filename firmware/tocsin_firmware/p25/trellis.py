"""The half-rate trellis code and the interleaver, which turn a 12-octet block into 98 dibits."""

BLOCK_OCTETS = 12
CODED_DIBITS = 98

# The pair of dibits sent, by state and input dibit. The input becomes the next state.
_OUTPUT = (
    (0x2, 0xC, 0x1, 0xF),
    (0xE, 0x0, 0xD, 0x3),
    (0x9, 0x7, 0xA, 0x4),
    (0x5, 0xB, 0x6, 0x8),
)
_STEPS = CODED_DIBITS // 2
# The interleaver keeps pairs together, and sends every fourth.
_SENDING_ORDER = bytes(step for first in range(4) for step in range(first, _STEPS, 4))
_ONES = (0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4)
_UNREACHED = 1000


def unpack(octets: bytes) -> bytes:
    """Four dibits from each octet, the highest first."""
    return bytes(octet >> shift & 3 for octet in octets for shift in (6, 4, 2, 0))


def pack(dibits: bytes | bytearray) -> bytes:
    return bytes(
        dibits[at] << 6 | dibits[at + 1] << 4 | dibits[at + 2] << 2 | dibits[at + 3]
        for at in range(0, len(dibits) - 3, 4)
    )


def encode(block: bytes) -> bytes:
    if len(block) != BLOCK_OCTETS:
        raise ValueError(f"a block has {BLOCK_OCTETS} octets, not {len(block)}")
    states = b"\0" + unpack(block) + b"\0"  # the last input flushes the encoder
    coded = bytearray()
    for step in _SENDING_ORDER:
        pair = _OUTPUT[states[step]][states[step + 1]]
        coded.append(pair >> 2)
        coded.append(pair & 3)
    return bytes(coded)


def decode(coded: bytes | bytearray) -> tuple[bytes, int]:
    """The block whose coding is nearest to these 98 dibits (Viterbi), and by how many bits it differs."""
    pairs = bytearray(_STEPS)
    for at, step in enumerate(_SENDING_ORDER):
        pairs[step] = coded[2 * at] << 2 | coded[2 * at + 1]

    costs = [0, _UNREACHED, _UNREACHED, _UNREACHED]
    came_from = bytearray(4 * _STEPS)
    for step, heard in enumerate(pairs):
        best = [_UNREACHED] * 4
        for state, outputs in enumerate(_OUTPUT):
            so_far = costs[state]
            for dibit, sent in enumerate(outputs):
                cost = so_far + _ONES[sent ^ heard]
                if cost < best[dibit]:
                    best[dibit] = cost
                    came_from[4 * step + dibit] = state
        costs = best

    inputs = bytearray(_STEPS)
    for step in range(_STEPS - 1, 0, -1):
        inputs[step - 1] = came_from[4 * step + inputs[step]]
    return pack(inputs), costs[0]
