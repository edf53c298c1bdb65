"""The trunked system as its controller tells it: channels, the queue, units, groups and emergencies."""

from typing import Any

from tocsin._console.roster import Roster
from tocsin._console.rows import Channel, Emergency, Group, Message, Unit, Waiting
from tocsin._console.tables import Tables
from tocsin._report.figures import Event

_MOST_UNITS = 60_000
_SAME_CALL_MS = 10_000
_NO_CALL = dict.fromkeys(("group", "target", "talker", "priority"))
_ALTERABLE: dict[str, dict[str, Any]] = {
    "units": {"priority": None, "locked": False, "regroup": None},
    "groups": {"priority": None, "patch": None, "temporary": False, "agency": None},
}
_ANSWERS = {"check": "Radio check", "query": "Status query", "alert": "Call alert", "lock": "Lock-out change"}


class Dispatch:
    """`on_NAME` takes the event NAME from the authority, and `at_position_NAME` from any dispatch position."""

    def __init__(self, tables: Tables, roster: Roster) -> None:
        self._roster = roster
        self.units = tables.add("units", Unit, _MOST_UNITS)
        self.groups = tables.add("groups", Group)
        self.channels = tables.add("channels", Channel)
        self.queue = tables.add("queue", Waiting)
        self.emergencies = tables.add("emergencies", Emergency)
        self.messages = tables.add("messages", Message, 100)
        for number in roster.units:
            self._unit(number)
        for number in roster.directory.get("groups", ()):
            self._group(int(number))
        for number, (down, up) in enumerate(roster.site.get("channels", ()), 1):
            self.channels.put(number, Channel(number, down, up, "control" if number == 1 else "free"))

    def notice(self, event: Event) -> None:
        station, name = event["station"], event["event"]
        if station == self._roster.authority and (handler := getattr(self, f"on_{name}", None)):
            handler(event)
        if station in self._roster.positions and (handler := getattr(self, f"at_position_{name}", None)):
            handler(event)

    def _unit(self, number: int) -> Unit:
        """A unit that is not in the system file is added when it is first heard of."""
        if known := self.units.get(number):
            return known
        roster, plan = self._roster, self._roster.units.get(number)
        name, role = (plan.name, plan.role) if plan else (f"unit {number:d}", "mobile")
        unit = self.units.put(number, Unit(number, name, role, roster.agency_of(number), roster.has_terminal(number)))
        self._alter("units", number, {})
        return unit

    def _group(self, number: int) -> None:
        if not self.groups.get(number):
            self.groups.put(number, Group(number, self._roster.cast.group("", number)))
            self._alter("groups", number, {})

    def _alter(self, table: str, number: int, changes: dict[str, Any]) -> None:
        values = self._roster.listed(table, number) | changes
        fields = {name: values.get(name) or default for name, default in _ALTERABLE[table].items()}
        (self.units if table == "units" else self.groups).change(number, **fields)

    def _heard(self, event: Event, key: str = "unit", **fields: Any) -> None:
        self.units.change(self._unit(event[key]).id, **{"presence": "present", "heard_at": event["at"]} | fields)

    # Calls.

    def on_call_started(self, event: Event) -> None:
        self._set_channel(event, "call", group=event.get("group"), target=event.get("target"))
        self.on_call_talker(event)

    def on_call_talker(self, event: Event) -> None:
        self.channels.change(event["channel"], talker=event["source"], priority=event.get("priority"))
        self._heard(event, "source")
        group = self.groups.get(event.get("group"))
        served = [group.id, *(group.patch or ())] if group else []
        for waiting in self.queue:
            if waiting.source == event["source"] or waiting.group in served:
                self.queue.drop(waiting.source)

    def on_call_finished(self, event: Event) -> None:
        channel = self.channels.get(event["channel"])
        if channel and channel.state == "call":
            self._set_channel(event, "free")

    on_call_preempted = on_call_finished

    def on_call_queued(self, event: Event) -> None:
        party = event.get("group"), event.get("target")
        self._heard(event, "source")
        self.queue.put(event["source"], Waiting(event["source"], *party, event.get("priority"), event["at"]))

    def on_call_dequeued(self, event: Event) -> None:
        self.queue.drop(event["source"])

    # Channels.

    def _set_channel(self, event: Event, state: str, **fields: Any) -> None:
        usual = {"state": state, "reason": None, "since": event["at"]}
        self.channels.change(event["channel"], **_NO_CALL | usual | fields)

    def on_channel_failed(self, event: Event) -> None:
        self._set_channel(event, "failed", reason=event.get("reason"))

    def on_channel_restored(self, event: Event) -> None:
        self._set_channel(event, "free")

    def on_control_moved(self, event: Event) -> None:
        for channel in self.channels:
            if channel.state == "control":
                self.channels.change(channel.number, state="free")
        self._set_channel(event, "control")

    def on_site_started(self, event: Event) -> None:
        for channel in self.channels:
            self._set_channel(event | {"channel": channel.number}, "control" if channel.number == 1 else "free")
        self._keep_waiting([])

    def on_power_cut(self, event: Event) -> None:
        if self._roster.controller and not event.get("on"):
            for channel in self.channels:
                self._set_channel(event | {"channel": channel.number}, "failed", reason="no_controller")
            self._keep_waiting([])

    on_power = on_power_cut

    def _keep_waiting(self, sources: list[int]) -> None:
        for waiting in self.queue:
            if waiting.source not in sources:
                self.queue.drop(waiting.source)

    def on_state(self, event: Event) -> None:
        """The controller's answer to `show`, which makes up for any events that were missed."""
        if "control" not in event:  # a dispatch position's own state
            return
        for number, told in enumerate(event["channels"], 1):
            state, channel = "call" if told in ("talking", "hanging") else told, self.channels.get(number)
            if channel and channel.state != state:
                self._set_channel(event | {"channel": number}, state)
        self._keep_waiting(event["queue"])
        self.on_emergency_list(event | {"units": event["emergencies"]})
        changes = event["changes"]
        for number in changes["units"]:
            self._unit(int(number))
        for number in changes["groups"]:
            self._group(int(number))
        for unit in self.units:
            if str(unit.id) in changes["units"] or unit.locked or unit.regroup or unit.priority:
                self._alter("units", unit.id, changes["units"].get(str(unit.id), {}))
        for group in self.groups:
            self._alter("groups", group.id, changes["groups"].get(str(group.id), {}))

    # Emergencies.

    def on_emergency(self, event: Event) -> None:
        number, seen = event["unit"], bool(event.get("seen"))
        self._heard(event)
        known = self.emergencies.get(number)
        emergency = Emergency(number, event.get("group"), known.since if known else event["at"])
        emergency.urgent_only, emergency.man_down = event["event"] == "urgent", bool(event.get("man_down"))
        emergency.acknowledged, emergency.acknowledged_by = seen, known.acknowledged_by if known and seen else None
        self.emergencies.put(number, emergency)

    on_urgent = on_emergency

    def on_emergency_seen(self, event: Event) -> None:
        self.emergencies.change(event["unit"], acknowledged=True)

    def on_emergency_cleared(self, event: Event) -> None:
        self.emergencies.drop(event.get("unit"))

    def on_emergency_list(self, event: Event) -> None:
        for emergency in self.emergencies:
            if emergency.unit not in event["units"]:
                self.emergencies.drop(emergency.unit)
        for number in event["units"]:
            if not self.emergencies.get(number):
                self.emergencies.put(number, Emergency(number, self._unit(number).group, event["at"]))

    # Units and groups.

    def on_registered(self, event: Event) -> None:
        self._heard(event, group=event["group"])

    def on_deregistered(self, event: Event) -> None:
        self._heard(event, presence="off")

    def on_status(self, event: Event) -> None:
        self._heard(event, status=event.get("meaning"))

    def on_low_battery(self, event: Event) -> None:
        self._heard(event, low_battery=True)

    def on_answered(self, event: Event) -> None:
        self._heard(event, answer=f"{_asked(event)}: answered")
        if event.get("meaning"):
            self.on_status(event)

    def on_unanswered(self, event: Event) -> None:
        if "unit" in event:
            self.units.change(event["unit"], presence="silent", answer=f"{_asked(event)}: no answer")

    def on_changed(self, event: Event) -> None:
        what, value, group = event["what"], event.get("value"), event.get("group")
        if "unit" in event and what in _ALTERABLE["units"]:
            self.units.change(self._unit(event["unit"]).id, **{what: value or _ALTERABLE["units"][what]})
        elif what == "priority":
            self.groups.change(group, priority=value)
        elif what in ("patch", "unpatch"):
            for member in event["value"]:
                self.groups.change(member, patch=value if what == "patch" else None)
        elif what == "create":
            self._group(event["group"])
            self.groups.change(group, temporary=True, agency=self._roster.agency_served(event.get("by")))
            for member in event["value"]:
                self.units.change(self._unit(member).id, regroup=group)
        elif what == "dissolve":
            self.groups.drop(group)
            for other in self.groups:
                if group in (other.patch or ()):
                    self.groups.change(other.id, patch=None)
            for unit in self.units:
                if unit.regroup == group:
                    self.units.change(unit.id, regroup=None)

    # Messages.

    def at_position_message(self, event: Event) -> None:
        text = event.get("text") or f"(data) {event.get('data')}"
        message = Message(event["serial"], event["at"], event["station"], event["source"], text, "received")
        recent = [(each.unit, each.text) for each in self.messages if message.at - each.at < _SAME_CALL_MS]
        if "group" not in event or (message.unit, text) not in recent:  # each position in a group hears its text
            self.messages.put(message.id, message)

    def at_position_message_delivered(self, event: Event) -> None:
        """A terminal sends its messages in order."""
        for message in sorted(self.messages, key=lambda message: message.id):
            if (message.state, message.position, message.unit) == ("sending", event["station"], event["target"]):
                self.messages.change(message.id, state=event["event"].removeprefix("message_"))
                return

    at_position_message_failed = at_position_message_delivered


def _asked(event: Event) -> str:
    return _ANSWERS.get(event["request"], str(event["request"]).capitalize())
