"""What CPython must supply to a station in place of MicroPython's own."""

import gc
import sys
from collections.abc import Callable
from types import BuiltinFunctionType, FunctionType, ModuleType
from typing import Any

from tocsin._errors import InputError, require
from tocsin_firmware.engine import compiled
from tocsin_firmware.station import Station

Engine = Callable[[ModuleType], Any]

ENGINES = ("compiled", "reference")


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


def hosted_station(settings: dict[str, object], engine: Engine = compiled) -> Station:
    station = Station(settings, engine)
    station.heap_used = lambda: heap_used(station)
    station.block_cipher = block_cipher
    return station
