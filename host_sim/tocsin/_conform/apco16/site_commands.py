"""The commands of the control centre, typed at the controller or sent by a dispatch position."""

from tocsin._conform import SECOND, Tester, case, event, frame
from tocsin._conform.apco16.fleet import Fleet, notice
from tocsin._conform.apco16.network import (
    ACCESS,
    CALLED_BARRED,
    DENIED,
    EXCLUDE,
    GROUP_BARRED,
    LOCK,
    NO_GROUP,
    NOT_ALLOWED,
    OPTIONS,
    REFUSED,
    REGROUP,
    REPLY,
    RESTORE,
    SPEECH,
    UNGROUP,
)
from tocsin._conform.apco16.system import (
    CHIEF,
    CONTROLLERS,
    EVERYBODY,
    FIRE_DESK,
    KIT,
    MATE,
    OFFICER,
    OWN,
    POLICE,
    RESTRICTED,
    SECOND_GROUP,
    SITE,
    SUPERVISOR,
    UNIT,
    WITHHELD,
)

_TEMPORARY = 900
_CHANGED = event("changed")


def _commanded(t: Tester, fleet: Fleet, unit: int, function: int, on: int = 0, **fields: int) -> None:
    t.expect(fleet.said("EXT_FNCT_CMD", on=on, target=unit, function=function, **fields), within=2 * SECOND)
    fleet.ask("EXT_FNCT_RSP", unit, function=function | REPLY)


def _level(fleet: Fleet, unit: int, group: int, level: int) -> None:
    fleet.hang_up(fleet.call(unit, group, svc=OPTIONS[level]))


@case("2.6.21 3.4.1 3.4.6 3.5.2 4.1.1", SITE, KIT)
def priorities_can_be_changed(t: Tester) -> None:
    """A group's level and a unit's can be set, raised, lowered and removed."""
    fleet = Fleet(t)
    for line, unit, level in (
        (f"priority group {OWN} 3", UNIT, 3),
        (f"priority unit {UNIT} 2", UNIT, 2),
        (f"priority unit {UNIT} 4", UNIT, 4),
        (f"priority unit {UNIT} default", UNIT, 3),
        (f"priority group {OWN} default", UNIT, 5),
        (f"priority unit {CHIEF} default", CHIEF, 5),
    ):
        fleet.order(line)
        t.expect(event("changed", what="priority", by=SUPERVISOR))
        _level(fleet, unit, OWN, level)


@case("3.4.6 4.7.6", *CONTROLLERS)
def locked_unit_gets_no_channel(t: Tester) -> None:
    """Lock-out ends a unit's call and refuses its requests, and calls to it, until it is restored."""
    fleet = Fleet(t)
    call = fleet.call(UNIT)
    t.type(f"lock {UNIT}")
    t.expect(fleet.said("END", on=call.channel, address=OWN), within=ACCESS)
    call.talker.stop()
    _commanded(t, fleet, UNIT, LOCK)
    fleet.register(UNIT, result=REFUSED)
    fleet.press(UNIT)
    fleet.is_denied(UNIT, NOT_ALLOWED)
    fleet.ask("UU_V_REQ", MATE, target=UNIT)
    fleet.is_denied(MATE, CALLED_BARRED)
    fleet.ask("EMRG_ALRM_REQ", UNIT, group=OWN)
    t.expect(notice("emergency", unit=UNIT))
    fleet.is_denied(UNIT, NOT_ALLOWED)
    t.type(f"restore {UNIT}")
    _commanded(t, fleet, UNIT, RESTORE)
    fleet.call(UNIT)


@case("4.7.6", SITE, KIT)
def locked_unit_leaves_the_queue(t: Tester) -> None:
    """A request that was queued before the lock-out is denied too."""
    fleet = Fleet(t)
    calls = fleet.fill()
    fleet.wait_in_queue(UNIT)
    t.type(f"lock {UNIT}")
    fleet.is_denied(UNIT, NOT_ALLOWED)
    fleet.hang_up(calls[0])
    t.never(frame("GRP_V_CH_GRANT"), during=SECOND)


@case("2.6.21 3.4.6 4.4.1", SITE, KIT)
def regroups_a_unit(t: Tester) -> None:
    """A unit is told of its new group, in its call if it is in one, and again if it turns up in the old one."""
    fleet = Fleet(t)
    fleet.register(UNIT)
    call = fleet.call(MATE)
    t.type(f"regroup {UNIT} {POLICE}")
    _commanded(t, fleet, UNIT, REGROUP, on=call.channel, argument=POLICE)
    t.expect(event("answered", unit=UNIT, request="regroup"))
    t.wait(SECOND)
    fleet.register(UNIT)
    _commanded(t, fleet, UNIT, REGROUP, argument=POLICE)
    t.type(f"regroup {UNIT} off")
    _commanded(t, fleet, UNIT, UNGROUP)


@case("3.4.6", SITE)
def change_waits_for_an_absent_unit(t: Tester) -> None:
    """A command that a unit did not answer is reported, and put to it when it is next heard."""
    fleet = Fleet(t)
    t.type(f"lock {UNIT}")
    t.expect(event("unanswered", unit=UNIT, request="lock"), within=30 * SECOND)
    t.mark()
    t.never(frame("EXT_FNCT_CMD"), during=5 * SECOND)
    fleet.press(UNIT)
    _commanded(t, fleet, UNIT, LOCK)


@case("3.4.6 2.6.21", SITE, KIT, needs="storage")
def undelivered_change_outlives_a_restart(t: Tester) -> None:
    """A command that its unit had not yet answered is sent again after a restart. One that was answered is not."""
    fleet = Fleet(t)
    t.type(f"regroup {MATE} off")
    _commanded(t, fleet, MATE, UNGROUP)
    t.type(f"restore {UNIT}")
    t.wait(SECOND)
    fleet.restart()
    t.never(frame("EXT_FNCT_CMD", target=MATE), during=SECOND)
    _commanded(t, fleet, UNIT, RESTORE)


@case("3.4.6", *CONTROLLERS)
def temporary_group(t: Tester) -> None:
    """A group can be made of some units for a while, and dissolved."""
    fleet = Fleet(t)
    t.type(f"create {_TEMPORARY} {UNIT} {OFFICER}")
    for unit in (UNIT, OFFICER):
        t.expect(fleet.said("EXT_FNCT_CMD", target=unit, function=REGROUP, argument=_TEMPORARY))
    fleet.hang_up(fleet.call(OFFICER, _TEMPORARY))
    t.type(f"dissolve {_TEMPORARY}")
    for unit in (UNIT, OFFICER):
        t.expect(fleet.said("EXT_FNCT_CMD", target=unit, function=UNGROUP))
    fleet.press(OFFICER, _TEMPORARY)
    fleet.is_denied(OFFICER, NO_GROUP)


@case("3.4.6 4.4.1 4.4.2", *CONTROLLERS)
def patch_joins_groups(t: Tester) -> None:
    """Patched groups share one call, whichever starts it, and are apart again afterwards."""
    fleet = Fleet(t)
    t.type(f"patch {OWN} {POLICE}")
    call = fleet.call(OFFICER, POLICE)
    t.expect(fleet.said("TOC_JOIN", group=OWN, lead=POLICE, channel=call.channel))
    fleet.stop(call)
    fleet.press(UNIT)
    t.expect(fleet.said("TOC_JOIN", group=OWN, source=UNIT, channel=call.channel))
    t.wait(20 * SECOND)
    t.type(f"unpatch {OWN}")
    t.check(fleet.call(UNIT).channel != fleet.call(OFFICER, POLICE).channel, "a channel each")
    t.never(frame("TOC_JOIN"), during=SECOND)


@case("3.4.6", SITE, KIT)
def patch_applies_to_a_call_in_progress(t: Tester) -> None:
    """A group is brought into a call that is going on when it is patched, and is left out once it is unpatched."""
    fleet = Fleet(t)
    call = fleet.call(OFFICER, POLICE)
    t.type(f"patch {OWN} {POLICE}")
    t.expect(fleet.said("TOC_JOIN", group=OWN, lead=POLICE, channel=call.channel), within=2 * SECOND)
    t.type(f"unpatch {OWN}")
    t.wait(ACCESS)
    t.check(fleet.call(UNIT).channel != call.channel, "a channel each")


@case("4.3.2 2.6.16", SITE, KIT)
def restricted_group(t: Tester) -> None:
    """Only its members may select or call a restricted group, and the control centre can change who they are."""
    fleet = Fleet(t)
    fleet.register(OFFICER, RESTRICTED, DENIED)
    fleet.press(OFFICER, RESTRICTED)
    fleet.is_denied(OFFICER, GROUP_BARRED)
    fleet.register(UNIT, RESTRICTED)
    fleet.hang_up(fleet.call(UNIT, RESTRICTED))
    t.type(f"restrict {RESTRICTED} {OFFICER}")
    _commanded(t, fleet, UNIT, EXCLUDE, argument=RESTRICTED)
    fleet.press(UNIT, RESTRICTED)
    fleet.is_denied(UNIT, GROUP_BARRED)
    fleet.hang_up(fleet.call(OFFICER, RESTRICTED))
    t.type(f"restrict {RESTRICTED} off")
    fleet.call(UNIT, RESTRICTED)


@case("4.3.1", SITE, each={"listed": WITHHELD, "commanded": OWN})
def rebroadcast_can_be_withheld(t: Tester, group: int) -> None:
    """In such a group a mobile's speech goes to the dispatchers only. A dispatcher's goes on the air."""
    fleet = Fleet(t)
    if group == OWN:
        t.type(f"rebroadcast {OWN} off")
    for source, on_air in ((UNIT, False), (SUPERVISOR, True), (MATE, True)):
        if source == MATE:
            t.type(f"rebroadcast {group} on")
        call = fleet.call(source, group)
        fleet.speak(source, call.channel, address=group, payload=SPEECH)
        t.equal(bool(t.maybe(fleet.said("TALK", on=call.channel, payload=SPEECH), within=200)), on_air, "rebroadcast")
        if not on_air:
            t.expect(frame("TALK", link="line", payload=SPEECH))
        fleet.hang_up(call)


@case("3.1.6", SITE, needs="storage")
def monitored_groups_go_down_the_line(t: Tester) -> None:
    """Speech of a group goes to the dispatchers while any of them monitors it, also after a restart."""
    fleet = Fleet(t)
    for line, position in ((f"{OWN} on", SUPERVISOR), (f"{OWN} on", FIRE_DESK), (f"{POLICE} on", SUPERVISOR)):
        fleet.order(f"monitor {line}", position)
    fleet.order(f"monitor {OWN} off", FIRE_DESK)
    fleet.restart()
    for source, group, wanted in ((UNIT, OWN, True), (OFFICER, POLICE, True), (MATE, SECOND_GROUP, False)):
        fleet.speak(source, fleet.call(source, group).channel, address=group, payload=SPEECH)
        t.equal(bool(t.maybe(frame("TALK", link="line", address=group), within=300)), wanted, f"group {group}'s speech")


@case("2.6.26 3.4.6", SITE)
def right_to_call_everybody(t: Tester) -> None:
    """The right to make a system-wide call can be given and taken away."""
    fleet = Fleet(t)
    t.type(f"broadcast {CHIEF} off")
    t.type(f"broadcast {UNIT} on")
    fleet.press(CHIEF, EVERYBODY)
    fleet.is_denied(CHIEF, NOT_ALLOWED)
    fleet.call(UNIT, EVERYBODY)


@case("2.6.4 2.6.5 2.6.6 3.4.6", SITE)
def positions_can_be_added_and_removed(t: Tester) -> None:
    """A hundred addresses can be made dispatch positions. One that is not a position commands nothing."""
    fleet = Fleet(t)
    for position in range(8001, 8101):
        t.type(f"position {position} all")
    t.type("position 8050 off")
    for position, obeyed in ((8001, True), (8100, True), (8050, False), (UNIT, False)):
        fleet.order(f"priority group {OWN} 4", position)
        t.equal(bool(t.maybe(_CHANGED, within=100)), obeyed, f"whether {position} is obeyed")


_OWN_AFFAIRS = (
    f"priority group {OWN} 4", f"lock {MATE}", f"restore {MATE}", f"regroup {UNIT} {SECOND_GROUP}",
    f"patch {OWN} {SECOND_GROUP}", f"create {_TEMPORARY} {UNIT}", f"dissolve {_TEMPORARY}", f"restrict {OWN} {UNIT}",
)  # fmt: skip
_OTHERS_AFFAIRS = (
    f"priority group {POLICE} 5", f"priority unit {OFFICER} 5", f"lock {OFFICER}", f"lock {CHIEF}",
    f"regroup {OFFICER} {OWN}", f"regroup {UNIT} {POLICE}", f"patch {OWN} {POLICE}", f"create 901 {OFFICER}",
    f"restrict {POLICE} {UNIT}", f"clear {OFFICER}", f"position {FIRE_DESK} all", f"broadcast {UNIT} on",
    "reserve fire 5", "channel 2 off", "control 2", f"monitor {POLICE} on", f"query {OFFICER}",
)  # fmt: skip


@case("2.6.27 4.4.1 4.4.2", SITE, KIT)
def agency_commands_only_its_own(t: Tester) -> None:
    """An agency's position changes its own units and groups. It is refused all else, and told why."""
    fleet = Fleet(t)
    fleet.ask("EMRG_ALRM_REQ", OFFICER, group=POLICE)
    for line in _OTHERS_AFFAIRS:
        fleet.order(line, FIRE_DESK)
        t.equal(t.expect(notice("error"))["position"], FIRE_DESK, "who is told")
        t.never(_CHANGED)
    fleet.order("clear all", FIRE_DESK)
    t.never(event("emergency_cleared"), during=100, since=0)
    for line in _OWN_AFFAIRS:
        fleet.order(line, FIRE_DESK)
        t.expect(event("changed", by=FIRE_DESK))


@case("2.6.27", SITE)
def agency_cannot_undo_a_wider_patch(t: Tester) -> None:
    """A patch that takes in another agency's group is not one agency's to undo."""
    fleet = Fleet(t)
    t.type(f"patch {OWN} {POLICE}")
    fleet.order(f"unpatch {OWN}", FIRE_DESK)
    t.expect(notice("error"))
    t.never(_CHANGED)


@case("3.4.6 2.6.21", SITE, KIT, needs="storage")
def changes_outlive_a_restart(t: Tester) -> None:
    """Priorities, lock-outs, groups, patches and channels taken out of service are as they were after a power cut."""
    fleet = Fleet(t)
    for line in (f"priority group {OWN} 3", f"lock {MATE}", f"create {_TEMPORARY}", f"patch {OWN} {POLICE}"):
        t.type(line)
    t.type("channel 2 off")
    fleet.restart()
    t.check(fleet.call(UNIT, svc=OPTIONS[3]).channel != 2, "a channel that is in service")
    t.expect(fleet.said("TOC_JOIN", group=POLICE))
    fleet.call(CHIEF, _TEMPORARY)
    fleet.press(MATE)
    fleet.is_denied(MATE, NOT_ALLOWED)


@case("3.4.6", SITE, needs="storage", each={"empty": 0, "half": 50, "nearly": 99})
def power_cut_in_mid_write(t: Tester, percent: int) -> None:
    """A change that was only partly written does not take the earlier ones with it."""
    fleet = Fleet(t)
    t.type(f"lock {MATE}")
    before = dict(t.saved)
    t.type(f"lock {OFFICER}")
    for slot, record in t.saved.items():
        if record != before.get(slot):
            t.saved[slot] = record[: len(record) * percent // 100] or "-"
    fleet.restart()
    fleet.press(MATE)
    fleet.is_denied(MATE, NOT_ALLOWED)
    fleet.call(UNIT)


_BAD_LINES = (
    "priority", f"priority group {OWN} 0", f"priority group {OWN} 6", "priority group 999 1", "priority x 1 1",
    "lock", "lock 0", "lock 16777215", "lock me", f"regroup {UNIT} 999", f"regroup {OFFICER} {RESTRICTED}",
    f"create {OWN}", "create 65535", f"create {_TEMPORARY} x", f"dissolve {OWN}", f"patch {OWN}", f"patch {OWN} {OWN}",
    f"unpatch {OWN}", f"restrict {OWN}", f"rebroadcast {OWN} x", "reserve fire 6", "reserve navy 1", "channel 7 off",
    "control 6", f"clear {UNIT}", "clear", f"position {UNIT} navy", "query", "fly",
)  # fmt: skip


@case("3.4.6 3.5.2 3.5.3 2.6.30 4.5.3", SITE)
def bad_commands_change_nothing(t: Tester) -> None:
    """Every line gets an event in answer, so that a computer can drive the controller. A bad one gets an error."""
    fleet = Fleet(t)
    for line in _BAD_LINES:
        t.type(line)
        t.expect(event("error"), within=0)
        t.never(_CHANGED | frame("EXT_FNCT_CMD"), during=10)
    t.type(f"PRIORITY  Group {OWN} 4")
    t.expect(event("changed", what="priority", group=OWN, value=4), within=0)
    _level(fleet, UNIT, OWN, 4)
