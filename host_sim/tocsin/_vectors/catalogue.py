"""All the vectors, by kind."""

from collections.abc import Collection, Iterator

from tocsin._vectors import beacon, dsc, navtex, p25
from tocsin._vectors.model import Vector


def vectors(kinds: Collection[str], trials: int, audio: bool = True) -> Iterator[Vector]:
    """`trials` is the number of noisy files for each signal and level."""
    plain = {"dsc": [dsc.texts], "p25": [p25.texts, p25.dibits], "beacon": [beacon.texts]}
    sounds = {"dsc": dsc.sounds, "navtex": navtex.sounds, "beacon": beacon.sounds}
    for kind in kinds:
        for make in plain.get(kind, ()):
            yield from make()
        if audio and kind in sounds:
            yield from sounds[kind](trials)
