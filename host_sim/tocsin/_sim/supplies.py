"""What CPython must supply to a station in place of MicroPython's own."""

import gc
import sys
from collections.abc import Callable
from functools import lru_cache
from types import BuiltinFunctionType, FunctionType, ModuleType
from typing import Any

from tocsin._errors import InputError, require
from tocsin_firmware.engine import compiled
from tocsin_firmware.link import DIRECT, Frame, Framer
from tocsin_firmware.station import Station

Engine = Callable[[ModuleType], Any]

ENGINES = ("compiled", "reference")

_KNOWN_FRAMES = 4096


def engine_named(name: str) -> Engine:
    if name not in ENGINES:
        raise InputError(f"there is no engine '{name}'; choose from {', '.join(ENGINES)}")
    if name == "compiled":
        return compiled
    from tocsin_protocol.reference import engine

    return engine


def block_cipher(key: bytes) -> Callable[[bytes], bytes]:
    """AES on whole blocks, as `cryptolib` gives it on a board."""
    ciphers = require("cryptography.hazmat.primitives.ciphers", "encryption")
    encrypt: Callable[[bytes], bytes] = (
        ciphers.Cipher(ciphers.algorithms.AES(key), ciphers.modes.ECB()).encryptor().update
    )
    return encrypt


def heap_used(station: Station) -> int:
    """The bytes that CPython holds for one station's data. Code, and the host's objects, are left out."""
    seen, waiting, total = set(), [station], 0
    while waiting:
        item = waiting.pop()
        shared = isinstance(item, type | ModuleType | FunctionType | BuiltinFunctionType)
        ours = type(item).__module__.partition(".")[0] not in ("tocsin", "tocsin_protocol")
        if ours and not shared and id(item) not in seen:
            seen.add(id(item))
            total += sys.getsizeof(item)
            waiting += gc.get_referents(item)
    return total


class SharedFramer(Framer):
    """One serves a whole simulation. Most frames are repeats, so recent ones are not built or parsed again."""

    def __init__(self, engine: Engine) -> None:
        super().__init__(engine)
        self._wrap = lru_cache(_KNOWN_FRAMES)(super().wrap)
        self._read = lru_cache(_KNOWN_FRAMES)(super().read)

    def wrap(
        self,
        kind: int,
        payload: bytes,
        direction: int = DIRECT,
        system: int = 0,
        seal: tuple[bytes, int, bytes] | None = None,
    ) -> bytes:
        if seal or type(payload) is not bytes:
            return super().wrap(kind, payload, direction, system, seal)
        return self._wrap(kind, payload, direction, system)

    def read(self, data: bytes) -> Frame | None:
        return self._read(bytes(data))


def hosted_station(settings: dict[str, object], engine: Engine = compiled, framer: Framer | None = None) -> Station:
    station = Station(settings, engine)
    station.framer = framer or station.framer
    station.heap_used = lambda: heap_used(station)
    station.block_cipher = block_cipher
    return station
