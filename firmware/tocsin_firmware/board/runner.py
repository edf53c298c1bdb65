"""A station's host on a board. Each `step` does what is due and never waits."""

import gc
import json
import sys

from tocsin_firmware import __version__, console
from tocsin_firmware.engine import compiled
from tocsin_firmware.role import EVENT, SAVE, SEND, TUNE
from tocsin_firmware.station import Station
from tocsin_firmware.ticks import add, diff

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from tocsin_firmware.board.flash import Flash
    from tocsin_firmware.board.panel import Panel
    from tocsin_firmware.drivers.base import Driver
    from tocsin_firmware.engine import Engine

_LONGEST_WAIT = 1000
_UNWIRED = 50  # ms that a send takes on a link with nothing on it, or a role that sends on `done` would spin
_CALM = 2000  # ms without an event, after which the flash may be written
_PATIENCE = 60_000  # after which a write no longer waits for calm
_LINE_IDLE = 5
_COLLECT_AFTER = 8  # frames and outputs; the garbage of twice as many is still short of filling the heap
_COLLECTION = 30  # ms
_HAS_HEAP = hasattr(gc, "mem_free")


class Handover(Exception):
    """The host has asked for the station port in place of the console."""


class Runner(Station):
    """Fill in `drivers`, `panel` and `voice`, then call `power_on`."""

    def __init__(
        self, settings: "dict[str, Any]", flash: "Flash", write: "Callable[[str], object]", engine: "Engine" = compiled
    ) -> None:
        super().__init__(settings, engine)
        self.drivers: list[Driver] = []  # a link may have several: each gets all its sends and retunes
        self.panel: Panel | None = None
        self.voice: Any = None
        self.slowest = 0  # ms, of any pass of the main loop
        self._flash = flash
        self._write = write
        self._head = ', "station": ' + json.dumps(settings["name"]) + ', "event": "'
        self._typed = b""
        self._uptime = self._event_at = self._saved_at = 0
        self._unwired_until: int | None = None
        self._tested = False
        self._writes = self._work = 0

    def power_on(self, now: int) -> None:
        self._event_at = self._saved_at = now
        self.start(now, self._flash.slots())
        wear = self.storage.load("wear") or {}
        for driver in self.drivers:
            driver.writes = wear.get(driver.settings["port"], 0)
            self._writes += driver.writes

    def power_off(self) -> None:
        """The program is stopping: leave no transmitter keyed and no state unwritten."""
        for driver in self.drivers:
            driver.make_safe()
        if self.panel:
            self.panel.go_dark()
        while self._flash.waiting:
            self._flash.write_next()

    def typed(self, data: bytes) -> None:
        """Octets from the console. Call it after `step`, which sets the time."""
        if data not in b"\r\n":
            self._typed = self._typed[:-1] if data in b"\b\x7f" else self._typed[: 4 * console.MAX_LINE] + data
            return
        data, self._typed = self._typed, b""
        try:
            text = data.decode()
        except UnicodeError:
            self._report("error", {"message": "the line is not UTF-8"})
            return
        self.line(self.now, text)

    def step(self, now: int) -> int:
        """Says how many milliseconds may pass before the next, if no pin moves and no octet comes."""
        self._uptime += diff(now, self.now)
        self.now = now
        wait, work = _LONGEST_WAIT, self._work
        if self.out:
            self._carry_out()
        for driver in self.drivers:
            wait = min(wait, driver.poll(now))
            if driver.frames or driver.events or (not driver.jobs and self.unfinished.get(driver.link)):
                self._collect(driver)
        if self.panel:
            wait = min(wait, self.panel.poll(now))
        wake = self.wake()
        if wake is not None:
            if diff(wake, now) <= 0:
                self.tick(now)
            wait = min(wait, diff(wake, now))
        if self._unwired_until is not None:
            wait = min(wait, self._finish_unwired())
        if self._flash.waiting:
            wait = min(wait, self._save_if_quiet())
        if not self._tested and all(driver.ready or driver.problem for driver in self.drivers):
            self._tested = True
            self._count_wear(True)  # of setting the modules up, before there is any traffic to lose
            self.do_selftest([])
        if self.out:
            self._carry_out()
            return 0
        if _HAS_HEAP and self._work == work >= _COLLECT_AFTER:
            self._collect_garbage(wake)
        return max(wait, 0)

    def _collect_garbage(self, wake: "int | None") -> None:
        """In a pass of its own, or it would come in the middle of a frame. A quiet one is worth a short wait."""
        timely = wake is None or diff(wake, self.now) >= _COLLECTION
        if self._work >= 2 * _COLLECT_AFTER or (timely and self._is_quiet()):
            self._work = 0
            gc.collect()

    def _collect(self, driver: "Driver") -> None:
        link = driver.link
        while driver.events:
            name, fields = driver.events.pop(0)
            if name != "granted":
                fields["link"] = link
            self._report(name, fields)
        if self.unfinished.get(link) and not any(each.jobs for each in self.drivers if each.link == link):
            self._finish(link)
        while driver.frames:
            frame, strength = driver.frames.pop(0)
            self._work += 1
            self.heard(self.now, link, frame, strength)
            self._carry_out()

    def _finish(self, link: str) -> None:
        self.unfinished[link] = 1
        self.done(self.now, link)
        self._carry_out()
        self._count_wear(False)

    def _finish_unwired(self) -> int:
        left = diff(self._unwired_until or 0, self.now)
        if left <= 0:
            self._unwired_until = None
            for link in self.settings["links"]:
                if self.unfinished.get(link) and not any(driver.link == link for driver in self.drivers):
                    self._finish(link)
        return left

    def _carry_out(self) -> None:
        out = self.out
        while out:
            output = out.pop(0)
            kind = output[0]
            self._work += 1
            if kind == EVENT:
                events = self.voice.follow(self.now, output[1], output[2]) if self.voice else (output[1:],)
                for name, fields in events:
                    self._report(name, fields)
            elif kind == SAVE:
                self._flash.put(output[1], output[2], output[3])
            elif kind in (SEND, TUNE):
                self._submit(output)

    def _submit(self, job: "tuple[Any, ...]") -> None:
        wired = False
        for driver in self.drivers:
            if driver.link == job[1]:
                driver.submit(job)
                wired = True
        if not wired and self._unwired_until is None:
            self._unwired_until = add(self.now, _UNWIRED)

    def _report(self, name: str, fields: "dict[str, Any]") -> None:
        self._event_at = self.now
        rest = '", ' + json.dumps(fields)[1:] if fields else '"}'
        self._write('{"t": ' + str(self._uptime) + self._head + name + rest + "\n")
        if self.panel:
            self.panel.show(self.now, name, fields)

    def _count_wear(self, urgent: bool) -> None:
        writes = 0
        for driver in self.drivers:
            writes += driver.writes
        if writes != self._writes:
            self._writes = writes
            written = self.storage.store("wear", {driver.settings["port"]: driver.writes for driver in self.drivers})
            if written:
                self._flash.put(written[0], written[1], urgent)

    def _save_if_quiet(self) -> int:
        """A write stops interrupts, and with them the UARTs, so it waits for a gap between frames and between calls."""
        now = self.now
        calm = _CALM - diff(now, self._event_at)
        if calm > 0 and 0 <= diff(now, self._saved_at) < _PATIENCE:
            return calm
        if self._is_quiet():
            self._flash.write_next()
            self._saved_at = now
        return _LINE_IDLE

    def _is_quiet(self) -> bool:
        return not any(driver.jobs or 0 <= diff(self.now, driver.octet_at) < _LINE_IDLE for driver in self.drivers)

    # The console lines of every board.

    def do_selftest(self, words: "list[str]") -> None:
        console.expect(words, 0, 0, "selftest")
        free = None
        if _HAS_HEAP:
            gc.collect()
            free = getattr(gc, "mem_free")()  # noqa: B009 (CPython has none)
        fields = {
            "ok": all(driver.ready for driver in self.drivers) and not self._flash.problem,
            "role": self.settings["role"],
            "version": __version__,
            "python": sys.implementation.name + " " + ".".join(str(part) for part in sys.implementation.version[:3]),
            "free": free,
            "slowest_ms": self.slowest,
            "links": [driver.condition() for driver in self.drivers],
            "storage": self._flash.problem or None,
            "crash": self._flash.last_crash(),
        }
        self.out.append((EVENT, "self_test", fields))

    def do_utc(self, words: "list[str]") -> None:
        console.expect(words, 0, 1, "utc [SECONDS]")
        if words:
            self.set_utc(self.now, console.number(words[0], 0, 0xFFFFFFFF, "the time in seconds since 1970"))
        self.out.append((EVENT, "utc", {"seconds": self.utc()}))

    def do_hello(self, words: "list[str]") -> None:
        console.expect(words, 1, 1, "hello VERSION, which ends the station and starts the station port")
        console.number(words[0], 1, 99, "the version")
        raise Handover
