"""The state of fixed equipment and links, with alarms (APCO Project 16A, 3.4.4 and 3.4.5)."""

from tocsin._console.roster import COAST_ROLES, Roster
from tocsin._console.rows import Element, Health
from tocsin._console.tables import Tables
from tocsin._report.figures import Event

_FIXED = ("controller", "repeater", "receiver", "tester", "dispatcher", "gateway", "navtex_transmitter", *COAST_ROLES)
_REASONS = {
    "no_answer": "its repeater does not answer",
    "interference": "interference",
    "test_failed": "it failed the test call",
    "reported": "units cannot use it",
    "switched_off": "taken out of service",
}


class Equipment:
    def __init__(self, tables: Tables, roster: Roster) -> None:
        self._roster = roster
        self._named: dict[str, Element] = {}
        self.elements = tables.add("equipment", Element)
        for number in range(1, len(roster.site.get("channels", ())) + 1):
            self.set(f"Channel {number}", "channel")
        self._fixed = set(roster.with_role(*_FIXED))
        for name in roster.with_role(*_FIXED):
            self.set(name, "station")
        for plan in roster.units.values():
            if plan.role == "dispatcher":
                self.set(f"Line to {plan.name}", "link")

    def set(self, name: str, kind: str, health: Health = "working", why: str | None = None, at: int = 0) -> None:
        """An alarm outlasts its failure, so that a short one is not missed."""
        element = self._named.get(f"{kind} {name}")
        if element is None:
            element = self._named[f"{kind} {name}"] = Element(len(self._named) + 1, name, kind)
            self.elements.put(element.id, element)
        if health != element.health:
            self.elements.change(element.id, health=health, since=at, alarm=element.alarm or health == "failed")
        self.elements.change(element.id, reason=why)

    def notice(self, event: Event) -> None:
        name, station, at = event["event"], event["station"], event["at"]
        if station == self._roster.authority:
            self._from_controller(event)
        if name in ("console_lost", "console_restored"):
            self._report(f"Cable to {station}", "link", name == "console_lost", event.get("reason"), at)
        elif name in ("controller_lost", "controller_restored") and not self._roster.controller:
            self._report(f"Line to {station}", "link", name == "controller_lost", "the controller is silent", at)
        elif name == "self_test":
            for link in event["links"]:
                self._report(f"{station} {link['link']}", "link", not link["ok"], link["problem"], at)
        elif name == "link_restored" or (name == "error" and event.get("down")):
            self._report(f"{station} {event['link']}", "link", name == "error", event.get("message"), at)
        elif station not in self._fixed:
            return
        elif name in ("power_cut", "power_restored"):
            self._report(station, "station", name == "power_cut", "no power", at)
        elif name == "power":
            self._report(station, "station", not event["on"], "switched off", at)
        elif name == "crash":
            self._report(station, "station", True, "crashed", at)
            self._report(station, "station", False, None, at)  # a board restarts by itself

    def _report(self, name: str, kind: str, failed: bool, why: str | None, at: int) -> None:
        self.set(name, kind, "failed" if failed else "working", why if failed else None, at)

    def _from_controller(self, event: Event) -> None:
        name, at = event["event"], event["at"]
        if name == "channel_failed":
            reason = str(event.get("reason"))
            health: Health = "off" if reason == "switched_off" else "failed"
            self.set(f"Channel {event['channel']}", "channel", health, _REASONS.get(reason, reason), at)
        elif name == "channel_restored":
            self.set(f"Channel {event['channel']}", "channel", at=at)
        elif name in ("position_failed", "position_restored"):
            line = f"Line to {self._roster.cast.unit('', event['position'])}"
            self._report(line, "link", name == "position_failed", "the position does not answer", at)
        elif name == "site_started":
            for element in self.elements:
                if element.kind == "channel" or element.name.startswith("Line to "):
                    self.set(element.name, element.kind, at=at)
        elif name == "state" and "control" in event:
            off = event["changes"]["channels"]
            for number, state in enumerate(event["channels"], 1):
                known = self._named.get(f"channel Channel {number}")
                if known and (state == "failed") != (known.health != "working"):
                    reason = "switched_off" if off.get(str(number), {}).get("off") else "failed"
                    told = "channel_failed" if state == "failed" else "channel_restored"
                    self._from_controller({"event": told, "at": at, "channel": number, "reason": reason})
