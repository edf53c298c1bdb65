"""What a case can do: act as the operator and as every neighbour, and judge what comes back."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NoReturn

from tocsin._conform.bench import Bench, Failed, Inconclusive
from tocsin._conform.patterns import Pattern, Seen, event, show

SECOND = 1000
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE

_STRENGTH = -70
_ATTEMPTS = 20
_LONGEST_TURN = 5 * MINUTE  # of a device's transmitter, before the tester gives up waiting to speak

Since = Seen | int | None


def seconds(milliseconds: int) -> str:
    return f"{milliseconds / 1000:.3f}".rstrip("0").rstrip(".") + " s"


@dataclass
class Task:
    """Something that a neighbour does in the background."""

    running: bool = True

    def stop(self) -> None:
        self.running = False


@dataclass(frozen=True)
class _Mark:
    t: int
    number: int  # of the first output that counts
    what: str


class Tester:
    """Times are milliseconds. Windows count from `since`, which by default is the case's last action."""

    __test__ = False  # not a class of pytest's

    def __init__(self, bench: Bench, settings: Mapping[str, Any], utc: int | None, slack: int = 0) -> None:
        self.settings = settings
        self._bench = bench
        self._slack = slack
        self._utc = utc
        self._mark = _Mark(0, 0, "power-on")
        self._reactions: list[tuple[Task, Pattern, Callable[[Seen], object], int]] = []
        bench.watchers.append(self._react)

    @property
    def now(self) -> int:
        return self._bench.now

    @property
    def utc(self) -> int | None:
        """Seconds since 1970, as the device has been told."""
        return None if self._utc is None else self._utc + self.now // 1000

    @property
    def saved(self) -> dict[str, str]:
        """The device's records by slot. A case may tear or drop them before a restart, but not read them."""
        return self._bench.slots

    def listening(self, link: str = "radio") -> int:
        """The frequency that the device receives on, or 0."""
        return self._bench.radios[link].receive

    # Actions. Each is the point from which later windows count.

    def mark(self, what: str = "") -> None:
        self._mark = _Mark(self.now, len(self._bench.seen), what or seconds(self.now))

    def type(self, line: str) -> None:
        self.mark(f"'{line}'")
        self._bench.note(f"types {line}")
        self._bench.tell(f"line {line}")

    def send(self, data: bytes, hz: int | None = None, link: str = "radio", strength: int = _STRENGTH) -> bool:
        """Send a frame when the device can hear, and run to its end. False if it was tuned elsewhere or off.

        Without `hz` it goes to wherever the device listens.
        """
        outcomes: list[str] = []

        def arrived(missed: str) -> None:
            outcomes.append(missed)
            self.mark("the tester's frame")

        for attempt in range(_ATTEMPTS):
            limit = self.now + _LONGEST_TURN
            while self._bench.radios[link].deaf:
                if not self._bench.step(limit):
                    raise Inconclusive("the device never stopped sending, so the tester could not speak")
            end = self._bench.transmit(link, data, hz, strength, arrived)
            while len(outcomes) == attempt:
                self._bench.step(end)
            if outcomes[-1] != "sending or retuning":
                return not outcomes[-1]
        raise Inconclusive(f"the device talked over the tester's frame {_ATTEMPTS} times")

    def occupy(self, milliseconds: int, hz: int | None = None, link: str = "radio") -> None:
        """Start a carrier that holds no frame. Time does not move."""
        self.mark("the start of the carrier")
        self._bench.note(f"holds a carrier for {seconds(milliseconds)}")
        self._bench.occupy(link, hz, milliseconds)

    def set_utc(self, utc: int) -> None:
        self.mark("the clock was set")
        self._utc = utc - self.now // 1000
        self._bench.note(f"gives the time {utc}")
        self._bench.tell(f"utc {utc}")

    def restart(self, off: int = 0, **settings: Any) -> None:
        """Cut the power for a while. What the device saved is given back, and `settings` are changed."""
        self._bench.cut_power()
        self.wait(off)
        self.settings = {**self.settings, **settings}
        self.start()

    def start(self) -> None:
        self.mark("power-on")
        self._bench.power_up(self.settings)
        if self.utc is not None:
            self._bench.tell(f"utc {self.utc}")

    # Neighbours in the background. Nothing here moves the time or the point that windows count from.

    def transmit(self, data: bytes, hz: int | None = None, link: str = "radio", strength: int = _STRENGTH) -> int:
        """Start a frame now, whatever the device is doing, and say when it will end."""
        return self._bench.transmit(link, data, hz, strength, lambda missed: None)

    def later(self, delay: int, action: Callable[[], object]) -> Task:
        task = Task()
        self._bench.at(self.now + delay, lambda: task.running and action())
        return task

    def every(self, period: int, action: Callable[[], object], first: int = 0) -> Task:
        task = Task()

        def repeat() -> None:
            if task.running:
                self._bench.at(self.now + period, repeat)
                action()

        self._bench.at(self.now + first, repeat)
        return task

    def on(self, pattern: Pattern, reaction: Callable[[Seen], object], delay: int = 0) -> Task:
        """React to each match from now on, `delay` after its end."""
        task = Task()
        self._reactions = [entry for entry in self._reactions if entry[0].running] + [(task, pattern, reaction, delay)]
        return task

    def _react(self, seen: Seen) -> None:
        def plan(task: Task, reaction: Callable[[Seen], object], delay: int) -> None:
            # In two steps, so that a radio that finishes in the same millisecond is listening again.
            self._bench.at(seen.end, lambda: self.later(delay, lambda: task.running and reaction(seen)))

        for task, pattern, reaction, delay in self._reactions:
            if task.running and pattern.matches(seen):
                plan(task, reaction, delay)

    # Judging. An output that has met one expectation is not looked at again.

    def wait(self, milliseconds: int) -> None:
        self.wait_until(self.now + milliseconds)

    def wait_until(self, when: int) -> None:
        while self._bench.step(max(when, self.now)):
            pass

    def expect(self, pattern: Pattern, within: int = SECOND, after: int = 0, since: Since = None) -> Seen:
        """The first match must begin from `after` to `within`, both included. Time runs on to its end."""
        mark = self._since(since)
        found = self._first(pattern, mark, mark.t + within + self._slack)
        if found is None or (after and found.t < mark.t + after - self._slack):
            window = f"from {seconds(after)} to {seconds(within)} after" if after else f"within {seconds(within)} of"
            raise Failed(f"{pattern} {window} {mark.what}", self._instead(pattern, mark, found))
        return self._claim(found)

    def maybe(self, pattern: Pattern, within: int = SECOND, since: Since = None) -> Seen | None:
        """The first match, where a device is free to do without."""
        mark = self._since(since)
        found = self._first(pattern, mark, mark.t + within + self._slack)
        return found and self._claim(found)

    def never(self, pattern: Pattern, during: int = 0, since: Since = None) -> None:
        """No match from `since` until `during` from now."""
        mark = self._since(since)
        until = self.now + during
        if found := self._first(pattern, mark, max(until - self._slack, self.now)):
            expected = f"no {str(pattern).removeprefix('any ')} in the {seconds(until - mark.t)} after {mark.what}"
            raise Failed(expected, f"there was one after {seconds(found.t - mark.t)}: {found}")
        self.wait_until(until)

    def collect(self, pattern: Pattern, during: int = 0, since: Since = None) -> list[Seen]:
        """Every match from `since` until `during` from now."""
        mark = self._since(since)
        self.wait(during)
        found = [seen for seen in self._bench.seen[mark.number :] if self._counts(pattern, seen, mark)]
        for seen in found:
            seen.claimed = True
        return found

    def check(self, holds: object, expected: str, found: object = None) -> None:
        """`expected` reads on from the word "expected"."""
        if not holds:
            raise Failed(expected, "" if found is None else f"found {show(found)}")

    def equal(self, found: object, wanted: object, what: str) -> None:
        if found != wanted:
            raise Failed(f"{what} to be {show(wanted)}", f"found {show(found)}")

    def inconclusive(self, why: str) -> NoReturn:
        raise Inconclusive(why)

    @contextmanager
    def preamble(self) -> Iterator[None]:
        """Steps that only lead up to the question. A failure in them is another case's to report."""
        try:
            yield
        except Failed as failure:
            raise Inconclusive(f"in the preamble: {failure}") from failure

    def finish(self) -> None:
        """A console line that the device would not take spoils a case, unless the case expected that."""
        complaint = event("error")
        for seen in self._bench.seen:
            if not seen.claimed and complaint.matches(seen):
                raise Failed("no error event", f"at {seconds(seen.t)} there was: {seen}")

    def _since(self, since: Since) -> _Mark:
        if since is None:
            return self._mark
        if isinstance(since, Seen):
            return _Mark(since.t, since.number + 1, f"the {since.name} at {seconds(since.t)}")
        return _Mark(since, 0, seconds(since))

    @staticmethod
    def _counts(pattern: Pattern, seen: Seen, mark: _Mark) -> bool:
        return not seen.claimed and seen.t >= mark.t and pattern.matches(seen)

    def _first(self, pattern: Pattern, mark: _Mark, limit: int) -> Seen | None:
        outputs = self._bench.seen
        number = mark.number
        while True:
            while number < len(outputs):
                if outputs[number].t <= limit and self._counts(pattern, outputs[number], mark):
                    return outputs[number]
                number += 1
            if limit < self.now or not self._bench.step(limit):
                return None

    def _claim(self, found: Seen) -> Seen:
        found.claimed = True
        if found.end > self.now:
            self.wait_until(found.end)
        return found

    def _instead(self, pattern: Pattern, mark: _Mark, found: Seen | None) -> str:
        later = [seen for seen in self._bench.seen[mark.number :] if not seen.claimed and seen.t >= mark.t]
        if found := found or next(filter(pattern.matches, later), None):
            return f"it came after {seconds(found.t - mark.t)}"
        for seen in later:
            if difference := pattern.near_miss(seen):
                return f"the {seen.name} after {seconds(seen.t - mark.t)} had {difference}"
        return "none came"
