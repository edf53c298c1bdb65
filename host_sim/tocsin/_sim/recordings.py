"""Playing recordings into the air: P25 dibits, or DSC audio."""

import importlib
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from tocsin._errors import InputError
from tocsin._sim.propagation import Emitter
from tocsin._sim.world import World
from tocsin._system.scenario import Recording
from tocsin._system.system import System
from tocsin_firmware.dsc.timing import air_time
from tocsin_firmware.link import CONTROL, DSC, OUTBOUND, Framer

_CHANNEL_70_HZ = 156_525_000
_MF_DISTRESS_HZ = 2_187_500
_P25_BLOCK_MS = 20  # 196 bits at 9,600 bit/s, rounded down so that frames never overlap

_Played = tuple[int, int, bytes, int]  # start, frequency, link frame, air time


def play(recording: Recording, system: System, world: World) -> None:
    from tocsin._p25.capture import is_capture

    path = recording.file(recording.path)
    try:
        with path.open("rb") as file:
            head = file.read(4096)
        is_dibits = is_capture(head) and not head.startswith((b"RIFF", b"fLaC", b"ID3"))
        frames = list((_p25 if is_dibits else _dsc)(path, recording, system, world.medium.framer))
    except (InputError, OSError) as error:
        raise recording.error(str(error), "file") from None
    if not frames:
        raise recording.error(f"no DSC call was found in {path}", "file")
    emitter = Emitter(recording.position, recording.range)
    following = [start for start, *_ in frames[1:]]
    for (start, hertz, data, air_ms), next_start in zip(frames, [*following, None], strict=True):
        if next_start is not None:  # one transmitter cannot collide with itself
            air_ms = max(1, min(air_ms, next_start - start))
        world.clock.at(recording.at + start, partial(world.medium.play, hertz, data, air_ms, emitter))


def _p25(path: Path, recording: Recording, system: System, framer: Framer) -> Iterator[_Played]:
    from tocsin._p25 import read_capture

    hertz = recording.frequency or system.trunking.frequencies(1)[0]
    number = system.trunking.id if recording.system is None else recording.system
    for start, _, blocks in read_capture(path):
        yield start, hertz, framer.wrap(CONTROL, b"".join(blocks), OUTBOUND, number), _P25_BLOCK_MS * len(blocks)


def _dsc(path: Path, recording: Recording, system: System, framer: Framer) -> Iterator[_Played]:
    for start, band, symbols in importlib.import_module("tocsin._audio").dsc_calls(path):
        hertz = recording.frequency or (_CHANNEL_70_HZ if band == "vhf" else _MF_DISTRESS_HZ)
        yield start, hertz, framer.wrap(DSC, symbols), air_time(symbols, band)
