"""A ship station, and its part in the distress of others (Nos. 32.28 to 32.35)."""

from tocsin_firmware.dsc.area import cosine
from tocsin_firmware.dsc.fields import DEGREE, MINUTE
from tocsin_firmware.generated import gmdss_bystander
from tocsin_firmware.gmdss import overlay
from tocsin_firmware.gmdss.incident import Incident, copy_of
from tocsin_firmware.gmdss.sea import CALLS_IN_ATTEMPT, shown
from tocsin_firmware.gmdss.watchkeeper import Watchkeeper

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.gmdss.casualty import Casualty
    from tocsin_firmware.station import Station

ALARM_MILES = 500


def _is_far(here: "tuple[int, int] | None", there: "tuple[int, int] | None") -> bool:
    """An MF/HF alert sounds no alarm if it is known to be far away and is not from a polar sea."""
    if not (here and there) or abs(there[0]) > 70 * DEGREE:
        return False
    north = (there[0] - here[0]) // MINUTE
    east = ((there[1] - here[1] + 180 * DEGREE) % (360 * DEGREE) - 180 * DEGREE) // MINUTE
    east = east * cosine((here[0] + there[0]) // 2) // 1000
    return north * north + east * east > ALARM_MILES * ALARM_MILES


class Bystander(Incident):
    role: "Ship"

    def __init__(self, ship: "Ship", call: "dict[str, Any]", band: str) -> None:
        super().__init__(ship, gmdss_bystander, call, band)
        self.on_hf = False  # the alert itself was heard there
        self.asked_by: str | None = None  # the sender of a relay that wants our answer
        self.deferred = False
        self._damaged = False
        self.last_sender: str | None = None

    def hear(self, call: "dict[str, Any]", symbols: bytes, band: str, for_us: bool) -> None:
        kind = call["kind"]
        self.last_sender = call["sender"]
        if kind == "distress_relay_ack" and for_us and self.taking_part:
            self.tell("relay_acknowledged", by=call["sender"])
        if for_us:
            self.announce(band == "vhf" or "address" in call or not _is_far(self.role.position.place, call["position"]))
        if kind == "distress_alert":
            self.on_hf = self.on_hf or band[0] == "h"
            self.fire("alert")
        else:
            if for_us and call["reply_wanted"] and not call["damaged"]:
                self.asked_by = call["sender"]
            self.fire("ack" if kind == "distress_ack" else "relay")
        self._damaged = call["damaged"] and kind == "distress_alert"

    def fire(self, trigger: str) -> bool:
        moved = super().fire(trigger)
        if self.deferred and self.state in ("open", "acknowledged"):
            self.acknowledge()
        return moved

    def relayed(self, symbols: bytes) -> None:
        self.announced = self.taking_part = True
        self.fire("relay")

    def holds_channel(self) -> bool:
        return self.state in ("new", "listening", "contending", "relaying")

    def acknowledge(self) -> None:
        self.deferred, self.taking_part = False, True
        self.role.say("ack", self.band, self.call)
        if self.state != "acknowledged" and self.call["kind"] == "distress_alert":
            self.tell("inform_rescue_centre")  # No. 32.30

    def duration(self, timer: str) -> int:
        time = self._durations[timer]
        return self.role.station.chance.below(time + 1) if timer == "relay_spread" else time

    def was_damaged(self) -> bool:
        return self._damaged

    def must_relay(self) -> bool:
        ship = self.role
        return self.on_hf and not self.call["damaged"] and bool(ship.mmsi and ship.settings.get("auto_relay", True))

    def start_relay(self) -> None:
        """All ships use their main HF band, and a whole attempt, so that the others are sure to hear it and desist."""
        from tocsin_firmware.gmdss.transmitter import DISTRESS, Job

        ship = self.role
        band = next(band for band in ship.bands if band[0] == "h")
        relay = copy_of(self.call, "distress_relay")
        relay["address"] = ship.coast()
        calls = [(band, ship.symbols(relay, band))] * CALLS_IN_ATTEMPT
        self.job = Job(DISTRESS, calls, self._relaying, lambda: self.fire("sent"))
        self.job.spread = self._durations["relay_spread"]  # or all who waited would start together
        ship.transmitter().add(self.job)

    def _relaying(self, band: str) -> None:
        if not self.taking_part:
            self.taking_part = True
            self.tell("distress_relayed", band=band, to=self.role.coast())

    def stop_relay(self) -> None:
        self.stop_job()

    def show_unanswered(self) -> None:
        self.tell("distress_unanswered")

    def show_ack(self) -> None:
        if self.last_sender:
            self.tell("ack_heard", by=self.last_sender)


class Ship(Watchkeeper):
    def __init__(self, station: "Station") -> None:
        super().__init__(station)
        self.own: Casualty | None = None
        self.coastal: bool = self.settings.get("coastal", True)
        self.tune("bridge", self.table.BRIDGE, self.table.BRIDGE)  # No. 31.18
        saved = self.saved("distress")
        if saved and self.mmsi and all(band in self.bands for band in saved[2] + saved[3]):
            self.casualty().declare(*saved)

    def casualty(self) -> "Casualty":
        if not self.own:
            from tocsin_firmware.gmdss.casualty import Casualty

            self.own = Casualty(self)
        return self.own

    def _in_distress(self) -> bool:
        return self.own is not None and self.own.state != "safe"

    def own_traffic(self) -> "tuple[dict[str, Any], str] | None":
        return (self.own.call, self.own.band) if self.own and self.own.state == "acknowledged" else None

    def is_engaged(self) -> bool:
        return self._in_distress() or super().is_engaged()

    def finished(self, casualty: "str | None") -> None:
        if casualty == self.mmsi and self.own and self.own.fire("finish"):
            self.report("distress_finished", **shown(self.own.call))
        super().finished(casualty)

    def new_incident(self, call: "dict[str, Any]", band: str) -> Incident:
        return Bystander(self, call, band)

    def receive_distress(self, call: "dict[str, Any]", symbols: bytes, band: str, for_us: bool) -> None:
        if not self.mmsi or call["casualty"] != self.mmsi:
            super().receive_distress(call, symbols, band, for_us)
        elif for_us:
            self.casualty().hear(call, band)

    def is_silenced(self, hertz: int, alerted: bool = False) -> bool:
        return not self._in_distress() and super().is_silenced(hertz, alerted)

    def switching_off(self) -> None:
        if self.own:
            self.own.switching_off()


overlay.commands(Ship, "distress cancel ack coastal")
