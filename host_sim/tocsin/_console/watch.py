"""The watch at sea, as the coast stations tell it: distress incidents, words to speak and NAVTEX."""

from collections.abc import Mapping
from typing import Any

from tocsin._console.roster import COAST_ROLES, Roster
from tocsin._console.rows import Incident, Navtex, Vessel, Words
from tocsin._console.tables import Tables
from tocsin._geo import KM_PER_NM, Position, bearing, distance_km
from tocsin._quantities import format_frequency, format_position
from tocsin._report.figures import Event

_MOST_PLOTTED = 300
_PLOTTED_FROM = 8  # coast stations


class Watch:
    """`on_NAME` takes the event NAME from a coast station."""

    def __init__(self, tables: Tables, roster: Roster) -> None:
        self._roster = roster
        self.incidents = tables.add("incidents", Incident)
        self.words = tables.add("words", Words, 12)
        self.vessels = tables.add("vessels", Vessel)
        self.navtex = tables.add("navtex", Navtex, 100)
        self.coasts = {name: roster.plans[name].position for name in roster.with_role(*COAST_ROLES)}
        self._listed: dict[str, set[int]] = {}  # so far, in each station's answer to `incidents`

    def notice(self, event: Event) -> None:
        if event["station"] in self.coasts and (handler := getattr(self, f"on_{event['event']}", None)):
            handler(event)
        elif event["event"].startswith("navtex_"):
            self._on_navtex(event)

    def plot(self, ships: Mapping[str, Position]) -> None:
        coasts = [name for name, place in self.coasts.items() if place][:_PLOTTED_FROM]
        for name, place in list(ships.items())[:_MOST_PLOTTED]:
            if not self.vessels.get(name):
                self.vessels.put(name, Vessel(name))
            self.vessels.change(name, fixes={coast: self._fix(coast, place) for coast in coasts})

    def _fix(self, coast: str, place: Position) -> list[float]:
        here = self.coasts[coast]
        return [round(distance_km(here, place) / KM_PER_NM, 1), round(bearing(here, place), 1)] if here else []

    def _at(self, event: Event) -> list[Incident]:
        return [incident for incident in self.incidents if incident.station == event["station"]]

    def _find(self, event: Event) -> Incident | None:
        return next((each for each in self._at(event) if each.casualty == event.get("casualty")), None)

    def _describe(self, event: Event, known: Incident | None = None, **fields: Any) -> Incident:
        casualty, lat, lon = event.get("casualty"), event.get("lat"), event.get("lon")
        incident = known or self._find(event)
        if incident is None:
            incident = self.incidents.put(
                event["serial"], Incident(event["serial"], event["station"], casualty, event["at"])
            )
        fields |= {"casualty": casualty, "name": self._roster.cast.vessel(casualty), "lat": lat, "lon": lon}
        fields |= {"nature": event.get("nature"), "band": event.get("band"), "damaged": bool(event.get("damaged"))}
        fields |= dict.fromkeys(("position", "range_nm", "bearing"))
        if lat is not None and lon is not None:
            fields["position"] = format_position(lat, lon)
            fields |= dict(zip(("range_nm", "bearing"), self._fix(event["station"], (lat, lon)), strict=False))
        self.incidents.change(incident.id, **fields)
        return incident

    def on_distress_received(self, event: Event) -> None:
        answers_itself = self._roster.plans[event["station"]].role == "coast_earth"
        self._describe(event, seen=False, acknowledged=answers_itself)

    def on_distress_updated(self, event: Event) -> None:
        """A sound copy may correct the MMSI of a damaged one."""
        self._describe(event, self._find(event) or next((each for each in self._at(event) if each.damaged), None))

    def on_incident_restored(self, event: Event) -> None:
        self._describe(event, acknowledged=bool(event.get("acknowledged", True)))

    def on_incident(self, event: Event) -> None:
        incident = self._describe(event, acknowledged=bool(event.get("acknowledged")))
        self._listed.setdefault(event["station"], set()).add(incident.id)

    def on_incidents(self, event: Event) -> None:
        """One that the station no longer has stays until somebody here has seen it."""
        listed = self._listed.pop(event["station"], set())
        for incident in self._at(event):
            if incident.id not in listed and incident.seen:
                self.incidents.drop(incident.id)

    def on_ack_sent(self, event: Event) -> None:
        if incident := self._find(event):
            self.incidents.change(incident.id, acknowledged=True)

    on_ack_heard = on_ack_sent

    def on_distress_relayed(self, event: Event) -> None:
        known = self._find(event) or self._describe(event, seen=True, acknowledged=True)
        self.incidents.change(known.id, relayed=True)

    def on_silence_imposed(self, event: Event) -> None:
        for incident in self._at(event):
            if incident.band == event.get("band"):
                self.incidents.change(incident.id, silence=True)

    def on_distress_finished(self, event: Event) -> None:
        if incident := self._find(event):
            self.incidents.drop(incident.id)

    on_distress_cancelled = on_distress_finished

    def on_speak(self, event: Event) -> None:
        frequency = format_frequency(event["frequency"]) if event.get("frequency") else None
        self.words.put(
            event["serial"], Words(event["serial"], event["at"], event["station"], event["words"], frequency)
        )

    def _on_navtex(self, event: Event) -> None:
        name, identity = event["event"], event["id"]
        known = self.navtex.get(identity)
        if name == "navtex_message":
            self.navtex.put(identity, Navtex(identity, event["at"], "received", event.get("subject"), event["text"]))
        elif name == "navtex_queued":
            self.navtex.put(identity, Navtex(identity, event["at"], "queued"))
        elif name == "navtex_sent" and known and known.state == "queued":
            self.navtex.change(identity, state="sent")
        elif name == "navtex_withdrawn":
            self.navtex.drop(identity)
