"""Buttons, the group selector, the LED, the buzzer and a GPS. They type console lines and show events."""

from tocsin_firmware.ticks import diff

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from tocsin_firmware.station import Station

_PERIOD = 5  # ms between looks at the pins
_BOUNCE = 20
_TURNING = 300  # a rotary switch passes through other positions
_BEAT = 7  # a pattern has sixteen beats of 2**7 ms, the lowest bit first

_SEARCHING, _IDLE, _WAITING, _STEADY, _FAULT = 0x00FF, 0x0001, 0x3333, 0xFFFF, 0x0015
_LIGHTS = {
    "in_service": _IDLE,
    "call_ended": _IDLE,
    "denied": _IDLE,
    "preempted": _IDLE,
    "distress_acknowledged": _STEADY,
    "distress_cancelled": _IDLE,
    "granted": _STEADY,
    "joined": _STEADY,
    "queued": _WAITING,
    "distress_sent": _WAITING,
    "out_of_range": _SEARCHING,
    "failsoft": _SEARCHING,
}
_BEEPS = {"granted": 0x1, "queued": 0x5, "denied": 0xFF, "preempted": 0x155, "emergency": 0x3333, "out_of_range": 0xF}
_ALARM = 0x3333


class Switch:
    """Pins that are pulled up and switched to ground, read as a binary number once they have settled."""

    def __init__(self, pins: "list[Any]", settle: int, moved: "Callable[[int], object]", first: int) -> None:
        self._pins = pins
        self._settle = settle
        self._moved = moved
        self._settled = self._seen = first
        self._since = 0

    def poll(self, now: int) -> bool:
        """Whether it has yet to settle."""
        value = 0
        for pin in self._pins:
            value = value << 1 | (not pin.value())
        if value != self._seen:
            self._seen, self._since = value, now
        elif value != self._settled and diff(now, self._since) >= (self._settle if value else _BOUNCE):
            self._settled = value
            self._moved(value)
        return value != self._settled


class Panel:
    def __init__(self, station: "Station", led: "Any", buzzer: "Any", searches: bool) -> None:
        self.gps: Any = None
        self._station = station
        self._led = led
        self._buzzer = buzzer
        self._switches: list[Switch] = []
        self._light = _SEARCHING if searches else _IDLE
        self._faults: set[str] = set()
        self._beep = self._alarm = self._beep_at = self._polled_at = 0

    def add_button(self, pin: "Any", press: str, release: "str | None", hold: int) -> None:
        """One that is down at power-on counts as stuck, and does nothing until it has been let go."""
        pressed = [False]

        def moved(down: int) -> None:
            line = press if down else pressed[0] and release
            pressed[0] = bool(down)
            if line:
                self._type(line)

        self._switches.append(Switch([pin], max(hold, _BOUNCE), moved, 1))

    def add_selector(self, pins: "list[Any]", lines: "list[str]") -> None:
        """The pins start with the one worth 1. A position with no line does nothing."""

        def turned(position: int) -> None:
            if position < len(lines):
                self._type(lines[position])

        self._switches.append(Switch(list(reversed(pins)), _TURNING, turned, 0))

    def poll(self, now: int) -> int:
        if 0 <= diff(now, self._polled_at) < _PERIOD:
            return _PERIOD
        self._polled_at = now
        wait = 1 << _BEAT
        for switch in self._switches:
            if switch.poll(now):
                wait = _PERIOD
        if self.gps:
            self.gps.poll(now)
        beat = now >> _BEAT & 15
        if self._led:
            self._led.value((_FAULT if self._faults else self._light) >> beat & 1)
        if self._buzzer:
            rest = self._beep and self._beep >> min(diff(now, self._beep_at) >> _BEAT, 16)
            self._buzzer.value((rest | self._alarm >> beat) & 1)
            if not rest:
                self._beep = 0
        return wait

    def show(self, now: int, event: str, fields: "dict[str, Any]") -> None:
        self._light = _LIGHTS.get(event, self._light)
        if event in _BEEPS:
            self._beep, self._beep_at = _BEEPS[event], now
        if event == "alarm":
            self._alarm = _ALARM if fields.get("tone") else 0
        elif event == "power":
            self._light, self._alarm = _IDLE if fields["on"] else 0, 0
        elif event == "link_restored":
            self._faults.discard(fields["link"])
        elif event == "error" and fields.get("down"):
            self._faults.add(fields["link"])

    def go_dark(self) -> None:
        for pin in (self._led, self._buzzer):
            if pin:
                pin.value(0)

    def _type(self, line: str) -> None:
        self._station.line(self._station.now, line)
