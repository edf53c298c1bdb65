"""Finding the control channel, registering, noticing its loss, and conventional working."""

from tocsin_firmware.generated import trunk_service
from tocsin_firmware.p25.bandplan import frequencies
from tocsin_firmware.ticks import diff
from tocsin_firmware.timer import Machine, Timer
from tocsin_firmware.trunk.air import GROUP
from tocsin_firmware.trunk.unit.outbox import BACKGROUND

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.trunk.unit.mobile import Mobile


class Service(Machine):
    def __init__(self, unit: "Mobile") -> None:
        super().__init__(unit, trunk_service, unit.timers)
        self._unit = unit
        self._station = unit.station
        self._channels: list[list[int]] = unit.system["channels"]
        self._dwell = Timer(unit, self.hunt)
        self._period = unit.timers["beacon"] * (2 if unit.system["kit"] else 1)
        self._plans: dict[int, dict[str, Any]] = {}  # by identifier, so 16 at most
        self._status: dict[str, Any] | None = None  # a site's broadcast that waits for its band plan
        self._site: tuple[int, int, int] | None = None
        self._told = ""
        self._lingered = False
        self._epoch = -1
        self._turn = 0
        self.control = 1  # the channel that it is on, or is trying
        self.heard_at = unit.station.now
        self.registered = False
        self.wants_plan = False
        self.fixed: list[int] | None = None  # the frequencies of conventional working chosen by the user

    def has_control(self) -> bool:
        return self.state in ("in_service", "registering")

    def is_direct(self) -> bool:
        return self.state in ("failsoft", "probing", "conventional")

    def frequencies(self, channel: int) -> "tuple[int, int] | None":
        """Down and up. None until the band plan that explains the number has been heard."""
        if 0 < channel <= len(self._channels):
            down, up = self._channels[channel - 1]
            return down, up
        return self._planned(channel)

    def _planned(self, channel: int) -> "tuple[int, int] | None":
        plan = self._plans.get(channel >> 12)
        if not plan:
            if not self.wants_plan:
                self.wants_plan = True
                self._unit.refilter()
            return None
        down, up = frequencies(plan, channel)
        return (down, up) if min(down, up) > 0 else None

    def home(self) -> "list[int]":
        """The frequencies to be on outside a trunked call."""
        if self.state == "conventional" and self.fixed:
            return self.fixed
        if self.state == "failsoft":  # 2.6.33: each group has its channel
            return self._channels[1 + self._unit.group % (len(self._channels) - 1)]
        return self._channels[self.control - 1]

    # What the site says.

    def note_site(self) -> None:
        """Control blocks were heard. A hunt stays for a while, since the broadcast that it needs may be rare."""
        self.heard_at = self._station.now
        if self._dwell.running and not self._lingered:
            self._lingered = True
            self._dwell.start(10 * self._period)

    def on_broadcast(self, message: "dict[str, Any]") -> None:
        name = message["name"]
        if name == "RFSS_STS_BCST" and self._unit.air.guard:
            self._unit.air.guard.broadcast_at = self._station.now
        if name == "TOC_SITE":
            self._unit.outbox.heed(message["window"])
            if self.state == "registering":
                self._epoch = message["epoch"]
                self._unit.outbox.advise(message["window"], self._period)
        elif self.state != "in_service" or self.wants_plan:
            if "iden" in message:
                self._plans[message["iden"]] = message
                self.wants_plan = False
                self._unit.refilter()
            elif name == "RFSS_STS_BCST":
                self._status = message
                if message["system"] == self._unit.system["id"] and not message["class"] & 6:
                    if self.state == "failsoft":
                        self.control = self._channels.index(self.home()) + 1
                    self.fire("found")
            if self._status:
                self._identify(self._status)

    def _identify(self, status: "dict[str, Any]") -> None:
        own = status["system"] == self._unit.system["id"]
        pair = (self.frequencies if own else self._planned)(status["channel"])
        if pair:
            self._status = None
            site = (status["system"], status["site"], pair[0])
            if site != self._site:
                self._site = site
                self._unit.report("site_found", system=site[0], site=site[1], control_hz=site[2])

    def on_restart(self, epoch: int) -> None:
        known, self._epoch = self._epoch, epoch
        if epoch != known and self.state == "in_service":
            self._unit.report("in_service", group=self._unit.group)
            self._unit.call.restate()

    def on_move(self, channel: int) -> None:
        if 0 < channel <= len(self._channels) and self.has_control():
            self.control = channel
            self._unit.retune()

    # The chart's guards and actions.

    def duration(self, timer: str) -> int:
        if timer == "beacon":
            return self._period + 3 * int(self._unit.system["reply_ms"]) + int(self._unit.system["retune_ms"])
        if timer == "contact" and self.has_control():
            return max(1, self._durations[timer] - 1 - self._silence())  # the last step is apart: see `watch`
        return self._durations[timer]

    def _silence(self) -> int:
        station = self._station
        if self._unit.call.pair:
            self.heard_at = station.now
        elif station.last_outbound and not self._unit.air.guard:
            heard = station.last_outbound("radio")
            if heard is not None and diff(heard, self.heard_at) > 0:
                self.heard_at = heard
        return diff(station.now, self.heard_at)

    def has_contact(self) -> bool:
        return self._silence() < self._durations["contact"]

    def has_waited(self) -> bool:
        return self.state != "registering" or self._told == "failsoft"

    def is_registered(self) -> bool:
        return self.registered and not self._unit.locked  # a locked unit asks whether it still is

    def is_in_call(self) -> bool:
        return self._unit.call.state != "idle"

    def watch(self) -> None:
        """A host may watch for it, up to the last millisecond. The timer that ends contact starts then either way."""
        vouch = self._station.vouch
        if not vouch or self._unit.air.guard or not vouch("radio", self._durations["contact"] - 1, self._resume):
            self.arm("contact")

    def _resume(self) -> None:
        if self.has_control() and not self._timeout.running:
            self.arm("contact")

    def hunt(self) -> None:
        self.try_next()
        self._lingered = False
        self._dwell.start(self.duration("beacon"))

    def try_next(self) -> None:
        """The first channels in turn, in the order in which the controller takes them (2.6.23)."""
        self.control = 1 + self._turn % self._unit.system["control_channels"]
        self._turn += 1
        self._unit.refilter()
        self._unit.retune()

    def register(self) -> None:
        unit = self._unit
        self._arrive()
        fields = {"emergency": int(unit.latched == 1), "capabilities": 0, "lra": 0, "group": unit.group}
        unit.outbox.post(BACKGROUND, "register", "LOC_REG_REQ", fields)

    def settle(self) -> None:
        self.registered = True
        self._arrive()
        self._tell("in_service", group=self._unit.group)

    def _arrive(self) -> None:
        unit = self._unit
        self._dwell.stop()
        self._turn = self.control % unit.system["control_channels"]
        if unit.call.direct:
            unit.call.fire("drop")
        if unit.alarm and unit.call.state == "idle" and not unit.locked:  # the site will answer it with a grant
            unit.call.wanted = GROUP | unit.alarm[0]
            unit.call.fire("alarm")
        unit.refilter()
        unit.retune()
        unit.outbox.resume(0 if self._told in ("", "in_service") else 32)

    def lose(self) -> None:
        self._tell("out_of_range")

    def park(self) -> None:
        self._dwell.stop()
        if self._told != self.state:
            self._unit.call.abandon()
        self._unit.refilter()
        self._unit.retune()
        self._tell(self.state, frequency_hz=self.home()[0])

    def _tell(self, event: str, **fields: int) -> None:
        if event != self._told:
            self._told = event
            self._unit.report(event, **fields)

    def forget(self) -> None:
        """The user has changed the mode, which is to be reported even if its name is the same."""
        self._told = ""
        self._turn = self.control - 1
