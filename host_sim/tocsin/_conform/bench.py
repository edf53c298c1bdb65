"""The world around a device: its clock, its radios and its flash memory, all played through the station port."""

import heapq
import json
import time
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import count
from typing import Any

from tocsin._conform.channels import DeviceFault
from tocsin._conform.devices import Device, quoted
from tocsin._conform.frames import Reader, messages_in
from tocsin._conform.patterns import EVENT, FRAME, TUNE, Seen, describe
from tocsin._conform.setups import Link, Station

WRAP = 1 << 30
CASE_SECONDS = 60.0
_MOST_OUTPUTS = 500_000
_MOST_IN_AN_INSTANT = 5000
_MOST_SLOTS = 64
_KEPT_STEPS = 2000
_REAL_TIME_SLACK = 100


class Failed(AssertionError):
    """The device did not do what a clause asks."""

    def __init__(self, expected: str, found: str = "") -> None:
        super().__init__(f"expected {expected}" + (f", but {found}" if found else ""))
        self.expected = expected
        self.found = found


class Inconclusive(Exception):
    """The case could not get as far as its question."""


class OutOfTime(Inconclusive):
    pass


@dataclass(frozen=True)
class Pace:
    """`slack` widens every window by so many milliseconds, for a device with a clock of its own."""

    real_time: bool = False
    slack: int | None = None
    case_seconds: float = CASE_SECONDS

    @property
    def margin(self) -> int:
        return _REAL_TIME_SLACK * self.real_time if self.slack is None else self.slack


@dataclass(frozen=True)
class Step:
    """A line of the exchange. `actor` is "tester" or "device"."""

    t: int
    actor: str
    text: str


@dataclass
class Radio:
    """One of the device's links."""

    name: str
    model: Link
    receive: int = 0
    transmit: int = 0
    jobs: deque[bytes | tuple[int, int]] = field(default_factory=deque)
    working: bool = False
    deaf: bool = False
    deafenings: int = 0
    signals: list[int | None] = field(default_factory=list)  # the frequencies of what the tester has on the air
    busy: bool = False

    def listens_to(self, hz: int | None) -> bool:
        return self.model.wire or (self.receive != 0 and hz in (None, self.receive))


class Bench:
    def __init__(
        self, device: Device, station: Station, readers: Mapping[int, Reader], pace: Pace, origin: int = 0
    ) -> None:
        self.now = 0
        self.seen: list[Seen] = []
        self.slots: dict[str, str] = {}
        self.radios = {name: Radio(name, model) for name, model in station.links.items()}
        self.watchers: list[Callable[[Seen], None]] = []
        self.powered = False
        self._device = device
        self._readers = readers
        self._pace = pace
        self._origin = origin
        self._wake: int | None = None
        self._agenda: list[tuple[int, int, Callable[[], object]]] = []
        self._order = count()
        self._steps: deque[tuple[int, str, object]] = deque(maxlen=_KEPT_STEPS)
        self._began = time.monotonic()
        self._this_instant = 0

    # Time.

    def at(self, when: int, action: Callable[[], object]) -> None:
        heapq.heappush(self._agenda, (max(when, self.now), next(self._order), action))

    def step(self, limit: int) -> bool:
        """Do the next thing that is due by `limit`. With nothing due, move on to `limit` and say so."""
        planned = self._agenda[0][0] if self._agenda else limit + 1
        waking = self._wake if self._wake is not None else limit + 1
        when = max(min(planned, waking, limit), self.now)
        if self._pace.real_time:
            if self._heard_unasked(when):
                return True
        elif time.monotonic() - self._began > self._pace.case_seconds:
            raise OutOfTime(f"the case had got to {self.now / 1000:g} s when its {self._pace.case_seconds:g} s ran out")
        self._move_to(when)
        if planned <= min(waking, limit):
            heapq.heappop(self._agenda)[2]()
        elif waking <= limit:
            self.tell("tick")
        else:
            return False
        return True

    def _move_to(self, when: int) -> None:
        self._this_instant = self._this_instant + 1 if when == self.now else 0
        self.now = when
        if self._this_instant > _MOST_IN_AN_INSTANT:
            raise DeviceFault(f"let no time pass: it was woken or wrote {_MOST_IN_AN_INSTANT} times in one millisecond")

    def _heard_unasked(self, until: int) -> bool:
        line = self._device.listen(self._began + until / 1000 - time.monotonic())
        if line is None:
            return False
        self._move_to(max(self.now, min(until, int((time.monotonic() - self._began) * 1000))))
        if self.powered:
            self._take(line, "nothing")
        return True

    # The port.

    def power_up(self, settings: Mapping[str, Any]) -> None:
        self._ask("setup " + json.dumps(settings))
        for slot, record in self.slots.items():
            self._ask(f"stored {slot} {record}")
        self.powered = True
        self.note("power comes on")
        self.tell("start")

    def cut_power(self) -> None:
        self.note("power is cut")
        self.powered = False
        self._wake = None
        self.radios = {name: Radio(name, old.model, signals=old.signals) for name, old in self.radios.items()}

    def tell(self, text: str) -> None:
        if self.powered:
            self._ask(f"{(self._origin + self.now) % WRAP} {text}")

    def _ask(self, line: str) -> None:
        # A `carrier` that an output gives rise to goes on the agenda, so that answers never nest.
        for output in self._device.exchange(line):
            self._take(output, line)

    def _take(self, output: str, asked: str) -> None:
        word, _, rest = output.partition(" ")
        if word == "refused":
            refusal = f"refused {quoted(asked)}: {rest[:200]}"
            if asked.startswith("setup ") or asked.endswith(" start"):
                raise Inconclusive(f"the device {refusal}")
            raise DeviceFault(refusal)
        try:
            self._OUTPUTS[word](self, rest)
        except (KeyError, ValueError, RecursionError):
            raise DeviceFault(f"wrote {quoted(output)}, which should be {_FORMS.get(word, 'left out')}") from None

    def _take_wake(self, rest: str) -> None:
        if rest == "never":
            self._wake = None
            return
        ahead = (_whole(rest, WRAP) - self._origin - self.now) % WRAP
        self._wake = self.now + (ahead if ahead < WRAP // 2 else 0)

    def _take_event(self, rest: str) -> None:
        name, _, text = rest.partition(" ")
        fields = json.loads(text or "{}")
        if not name or not isinstance(fields, dict):
            raise ValueError
        self._record(Seen(EVENT, name, fields, self.now, self.now))

    def _take_save(self, rest: str) -> None:
        slot, urgent, record = rest.split(" ", 2)
        _whole(urgent, 2)
        self.slots[slot] = record
        if len(self.slots) > _MOST_SLOTS:
            raise DeviceFault(f"saved more than {_MOST_SLOTS} slots")

    def _take_send(self, rest: str) -> None:
        link, digits = rest.split()
        self._queue(link, bytes.fromhex(digits))

    def _take_tune(self, rest: str) -> None:
        link, receive, transmit = rest.split()
        self._queue(link, (_whole(receive, 1 << 40), _whole(transmit, 1 << 40)))

    _OUTPUTS: Mapping[str, Callable[["Bench", str], None]] = {
        "wake": _take_wake,
        "event": _take_event,
        "save": _take_save,
        "send": _take_send,
        "tune": _take_tune,
    }

    def _record(self, seen: Seen) -> None:
        seen.number = len(self.seen)
        if seen.number > _MOST_OUTPUTS:
            raise DeviceFault(f"flooded the port: more than {_MOST_OUTPUTS} outputs in one case")
        self.seen.append(seen)
        self._steps.append((seen.t, "device", seen))
        for watcher in self.watchers:
            watcher(seen)

    # The device's radios.

    def _queue(self, link: str, job: bytes | tuple[int, int]) -> None:
        radio = self.radios.get(link)
        if radio is None:
            raise DeviceFault(f"used the link {quoted(link)}, but has only {', '.join(self.radios)}")
        radio.jobs.append(job)
        if len(radio.jobs) > _MOST_IN_AN_INSTANT:
            raise DeviceFault(f"flooded the link '{link}': {_MOST_IN_AN_INSTANT} frames are waiting")
        if not radio.working:
            self._begin(radio)

    def _begin(self, radio: Radio) -> None:
        job = radio.jobs.popleft()
        model = radio.model
        radio.working = True
        radio.deaf = not model.wire and not (model.duplex and isinstance(job, bytes))
        radio.deafenings += radio.deaf
        if isinstance(job, bytes):
            end = self._send(radio, job)
        else:
            end = self.now + (0 if model.wire else model.retune)
            radio.receive, radio.transmit = job
            self._record(Seen(TUNE, radio.name, {"receive": job[0], "transmit": job[1]}, self.now, end))
        self.at(end, lambda: self._finish(radio))

    def _send(self, radio: Radio, data: bytes) -> int:
        frame, messages = messages_in(data, self._readers)
        if not messages:
            self._steps.append((self.now, "device", f"sends {data.hex()}"))
            flaw = "breaks its format" if frame else "has a wrong header, length or CRC"
            raise Failed("only well-formed frames", f"the one at {self.now / 1000:g} s {flaw}")
        if not radio.transmit and not radio.model.wire:
            raise Failed(f"a 'tune' of the link '{radio.name}' before a frame on it", "it has no frequency")
        end = self.now + radio.model.air_time(data)
        for name, fields in messages:
            self._record(Seen(FRAME, name, {**fields, "link": radio.name, "hz": radio.transmit}, self.now, end, frame))
        return end

    def _finish(self, radio: Radio) -> None:
        if self.radios[radio.name] is not radio:  # the power was cut meanwhile
            return
        radio.working = radio.deaf = False
        if radio.jobs:
            self._begin(radio)
        self._sense(radio.name)
        self.tell(f"done {radio.name}")

    def _sense(self, link: str) -> None:
        radio = self.radios[link]
        busy = any(radio.listens_to(hz) for hz in radio.signals)
        if radio.model.sense and busy != radio.busy:
            radio.busy = busy
            self.tell(f"carrier {link} {int(busy)}")

    # The tester's radios.

    def occupy(self, link: str, hz: int | None, milliseconds: int, then: Callable[[], object] | None = None) -> None:
        """Put a carrier on the air."""
        signals = self.radios[link].signals

        def drop() -> None:
            signals.remove(hz)
            if then:
                then()
            self._sense(link)

        signals.append(hz)
        self.at(self.now + milliseconds, drop)
        self._sense(link)

    def transmit(self, link: str, data: bytes, hz: int | None, strength: int, outcome: Callable[[str], object]) -> int:
        """Start a frame, and say when it will end. `outcome` then gets why the device missed it, or nothing."""
        radio = self.radios[link]
        deafenings = radio.deafenings - radio.deaf
        length = radio.model.air_time(data)

        def arrive() -> None:
            missed = ""
            if not self.powered or self.radios[link] is not radio or not radio.listens_to(hz):
                missed = "not listening there"
            elif radio.deafenings != deafenings:
                missed = "sending or retuning"
            self._steps.append((self.now, "tester", (link, data, hz, missed)))
            outcome(missed)
            if not missed:
                self.tell(f"heard {link} {data.hex()} {strength}")

        self.occupy(link, hz, length, arrive)
        return self.now + length

    # The record.

    def note(self, text: str) -> None:
        self._steps.append((self.now, "tester", text))

    def exchange(self) -> list[Step]:
        return [Step(t, actor, text) for t, actor, what in self._steps for text in self._in_words(what)]

    def _in_words(self, what: object) -> Iterator[str]:
        if isinstance(what, Seen):
            yield f"{_VERBS[what.kind]} {what}"
        elif isinstance(what, tuple):
            link, data, hz, missed = what
            place = {"link": link} | ({"hz": hz} if hz else {})
            for name, fields in messages_in(data, self._readers)[1] or [("damaged", {"frame": data})]:
                yield f"has sent {describe(name, fields | place)}" + (f" (missed: {missed})" if missed else "")
        else:
            yield str(what)


_VERBS = {FRAME: "sends", EVENT: "shows", TUNE: "tunes"}
_FORMS = {
    "wake": f"'wake never' or 'wake TIME', with a time below {WRAP}",
    "event": "'event NAME {JSON object}'",
    "save": "'save SLOT 0|1 RECORD'",
    "send": "'send LINK HEX'",
    "tune": "'tune LINK RECEIVE_HZ TRANSMIT_HZ'",
}


def _whole(text: str, limit: int) -> int:
    if not 0 <= (number := int(text)) < limit:
        raise ValueError
    return number
