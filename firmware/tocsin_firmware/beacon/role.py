"""A 406 MHz distress beacon. It has no receiver: only its owner or its battery stops it."""

from tocsin_firmware import console
from tocsin_firmware.beacon.message import Messages
from tocsin_firmware.beacon.position import DEGREE
from tocsin_firmware.console import BadLine
from tocsin_firmware.dsc import nmea
from tocsin_firmware.dsc.fields import MINUTE
from tocsin_firmware.generated import beacon_schedule, beacon_timers
from tocsin_firmware.link import BEACON
from tocsin_firmware.role import Role
from tocsin_firmware.timer import Machine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tocsin_firmware.beacon.position import Seconds
    from tocsin_firmware.station import Station

_QUICK_BURSTS, _STEADY_BURSTS, _CANCELLATIONS = 24, 18, 10  # of an ELT(DT)


def _arc(word: str, limit: int) -> int:
    """Seconds of arc from decimal degrees, without a float."""
    south = word.startswith("-")
    degrees, _, places = (word[1:] if south or word.startswith("+") else word).partition(".")
    millionths = degrees + (places + "000000")[:6]
    if not degrees or not console.is_number(millionths) or int(millionths) > limit * 1_000_000:
        raise BadLine(f"'{word}' is not decimal degrees from -{limit} to {limit}")
    seconds = (int(millionths) * DEGREE + 500_000) // 1_000_000
    return -seconds if south else seconds


class Schedule(Machine):
    def __init__(self, beacon: "Beacon") -> None:
        self._beacon = beacon
        self._sent = 0
        super().__init__(beacon, beacon_schedule, beacon.durations(beacon_timers))

    def duration(self, timer: str) -> int:
        """The period is random, so that two beacons do not keep colliding."""
        if timer == "repetition" and self.tracks():
            if self._sent < _QUICK_BURSTS + _STEADY_BURSTS:
                return self._durations["tracking_first" if self._sent < _QUICK_BURSTS else "tracking_second"]
            timer = "tracking"
        spread = self._durations.get(timer + "_spread", 0)
        return self._durations[timer] + self._beacon.station.chance.between(-spread, spread)

    def tracks(self) -> bool:
        return self._beacon.layout.startswith("ELT_DT")

    def has_cancelled(self) -> bool:
        return self._sent >= _CANCELLATIONS

    def activate(self) -> None:
        self._sent = 0
        self._beacon.note(True)
        if self.tracks():
            self.send_alert()

    def deactivate(self) -> None:
        self._sent = 0
        self._beacon.note(False)

    def send_alert(self) -> None:
        self._sent += 1
        self._beacon.burst("alert")

    def send_cancellation(self) -> None:
        self._sent += 1
        self._beacon.burst("cancellation")

    def send_self_test(self) -> None:
        self._beacon.burst("self_test")


class Beacon(Role):
    """Once started, it starts again after a power cut."""

    def __init__(self, station: "Station") -> None:
        super().__init__(station)
        settings = self.settings
        self.layout: str = settings["layout"]
        self._messages = Messages(station.engine)
        self._hex_id = f"{self._messages.identity(self.layout, settings['fields']):015X}"
        self._position: Seconds | None = None
        self._schedule = Schedule(self)
        # A board is given another frequency, since its driver refuses the real one.
        hertz = settings.get("frequencies", {}).get("radio", settings["frequency"])
        self.tune("radio", *((hertz, hertz) if isinstance(hertz, int) else hertz))
        if settings.get("position"):
            self._position = settings["position"][0], settings["position"][1]
        if settings.get("active") or self.saved("active"):
            self._schedule.fire("distress")

    def note(self, active: bool) -> None:
        self.save("active", active, True)
        self.report("beacon_activated" if active else "beacon_stopped", hex_id=self._hex_id)

    def burst(self, kind: str) -> None:
        fields = dict(self.settings["fields"])
        fields["cancellation"] = kind == "cancellation"
        carried = self._position if kind == "alert" and self.settings.get("carries_position") else None
        frame = self._messages.build(self.layout, fields, carried, kind == "self_test")
        self.send("radio", BEACON, frame)
        self.report("burst", kind=kind, hex=frame.hex().upper())

    def switching_off(self) -> None:
        self.save("active", False, True)

    def do_distress(self, words: "list[str]") -> None:
        console.expect(words, 0, 0, "distress (a beacon gives no nature)")
        self._schedule.fire("distress")

    def do_cancel(self, words: "list[str]") -> None:
        console.expect(words, 0, 0, "cancel")
        if not self._schedule.fire("cancel"):
            raise BadLine("this beacon is not sending an alert")

    def do_test(self, words: "list[str]") -> None:
        console.expect(words, 0, 0, "test")
        if not self._schedule.fire("test"):
            raise BadLine("a beacon that is sending cannot test itself")

    def do_position(self, words: "list[str]") -> None:
        console.expect(words, 2, 2, "position LAT LON")
        self._take_fix((_arc(words[0].rstrip(","), 90), _arc(words[1], 180)))

    def do_nmea(self, words: "list[str]") -> None:
        try:
            fix = nmea.fix(nmea.split(" ".join(words)))
        except ValueError as error:
            raise BadLine(str(error))
        if fix:
            north, east = ((60 * angle + MINUTE // 2) // MINUTE for angle in fix["position"])
            self._take_fix((north, east))

    def _take_fix(self, place: "Seconds") -> None:
        if not self.settings.get("carries_position"):
            raise BadLine("this beacon's message carries no position")
        self._position = place
