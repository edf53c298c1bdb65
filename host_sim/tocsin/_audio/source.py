"""Audio from files and pipes, a block at a time, so that a recording of any length fits in memory."""

import io
import os
import select
import shutil
import struct
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

import numpy as np
import soundfile
from numpy.typing import NDArray

from tocsin._errors import InputError

Samples = NDArray[np.float32]

LOWEST_RATE, HIGHEST_RATE = 4000, 768_000
HEAD_BYTES = 4096
_MOST_CHANNELS = 8
_STALL_SECONDS = 1.0
_CONTAINERS = (b"RIFF", b"RF64", b"RIFX", b"riff", b"fLaC", b"OggS", b"ID3", b"FORM", b".snd", b"caff")
_WAV_SUBTYPES = {(1, 8): "PCM_U8", (1, 16): "PCM_16", (1, 24): "PCM_24", (1, 32): "PCM_32", (3, 32): "FLOAT"}


def is_audio(head: bytes) -> bool:
    """Whether the first bytes of a file are those of WAV, FLAC, MP3 or another container of sound."""
    # FF FE is also the mark of UTF-16 text, and FF FF the sample -1. Both would be MPEG layer I, which nobody uses.
    mpeg = len(head) > 2 and head[0] == 0xFF and head[1] & 0xE6 == 0xE2
    return mpeg or (head.startswith(_CONTAINERS) and any(byte < 9 for byte in head[:64]))


@dataclass
class Recording:
    """`blocks` gives arrays of frames by channels. An empty block says that a live source has gone quiet."""

    name: str
    rate: int
    frames: int | None  # unknown for a pipe
    blocks: Iterator[Samples]

    def mono(self) -> Iterator[Samples]:
        return (mix(block) for block in self.blocks if len(block))


def mix(block: Samples) -> Samples:
    """The mean of the channels, with any that is wired the other way round turned over first."""
    if block.shape[1] == 1:
        return block[:, 0]
    signs = np.where(block[:, 0] @ block < 0, -1, 1).astype(np.float32)
    return np.asarray(block @ signs / block.shape[1], np.float32)


def distinct_tracks(block: Samples) -> list[int | None]:
    """None for the mix and, where the channels differ (two receivers, or one with noise), each channel's number."""
    if block.shape[1] == 1:
        return [None]
    mixed = mix(block)
    apart = [
        number
        for number, channel in enumerate(block.T)
        if float(channel @ mixed) ** 2 < 0.98 * float(channel @ channel) * float(mixed @ mixed)
    ]
    return [None, *apart]


def track(block: Samples, which: int | None) -> Samples:
    return mix(block) if which is None else np.ascontiguousarray(block[:, which])


@contextmanager
def open_stream(path: str | Path) -> Iterator[IO[bytes]]:
    """A file, or standard input for `-`."""
    if str(path) == "-":
        yield sys.stdin.buffer
        return
    try:
        stream = open(path, "rb")  # noqa: SIM115 - only a failure to open is the user's to fix
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}") from error
    with stream:
        yield stream


@contextmanager
def open_recording(path: str | Path, raw_rate: int | None = None, progress: bool = False) -> Iterator[Recording]:
    """Open a file or `-`. Input without a header is signed 16-bit mono at `raw_rate`, as rtl_fm writes it."""
    with open_stream(path) as stream, read_recording(stream, b"", str(path), raw_rate, progress) as recording:
        yield recording


@contextmanager
def read_recording(
    stream: IO[bytes], head: bytes, name: str, raw_rate: int | None = None, progress: bool = False
) -> Iterator[Recording]:
    """The same for an open stream, whose first bytes `head` the caller has read already."""
    head += stream.read(max(HEAD_BYTES - len(head), 0))
    with ExitStack() as stack:
        size = os.path.getsize(name) if name != "-" and os.path.isfile(name) else None
        wav = _wav_header(head, size)
        if wav:
            recording = _headless(stream, head[wav[0] :], name, size, *wav[1:])
        elif is_audio(head) and not (raw_rate and head[0] == 0xFF):  # samples can look like an MP3 frame
            recording = _container(stack, name if size else _spooled(stack, stream, head), name)
        elif raw_rate:
            recording = _headless(stream, head, name, size, raw_rate, 1, 16, "PCM_16")
        else:
            raise InputError(
                f"{name}: not WAV, FLAC or MP3; for raw 16-bit samples give the sample rate, as in --rate 24000"
            )
        if not LOWEST_RATE <= recording.rate <= HIGHEST_RATE:
            raise InputError(f"{name}: the sample rate is {recording.rate}; it must be {LOWEST_RATE} to {HIGHEST_RATE}")
        if raw_rate not in (None, recording.rate):
            raise InputError(f"{name}: its header gives the sample rate as {recording.rate}; leave out --rate")
        if progress and sys.stderr.isatty():
            recording.blocks = _with_progress(stack, recording, recording.blocks)
        yield recording


def _wav_header(head: bytes, size: int | None) -> tuple[int, int, int, int, str] | None:
    """Where the samples start and their form, for a WAV in a pipe or one whose recorder never filled in its length."""
    form, data = head.find(b"fmt "), head.find(b"data")
    if not head.startswith(b"RIFF") or not 0 < form <= data - 24 or len(head) < data + 8:
        return None
    tag, channels, rate, _, _, bits = struct.unpack_from("<HHIIHH", head, form + 8)
    if tag == 0xFFFE:  # the extensible form keeps the real tag further on
        tag = int.from_bytes(head[form + 32 : form + 34], "little")
    finished = size is not None and head[data + 4 : data + 8] != bytes(4)
    if finished or (tag, bits) not in _WAV_SUBTYPES or not 0 < channels <= _MOST_CHANNELS:
        return None
    return data + 8, rate, channels, bits, _WAV_SUBTYPES[tag, bits]


def _headless(
    stream: IO[bytes], head: bytes, name: str, size: int | None, rate: int, channels: int, bits: int, subtype: str
) -> Recording:
    frame = channels * bits // 8
    form = {"samplerate": rate, "channels": channels, "subtype": subtype, "format": "RAW", "endian": "LITTLE"}
    read = getattr(stream, "read1", stream.read)

    def blocks() -> Iterator[Samples]:
        pending, more = b"", head or read(1 << 16)
        while more:
            pending += more
            whole = len(pending) - len(pending) % frame
            if whole:
                yield _finite(soundfile.read(io.BytesIO(pending[:whole]), dtype="float32", always_2d=True, **form)[0])
            pending = pending[whole:]
            if size is None and stalled(stream):
                yield np.zeros((0, channels), np.float32)
            more = read(1 << 16)

    return Recording(name, rate, size and size // frame, blocks())


def stalled(stream: IO[bytes]) -> bool:
    """A receiver with its squelch closed writes nothing, and the call that it just heard must not wait for the next."""
    try:
        return not select.select([stream], [], [], _STALL_SECONDS)[0]
    except (OSError, ValueError):  # Windows cannot watch a pipe
        return False


def _spooled(stack: ExitStack, stream: IO[bytes], head: bytes) -> str:
    """Compressed audio is read by seeking, which a pipe cannot do."""
    path = Path(stack.enter_context(tempfile.TemporaryDirectory()), "piped")
    with path.open("wb") as file:
        file.write(head)
        shutil.copyfileobj(stream, file)
    return str(path)


def _container(stack: ExitStack, path: str, name: str) -> Recording:
    try:
        file = stack.enter_context(_Sequential(os.fsencode(path) if os.name == "posix" else path))
        frames = file.frames if file.frames < 1 << 48 else None
        if file.format == "MP3" and not _has_index(path):
            file = stack.enter_context(_Sequential(stack.enter_context(_Overstated(path))))
    except soundfile.LibsndfileError as error:
        raise InputError(f"{name}: cannot read the audio: {error.error_string}") from error
    if file.channels > _MOST_CHANNELS:
        raise InputError(f"{name}: has {file.channels} channels; the limit is {_MOST_CHANNELS}")

    def blocks() -> Iterator[Samples]:
        while True:
            block = np.full((file.samplerate // 2, file.channels), np.nan, np.float32)
            try:
                count = len(file.read(out=block))
            except soundfile.LibsndfileError:  # cut short: keep what was decoded before the break
                block = block[np.isfinite(block[:, 0])]
                if len(block):
                    yield block
                return
            if not count:
                return
            yield _finite(block[:count])

    return Recording(name, file.samplerate, frames, blocks())


class _Sequential(soundfile.SoundFile):  # type: ignore[misc]
    """Soundfile seeks after every read of a seekable file, and each seek costs an MP3 its bit reservoir."""

    def seekable(self) -> bool:
        return False


def _has_index(path: str) -> bool:
    """Whether the first frame of an MP3, after any ID3 tag, says how many frames there are."""
    with open(path, "rb") as file:
        head = file.read(10)
        file.seek(10 + sum(byte << 7 * place for place, byte in enumerate(head[:5:-1])) if head[:3] == b"ID3" else 0)
        frame = file.read(64)
    return b"Xing" in frame or b"Info" in frame


class _Overstated(io.FileIO):
    """A file that claims to be longer than it is.

    Libsndfile guesses the length of an MP3 without an index from its first frame, and stops reading there. With a
    variable bit rate, as scanners record, that can lose most of the audio. Frames differ twentyfold at most.
    """

    def seek(self, offset: int, whence: int = os.SEEK_SET, /) -> int:
        if whence == os.SEEK_END and offset == 0:
            return super().seek(24 * super().seek(0, os.SEEK_END))
        return super().seek(offset, whence)


def _finite(block: Any) -> Samples:
    return np.asarray(np.clip(np.nan_to_num(block, copy=False), -1e6, 1e6), np.float32)


def _with_progress(stack: ExitStack, recording: Recording, blocks: Iterator[Samples]) -> Iterator[Samples]:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn(), TimeRemainingColumn()
    # Results go above the bar when they share its terminal, and are left alone when they go to a file.
    bar = Progress(
        *columns, console=Console(stderr=True, soft_wrap=True), transient=True, redirect_stdout=sys.stdout.isatty()
    )
    label = "".join(filter(str.isprintable, Path(recording.name).name))
    task = stack.enter_context(bar).add_task(label, total=recording.frames)
    for block in blocks:
        bar.advance(task, len(block))
        yield block
