"""A ship's own distress: attempts until one is acknowledged, and the cancelling of a false alert."""

from tocsin_firmware.generated import gmdss_casualty
from tocsin_firmware.gmdss.incident import copy_of
from tocsin_firmware.gmdss.sea import CALLS_IN_ATTEMPT, shown
from tocsin_firmware.gmdss.transmitter import ALERT, DISTRESS, Job
from tocsin_firmware.link import DSC
from tocsin_firmware.ticks import diff
from tocsin_firmware.timer import Machine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.gmdss.ship import Ship


class Casualty(Machine):
    """The distress is saved, so the alerts go on after a power cut."""

    def __init__(self, ship: "Ship") -> None:
        self._ship = ship
        self.call: dict[str, Any] = {}
        self.band = ""  # where the traffic is
        self._bands: list[str] = []
        self._used: list[str] = []
        self._attempts = 0
        self._began: int | None = None
        self._job: Job | None = None
        self._acknowledger = ""
        super().__init__(ship, gmdss_casualty, ship.times)

    def fire(self, trigger: str) -> bool:
        moved = super().fire(trigger)
        self._save()
        self._ship.transmitter().review()
        return moved

    def _save(self) -> None:
        if self.call:
            record = [self.call["nature"], self.call["mode"], self._bands, self._used]
            self._ship.save("distress", record if self.is_unanswered() else None, True)

    def is_unanswered(self) -> bool:
        return self.state in ("alerting", "waiting")

    def declare(self, nature: str, mode: str, bands: "list[str]", used: "list[str]") -> None:
        """`used` are the bands that alerts went out on before a power cut."""
        if self.state == "safe":
            self._used, self._attempts = used, 0
        self.call = {"kind": "distress_alert", "casualty": self._ship.mmsi, "nature": nature, "mode": mode}
        self._bands, self.band = bands, bands[0]
        self._ship.gives_position = True
        self._ship.follow(self.band, mode)
        self.fire("distress")

    def hear(self, call: "dict[str, Any]", band: str) -> None:
        """A call that names this ship as the casualty. Only a sound acknowledgement stops the alerts."""
        if call["kind"] == "distress_ack" and not call["damaged"] and self.is_unanswered():
            self._acknowledger = call["sender"]
            if self.on_record():
                self.band = band
            self.fire("ack")
        else:
            self._ship.report("call_received", band=band, category="distress", **shown(call))

    def switching_off(self) -> None:
        """An alert must not be left standing by a ship that can no longer hear the answer."""
        if self.is_unanswered():
            for band, symbols in self._cancels():
                self._ship.send(self._ship.link_of(band), DSC, symbols)
            self._ship.report("distress_cancelled", **shown(self.call))
            self._ship.save("distress", None, True)

    def _cancels(self) -> "list[tuple[str, bytes]]":
        return [(band, self._ship.symbols(copy_of(self.call, "distress_cancel"), band)) for band in self._used]

    def duration(self, timer: str) -> int:
        """The top of the window is left for the wait for a free channel."""
        times, station = self._durations, self._ship.station
        most = times["repeat_most"] - times["patience_vhf" if self._bands[0] == "vhf" else "patience_mf"]
        gap = station.chance.between(times[timer], max(most, times[timer]))
        return max(gap - diff(station.now, station.now if self._began is None else self._began), 0)

    def on_record(self) -> bool:
        return bool(self._used)

    def start_attempt(self) -> None:
        """The decimals of the position follow the last alert on each frequency."""
        ship, call = self._ship, self.call
        call.update(ship.position.fields())
        call.pop("expansion", None)
        calls = []
        if len(self._bands) == 1:
            calls = [(self._bands[0], ship.symbols(call, self._bands[0]))] * (CALLS_IN_ATTEMPT - 1)
        call["expansion"] = {"position": True}
        calls += [(band, ship.symbols(call, band)) for band in self._bands]
        self._began = None
        ship.transmitter().remove(self._job)  # a cancellation still waiting would undo this alert
        self._job = ship.transmitter().add(Job(ALERT, calls, self._starting, lambda: self.fire("sent")))

    def _starting(self, band: str) -> None:
        if self._began is None:
            self._began = self._ship.station.now
            self._attempts += 1
            self._ship.report("distress_sent", attempt=self._attempts, bands=self._bands, **shown(self.call))
            if self._ship.writes_nmea:
                self._ship.plotter().write(self._ship.symbols(self.call, band))
        if band not in self._used:
            self._used.append(band)
            self._save()

    def stop_attempt(self) -> None:
        self._ship.transmitter().remove(self._job)

    def give_message(self) -> None:
        if self._attempts == 1 and self.call["mode"] != "fec":
            self._ship.say("mayday", self.band, self.call)

    def show_ack(self) -> None:
        ship = self._ship
        ship.report("distress_acknowledged", by=self._acknowledger, band=self.band, **shown(self.call))
        ship.sound("distress_ack")
        ship.follow(self.band, self.call["mode"])
        ship.say("mayday", self.band, self.call)

    def send_cancel(self) -> None:
        """By DSC on every band used, and then in words (Resolution 349)."""
        ship, call = self._ship, self.call
        ship.report("distress_cancelled", **shown(call))
        if self._used:
            self._job = Job(DISTRESS, self._cancels(), lambda band: ship.say("cancel", band, call))
            ship.transmitter().add(self._job)
