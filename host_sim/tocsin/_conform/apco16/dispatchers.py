"""A dispatch position: its line to the controller, and its patches to the world outside."""

import json
from typing import Any

from tocsin._conform import SECOND, Tester, case, event, frame, wrap
from tocsin._conform.apco16.network import ACCESS, SPEECH, TEXT, talk, wired
from tocsin._conform.apco16.site import CHANNEL, Lead, Site, in_service, listening, talking
from tocsin._conform.apco16.system import (
    DISPATCHER,
    FIRE_DESK,
    FOREIGN,
    MATE,
    OFFICER,
    OWN,
    POLICE,
    SECOND_GROUP,
    SUPERVISOR,
    SYSTEM,
    UNIT,
    setup,
)
from tocsin._conform.frames import DIRECT, OUTBOUND, TRAFFIC

_BOTH = (DISPATCHER.changed("site"), setup("dispatcher", "kit"))
_FIRE = setup("dispatcher", station="fire-desk")
_BRIDGES = {
    side: [setup("dispatcher", shape, "bridge", station=name) for shape in ("site", "kit")]
    for side, name in (("conventional", "fire-desk"), ("tie", "tied"))
}


class _Line:
    """The controller's end."""

    def __init__(self, t: Tester) -> None:
        self._t = t
        self.sequence = self.last_poll = 0
        self.polls = t.every(2 * SECOND, self._poll)
        t.on(frame("HELLO", behind=1), lambda _: self._list())
        t.wait(300)

    def _poll(self) -> None:
        self.last_poll = self._t.transmit(wired("POLL", OUTBOUND, sequence=self.sequence), link="line")

    def _list(self) -> None:
        self._t.transmit(self.part(json.dumps(["emergency_list", {"units": []}]).encode()), link="line")

    def part(self, text: bytes, position: int = 0, more: int = 0) -> bytes:
        self.sequence += 1
        return wired("NOTICE", OUTBOUND, position=position, sequence=self.sequence, more=more, text=text)

    def notice(self, name: str, position: int = 0, /, **fields: Any) -> None:
        self._t.send(self.part(json.dumps([name, fields]).encode(), position), link="line")


@case("2.6.14 2.6.15 2.6.25", *_BOTH, each={"idle": in_service, "talking": talking})
def shows_an_emergency(t: Tester, lead: Lead) -> None:
    """A position shows an alarm at once with its unit and group, whatever it is doing, and shows it cleared."""
    lead(t)
    line = _Line(t)
    line.notice("emergency", unit=UNIT, group=OWN)
    t.expect(event("emergency", unit=UNIT, group=OWN), within=50)
    line.notice("emergency", unit=UNIT, group=OWN, repeated=True)
    t.never(event("emergency"), during=100)
    line.notice("emergency_cleared", unit=UNIT)
    t.expect(event("emergency_cleared", unit=UNIT))


@case("2.6.14 2.6.15", DISPATCHER)
def catches_up_after_a_lost_notice(t: Tester) -> None:
    """A position that has missed a notice asks for the open alarms, and drops those that were cleared meanwhile."""
    line = _Line(t)
    line.notice("emergency", unit=UNIT, group=OWN)
    t.expect(frame("HELLO", position=SUPERVISOR, behind=0), within=3 * SECOND)
    line.sequence += 1
    t.mark("the lost notice")
    t.expect(frame("HELLO", behind=1), within=3 * SECOND)
    t.expect(event("emergency_cleared", unit=UNIT), within=3 * SECOND)


_COMMANDS = (
    f"priority group {OWN} 2", f"lock {UNIT}", f"restore {UNIT}", f"regroup {UNIT} {POLICE}", f"create 900 {UNIT}",
    "dissolve 900", f"patch {OWN} {POLICE}", f"unpatch {OWN}", f"restrict {OWN} {UNIT}", f"rebroadcast {OWN} off",
    f"broadcast {UNIT} on", "position 8001 all", "reserve fire 1", "channel 2 off", "control 2", f"ack {UNIT}",
    f"clear {UNIT}", f"latch {UNIT}", f"check {UNIT}", f"query {UNIT}", f"alert {UNIT}",
)  # fmt: skip


@case("2.6.8 2.6.21 2.6.27 2.6.29 2.6.30 3.4.1 3.4.6 3.5.2 4.4.6 4.5.3", *_BOTH)
def commands_go_down_the_line(t: Tester) -> None:
    """Each command goes to the controller under the position's address, and a refusal is shown."""
    line = _Line(t)
    for command in _COMMANDS:
        t.type(command)
        t.expect(frame("ORDER", link="line", position=SUPERVISOR, text=command.encode()))
    line.notice("error", FIRE_DESK, message="not for this position")
    t.never(event("error"))
    line.notice("error", SUPERVISOR, message="no such unit")
    t.expect(event("error", message="no such unit"))


@case("2.6.25 2.6.28 2.6.29 4.4.2", _FIRE)
def shows_its_agencys_news(t: Tester) -> None:
    """An agency's position shows its own units' statuses and answers, and the alarms of every agency."""
    line = _Line(t)
    for name in ("status", "answered"):
        line.notice(name, unit=OFFICER, agency="police", status=2)
        t.never(event(name))
        line.notice(name, unit=UNIT, agency="fire", status=2)
        t.expect(event(name, unit=UNIT, status=2))
    line.notice("emergency", unit=OFFICER, agency="police", group=POLICE)
    t.expect(event("emergency", unit=OFFICER))


@case("2.6.8 3.4.5", DISPATCHER)
def notices_may_be_split_or_spoilt(t: Tester) -> None:
    """A notice in parts is put together. One that is not an event is dropped."""
    line = _Line(t)
    for text in (b"", b"[", b"\xff\xfe", b"7", b'["a"]', b'["a", 1]', b"[1, {}]", b'["a", {"unit": "x"}]'):
        t.send(line.part(text), link="line")
        t.never(event("a"))
    t.send(line.part(b'["channel_failed", ', more=1), link="line")
    t.send(line.part(b'{"channel": 4}]'), link="line")
    t.expect(event("channel_failed", channel=4))


@case("2.6.24 2.6.33 3.4.5 4.7.5", *_BOTH, needs="timers")
def shows_the_loss_of_the_controller(t: Tester) -> None:
    """Five seconds without a poll are an alarm, and commands are refused until the controller is back."""
    line = _Line(t)
    t.never(event("controller_lost"), during=8 * SECOND)
    line.polls.stop()
    t.expect(event("controller_lost"), after=4500, within=5500, since=line.last_poll)
    t.type(f"lock {UNIT}")
    t.expect(event("error"))
    line.notice("status", unit=UNIT)
    t.expect(event("controller_restored"))


@case("3.1.6 4.3.1", DISPATCHER, needs="storage")
def monitors_several_groups(t: Tester) -> None:
    """A position plays, from its line, its own group and those that it monitors, also after a restart."""
    _Line(t)
    for command in (f"monitor {POLICE} on", "monitor 111 on", "monitor 112 on", "monitor 112 off"):
        t.type(command)
        t.expect(frame("ORDER", text=command.encode()))
    t.restart()
    for group, played in ((OWN, True), (POLICE, True), (111, True), (112, False), (SECOND_GROUP, False)):
        t.send(wrap(TRAFFIC, talk(UNIT, CHANNEL, group, payload=SPEECH), OUTBOUND, SYSTEM), link="line")
        heard = t.maybe(event("monitored", group=group, source=UNIT, data=SPEECH.hex()), within=50)
        t.equal(bool(heard), played, f"whether group {group} is played")


@case("4.2.5", *_BOTH)
def announces_to_its_group(t: Tester) -> None:
    """A position can send a text to its whole group, in a call of its own."""
    site = in_service(t)
    t.type("announce Leave the building")
    t.expect(frame("GRP_V_REQ", group=OWN))
    site.grant(site.unit)
    t.expect(frame("TALK", content=TEXT, payload=b"Leave the building"))
    t.expect(frame("TALK", last=1), within=5 * SECOND)


def _carries_in(t: Tester, site: Site) -> None:
    t.expect(frame("GRP_V_REQ", group=OWN), within=ACCESS)
    site.grant(site.unit)
    t.expect(frame("TALK", link="radio", address=OWN, channel=CHANNEL, payload=SPEECH), within=ACCESS)


def _bridges(t: Tester, link: str) -> None:
    site = listening(t)
    t.expect(frame("TALK", link=link, channel=0, payload=SPEECH))
    site.speak(last=1, payload=b"")
    t.expect(frame("TALK", link=link, last=1))
    t.wait(3 * SECOND)
    t.send(wrap(TRAFFIC, talk(OFFICER, 0, payload=SPEECH), DIRECT, SYSTEM), link=link)
    _carries_in(t, site)
    t.send(wrap(TRAFFIC, talk(OFFICER, 0, last=1), DIRECT, SYSTEM), link=link)
    t.expect(frame("TALK", link="radio", last=1))
    t.never(frame("TALK", link=link), during=3 * SECOND, since=t.now - SECOND)
    t.type("bridge off")
    site.invite()
    site.speak(MATE)
    t.never(frame("TALK", link=link), during=SECOND)


@case("2.6.36 3.7.2 4.5.6 4.6.3", *_BRIDGES["conventional"])
def patches_conventional_portables(t: Tester) -> None:
    """Speech passes both ways between the group and a conventional channel, and does not echo."""
    _bridges(t, "conventional")


@case("2.6.3 3.5.2 4.5.6 4.4.6", *_BRIDGES["tie"])
def links_two_systems(t: Tester) -> None:
    """Speech passes both ways between the group and a line to another system, and does not echo."""
    _bridges(t, "tie")


@case("2.6.36", _BRIDGES["conventional"][0])
def patch_takes_only_its_own_portables(t: Tester) -> None:
    """Another system or group on the conventional frequency does not key the trunked group."""
    in_service(t)
    for group, system in ((OWN, FOREIGN), (POLICE, SYSTEM)):
        t.send(wrap(TRAFFIC, talk(OFFICER, 0, group, payload=SPEECH), DIRECT, system), link="conventional")
        t.never(frame("GRP_V_REQ"), during=ACCESS)


@case("4.5.2", *_BOTH, needs="bridge")
def patches_an_outside_stream(t: Tester) -> None:
    """Speech from outside takes the floor with no button, and gives it up when it pauses. Answers come back."""
    site = in_service(t)
    t.type("bridge outside")
    t.type(f"voice {SPEECH.hex()}")
    _carries_in(t, site)
    t.expect(frame("TALK", last=1), within=2 * SECOND)
    site.speak(MATE)
    t.expect(event("audio", source=MATE, data=SPEECH.hex()))
