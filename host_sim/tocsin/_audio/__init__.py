"""Audio modems: streaming input, and the tones of DSC and NAVTEX. Symbols are the business of the firmware."""

from collections.abc import Iterator
from pathlib import Path


def dsc_calls(path: str | Path) -> Iterator[tuple[int, str, bytes]]:
    """Each call in a recording, in order: the millisecond at which its dots start, "vhf" or "hf", and its symbols."""
    from tocsin._audio.dsc import receive
    from tocsin._audio.source import open_recording
    from tocsin_firmware.dsc.timing import bit_rate, dot_bits

    with open_recording(path) as recording:
        calls = sorted(receive(recording), key=lambda call: call.start)
    for call in calls:
        dots = dot_bits(call.symbols, call.band) / bit_rate(call.band)
        yield max(round(1000 * (call.start - dots)), 0), call.band, call.symbols
