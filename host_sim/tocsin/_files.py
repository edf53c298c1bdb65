"""Reading files as people save them, and writing without ever damaging an existing one."""

import codecs
import os
import re
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from tocsin._errors import InputError

MAX_TEXT_BYTES = 256 << 20

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def bundled(folder: str) -> Path:
    """The `examples` or `boards` folder: inside the wheel, or at the top of a checkout."""
    package = Path(__file__).resolve().parent
    packaged = package / "_bundled" / folder
    return packaged if packaged.is_dir() else package.parents[1] / folder


def read_bytes(path: str | Path, limit: int = MAX_TEXT_BYTES) -> bytes:
    """The content of a file, or of standard input for `-`."""
    try:
        if str(path) == "-":
            data = sys.stdin.buffer.read(limit + 1)
        else:
            with open(path, "rb") as file:
                data = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}") from error
    if len(data) > limit:
        raise InputError(f"{path}: larger than the limit of {limit >> 20} MB")
    return data


def decode_text(data: bytes, source: str | Path) -> str:
    """Text with Unix line ends, from UTF-8, UTF-16, UTF-32 or, failing those, Windows-1252."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"{source}: byte {error.start} is not valid {encoding}; save it again as UTF-8") from error
        text = data.decode("cp1252", errors="replace")
    return text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")


def _unmarked_utf16(data: bytes) -> str | None:
    head = data[:400]
    for encoding, high, low in (("utf-16-le", head[1::2], head[::2]), ("utf-16-be", head[::2], head[1::2])):
        if len(head) >= 4 and high.count(0) > 0.8 * len(high) and 0 not in low:
            return encoding
    return None


def read_text(path: str | Path, limit: int = MAX_TEXT_BYTES) -> str:
    return decode_text(read_bytes(path, limit), path)


def read_named_text(path: str | Path, limit: int) -> str:
    """Text with names in it and # comments. Other scripts, taken for Windows-1252, show as runs of accents."""
    data = read_bytes(path, limit)
    text = decode_text(data, path)
    if b"\0" not in data and data.decode(errors="ignore").encode() != data:
        for number, line in enumerate(text.split("\n"), 1):
            if re.search("[^\0-\x7f\xa0]{4}", line.partition("#")[0]):
                raise InputError(f"{path}, line {number}: this is in an unknown code page; save the file as UTF-8")
    return text


@contextmanager
def replacing(path: str | Path) -> Iterator[Path]:
    """Give a scratch path beside `path`, which takes its place only if the block finishes."""
    if Path(path).is_dir():
        raise InputError(f"{path}: is a folder; name a file")
    direct = Path(path).exists() and not Path(path).is_file()  # a pipe or device cannot be replaced
    target = Path(path) if direct else Path(path).resolve()
    scratch = target if direct else target.with_name(f".{target.stem}.{os.getpid()}.part{target.suffix}")
    try:
        if not direct:
            scratch.touch()
        yield scratch
        if not direct:
            if target.exists():
                shutil.copymode(target, scratch)
            scratch.replace(target)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror or error}") from error
    finally:
        if not direct and scratch.exists():
            scratch.unlink()


def write_file(path: str | Path, content: str | bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(content.encode() if isinstance(content, str) else content)


def check_output(path: str, taken: set[Path]) -> None:
    """Refuse before a long job what would fail or do harm after it. `taken`, the files in use, gains this one."""
    target = Path(path).resolve()
    if target.is_dir():
        raise InputError(f"{path}: is a folder; name a file")
    if not target.parent.is_dir():
        raise InputError(f"{path}: cannot write: there is no folder {Path(path).parent}")
    if target in taken and (target.is_file() or not target.exists()):
        raise InputError(f"{path}: this file is already an input or another output; name a different one")
    taken.add(target)
