"""A station: a role, its power switch and its console, with no I/O and no clock of its own.

A host calls one input at a time, then takes what is in `out`, and calls `tick` when the time `wake()` has come. Each
link carries out its sends and retunes in order, and the host calls `done` after each one.
"""

import gc

from tocsin_firmware import console
from tocsin_firmware.chance import Chance
from tocsin_firmware.console import BadLine
from tocsin_firmware.engine import compiled
from tocsin_firmware.link import Framer
from tocsin_firmware.role import EVENT, TUNE
from tocsin_firmware.storage import Storage
from tocsin_firmware.ticks import add, diff

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any

    from tocsin_firmware.engine import Engine
    from tocsin_firmware.link import Frame
    from tocsin_firmware.role import Role
    from tocsin_firmware.timer import Timer

# Imported by name, so that a board holds only the role it plays.
ROLES = {
    "controller": "trunk.site.controller:Controller",
    "repeater": "trunk.site.repeater:Repeater",
    "receiver": "trunk.site.repeater:Receiver",
    "tester": "trunk.site.repeater:Tester",
    "mobile": "trunk.unit.mobile:Mobile",
    "portable": "trunk.unit.portable:Portable",
    "dispatcher": "trunk.dispatch.dispatcher:Dispatcher",
    "gateway": "trunk.dispatch.gateway:Gateway",
    "ship": "gmdss.ship:Ship",
    "coast": "gmdss.coast:Coast",
    "epirb": "gmdss.epirb:Epirb",
    "navtex": "navtex.receiver:NavtexReceiver",
    "navtex_transmitter": "navtex.transmitter:NavtexTransmitter",
    "ship_earth": "satellite.ship_earth:ShipEarth",
    "coast_earth": "satellite.coast_earth:CoastEarth",
    "beacon": "beacon.role:Beacon",
}

_DAY = 86_400_000


def _role_class(role: str) -> "Callable[[Station], Role]":
    module, _, name = ROLES[role].partition(":")
    return getattr(__import__("tocsin_firmware." + module, None, None, (name,)), name)  # type: ignore[no-any-return]


class Station:
    """`settings` is JSON, made from a system file. All roles have `name`, `role`, `seed` and `links`."""

    def __init__(self, settings: "dict[str, Any]", engine: "Engine" = compiled) -> None:
        self.settings = settings
        self.engine = engine
        self.framer = Framer(engine)
        self.chance = Chance(settings.get("seed", 0))
        self.storage = Storage({}, self.framer.crc)
        self.role: Role | None = None
        self.now = 0
        self.out: list[tuple[Any, ...]] = []
        self.timers: list[Timer] = []  # those running, soonest first
        self.unfinished: dict[str, int] = {}  # sends and retunes, by link

        # What a host may supply where MicroPython's own does not serve.
        self.last_outbound: Callable[[str], int | None] | None = None  # by link; needed if it obeys FILTER
        # Takes a link, milliseconds and an action. If it answers true, it calls the action before that much silence.
        self.vouch: Callable[[str, int, Callable[[], object]], bool] | None = None
        self.heap_used: Callable[[], int] | None = None
        self.block_cipher: Callable[[bytes], Callable[[bytes], bytes]] | None = None  # AES-ECB for a key

        self._role_class = _role_class(settings["role"])
        self._tuned: list[str] = []
        self._utc: int | None = None
        self._utc_at = 0

    # Inputs.

    def start(self, now: int, slots: "dict[str, str] | None" = None) -> None:
        """The power has come, perhaps after a cut. `slots` are the saved records."""
        self.now = now
        self.chance = Chance(self.settings.get("seed", 0))  # as in a process that has just begun
        self.storage = Storage(slots or {}, self.framer.crc)
        self.unfinished = {}
        self.timers = []
        self.role = self._utc = None
        if self.settings.get("power", True):
            self.role = self._role_class(self)

    def heard(self, now: int, link: str, frame: "Frame", strength: int) -> None:
        self.now = now
        if self.role:
            self.role.heard(link, frame, strength)

    def carrier(self, now: int, link: str, busy: bool) -> None:
        self.now = now
        if self.role:
            self.role.carrier(link, busy)

    def done(self, now: int, link: str) -> None:
        self.now = now
        unfinished = self.unfinished.get(link)
        if unfinished:
            self.unfinished[link] = unfinished - 1
            if unfinished == 1 and self.role:
                self.role.done(link)

    def set_utc(self, now: int, seconds: int) -> None:
        """`seconds` counts from 1970."""
        self.now = self._utc_at = now
        self._utc = seconds
        if self.role:
            self.role.clock_set()

    def tick(self, now: int) -> None:
        self.now = now
        timers = self.timers
        while timers and diff(now, timers[0].deadline) >= 0:
            timer = timers.pop(0)
            timer.running = False
            timer.action()
        if self._utc is not None:
            self.utc()

    def line(self, now: int, text: str) -> None:
        self.now = now
        try:
            words = console.split(text)
            if words and words[0][0] in "$\\":  # an NMEA sentence, perhaps behind a tag block
                self.command("nmea")([text.strip(" \t\r\n")])
            elif words:
                self.command(console.lower(words[0]))(words[1:])
        except BadLine as error:
            self.out.append((EVENT, "error", {"message": str(error)}))

    def wake(self) -> "int | None":
        """When to call `tick` next."""
        if self._utc is not None:  # it is kept as a difference of ticks, which must not grow old enough to wrap
            daily = add(self._utc_at, _DAY)
            if not self.timers or diff(self.timers[0].deadline, daily) > 0:
                return daily
        return self.timers[0].deadline if self.timers else None

    # For roles.

    def ask(self, output: "tuple[Any, ...]") -> None:
        """Hand the host a SEND or a TUNE."""
        link = output[1]
        self.unfinished[link] = self.unfinished.get(link, 0) + 1
        if output[0] == TUNE and link not in self._tuned:
            self._tuned.append(link)
        self.out.append(output)

    def utc(self) -> "int | None":
        """Seconds since 1970, if known."""
        if self._utc is not None:
            seconds = diff(self.now, self._utc_at) // 1000
            self._utc += seconds
            self._utc_at = add(self._utc_at, seconds * 1000)
        return self._utc

    def command(self, word: str) -> "Callable[[list[str]], None]":
        # MicroPython keeps every name that is looked up, so mistyped words are turned away before `getattr`.
        for part in self._operated():
            if any("do_" + word in names for names in console.namespaces(type(part))):
                return getattr(part, "do_" + word)  # type: ignore[no-any-return]
        raise BadLine(f"there is no command '{word}': try help" if self.role else "the power is off: try power on")

    def _operated(self) -> "Iterator[object]":
        yield self
        if self.role:
            yield from self.role.operated
            menu = self.role.menu()
            if menu:
                yield menu

    # The console lines of every role.

    def do_power(self, words: "list[str]") -> None:
        on = console.switch(words, "power")
        if on == bool(self.role):
            return
        self.out.append((EVENT, "power", {"on": on}))
        if self.role:
            self.role.switching_off()
            self.role = None
            while self.timers:
                self.timers.pop().running = False
            for link in self._tuned:
                self.ask((TUNE, link, 0, 0))
        else:
            self.role = self._role_class(self)

    def do_mem(self, words: "list[str]") -> None:
        console.expect(words, 0, 0, "mem")
        if self.heap_used:
            used = self.heap_used()
        else:
            gc.collect()
            used = getattr(gc, "mem_alloc", int)()
        self.out.append((EVENT, "memory", {"used": used}))

    def do_help(self, words: "list[str]") -> None:
        spaces = [space for part in self._operated() for space in console.namespaces(type(part))]
        names = {name[3:] for space in spaces for name in space if name.startswith("do_")}
        self.out.append((EVENT, "help", {"commands": sorted(names)}))
