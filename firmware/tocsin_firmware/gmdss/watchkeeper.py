"""What a ship and a coast station have in common: the DSC watch and the incidents."""

from tocsin_firmware.console import BadLine
from tocsin_firmware.dsc import area
from tocsin_firmware.dsc.calls import Codec
from tocsin_firmware.generated import gmdss_frequencies, gmdss_timers
from tocsin_firmware.gmdss import overlay
from tocsin_firmware.gmdss.position import Position
from tocsin_firmware.gmdss.sea import SeaRole, first, shown
from tocsin_firmware.link import DSC, PRINTING

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.gmdss.calling import Calling
    from tocsin_firmware.gmdss.incident import Incident
    from tocsin_firmware.gmdss.plotter import Plotter
    from tocsin_firmware.gmdss.printing import Teleprinter
    from tocsin_firmware.gmdss.transmitter import Transmitter
    from tocsin_firmware.link import Frame
    from tocsin_firmware.station import Station

ALL_COAST_STATIONS = "009990000"


class Watchkeeper(SeaRole):
    """The first of the bands is watched on the link "radio", and each other on a link that has the band's name."""

    capacity = 8  # incidents; when full, the oldest that needs nothing more gives way, or else the oldest

    def __init__(self, station: "Station") -> None:
        super().__init__(station)
        settings = self.settings
        self.mmsi: str | None = settings.get("mmsi")
        self.times = self.durations(gmdss_timers)
        self.table = station.engine(gmdss_frequencies)
        self.codec = Codec(station.engine)
        wanted = settings.get("bands", ["vhf"])
        self.bands = wanted[:1] + [band for band in wanted[1:] if self.has(band)]
        self.incidents: list[Incident] = []
        self.position = Position(self)
        self.busy: list[str] = []  # the bands that have a carrier
        self.operated.append(self.position)
        self.watching = 0  # the frequency on which the telephone would transmit
        self.keyed = False
        self.gives_position: bool = settings.get("position_replies", True)
        self.writes_nmea: bool = settings.get("nmea", False)
        self._transmitter: Transmitter | None = None
        self._calling: Calling | None = None
        self._plotter: Plotter | None = None
        self._teleprinter: Teleprinter | None = None
        for band in self.bands:
            hertz = self.table.BANDS[band][0]
            self.tune(self.link_of(band), hertz, hertz)
            self._tune_routine(band + "_routine", not self.ashore)
        self.watch(self.table.BANDS[self.bands[0]][1], quietly=True)
        self.tune("telex", self.printing_home(), self.printing_home())

    # Links.

    def printing_home(self) -> int:
        return int(first([self.table.BANDS[band][2] for band in self.bands if band != "vhf"], 0))

    def link_of(self, band: str) -> str:
        return "radio" if band == self.bands[0] else band

    def _band_of(self, link: str) -> str:
        return self.bands[0] if link == "radio" else link

    def _tune_routine(self, link: str, to_coast: bool) -> None:
        if link in self.table.ROUTINE:
            ship, coast = self.table.ROUTINE[link]
            self.tune(link, ship if self.ashore else coast, ship if to_coast else coast)

    def aim(self, band: str, symbols: bytes) -> str:
        """The link for a call. A ship calls a coast station on the paired frequency, and other ships on their own."""
        if not self.ashore:
            self._tune_routine(band, symbols[2] == 0)
        return self.link_of(band)

    def carrier(self, link: str, busy: bool) -> None:
        band = self._band_of(link)
        self.busy = [other for other in self.busy if other != band] + [band] * busy
        if self._transmitter:
            self._transmitter.carrier(band, busy)

    def done(self, link: str) -> None:
        if self._transmitter:
            self._transmitter.done(self._band_of(link))

    def watch(self, transmit_hz: int, receive_hz: int = 0, quietly: bool = False) -> None:
        if transmit_hz != self.watching:
            self.unkey()
            self.watching = transmit_hz
            self.tune("voice", receive_hz or transmit_hz, transmit_hz)
            if not quietly:
                self.report("watch", frequency=receive_hz or transmit_hz, mode="voice")

    def follow(self, band: str, mode: "str | None") -> None:
        """Set watch on a band's distress traffic frequencies (Nos. 32.37, 32.38)."""
        _, voice, printing = self.table.BANDS[band]
        self.watch(voice)
        if self.prints(band, mode):
            self.teleprinter().watch(printing)

    def prints(self, band: str, mode: "str | None") -> bool:
        return mode == "fec" and band != "vhf" and self.has("telex")

    def unkey(self) -> None:
        if self.keyed:
            self.keyed = False
            self.report("ptt", on=False, frequency=self.watching)

    # Calls.

    def symbols(self, call: "dict[str, Any]", band: str) -> bytes:
        """A call of ours. Nothing is sent without an identity (No. 32.10)."""
        if not self.mmsi:
            raise BadLine("this station has no MMSI, so it may not transmit")
        call["sender"] = self.mmsi
        try:
            return self.codec.encode(call, band)
        except ValueError as error:
            raise BadLine(str(error))

    def heard(self, link: str, frame: "Frame", strength: int) -> None:
        band = self._band_of(link)
        if frame.kind == PRINTING and link == "telex":
            self.teleprinter().listener.heard(frame.payload)
        elif frame.kind == DSC and (band in self.bands or band in self.table.ROUTINE):
            if frame.messages is None:
                frame.messages = [self.codec.decode(frame.payload)]
            if frame.messages[0]:
                self.receive(frame.messages[0], frame.payload, band)

    def receive(self, call: "dict[str, Any]", symbols: bytes, band: str, from_radio: bool = False) -> None:
        """A call from the air or, as sentences, from another radio, which has checked the address."""
        if self.mmsi and call["sender"] == self.mmsi:
            return
        for_us = from_radio or self._is_for_us(call)
        if for_us and self.writes_nmea and not (call["damaged"] or from_radio):
            self.plotter().write(symbols)
        if "nature" in call:
            self.receive_distress(call, symbols, band.split("_")[0], for_us)
        elif for_us:
            self.calling().receive(call, band, from_radio)

    def sentence(self, fields: "list[str]") -> None:
        if fields[0] in ("DSC", "DSE"):
            self.plotter().read(fields)

    def coast(self) -> str:
        """Where a ship's relays go."""
        return self.settings.get("coast") or ALL_COAST_STATIONS

    def _is_for_us(self, call: "dict[str, Any]") -> bool:
        if call["format"] == "area":
            place = self.position.place
            return not (place and call["area"]) or area.contains(call["area"], place)
        if "address" not in call:
            return True
        ours = [self.mmsi] + self.settings.get("groups", [])
        if self.ashore and self.mmsi:
            ours += [self.mmsi[:5] + "0000", ALL_COAST_STATIONS]
        return call["address"] is not None and call["address"] in ours

    def receive_distress(self, call: "dict[str, Any]", symbols: bytes, band: str, for_us: bool) -> None:
        if call["kind"] == "distress_alert":
            self.cease(band)
        if call["kind"] == "distress_cancel" and not call["damaged"]:
            self.cancelled(call)
            return
        known = [incident for incident in self.incidents if incident.matches(call)]
        if call["damaged"] and (known or not for_us or call["kind"] not in ("distress_alert", "distress_relay")):
            if for_us:
                self.report("call_received", band=band, category="distress", **shown(call))
            return
        incident = known[0] if known else self.open(call, band)
        incident.learn(call)
        incident.hear(call, symbols, band, for_us)

    def cease(self, band: str) -> None:
        """An alert stops whatever could interfere with its traffic (No. 32.4)."""
        _, voice, printing = self.table.BANDS[band]
        if self.is_silenced(voice, True):
            if self.watching == voice:
                self.unkey()
            if self._teleprinter:
                self._teleprinter.cease(printing)

    def cancelled(self, call: "dict[str, Any]") -> None:
        for incident in self.about(call["casualty"]):
            if incident.announced:
                incident.tell("distress_cancelled")
            incident.fire("close")

    # Incidents.

    def new_incident(self, call: "dict[str, Any]", band: str) -> "Incident":
        raise NotImplementedError

    def open(self, call: "dict[str, Any]", band: str) -> "Incident":
        if len(self.incidents) >= self.settings.get("incidents", self.capacity):
            settled = [old for old in self.incidents if old.call["damaged"] or not old.holds_channel()]
            oldest = (settled or self.incidents)[0]
            oldest.tell("incident_dropped")
            oldest.fire("close")
        self.incidents.append(self.new_incident(call, band))
        return self.incidents[-1]

    def about(self, casualty: "str | None") -> "list[Incident]":
        return [incident for incident in self.incidents if incident.call["casualty"] == casualty]

    def incidents_changed(self) -> None:
        if self._transmitter:
            self._transmitter.review()

    def own_traffic(self) -> "tuple[dict[str, Any], str] | None":
        """The call and band of this station's own distress, once it has been acknowledged."""
        return None

    def is_engaged(self) -> bool:
        return any(incident.announced for incident in self.incidents)

    def finished(self, casualty: "str | None") -> None:
        """Normal working may be resumed (No. 32.51)."""
        for incident in self.about(casualty):
            incident.tell("distress_finished")
            incident.fire("close")

    def must_keep_quiet(self, band: str) -> bool:
        return any(incident.band == band and incident.holds_channel() for incident in self.incidents)

    def is_silenced(self, hertz: int, alerted: bool = False) -> bool:
        """Whether distress traffic in which we have no part is on a frequency (No. 32.49)."""
        there = [each for each in self.incidents if each.announced and hertz in self.table.BANDS[each.band][1:]]
        return bool(there or alerted) and not any(incident.taking_part for incident in there)

    # The parts that are imported when first used.

    def transmitter(self) -> "Transmitter":
        if not self._transmitter:
            from tocsin_firmware.gmdss.transmitter import Transmitter

            self._transmitter = Transmitter(self)
        return self._transmitter

    def calling(self) -> "Calling":
        if not self._calling:
            from tocsin_firmware.gmdss.calling import Calling

            self._calling = Calling(self)
        return self._calling

    def plotter(self) -> "Plotter":
        if not self._plotter:
            from tocsin_firmware.gmdss.plotter import Plotter

            self._plotter = Plotter(self)
        return self._plotter

    def teleprinter(self) -> "Teleprinter":
        if not self.has("telex"):
            raise BadLine("this station has no direct-printing equipment")
        if not self._teleprinter:
            from tocsin_firmware.gmdss.printing import Teleprinter

            self._teleprinter = Teleprinter(self)
        return self._teleprinter

    def say(self, form: str, band: str, call: "dict[str, Any]") -> None:
        """Give the operator the words of a distress message, or print it."""
        from tocsin_firmware.gmdss import words

        words.distress_traffic(self, form, band, call)
        overlay.release()


overlay.commands(Watchkeeper, "relay silence finish resume watch ptt spell incidents print plotter disclose")
overlay.commands(Watchkeeper, "urgency safety call test poll locate accept refuse hangup")
