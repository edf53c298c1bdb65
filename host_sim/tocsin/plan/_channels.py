"""How many channels a trunked fleet needs, and a scenario that puts the answer to the test."""

import math
from dataclasses import dataclass

from tocsin._errors import InputError
from tocsin.plan._checks import within
from tocsin.plan._traffic import erlang_b, erlang_b_channels, erlang_c, group_queue, mean_wait_s, waiting_longer
from tocsin.plan._working import Step

# One user's own calls in the busy hour, from M.2033 Attachment E.
CALLS_PER_HOUR = 3.535
TALK_S = 7.88

MAX_SITE_CHANNELS = 20
_MAX_ERLANGS = 2000
_SCENARIO_CALLS = 5000
_LONGEST_SCENARIO_H = 48


@dataclass(frozen=True)
class Grade:
    """The service that a number of traffic channels gives. `mean_wait_s` is None if the queue grows for ever."""

    traffic_channels: int
    lost: float
    queued: float
    late: float
    mean_wait_s: float | None
    occupancy: float


@dataclass(frozen=True)
class ChannelNeed:
    """`channels` is the traffic channels that Erlang C asks for, and the control channel."""

    units: int
    calls_per_hour: float
    talk_s: float
    holding_s: float
    erlangs: float
    erlang_b_channels: int
    erlang_c_channels: int
    channels: int
    grades: tuple[Grade, ...]
    working: tuple[Step, ...]

    def scenario(self) -> str:
        """A system file with this fleet on this many channels, long enough for some 5,000 calls."""
        if self.channels > MAX_SITE_CHANNELS:
            raise InputError(f"a site has 2 to {MAX_SITE_CHANNELS} channels, and this fleet needs {self.channels}")
        hours = min(_SCENARIO_CALLS / (self.units * self.calls_per_hour), _LONGEST_SCENARIO_H)
        queued, wait_s = group_queue(self.erlangs, self.erlang_c_channels, self.holding_s, self.units)
        return _SCENARIO.format(
            need=self,
            minutes=math.ceil(60 * hours),
            erlang_c=erlang_c(self.erlangs, self.erlang_c_channels),
            queued=queued,
            wait_s=wait_s,
            hang_ms=round(1000 * (self.holding_s - self.talk_s)),
        )


_SCENARIO = """\
# {need.erlangs:.2f} erlangs on {need.erlang_c_channels} traffic channels. By Erlang C, {erlang_c:.2%} of calls queue.
# A unit makes one call at a time, which for this fleet brings that to {queued:.2%} and the mean wait to {wait_s:.2f} s.
format = 1
title = "{need.units} units on {need.channels} channels"
duration = "{minutes}min"

[system]
channels = {need.channels}
radio = "duplex-9600"
timers = {{ hang = "{hang_ms}ms" }}

[[station]]
name = "site"
role = "controller"

[[fleet]]
name = "unit"
role = "mobile"
count = {need.units}
groups = {need.units}  # a group each, so that calls compete only for channels

[[traffic]]
fleet = "unit"
at = "30s"
calls_per_hour = {need.calls_per_hour!r}
talk = "{need.talk_s:.3f}s"
"""


def channels(
    units: int,
    *,
    calls_per_hour: float = CALLS_PER_HOUR,
    talk_s: float = TALK_S,
    hang_s: float = 0.0,
    grade: float = 0.01,
    wait_s: float = 0.0,
) -> ChannelNeed:
    """The fewest channels on which no more than `grade` of calls are lost (Erlang B) or wait over `wait_s` (Erlang C).

    `hang_s` is how long a channel stays with a call after its talker has finished.
    """
    within("the number of units", units, 1, 1_000_000)
    within("calls an hour", calls_per_hour, 0.001, 3600)
    within("talk time", talk_s, 0.1, 3600, "s")
    within("hang time", hang_s, 0, 60, "s")
    within("grade of service", 100 * grade, 0.001, 50, "%")
    within("wait", wait_s, 0, 3600, "s")
    holding_s = talk_s + hang_s
    within("one unit's traffic", calls_per_hour * holding_s / 3600, 0, 1, "E")
    erlangs = units * calls_per_hour * holding_s / 3600
    within("traffic", erlangs, 0, _MAX_ERLANGS, "E")

    by_loss = erlang_b_channels(erlangs, grade)
    by_delay = math.floor(erlangs) + 1
    while waiting_longer(erlangs, by_delay, holding_s, wait_s) > grade:
        by_delay += 1
    shown = sorted({count + step for count in (by_loss, by_delay) for step in (-2, -1, 0, 1, 2) if count + step > 0})
    grades = tuple(_grade(erlangs, count, holding_s, wait_s) for count in shown)
    late = f"wait over {wait_s:g} s" if wait_s else "queue"
    crowded = f"; more than the {MAX_SITE_CHANNELS} of one site" if by_delay >= MAX_SITE_CHANNELS else ""
    working = (
        Step("Units", units),
        Step("Calls by each", calls_per_hour, "an hour"),
        Step("Holding time", holding_s, "s", f"{talk_s:g} s of talk + {hang_s:g} s of hang time"),
        Step("Offered traffic", erlangs, "E", "units × calls × holding time / 3600 s"),
        Step("If busy calls are lost", by_loss, "channels", f"Erlang B: at most {100 * grade:g} % are lost"),
        Step("If busy calls queue", by_delay, "channels", f"Erlang C: at most {100 * grade:g} % {late}"),
        Step("Trunked site", by_delay + 1, "channels", f"with the control channel{crowded}"),
    )
    return ChannelNeed(
        units, calls_per_hour, talk_s, holding_s, erlangs, by_loss, by_delay, by_delay + 1, grades, working
    )


def _grade(erlangs: float, count: int, holding_s: float, wait_s: float) -> Grade:
    return Grade(
        traffic_channels=count,
        lost=erlang_b(erlangs, count),
        queued=erlang_c(erlangs, count),
        late=waiting_longer(erlangs, count, holding_s, wait_s),
        mean_wait_s=mean_wait_s(erlangs, count, holding_s) if erlangs < count else None,
        occupancy=min(1, erlangs / count),
    )
