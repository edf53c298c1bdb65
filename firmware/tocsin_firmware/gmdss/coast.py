"""A coast station: it routes each alert to the rescue centre, and acknowledges it (Nos. 32.26, 32.27)."""

import binascii

from tocsin_firmware import console
from tocsin_firmware.console import BadLine
from tocsin_firmware.generated import gmdss_incident
from tocsin_firmware.gmdss.incident import Incident, copy_of
from tocsin_firmware.gmdss.traffic import named
from tocsin_firmware.gmdss.transmitter import DISTRESS, Job
from tocsin_firmware.gmdss.watchkeeper import Watchkeeper
from tocsin_firmware.link import DSC

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.station import Station


class CoastIncident(Incident):
    role: "Coast"

    def __init__(self, coast: "Coast", call: "dict[str, Any]", band: str) -> None:
        super().__init__(coast, gmdss_incident, call, band)
        self.taking_part = True
        self.symbols = b""
        self.authorised = False  # the operator has said `ack`, which holds for repeats too
        self._routed = False
        self._direct = False  # the alert itself was heard
        self._alert_band: str | None = None  # where an alert waits for its answer
        self._relay: list[str] | None = None  # the band and address for the answer to a relay

    def hear(self, call: "dict[str, Any]", symbols: bytes, band: str, for_us: bool) -> None:
        kind, sender = call["kind"], call["sender"] or ""
        if call is self.call:
            self.symbols = symbols
        if for_us:
            if not self.announced:
                self.band = band
            self.announce()
            self._route()
        if kind == "distress_alert" and call["nature"] == "epirb" and self.state == "acknowledged":
            self.fire("ack")  # it cannot hear, so one answer is enough, for the ships that wait
        elif kind == "distress_alert":
            self._direct = True
            self._alert_band = self._alert_band or band
            self.fire("called")
        elif kind == "distress_relay" and for_us:
            self._relay = [band, sender if call["format"] == "individual" and "?" not in sender else ""]
            self.fire("called")
        elif kind == "distress_ack" and sender[:2] == "00":
            if self.state not in ("acknowledged", "dormant"):
                self.tell("ack_heard", by=sender)
            self._alert_band = None
            if not self._relay or self.state == "new":
                self.fire("ack")
        elif self.state == "new":
            self.fire("called" if for_us else "close")

    def announce(self, loud: bool = True) -> None:
        if not self.announced:
            super().announce()
            self.tell("rescue_notified")

    def _route(self) -> None:
        """A damaged call waits until the attempt is over, in case a better copy comes."""
        if not self._routed and self.symbols and (self.state in ("open", "answering") or not self.call["damaged"]):
            self._routed = True
            if self.role.has("rescue"):
                self.role.send("rescue", DSC, self.symbols)

    def fire(self, trigger: str) -> bool:
        moved = super().fire(trigger)
        if trigger == "timeout":
            self._route()
        return moved

    def relayed(self, symbols: bytes) -> None:
        if self.state == "new":  # learnt of by other means, so no one waits for an answer
            self.symbols, self.announced = symbols, True
            self.tell("rescue_notified")
            self._route()
            self.fire("ack")

    def record(self) -> "list[Any]":
        symbols = binascii.hexlify(self.symbols).decode()
        return [symbols, self.band, self.state, self.authorised, self._direct, self._alert_band, self._relay]

    def restore(self, symbols: bytes, record: "list[Any]") -> None:
        self.symbols = symbols
        state, self.authorised, self._direct, self._alert_band, self._relay = record[2:]
        self.announced = self._routed = True
        answered = state in ("acknowledged", "dormant")
        self.tell("incident_restored", acknowledged=answered)
        self.role.follow(self.band, self.call["mode"])
        if not answered:
            self.role.sound("distress")
        self.fire("ack" if answered else "called")
        if state == "dormant":
            self.disarm()
            self.fire("timeout")

    def holds_channel(self) -> bool:
        return self._direct and not self.call["damaged"] and self.state in ("holding", "open", "answering")

    def duration(self, timer: str) -> int:
        return self._durations["hold_vhf" if timer == "hold_mf" and self.band == "vhf" else timer]

    def may_answer(self) -> bool:
        if self.authorised:
            return True
        wanted = self._direct or bool(self._relay and self._relay[1])
        return wanted and not self.call["damaged"] and bool(self.role.mmsi and self.role.settings.get("auto_ack"))

    def reopen(self) -> None:
        self.announced = self.authorised = self._routed = False
        self.announce()
        self._route()

    def answers(self) -> "list[tuple[str, bytes]]":
        """Each goes where the call came from. With none owed, the casualty is answered, in case it can hear us."""
        calls = []
        if self._alert_band or not self._relay:
            band = self._alert_band or self.band
            kind = "distress_ack" if self.call["casualty"] else "distress_relay_ack"
            calls.append((band, self.role.symbols(copy_of(self.call, kind), band)))
        if self._relay:
            answer = copy_of(self.call, "distress_relay_ack")
            band, answer["address"] = self._relay
            calls.append((band, self.role.symbols(answer, band)))
        return calls

    def start_answer(self) -> None:
        self.authorised = True
        self.job = self.role.transmitter().add(Job(DISTRESS, self.answers(), self._answering, self._answered))

    def _answering(self, band: str) -> None:
        self.tell("ack_sent", band=band)

    def _answered(self) -> None:
        if self._alert_band and self.call["nature"] != "epirb":
            self.role.say("ack", self._alert_band, self.call)
        self._alert_band = self._relay = None
        self.fire("sent")

    def stop_answer(self) -> None:
        self.stop_job()


class Coast(Watchkeeper):
    ashore = True
    capacity = 32

    def __init__(self, station: "Station") -> None:
        super().__init__(station)
        self._restoring = True
        for record in self.saved("incidents") or ():
            symbols = binascii.unhexlify(record[0])
            call = self.codec.decode(symbols)
            bands = [record[1], record[5] or record[1], (record[6] or record[1:])[0]]
            if call and all(band in self.bands for band in bands):
                incident: Any = self.open(call, record[1])
                incident.restore(symbols, record)
        self._restoring = False

    def new_incident(self, call: "dict[str, Any]", band: str) -> Incident:
        return CoastIncident(self, call, band)

    def incidents_changed(self) -> None:
        super().incidents_changed()
        incidents: Any = self.incidents
        if not self._restoring and (incidents or self.saved("incidents")):
            self.save("incidents", [incident.record() for incident in incidents if incident.announced], True)

    def cancelled(self, call: "dict[str, Any]") -> None:
        for incident in self.about(call["casualty"])[:1]:
            incident.tell("rescue_stood_down")
        super().cancelled(call)

    def is_silenced(self, hertz: int, alerted: bool = False) -> bool:
        return alerted

    def do_cancel(self, words: "list[str]") -> None:
        if [console.lower(word) for word in words] != ["urgency"]:
            raise BadLine("usage: cancel urgency (only the ship can cancel its alert; finish closes an incident)")
        self.calling().cancel_urgency()

    def do_ack(self, words: "list[str]") -> None:
        """With no MMSI, the casualty that has waited longest."""
        everyone = [console.lower(word) for word in words] == ["all"]
        found: Any = named(self, [] if everyone else words, "ack [MMSI|all]")
        waiting = [each for each in found if not each.authorised and each.state in ("holding", "open")]
        readable = [each for each in waiting if "?" not in (each.call["casualty"] or "")]
        casualty = (readable or waiting or found[-1:])[0].call["casualty"]
        if "?" in (casualty or ""):
            raise BadLine(f"the MMSI {casualty} is damaged: call by voice, or wait for the next alert")
        chosen: Any = [each for each in readable if everyone or each.call["casualty"] == casualty]
        chosen = chosen or self.about(casualty)[-1:]
        for incident in chosen:
            incident.answers()  # refuses a station with no MMSI
            incident.authorised = True
            if not incident.fire("answer"):
                incident.tell("ack_deferred")
