"""The five levels at the controller: pre-emption, emergencies and reserved channels."""

from tocsin._conform import MINUTE, SECOND, Tester, case, event, frame
from tocsin._conform.apco16.fleet import Call, Fleet, notice
from tocsin._conform.apco16.network import ACCESS, ALARM, NOTE, OPTIONS, PREEMPTED, UNLATCH, URGENT, wired
from tocsin._conform.apco16.system import (
    AT_LEVEL,
    CHIEF,
    CONTROLLERS,
    KIT,
    MATE,
    OFFICER,
    OWN,
    POLICE,
    ROUTINE,
    SECOND_GROUP,
    SITE,
    SUPERVISOR,
    UNIT,
    setup,
)
from tocsin._conform.frames import INBOUND

_EVICTION = frame("END", reason=PREEMPTED) | event("call_preempted")


def _busy(t: Tester, *levels: int) -> tuple[Fleet, list[Call]]:
    fleet = Fleet(t)
    for group, level in zip(ROUTINE, levels, strict=False):
        t.type(f"priority group {group} {level}")
    return fleet, fleet.fill(ROUTINE[: len(levels)])


def _evicts(t: Tester, fleet: Fleet, victim: Call) -> None:
    t.expect(fleet.said("END", on=victim.channel, address=victim.group, reason=PREEMPTED), within=ACCESS)
    victim.talker.stop()


def _alarm(t: Tester, fleet: Fleet, unit: int = UNIT, group: int = OWN) -> None:
    fleet.ask("EMRG_ALRM_REQ", unit, group=group)
    t.expect(fleet.said("ACK_RSP_FNE", service=ALARM, target=unit), within=ACCESS)


@case("2.6.13 4.1.1 4.1.2", *CONTROLLERS)
def lowest_level_is_preempted_first(t: Tester) -> None:
    """On a full system, level 2 takes the channel of level 5, then of 4, then of 3, and then has to wait."""
    fleet, calls = _busy(t, 3, 1, 5, 2, 4)
    for source, place in ((3001, 2), (3002, 4), (3003, 0)):
        t.type(f"priority unit {source} 2")
        fleet.press(source, ROUTINE[10 + place])
        _evicts(t, fleet, calls[place])
        fleet.granted(source, ROUTINE[10 + place], channel=calls[place].channel, svc=OPTIONS[2])
        t.expect(event("call_started", source=source, priority=2))
    fleet.wait_in_queue(UNIT, AT_LEVEL[2])
    t.equal(len(t.collect(event("call_preempted"), since=0)), 3, "the calls pre-empted")


@case("2.6.13 2.6.16 2.6.17 2.6.18", SITE, KIT, each={f"level{level}": level for level in range(1, 6)})
def each_level_preempts_only_lower_ones(t: Tester, level: int) -> None:
    """A level waits for its equals, and takes the channel of the level below it."""
    fleet, calls = _busy(t, *[level] * 5)
    fleet.wait_in_queue(UNIT, AT_LEVEL[level])
    t.never(_EVICTION, during=ACCESS)
    if level < 5:
        t.type(f"priority group {calls[3].group} {level + 1}")
        _evicts(t, fleet, calls[3])
        fleet.granted(UNIT, AT_LEVEL[level], channel=calls[3].channel, svc=OPTIONS[level])


@case("2.6.13", SITE, KIT)
def nobody_is_preempted_needlessly(t: Tester) -> None:
    """A free channel is used before any call is ended, and a silent call is ended before its equal with a talker."""
    fleet, calls = _busy(t, 5, 5, 5, 5)
    fleet.call(UNIT, AT_LEVEL[1])
    t.never(_EVICTION, during=ACCESS)
    fleet.stop(calls[2])
    fleet.call(MATE, AT_LEVEL[2], channel=calls[2].channel)


@case("2.6.13", *CONTROLLERS)
def preemption_is_said_again(t: Tester) -> None:
    """A half-duplex talker may miss one notice, so more follow. The old call is no longer announced."""
    fleet, calls = _busy(t, 4, 4, 5, 4, 4)
    fleet.press(UNIT, AT_LEVEL[4])
    for _ in range(2):
        _evicts(t, fleet, calls[2])
    old = calls[2].group
    t.never(frame("GRP_V_CH_GRANT_UPDT", group_a=old) | frame("GRP_V_CH_GRANT_UPDT", group_b=old), during=2 * SECOND)


@case("2.6.13 2.6.16", SITE, KIT)
def levels_are_the_controllers(t: Tester) -> None:
    """A unit cannot give itself a level by asking for it. One that has a level carries it into any group."""
    fleet = Fleet(t)
    fleet.fill()
    fleet.ask("GRP_V_REQ", UNIT, svc=OPTIONS[1], group=OWN)
    t.expect(fleet.said("QUE_RSP", target=UNIT))
    fleet.call(CHIEF, POLICE, svc=OPTIONS[3])


@case("2.6.14 2.6.25 4.1.2", *CONTROLLERS, each={"free": (), "routine": (5,) * 5, "urgent": (2,) * 5})
def emergency_reaches_dispatch(t: Tester, levels: tuple[int, ...]) -> None:
    """An alarm goes to the dispatchers at once with its unit and group, is acknowledged, and gets a channel."""
    fleet, _ = _busy(t, *levels)
    t.wait(SECOND)
    _alarm(t, fleet)
    t.expect(notice("emergency", unit=UNIT, group=OWN, agency="fire"), within=ACCESS // 2)
    t.expect(event("emergency", unit=UNIT, group=OWN), within=ACCESS // 2)
    fleet.granted(UNIT, svc=OPTIONS[1])
    _alarm(t, fleet)
    t.never(event("emergency"))


@case("2.6.14", SITE, KIT)
def emergency_needs_no_channel(t: Tester) -> None:
    """With every channel at level 1, an alarm still reaches the dispatchers, and its call is first in the queue."""
    fleet, calls = _busy(t, *[1] * 5)
    t.wait(SECOND)
    fleet.wait_in_queue(OFFICER, AT_LEVEL[2])
    _alarm(t, fleet)
    t.expect(notice("emergency", unit=UNIT), within=ACCESS // 2)
    t.never(_EVICTION, during=ACCESS)
    fleet.hang_up(calls[0])
    fleet.granted(UNIT)


@case("2.6.14", SITE, KIT)
def emergency_overtakes_routine_news(t: Tester) -> None:
    """An alarm does not wait on the line behind a backlog of statuses."""
    fleet = Fleet(t)
    for unit in range(3000, 3030):
        fleet.ask("STS_UPDT_REQ", unit, user_status=1)
    fleet.ask("EMRG_ALRM_REQ", UNIT, group=OWN)
    t.expect(notice("emergency", unit=UNIT), within=ACCESS // 2)


@case("2.6.14", *CONTROLLERS)
def emergency_takes_the_floor(t: Tester) -> None:
    """An alarm from inside a call stops the talker and gives the floor to the unit in trouble."""
    fleet = Fleet(t)
    call = fleet.call(MATE)
    _alarm(t, fleet)
    t.expect(fleet.said("END", on=call.channel, address=OWN, floor=UNIT), within=ACCESS)
    fleet.granted(UNIT, channel=call.channel, svc=OPTIONS[1])


@case("2.6.14", SITE, KIT)
def repeated_alarm_is_answered_in_its_call(t: Tester) -> None:
    """A unit that heard its grant but missed the acknowledgement is on the traffic channel, and is answered there."""
    fleet = Fleet(t)
    _alarm(t, fleet)
    channel = fleet.granted(UNIT).channel
    t.wait(ACCESS)
    _alarm(t, fleet)
    t.expect(fleet.said("ACK_RSP_FNE", on=channel, service=ALARM, target=UNIT), within=ACCESS)


@case("2.6.15", SITE, KIT, each={"emergency": 1, "urgent": 2, "latched": 0})
def level_is_latched_until_cleared(t: Tester, way: int) -> None:
    """Level 1 or 2, set at the unit or at a dispatch position, holds for a unit and its group until it is cleared."""
    fleet = Fleet(t)
    fleet.register(UNIT)
    if way == 1:
        _alarm(t, fleet)
    elif way == 2:
        fleet.ask("TOC_NOTE", UNIT, note=URGENT, group=OWN)
        t.expect(fleet.said("ACK_RSP_FNE", service=NOTE, target=UNIT), within=ACCESS)
    else:
        fleet.order(f"latch {UNIT}")
    t.expect(notice("emergency" if way == 1 else "urgent", unit=UNIT, group=OWN), within=ACCESS)
    fleet.order(f"ack {UNIT}")
    t.expect(notice("emergency_seen", unit=UNIT, by=SUPERVISOR))
    t.wait(MINUTE // 4)
    for source, group in ((UNIT, POLICE), (MATE, OWN)):
        fleet.hang_up(fleet.call(source, group, svc=OPTIONS[way or 2]))
    fleet.order(f"clear {UNIT}")
    t.expect(notice("emergency_cleared", unit=UNIT))
    t.expect(fleet.said("EXT_FNCT_CMD", function=UNLATCH, target=UNIT))
    fleet.call(UNIT, svc=OPTIONS[5])


@case("2.6.15", SITE, KIT, needs="storage")
def emergency_outlives_the_controller(t: Tester) -> None:
    """An acknowledged alarm is still open after a power cut, and is told to a position that asks."""
    fleet = Fleet(t)
    _alarm(t, fleet)
    fleet.restart()
    t.send(wired("HELLO", INBOUND, position=SUPERVISOR, behind=1), link="line")
    t.expect(notice("emergency", unit=UNIT, group=OWN))
    fleet.call(UNIT, svc=OPTIONS[1])


@case("2.6.17 4.4.1", *CONTROLLERS)
def channels_are_kept_for_an_agency(t: Tester) -> None:
    """Others queue while only an agency's reserved channels are free. The agency gets them, and can have more."""
    fleet = Fleet(t)
    t.type("reserve fire 2")
    calls = fleet.fill(ROUTINE[:3])
    fleet.wait_in_queue(OFFICER, POLICE)
    fleet.call(UNIT, OWN)
    fleet.call(MATE, SECOND_GROUP)
    fleet.hang_up(calls[0])
    fleet.granted(OFFICER, POLICE)


@case("2.6.17 2.6.15", SITE, KIT)
def only_levels_1_and_2_override_a_reservation(t: Tester) -> None:
    """Level 3 takes neither a reserved channel nor the call on it. Level 2 is assured of a channel."""
    fleet = Fleet(t)
    t.type("reserve fire 2")
    for group in ROUTINE[:3]:
        t.type(f"priority group {group} 3")
    fleet.fill(ROUTINE[:3])
    held = fleet.call(UNIT)
    fleet.wait_in_queue(OFFICER, AT_LEVEL[3])
    fleet.call(3001, AT_LEVEL[2])
    fleet.call(3002, AT_LEVEL[1], channel=held.channel)


@case("2.6.13 4.1.1", setup("controller", system="preempt = 1"))
def preemption_can_be_limited(t: Tester) -> None:
    """A system may let only emergencies pre-empt."""
    fleet = Fleet(t)
    fleet.fill()
    fleet.wait_in_queue(MATE, AT_LEVEL[2])
    _alarm(t, fleet)
    fleet.granted(UNIT)
