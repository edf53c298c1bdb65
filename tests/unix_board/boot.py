"""Runs the bundle in the current folder under a desktop MicroPython, as if on a Pico. This file is MicroPython.

The hardware is in the simulator. Each sleep reports the outputs on a line that starts with @, and reads the inputs.
"""

import binascii
import builtins
import json
import os
import sys

PICO_MODULES = (
    "array", "binascii", "builtins", "cmath", "collections", "cryptolib", "deflate", "errno", "gc", "hashlib", "heapq",
    "io", "json", "machine", "math", "micropython", "os", "random", "re", "select", "struct", "sys", "time", "uctypes",
)  # fmt: skip

state = {"now": 0, "typed": b"", "low": [], "sending": []}
received, written, driven = {}, [], []


class Module:
    def __init__(self, **names):
        for name, value in names.items():
            setattr(self, name, value)


class Pin:
    IN, OUT, PULL_UP = 0, 1, 1

    def __init__(self, number, mode=None, pull=None, value=None):
        self.number, self.level = number, None
        self.value(value)

    def value(self, level=None):
        if level is not None and level != self.level:
            self.level = level
            driven.append((self.number, level))
        return self.number not in state["low"]


class UART:
    def __init__(self, number, baudrate, **_):
        self.number, self.baud = number, baudrate
        received[number] = b""

    def init(self, baudrate, **_):
        self.baud = baudrate

    def any(self):
        return len(received[self.number])

    def read(self, count):
        data, received[self.number] = received[self.number][:count], received[self.number][count:]
        return data or None

    def write(self, data):
        written.append((self.number, self.baud, binascii.hexlify(data).decode()))
        state["sending"].append(self.number)
        return len(data)

    def txdone(self):
        return self.number not in state["sending"]


def sleep(_):
    print("@" + json.dumps([written, driven]))
    del written[:], driven[:]
    line = sys.stdin.readline()
    if not line:
        raise SystemExit
    state["now"], typed, state["low"], state["sending"], arrived = json.loads(line)
    state["typed"] += binascii.unhexlify(typed)
    for number, data in arrived:
        received[number] += binascii.unhexlify(data)


def read_key(_):
    key, state["typed"] = state["typed"][:1], state["typed"][1:]
    return key


keyboard = Module(register=lambda *_: None, ipoll=lambda _: state["typed"][:1])
STAND_INS = {
    "machine": Module(Pin=Pin, UART=UART, WDT=lambda timeout: Module(feed=lambda: None), soft_reset=sys.exit),
    "os": Module(urandom=bytes, listdir=os.listdir, mkdir=os.mkdir),
    "select": Module(poll=lambda: keyboard, POLLIN=1),
    "sys": Module(
        stdin=Module(buffer=Module(read=read_key)),
        stdout=sys.stdout,
        modules=sys.modules,
        implementation=sys.implementation,
        print_exception=sys.print_exception,
    ),
    "time": Module(ticks_ms=lambda: state["now"], sleep_ms=sleep, sleep=sleep),
}
real_import, real_next = __import__, next


def pico_import(name, *rest):
    if name not in PICO_MODULES and not name.startswith("tocsin_firmware"):
        raise ImportError("a Pico has no module " + name)
    return STAND_INS.get(name) or real_import(name, *rest)


def pico_next(iterator):
    """A Pico's takes no default."""
    return real_next(iterator)


sys.path[:] = ["lib"]
builtins.__import__, builtins.next = pico_import, pico_next
sleep(0)
with open("main.py") as file:
    program = compile(file.read(), "main.py", "exec")
exec(program, {"__name__": "__main__"})
