"""How long a DSC call is on the air. A band is "vhf", or anything else for MF and HF."""

from tocsin_firmware.dsc.calls import REPLY, length
from tocsin_firmware.generated.dsc_names import CATEGORIES, FORMATS

PHASING_SLOTS = 12  # before the first format symbol
CLOSING_SLOTS = 4  # for the last second copies, between which the end of sequence is repeated


def bit_rate(band: str) -> int:
    return 1200 if band == "vhf" else 100


def dot_bits(symbols: bytes, band: str) -> int:
    """The length of the dot pattern. The long one gives a scanning MF/HF receiver time to stop."""
    if band == "vhf":
        return 20
    if FORMATS.get(symbols[0]) not in ("individual", "automatic") or CATEGORIES.get(symbols[7]) == "acs":
        return 200
    to_coast = symbols[2] == 0
    return 20 if to_coast or symbols[length(symbols) - 2] == REPLY else 200


def air_time(symbols: bytes, band: str) -> int:
    """Milliseconds from the first dot to the last bit of any expansion, rounded up."""
    sequences = 1 + (len(symbols) > length(symbols))
    bits = dot_bits(symbols, band) + 10 * (PHASING_SLOTS + 2 * len(symbols) + CLOSING_SLOTS * sequences)
    return -(-bits * 1000 // bit_rate(band))
