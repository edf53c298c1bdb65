"""What the DSC and NAVTEX commands share: their audio options, and the handling of several inputs."""

import sys
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import typer

from tocsin._cli.output import warn
from tocsin._errors import InputError
from tocsin._files import write_file

if TYPE_CHECKING:
    from tocsin._audio.fsk import Keying

RawRate = Annotated[
    int | None,
    typer.Option("--rate", metavar="HZ", min=1, help="Read raw signed 16-bit mono samples, as rtl_fm writes them."),
]
WavFile = Annotated[str | None, typer.Option("--wav", metavar="FILE", help="Write the audio to FILE or -.")]
WavRate = Annotated[int | None, typer.Option("--rate", metavar="HZ", help="Its sample rate.  [default: 48000]")]
Centre = Annotated[float | None, typer.Option("--centre", metavar="HZ", help="Its centre tone.  [default: 1700]")]


class Complaints:
    """Reports bad inputs as they come, so that the good ones are still read."""

    def __init__(self) -> None:
        self.count = 0

    def __call__(self, message: str) -> None:
        self.count += 1
        warn(message)


def check_wav_options(path: str | None, printing: bool, **options: object) -> None:
    given = [name for name, value in options.items() if value is not None]
    if path is None and given:
        raise InputError(f"--{given[0]} is for audio: give --wav FILE with it")
    if path == "-" and printing:
        raise InputError("--wav - takes standard output for itself: leave out --as and --json")
    if path is not None and path.lower().endswith((".flac", ".mp3", ".ogg")):
        raise InputError(f"{path}: the audio is written as WAV; name a .wav file")


def write_wav(path: str, bits: bytes, keying: "Keying", rate: int | None, centre: float | None) -> None:
    from tocsin._audio.fsk import wav

    content = wav(bits, keying if centre is None else replace(keying, centre=centre), 48_000 if rate is None else rate)
    if path == "-":
        sys.stdout.buffer.write(content)
    else:
        write_file(path, content)
