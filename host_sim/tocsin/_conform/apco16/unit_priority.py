"""Priorities at a unit: pre-emption, emergencies, and which of two calls it hears."""

from tocsin._conform import MINUTE, SECOND, Tester, block, case, event, frame, tuned
from tocsin._conform.apco16.network import (
    ACCESS,
    ALARM,
    HANG,
    LOCK,
    NOTE,
    OPTIONS,
    PREEMPTED,
    SCAN_PRIORITY,
    UNLATCH,
    URGENT,
)
from tocsin._conform.apco16.site import CHANNEL, Lead, Site, hanging, in_service, listening, queued, talking, update
from tocsin._conform.apco16.system import (
    AT_LEVEL,
    CHIEF,
    DISPATCH,
    EVERYBODY,
    KIT_MOBILE,
    MATE,
    MOBILE,
    MOBILES,
    MULTIPLE,
    OWN,
    POLICE,
    PORTABLE,
    SECOND_GROUP,
    SELECTABLE,
    UNIT,
    UNITS,
)

_IN_A_CALL = {"talking": talking, "listening": listening, "hanging": hanging}
_ALARM = frame("EMRG_ALRM_REQ", source=UNIT, group=OWN)


@case("2.6.13 4.1.1", *MOBILES, each=_IN_A_CALL)
def preemption_is_shown(t: Tester, lead: Lead) -> None:
    """A pre-empted unit tells its user, even a talker, and leaves the channel. It needs a new press."""
    site = lead(t)
    site.end(reason=PREEMPTED)
    t.expect(event("preempted", group=OWN, channel=CHANNEL), within=100)
    t.never(frame("TALK", "GRP_V_REQ"), during=5 * SECOND)
    site.is_on()
    t.type("ptt off")
    site.take_floor()


@case("2.6.13", MOBILE)
def missed_preemption_is_noticed(t: Tester) -> None:
    """A talker that hears another group's call on its channel stops, and plays none of it."""
    site = talking(t)
    site.speak(address=POLICE)
    t.expect(event("preempted", group=OWN), within=100)
    t.never(frame("TALK") | event("audio"), during=2 * SECOND)


@case("2.6.14 2.6.7", *MOBILES)
def talker_yields_to_an_emergency(t: Tester) -> None:
    """When the floor is given to another of its group, the talker is told, stops and listens."""
    site = talking(t)
    site.end(floor=UNIT)
    t.never(event("preempted"), during=200)
    site.end(floor=MATE)
    t.expect(event("preempted", group=OWN), within=100)
    t.never(frame("TALK") | event("call_ended"), during=3 * SECOND)
    site.speak()
    t.expect(event("audio", source=MATE))


@case("2.6.14 2.6.35 3.7.1 4.1.2", *UNITS, each={"idle": in_service, "queued": queued, **_IN_A_CALL})
def emergency_goes_at_once(t: Tester, lead: Lead) -> None:
    """The emergency switch sends the alarm at once, whatever the unit is doing, and the unit then gets the floor."""
    site = lead(t)
    t.type("emergency")
    t.expect(event("emergency_sent", group=OWN), within=0)
    t.expect(frame("EMRG_ALRM_REQ", source=UNIT, group=OWN, hz=site.up()), within=ACCESS // 4)
    t.never(event("emergency_acknowledged"))
    site.acknowledge(ALARM, DISPATCH)
    t.expect(event("emergency_acknowledged"))
    site.grant(UNIT)
    t.expect(event("granted", group=OWN))
    t.expect(frame("TALK", svc=OPTIONS[1]))
    t.never(_ALARM, during=2 * SECOND)


@case("2.6.14", MOBILE, KIT_MOBILE)
def emergency_is_repeated_until_answered(t: Tester) -> None:
    """An alarm is tried again within half a second. Only its acknowledgement stops it: no call or key does."""
    site = in_service(t)
    t.type("emergency")
    t.expect(_ALARM)
    t.expect(_ALARM, within=ACCESS)
    site.grant(MATE)
    site.order(UNLATCH)
    for line in ("cancel", f"group {SECOND_GROUP}", "status 1"):
        t.type(line)
    t.wait(10 * SECOND)
    t.mark()
    t.expect(frame("EMRG_ALRM_REQ", group=OWN, hz=site.up()), within=2 * SECOND)


@case("2.6.14", *MOBILES)
def emergency_does_not_wait_for_registration(t: Tester) -> None:
    """A unit that has only just been switched on sends its alarm as soon as it hears the site."""
    t.type("emergency")
    site = Site(t)
    site.registrar.stop()
    t.expect(_ALARM, within=SECOND)
    site.acknowledge(ALARM, DISPATCH)
    t.expect(event("emergency_acknowledged"))


@case("2.6.14 2.6.10", MOBILE, KIT_MOBILE)
def emergency_waits_for_the_site(t: Tester) -> None:
    """An alarm raised out of range goes when the site is heard again."""
    site = in_service(t)
    site.on_air = False
    with t.preamble():
        t.expect(event("out_of_range"), within=15 * SECOND)
    t.type("emergency")
    t.wait(40 * SECOND)
    site.on_air = True
    t.mark("the site came back")
    t.expect(_ALARM, within=30 * SECOND)


@case("2.6.14 2.6.15", MOBILE, needs="storage")
def emergency_outlives_a_power_cut(t: Tester) -> None:
    """An alarm that was not acknowledged is sent again after a power cut. One that was keeps its priority."""
    site = in_service(t)
    t.type("emergency")
    t.wait(SECOND)
    t.restart(off=SECOND)
    t.expect(_ALARM, within=5 * SECOND)
    site.acknowledge(ALARM, DISPATCH)
    t.restart(off=SECOND)
    t.expect(event("in_service"), within=10 * SECOND)
    t.never(_ALARM)
    t.equal(site.press()["svc"], OPTIONS[1], "the service options")


@case("2.6.14 4.7.6", MOBILE)
def locked_unit_can_raise_an_alarm(t: Tester) -> None:
    """Lock-out takes away channels, but not the alarm."""
    site = in_service(t)
    site.order(LOCK)
    t.type("emergency")
    t.expect(_ALARM, within=ACCESS)


@case("2.6.15", MOBILE, KIT_MOBILE, each={"emergency": 1, "urgent": 2})
def level_holds_until_cleared(t: Tester, level: int) -> None:
    """After its switch is used, a unit asks at level 1 or 2 until a dispatcher clears it."""
    site = in_service(t)
    if level == 1:
        t.type("emergency")
        t.expect(_ALARM)
        site.acknowledge(ALARM, DISPATCH)
        site.grant(UNIT)
    else:
        t.type("urgent")
        t.expect(frame("TOC_NOTE", note=URGENT, source=UNIT, group=OWN), within=ACCESS)
        site.acknowledge(NOTE, URGENT)
    t.wait(MINUTE // 2)
    t.equal(site.press()["svc"], OPTIONS[level], "the service options")
    t.type("ptt off")
    t.type("cancel")
    site.order(UNLATCH)
    t.expect(event("emergency_cleared"))
    t.wait(500)
    t.equal(site.press()["svc"], OPTIONS[5], "the service options")


@case("2.6.26 2.6.35 3.6.6 3.6.12 2.6.16 4.4.4", MOBILE, KIT_MOBILE, PORTABLE)
def selects_among_its_groups(t: Tester) -> None:
    """A unit can change to six other groups. It tells the site, calls and hears the new one, and not the old."""
    site = in_service(t)
    for group in SELECTABLE[1:]:
        t.type(f"group {group}")
        t.expect(frame("GRP_AFF_REQ", group=group, source=UNIT))
        t.wait(300)
        site.grant(MATE, OWN)
        t.never(event("joined"), during=100)
        site.invite(group)
        site.end(group)
    t.equal(site.press(AT_LEVEL[3])["svc"], OPTIONS[3], "the service options of a command group")


@case("2.6.26", MOBILE, each={"all": ("all", EVERYBODY), "several": (f"group {MULTIPLE}", MULTIPLE)})
def calls_more_than_its_group(t: Tester, called: tuple[str, int]) -> None:
    """A unit can ask for a multi-group or system-wide call."""
    site = in_service(t)
    t.type(f"call {called[0]}")
    t.expect(frame("GRP_V_REQ", group=called[1]))
    site.grant(UNIT, called[1])
    t.expect(event("granted", group=called[1]))
    t.expect(frame("TALK", address=called[1]))


@case("2.6.26", *MOBILES, each={"idle": in_service, "listening": listening, "hanging": hanging, "queued": queued})
def hears_a_system_wide_call(t: Tester, lead: Lead) -> None:
    """A call to all units takes a unit from whatever it is hearing or waiting for."""
    site = lead(t)
    site.grant(CHIEF, EVERYBODY, 5, on=CHANNEL if lead in (listening, hanging) else 0)
    t.expect(event("joined", group=EVERYBODY, channel=5))
    site.speak(CHIEF, 5, address=EVERYBODY, last=1)
    t.expect(event("audio", source=CHIEF))
    if lead is queued:
        t.expect(frame("GRP_V_REQ", group=OWN), after=HANG[0], within=15 * SECOND)
        site.grant(UNIT)
        t.expect(event("granted", group=OWN))
    else:
        site.press(OWN)


@case("2.6.26 3.4.6 2.6.7", *MOBILES)
def takes_part_in_a_patch(t: Tester) -> None:
    """A unit whose group is joined to another's call hears it as its own, and can answer in it."""
    site = in_service(t)
    site.say(block("TOC_JOIN", channel=CHANNEL, group=OWN, lead=POLICE, source=MATE))
    t.expect(event("joined", group=OWN, channel=CHANNEL))
    site.speak(address=POLICE, last=1)
    t.expect(event("audio"))
    site.press(OWN)
    site.say(block("TOC_JOIN", channel=CHANNEL, group=OWN, lead=POLICE, source=UNIT))
    t.expect(event("granted", group=OWN))
    t.expect(frame("TALK", address=POLICE))


@case("3.6.5", *MOBILES, needs="scan")
def scans_six_groups(t: Tester) -> None:
    """A scanning unit hears each of six groups, and after the scan only its own."""
    site = in_service(t)
    t.type("scan " + " ".join(map(str, SELECTABLE[1:])))
    t.expect(frame("TOC_NOTE", note=SCAN_PRIORITY, group=SECOND_GROUP))
    site.acknowledge(NOTE, SCAN_PRIORITY)
    for group in SELECTABLE:
        site.invite(group)
        site.end(group)
    t.type("scan off")
    site.grant(MATE, SECOND_GROUP)
    t.never(event("joined"), during=SECOND)


@case("3.6.5", MOBILE, KIT_MOBILE, needs="scan")
def priority_group_interrupts(t: Tester) -> None:
    """The priority group takes a scanning unit out of another call, and no other group takes it away from that."""
    site = in_service(t)
    t.type(f"scan {SECOND_GROUP} {SELECTABLE[2]}")
    t.wait(100)
    site.acknowledge(NOTE, SCAN_PRIORITY)
    site.invite(SELECTABLE[2])
    site.invite(SECOND_GROUP, 4, on=CHANNEL)
    t.wait(100)
    site.say(update(SELECTABLE[2]), update(OWN, 5), on=4)
    t.never(event("joined") | tuned(bool), during=SECOND)
