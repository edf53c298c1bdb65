"""The air and the wires. It keeps only what is on them now, by channel."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from operator import attrgetter
from typing import TYPE_CHECKING

from tocsin._sim.clock import Clock
from tocsin._sim.propagation import (
    ERASED,
    SENSITIVITY_DBM,
    UNPLACED_DBM,
    Emitter,
    Impairment,
    Transmission,
    clear_strength,
    luck,
)
from tocsin._sim.vigil import Vigil
from tocsin_firmware.link import CONTROL, DSC, OUTBOUND, Frame, Framer

if TYPE_CHECKING:
    from tocsin._sim.transceiver import Transceiver

FOREVER = 1 << 62

_HISTORY = 512
_DSC_SYMBOL_BITS = 10
_in_order = attrgetter("number")


class Channel:
    """One frequency or bus."""

    def __init__(self) -> None:
        self.on_air: list[Transmission] = []
        self.open: set[Transceiver] = set()  # listeners that want every frame
        self.filtering: dict[int, set[Transceiver]] = {}  # the others, by their system
        self.sensing: set[Transceiver] = set()
        self.history: dict[int, list[tuple[int, Transmission]]] = {}  # outbound control by system, as delivered
        self.last_clear: dict[int, tuple[int, Transmission]] = {}  # the newest of those that reached everywhere
        self.vigils: dict[tuple[int, int], Vigil] = {}  # by system and patience
        self.in_order: tuple[Transceiver, ...] | None = None  # every listener; None after a change

    def listeners(self) -> "tuple[Transceiver, ...]":
        if self.in_order is None:
            self.in_order = tuple(sorted(self.open.union(*self.filtering.values()), key=_in_order))
        return self.in_order


class Medium:
    def __init__(self, clock: Clock, framer: Framer, seed: int, classify: Callable[[Frame], object]) -> None:
        self.clock = clock
        self.framer = framer
        self.taps: list[Callable[[Transmission], object]] = []  # called as each transmission starts
        self.transceivers: list[Transceiver] = []
        self.addressed: dict[tuple[int, int], set[Transceiver]] = {}  # by system and address
        self.sent = 0
        self._seed = seed
        self._classify = classify
        self._channels: dict[int | str, Channel] = {}
        self._impaired = 0

    def channel(self, where: int | str) -> Channel:
        channel = self._channels.get(where)
        if channel is None:
            channel = self._channels[where] = Channel()
        return channel

    # Sending.

    def begin(
        self, sender: "Transceiver | None", where: int | str, data: bytes, air_ms: int, emitter: Emitter
    ) -> Transmission:
        """Put something on the air. The caller must `finish` it when its time is up."""
        now = self.clock.now
        self.sent += 1
        sent = Transmission(sender, where, data, self.framer.read(data), now, now + air_ms, emitter, self.sent)
        if sent.bus is None:
            channel = self.channel(where)
            for other in channel.on_air:
                if other.end > now:
                    if other.rivals is None:
                        other.rivals = set()
                    if sent.rivals is None:
                        sent.rivals = set()
                    other.rivals.add(emitter)
                    sent.rivals.add(other.emitter)
            channel.on_air.append(sent)
            if channel.sensing:
                self._sense_soon(channel)
        for tap in self.taps:
            tap(sent)
        return sent

    def finish(self, sent: Transmission, tail_ms: int = 0) -> None:
        sent.end = self.clock.now
        channel = self.channel(sent.bus or sent.hertz)
        if sent.bus is None:
            channel.on_air.remove(sent)
            if channel.sensing:
                self._sense_soon(channel)
        if sent.cut or not sent.data:
            return
        if tail_ms:
            self.clock.on_air(sent.end + tail_ms, partial(self._deliver, channel, sent))
        else:
            self._deliver(channel, sent)

    def play(self, hertz: int, data: bytes, air_ms: int, emitter: Emitter = Emitter()) -> None:  # noqa: B008 (a tuple)
        """Send a frame from no station, starting now."""
        self.clock.on_air(self.clock.now + air_ms, partial(self.finish, self.begin(None, hertz, data, air_ms, emitter)))

    # Receiving.

    def _deliver(self, channel: Channel, sent: Transmission) -> None:
        frame = sent.frame
        perfect = not self._impaired and sent.rivals is None and sent.emitter.position is None
        if frame and frame.kind == CONTROL and frame.direction == OUTBOUND:
            self._remember(channel, frame.system, sent, perfect)
        start, sender = sent.start, sent.sender
        for listener in self._audience(channel, frame) if channel.filtering else channel.listeners():
            if listener.since > start or listener is sender or listener.channel is not channel:
                continue
            if perfect:
                listener.receive(sent, frame, UNPLACED_DBM)
            elif (strength := self._strength(sent, listener)) is not None:
                listener.receive(sent, self._as_heard(sent, listener), strength)
                if self._strikes("duplication", sent, listener) and listener.channel is channel:
                    listener.receive(sent, frame, strength)

    def _audience(self, channel: Channel, frame: Frame | None) -> "Sequence[Transceiver]":
        """Those on the channel who need this frame, in a fixed order."""
        found = set(channel.open)
        if frame:
            if frame.messages is None and frame.addresses is None:
                self._classify(frame)
            if frame.addresses is None:
                return channel.listeners()
            for system, listeners in channel.filtering.items():
                if system != frame.system:
                    found |= listeners
                    continue
                for address in frame.addresses:
                    if wanting := self.addressed.get((system, address)):
                        found |= wanting & listeners
        return sorted(found, key=_in_order)

    def _strength(self, sent: Transmission, listener: "Transceiver") -> int | None:
        """In dBm, or None if the frame does not get through to one who listened to all of it."""
        for impairment in listener.impairments:
            if impairment.kind in ("duplication", "mute") or not impairment.touches(sent):
                continue
            risk = impairment.rate
            if impairment.kind == "bit_errors":
                is_dsc = sent.frame is not None and sent.frame.kind == DSC
                risk = 0 if is_dsc else 1 - (1 - risk) ** (8 * len(sent.data))
            if luck(self._seed + impairment.salt, sent.serial, listener.number) < risk:
                return None
        return clear_strength(sent, listener.node.position)

    def _strikes(self, kind: str, sent: Transmission, listener: "Transceiver") -> bool:
        return any(
            luck(self._seed + impairment.salt, sent.serial, listener.number) < impairment.rate
            for impairment in listener.impairments
            if impairment.kind == kind and impairment.touches(sent)
        )

    def _as_heard(self, sent: Transmission, listener: "Transceiver") -> Frame | None:
        """DSC has no CRC on the air. Each symbol goes twice, and is erased if bit errors spoil both copies."""
        frame = sent.frame
        if frame is None or frame.kind != DSC:
            return frame
        symbols = frame.payload
        for impairment in listener.impairments:
            if impairment.kind == "bit_errors" and impairment.touches(sent):
                risk = (1 - (1 - impairment.rate) ** _DSC_SYMBOL_BITS) ** 2
                draw = partial(luck, self._seed + impairment.salt, sent.serial, listener.number)
                symbols = bytes(ERASED if draw(place) < risk else symbol for place, symbol in enumerate(symbols))
        if symbols == frame.payload:
            return frame
        return self.framer.read(self.framer.wrap(DSC, symbols, frame.direction, frame.system))

    # When a station with a filter last heard its site.

    def _remember(self, channel: Channel, system: int, sent: Transmission, perfect: bool) -> None:
        if sent.rivals is None and sent.emitter.position is None:
            channel.last_clear[system] = self.clock.now, sent
        history = channel.history.get(system)
        if history is None or (perfect and sent.sender and sent.sender.channel is not channel):
            channel.history[system] = [(self.clock.now, sent)]  # whoever heard an older one heard this too
            return
        if len(history) >= _HISTORY:
            for listener in channel.listeners():
                listener.take_stock()
            history.clear()
        history.append((self.clock.now, sent))

    def last_outbound(self, listener: "Transceiver", channel: Channel, after_serial: int) -> tuple[int | None, int]:
        """When the newest outbound control frame after the given one reached a listener, and the newest's serial."""
        history = channel.history.get(listener.system)
        if not history:
            return None, after_serial
        newest = history[-1][1].serial
        for delivered, sent in reversed(history):
            if sent.serial == after_serial or delivered < listener.since:
                break
            listened = listener.since <= sent.start and listener is not sent.sender
            is_clear = not listener.impairments and sent.rivals is None and sent.emitter.position is None
            if listened and (is_clear or self._strength(sent, listener) is not None):
                return delivered, newest
        return None, newest

    # Carrier sense.

    def _sense_soon(self, channel: Channel) -> None:
        delay = min(listener.radio.sense_ms for listener in channel.sensing)
        self.clock.on_air(self.clock.now + delay, partial(self._sense, channel))

    def _sense(self, channel: Channel) -> None:
        for listener in sorted(channel.sensing, key=_in_order):
            listener.sense()

    def is_busy(self, listener: "Transceiver", channel: Channel) -> bool:
        return bool(channel.on_air) and any(
            sent.sender is not listener
            and sent.emitter.strength(listener.node.position) >= SENSITIVITY_DBM
            and not any(each.kind == "deaf" and each.touches(sent) for each in listener.impairments)
            for sent in channel.on_air
        )

    # Faults.

    def impair(self, transceivers: "Iterable[Transceiver]", impairment: Impairment) -> Callable[[], None]:
        """Returns what undoes it."""
        struck = list(transceivers)

        def change(adding: bool) -> None:
            self._impaired += 1 if adding else -1
            for transceiver in struck:
                transceiver.take_stock()  # what has gone by is judged by the old conditions
                others = tuple(other for other in transceiver.impairments if other is not impairment)
                transceiver.impairments = (*others, impairment) if adding else others
                if transceiver.link.sense:
                    self.clock.on_air(self.clock.now, transceiver.sense)

        change(True)
        return partial(change, False)
