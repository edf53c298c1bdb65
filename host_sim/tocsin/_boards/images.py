"""Installing a MicroPython image that the user supplies. Neither way erases the board's files."""

import os
import string
import struct
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from tocsin._boards.profile import Profile
from tocsin._boards.serial_ports import boards_present, find_port
from tocsin._boards.upload import connected
from tocsin._errors import InputError, require
from tocsin._files import read_bytes

_UF2_START = b"UF2\nWQ]\x9e"
_UF2_BLOCK = 512
_ESP_START = b"\xe9"
_LARGEST = 32 << 20

_Found = TypeVar("_Found")


def install_image(image: str, profile: Profile, port: str | None, drive: Path | None, patience: float) -> str:
    """Returns the port on which the board has come back."""
    data = read_bytes(image, _LARGEST)
    if profile.silicon.image_offset is not None:
        return _with_esptool(image, data, profile, find_port(port, profile.chip))
    if not data.startswith(_UF2_START) or len(data) % _UF2_BLOCK:
        raise InputError(f"{image}: not a whole UF2 file; download the {profile.name}'s from micropython.org")
    families = {struct.unpack_from("<I", data, block + 28)[0] for block in range(0, len(data), _UF2_BLOCK)}
    if not families & set(profile.silicon.uf2_families):
        raise InputError(f"{image}: this image is not for the {profile.silicon.name}; get the {profile.name}'s")
    if drive and not _is_boot_drive(drive):
        raise InputError(f"{drive}: not a Pico's drive, which holds INFO_UF2.TXT; hold BOOTSEL while plugging it in")
    drives = [drive] if drive else _boot_drives()
    if not drives and (port or boards_present(profile.chip)):
        with connected(find_port(port, profile.chip), patience) as board:
            board.enter_boot_loader()
        drives = _wait_for(_boot_drives, patience)
    if len(drives) != 1:
        raise InputError(
            f"there are {len(drives)} Picos waiting for an image; choose one with --drive FOLDER"
            if drives
            else "no Pico is waiting for an image. Hold BOOTSEL while plugging it in; if its drive is not mounted by "
            "itself, mount it and name it with --drive FOLDER"
        )
    others = {each.device for each in boards_present(profile.chip)}
    _copy(data, drives[0])
    if port and "://" in port:
        return port
    new = _wait_for(
        lambda: [each.device for each in boards_present(profile.chip) if each.device not in others], patience
    )
    return str(new[0]) if len(new) == 1 else find_port(port, profile.chip)


def _copy(data: bytes, drive: Path) -> None:
    written = False
    try:
        with open(drive / "micropython.uf2", "wb") as file:
            file.write(data)
            file.flush()
            written = True
            os.fsync(file.fileno())
    except OSError as error:
        if not written:  # after the last block the board restarts, and its drive is gone
            raise InputError(f"{drive}: cannot write the image: {error.strerror}") from error


def _with_esptool(image: str, data: bytes, profile: Profile, port: str) -> str:
    if not data.startswith(_ESP_START):
        raise InputError(f"{image}: not an ESP32 image; download the {profile.name}'s .bin from micropython.org")
    require("esptool", "esp32")
    offset = hex(profile.silicon.image_offset or 0)
    command = [
        "--chip",
        profile.chip,
        "--port",
        port,
        "--baud",
        "460800",
        "write_flash",
        offset,
        os.path.abspath(image),
    ]
    if subprocess.run([sys.executable, "-m", "esptool", *command], stdout=2, check=False).returncode:
        raise InputError(f"{port}: esptool failed. Hold the BOOT button while it connects, and try again")
    time.sleep(2)  # a first start makes the file system
    return port


def _is_boot_drive(folder: Path) -> bool:
    return os.path.isfile(folder / "INFO_UF2.TXT")


def _boot_drives() -> list[Path]:
    if os.name == "nt":
        places = [Path(f"{letter}:/") for letter in string.ascii_uppercase[2:]]
    else:
        homes = ("Volumes", "media", "media/*", "run/media/*", "mnt")
        places = [
            path for home in homes for name in ("RPI-RP2*", "RP2350*") for path in Path("/").glob(f"{home}/{name}")
        ]
    return [place for place in places if _is_boot_drive(place)]


def _wait_for(look: Callable[[], list[_Found]], seconds: float) -> list[_Found]:
    deadline = time.monotonic() + seconds
    while not (found := look()) and time.monotonic() < deadline:
        time.sleep(0.25)
    return found
