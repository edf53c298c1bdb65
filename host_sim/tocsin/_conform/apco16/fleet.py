"""The tester as the units, repeaters and dispatch positions around a controller."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from tocsin._conform import Tester, block, frame
from tocsin._conform.apco16.network import (
    ACCESS,
    FINISHED,
    NO_CHANNEL,
    OPTIONS,
    RELEASED,
    TALKING,
    Network,
    talk,
    wired,
)
from tocsin._conform.apco16.system import OWN, ROUTINE, SUPERVISOR
from tocsin._conform.frames import DIRECT, INBOUND
from tocsin._conform.patterns import Pattern
from tocsin._conform.tester import Task

_CROWD = 2001  # the first of the units that only make up numbers
_NONCE = 7


@dataclass
class Call:
    source: int
    group: int
    channel: int
    talker: Task


def notice(name: str, /, **fields: Any) -> Pattern:
    """An event on its way down the line to the dispatch positions."""

    def fits(text: bytes) -> bool:
        event, found = json.loads(text)
        return bool(event == name and fields.items() <= found.items())

    fits.__name__ = " ".join([name, *(f"{key}={value}" for key, value in fields.items())])
    return frame("NOTICE", link="line", text=fits)


def _carried(data: bytes, channel: int) -> bytes:
    return wired("CARRY", INBOUND, channel=channel, weakness=70, frame=data)


class Fleet(Network):
    """By itself it answers the polls for every repeater."""

    def __init__(self, t: Tester) -> None:
        super().__init__(t)
        self.dead: set[int] = set()
        self.jammed: set[int] = set()
        self.last_report = 0
        self._next_unit = _CROWD
        self._starts = 1
        t.on(frame("POLL", link="wire"), lambda _: self.report())
        t.wait(300)

    def report(self) -> None:
        self.last_report = self.t.now
        for channel in sorted(set(range(2, len(self.channels) + 1)) - self.dead):
            self.t.transmit(wired("HEALTH", INBOUND, channel=channel, jammed=int(channel in self.jammed)), link="wire")

    def said(self, *names: str, on: int = 0, **fields: Any) -> Pattern:
        """A message of the controller's on a channel, by whichever transmitter that has."""
        if self.kit or (on or self.control) == 1:
            return frame(*names, link="radio", hz=self.down(on), **fields)
        return frame(*names, carried=on or self.control, **fields)

    def _routed(self, data: bytes, on: int) -> tuple[bytes, int | None, str]:
        if self.kit or (on or self.control) == 1:
            return data, self.up(on), "radio"
        return _carried(data, on or self.control), None, "wire"

    def from_satellite(self, data: bytes, channel: int) -> None:
        self.t.send(_carried(data, channel), link="wire")

    def send(self, data: bytes, on: int = 0) -> None:
        self.t.send(*self._routed(data, on))

    def transmit(self, data: bytes, on: int) -> None:
        self.t.transmit(*self._routed(data, on))

    def request(self, name: str, source: int, /, **fields: Any) -> bytes:
        return self.blocks(block(name, source=source, **fields), direction=INBOUND, unit=source, nonce=_NONCE)

    def ask(self, name: str, source: int, /, **fields: Any) -> None:
        self.send(self.request(name, source, **fields))

    def press(self, source: int, group: int = OWN) -> None:
        self.ask("GRP_V_REQ", source, svc=OPTIONS[5], group=group)

    def register(self, source: int, group: int = OWN, result: int = 0) -> None:
        self.ask("LOC_REG_REQ", source, group=group)
        self.t.expect(self.said("LOC_REG_RSP", target=source, group=group, result=result), within=ACCESS)

    def order(self, line: str, position: int = SUPERVISOR) -> None:
        self.t.send(wired("ORDER", INBOUND, position=position, text=line.encode()), link="line")

    def speak(self, source: int, channel: int, **fields: Any) -> None:
        self.send(self.traffic(talk(source, channel, **fields), DIRECT if self.kit else INBOUND), channel)

    def _floor(self, source: int, channel: int, group: int, floor: int) -> tuple[bytes, int]:
        """What tells the controller the state of a call, and the channel that it comes on."""
        if floor == RELEASED or (self.kit and not (self.single and floor == TALKING)):
            return self.request("TOC_FLOOR", source, floor=floor, channel=channel), 0
        payload = talk(source, channel, group, last=int(floor == FINISHED))
        return self.traffic(payload, DIRECT if self.kit else INBOUND), channel

    def granted(self, source: int, group: int = OWN, within: int = ACCESS, **fields: Any) -> Call:
        """The unit then talks until the case stops it."""
        pattern = self.said("GRP_V_CH_GRANT", source=source, group=group, **fields)
        channel = self.t.expect(pattern, within=within)["channel"]
        self.t.check(channel != self.control and 0 < channel <= len(self.channels), "a traffic channel", channel)

        def go_on() -> None:
            self.transmit(*self._floor(source, channel, group, TALKING))

        return Call(source, group, channel, self.t.every(1730 if self.kit else 900, go_on, first=330))

    def call(self, source: int, group: int = OWN, **fields: Any) -> Call:
        self.press(source, group)
        return self.granted(source, group, **fields)

    def wait_in_queue(self, source: int, group: int = OWN) -> None:
        self.press(source, group)
        self.t.expect(self.said("QUE_RSP", target=source, reason=NO_CHANNEL, info=group), within=ACCESS)

    def is_denied(self, source: int, reason: int) -> None:
        self.t.expect(self.said("DENY_RSP", target=source, reason=reason), within=ACCESS)
        self.t.never(frame("GRP_V_CH_GRANT", "UU_V_CH_GRANT", "IND_DATA_CH_GRANT", source=source), during=ACCESS)

    def stop(self, call: Call, floor: int = FINISHED) -> None:
        call.talker.stop()
        self.send(*self._floor(call.source, call.channel, call.group, floor))

    def hang_up(self, call: Call) -> None:
        self.stop(call, RELEASED)

    def fill(self, groups: Iterable[int] = ()) -> list[Call]:
        """A call for each group. By default, routine ones on every traffic channel."""
        calls = []
        with self.t.preamble():
            for group in groups or ROUTINE[: len(self.channels) - 1]:
                calls.append(self.call(self._next_unit, group))
                self._next_unit += 1
        self.t.wait(300)
        return calls

    def restart(self, off: int = 1000) -> None:
        self.t.restart(off=off)
        self._starts += 1
        self.control = 1
        self.origin = (self._starts << 32) - self.t.now
        self.t.wait(300)
