"""One link of one node: it carries out sends and retunes in order, and listens in between."""

import math
from collections import deque
from collections.abc import Callable, Iterable
from functools import partial
from typing import TYPE_CHECKING, Protocol

from tocsin._sim.medium import Channel
from tocsin._sim.propagation import Emitter, Impairment, Transmission
from tocsin._sim.vigil import Vigil
from tocsin._system.plan import Link
from tocsin_firmware.link import CONTROL, INBOUND, Frame
from tocsin_firmware.ticks import MASK

if TYPE_CHECKING:
    from tocsin._sim.node import Node


class Owner(Protocol):
    """Whom a transceiver serves: its node, or the model of a radio module."""

    def heard(self, link: str, sent: Transmission, frame: Frame | None, strength: int) -> None: ...
    def carrier(self, link: str, busy: bool) -> None: ...
    def done(self, link: str) -> None: ...


class Transceiver:
    def __init__(self, node: "Node", link: Link, owner: Owner | None = None) -> None:
        self.node = node
        self.link = link
        self.name = link.name
        self.radio = link.radio
        self.owner: Owner = owner or node
        self.receive: Callable[[Transmission, Frame | None, int], None] = partial(self.owner.heard, link.name)
        self._medium = node.world.medium
        self._clock = node.world.clock
        self.number = len(self._medium.transceivers)
        self._medium.transceivers.append(self)
        system = node.plan.settings.get("system")
        self.system: int = system.get("id", 0) if isinstance(system, dict) else 0
        self.impairments: tuple[Impairment, ...] = ()

        self.receive_hz = self.transmit_hz = 0
        self.channel: Channel | None = None
        self.since = 0  # it hears the frames on its channel that start from then on
        self._addresses: frozenset[int] | None = None
        self._busy = False
        self._last_outbound: int | None = None
        self._stock_serial = 0
        self._vigil: Vigil | None = None
        self._resume: Callable[[], object] | None = None  # to call when it is roused

        self._jobs: deque[bytes | tuple[int, int]] = deque()  # the first is under way
        self._sending: Transmission | None = None
        self._life = 0  # a power cut makes whatever was scheduled void

    # What its owner asks. Each send and tune is answered by one `done`.

    def send(self, data: bytes) -> None:
        self._jobs.append(data)
        if len(self._jobs) == 1:
            self._next()

    def tune(self, receive_hz: int, transmit_hz: int) -> None:
        self._jobs.append((receive_hz, transmit_hz))
        if len(self._jobs) == 1:
            self._next()

    def filter(self, addresses: Iterable[int] | None) -> None:
        wanted = None if addresses is None else frozenset(addresses)
        before, index = self._addresses, self._medium.addressed
        if wanted == before:
            return
        for address in (before or frozenset()).difference(wanted or ()):
            index[self.system, address].discard(self)
            if not index[self.system, address]:
                del index[self.system, address]
        for address in (wanted or frozenset()).difference(before or ()):
            index.setdefault((self.system, address), set()).add(self)
        channel = self.channel
        self._leave()
        self._addresses = wanted
        if channel:
            self._join(channel)

    def power_on(self) -> None:
        if self.link.bus and not self.channel:
            self.since = self._clock.now
            self._join(self._medium.channel(self.link.bus[0]))

    def power_cut(self) -> None:
        self._life += 1
        self._jobs.clear()
        if self._sending:
            self._sending.cut = True
            self._medium.finish(self._sending)
            self._sending = None
        self._leave()
        self.receive_hz = self.transmit_hz = 0
        self.forget()

    def forget(self) -> None:
        """A new role starts with no filter, a clear channel and no memory of its site."""
        self._resume = None
        self.filter(None)
        self.take_stock()
        self._last_outbound = None
        self._busy = False

    def last_outbound(self) -> int | None:
        self._note_heard()
        return None if self._last_outbound is None else (self._clock.first_tick + self._last_outbound) & MASK

    def vouch(self, patience: int, resume: Callable[[], object]) -> bool:
        """If it can, promise to call `resume` no later than when the site has gone unheard for `patience`."""
        channel = self.channel
        if not channel or self.impairments or self._jobs or self._resume or self.system not in channel.last_clear:
            return False
        delivered, sent = channel.last_clear[self.system]
        self._note_heard()
        is_hearing = sent.start >= self.since and self._last_outbound == delivered
        if not is_hearing or delivered + patience <= self._clock.now:
            return False
        self._vigil = channel.vigils.get((self.system, patience)) or Vigil(self._clock, channel, self.system, patience)
        self._vigil.members.add(self)
        self._resume = resume
        return True

    # What the medium asks.

    def take_stock(self) -> None:
        """Note what has been heard so far. This must come before any change to what it can hear."""
        self._note_heard()
        if self._vigil:
            self.rouse()

    def rouse(self) -> None:
        """The station may be in the middle of an input, so it is called after that."""
        if self._vigil:
            self._vigil.members.discard(self)
            self._vigil = None
            self._clock.on_air(self._clock.now, self._call_back)

    def _call_back(self) -> None:
        resume, self._resume = self._resume, None
        if resume:
            resume()

    def _note_heard(self) -> None:
        if self.channel and self.channel.history:
            heard, self._stock_serial = self._medium.last_outbound(self, self.channel, self._stock_serial)
            if heard is not None:
                self._last_outbound = heard

    def sense(self) -> None:
        if self.channel and self.since <= self._clock.now:
            busy = self._medium.is_busy(self, self.channel)
            if busy != self._busy:
                self._busy = busy
                self.owner.carrier(self.name, busy)

    def _join(self, channel: Channel) -> None:
        self.channel, channel.in_order = channel, None
        if self._addresses is None:
            channel.open.add(self)
        elif self.system in channel.filtering:
            channel.filtering[self.system].add(self)
        else:
            channel.filtering[self.system] = {self}
        if self.link.sense:
            channel.sensing.add(self)

    def _leave(self) -> None:
        channel, self.channel = self.channel, None
        if channel:
            channel.in_order = None
            (channel.open if self._addresses is None else channel.filtering[self.system]).discard(self)
            channel.sensing.discard(self)

    def _next(self) -> None:
        job, clock = self._jobs[0], self._clock
        now = clock.now
        if isinstance(job, tuple):
            clock.on_air(now + self._retune(*job), partial(self._done, self._life))
            return
        start = now + self.radio.lead(len(job))
        if self._must_swing():
            self.take_stock()
            start += self.radio.retune_ms
            self.since = start + self.radio.frame_ms(job) + self.radio.retune_ms
        slot = self.radio.slot_ms
        if slot and (frame := self._medium.framer.read(job)) and frame.direction == INBOUND and frame.kind == CONTROL:
            start = math.ceil((math.floor((start - 1) / slot) + 1) * slot)
        if start == now:
            self._transmit(self._life, job)
        else:
            clock.on_air(start, partial(self._transmit, self._life, job))

    def _must_swing(self) -> bool:
        return not self.radio.agile and self.transmit_hz != self.receive_hz and not self.link.duplex

    def _retune(self, receive_hz: int, transmit_hz: int) -> int:
        """Returns how long it takes."""
        self.transmit_hz = transmit_hz
        if receive_hz == self.receive_hz or self.link.bus:
            return 0
        self.take_stock()
        self._leave()
        self.receive_hz = receive_hz
        if not receive_hz:
            return 0
        self.since = self._clock.now + self.radio.retune_ms
        self._join(self._medium.channel(receive_hz))
        return self.radio.retune_ms

    def _transmit(self, life: int, data: bytes) -> None:
        if life != self._life:
            return
        air_ms = self.radio.frame_ms(data)
        end = self._clock.now + air_ms
        if not self.link.duplex:
            self.take_stock()
            self.since = max(self.since, end)
        where = self.link.bus[1] if self.link.bus else self.transmit_hz
        if where and not (self.impairments and self._is_mute()):
            reach = self.node.plan.range_km or self.radio.reach_km(self.transmit_hz)
            emitter = Emitter(None if self.link.bus else self.node.position, reach)
            self._sending = self._medium.begin(self, where, data, air_ms, emitter)
        self._clock.on_air(end, partial(self._sent, life))

    def _is_mute(self) -> bool:
        return any(
            each.kind == "mute" and (not each.frequencies or self.transmit_hz in each.frequencies)
            for each in self.impairments
        )

    def _sent(self, life: int) -> None:
        if life != self._life:
            return
        sent, self._sending = self._sending, None
        if sent:
            self._medium.finish(sent, self.radio.tail(len(sent.data)))
        if self._must_swing():
            self._clock.on_air(self._clock.now + self.radio.retune_ms, partial(self._done, life))
        else:
            self._done(life)

    def _done(self, life: int) -> None:
        if life != self._life:
            return
        if self.link.sense:
            self.sense()
            if life != self._life:
                return
        self._jobs.popleft()
        if self._jobs:
            self._next()
        self.owner.done(self.name)
