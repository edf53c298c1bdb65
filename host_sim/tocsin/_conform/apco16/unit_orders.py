"""Statuses, and a dispatcher's commands as a unit gets them."""

from tocsin._conform import MINUTE, SECOND, Tester, case, event, frame
from tocsin._conform.apco16.network import (
    ALERT,
    CHECK,
    DENIED,
    EXCLUDE,
    INCLUDE,
    LOCK,
    REFUSED,
    REGROUP,
    REPLY,
    RESTORE,
    STATUS,
    UNGROUP,
)
from tocsin._conform.apco16.site import CHANNEL, Site, in_service, listening, talking
from tocsin._conform.apco16.system import (
    DISPATCH,
    KIT_MOBILE,
    MATE,
    MOBILE,
    MOBILES,
    OWN,
    POLICE,
    SECOND_GROUP,
    SUPERVISOR,
    UNIT,
    UNITS,
)


def _obeys(t: Tester, site: Site, function: int, argument: int = 0, on: int = 0) -> None:
    site.order(function, argument, on)
    t.expect(frame("EXT_FNCT_RSP", function=function | REPLY, source=UNIT, hz=site.up()))


@case("2.6.28 3.6.13 2.6.35", *UNITS)
def reports_six_statuses(t: Tester) -> None:
    """Each of six statuses, by number or name, is sent until it is acknowledged."""
    site = in_service(t)
    for number, name in enumerate(t.settings["system"]["statuses"], 1):
        t.type(f"status {name if number % 2 else number}")
        report = frame("STS_UPDT_REQ", user_status=number, source=UNIT, target=DISPATCH)
        t.expect(report)
        t.expect(report, within=2 * SECOND)
        site.acknowledge(STATUS, DISPATCH)
        t.expect(event("status_acknowledged", status=number))
    t.never(frame(), during=3 * SECOND)


@case("2.6.28 2.6.10", MOBILE)
def unanswered_status_is_shown(t: Tester) -> None:
    """A status that is never acknowledged is given up, and the user is told."""
    in_service(t)
    t.type("status 2")
    t.expect(event("unanswered", request="status"), within=5 * MINUTE)
    t.never(event("status_acknowledged"))


@case("2.6.29 3.6.14", *MOBILES, each={"idle": 0, "listening": CHANNEL})
def answers_an_interrogation(t: Tester, on: int) -> None:
    """A query is shown to the user once, and answered with the last status each time that it comes."""
    site = in_service(t)
    t.type("status 3")
    t.wait(100)
    site.acknowledge(STATUS, DISPATCH)
    if on:
        with t.preamble():
            site.invite()
    start = t.now
    for _ in range(2):
        site.tell("STS_Q", on, source=SUPERVISOR)
        t.expect(frame("STS_Q_RSP", user_status=3, source=UNIT, target=SUPERVISOR, hz=site.up()))
    t.equal(len(t.collect(event("status_query", source=SUPERVISOR), since=start)), 1, "the queries shown")
    site.is_on(on)


@case("2.6.29", *MOBILES)
def answers_a_radio_check(t: Tester) -> None:
    """A unit answers a radio check of its own address without troubling its user."""
    site = in_service(t)
    site.tell("EXT_FNCT_CMD", function=CHECK, target=MATE)
    site.order(0x55)
    t.never(frame(), during=500, since=t.now - 200)
    _obeys(t, site, CHECK)
    t.never(event())


@case("2.6.29 2.6.25", *MOBILES)
def sends_and_shows_call_alerts(t: Tester) -> None:
    """A call alert is shown with its sender and acknowledged. A unit can send one too."""
    site = in_service(t)
    site.tell("CALL_ALRT", source=MATE)
    t.expect(event("call_alert", source=MATE))
    t.expect(frame("ACK_RSP_U", service=ALERT, source=UNIT, target=MATE))
    t.type(f"alert {MATE}")
    t.expect(frame("CALL_ALRT_REQ", source=UNIT, target=MATE))
    site.acknowledge(ALERT)
    t.expect(event("alert_accepted"))


@case("4.7.6 3.4.6", *MOBILES)
def lock_out_and_restore(t: Tester) -> None:
    """A unit that is locked out stops talking, and neither calls nor listens until it is restored."""
    site = talking(t)
    _obeys(t, site, LOCK, on=CHANNEL)
    t.expect(event("locked_out"))
    t.type("ptt off")
    t.type("ptt on")
    t.expect(event("denied", reason="locked"))
    site.grant(MATE)
    t.never(frame() | event("joined"), during=2 * SECOND)
    t.type("ptt off")
    _obeys(t, site, RESTORE)
    t.expect(event("restored"))
    site.take_floor()


@case("4.7.6", MOBILE, needs="storage")
def lock_out_outlives_a_power_cut(t: Tester) -> None:
    """Switching off does not lift a lock-out. The answer to the unit's registration can."""
    site = in_service(t)
    _obeys(t, site, LOCK)
    site.result = REFUSED
    t.restart(off=SECOND)
    for wait in (0, 5 * SECOND):
        t.wait(wait)
        t.type("ptt on")
        t.expect(event("denied", reason="locked"))
        t.type("ptt off")
    site.result = 0
    t.restart(off=SECOND)
    t.expect(event("restored"), within=10 * SECOND)


@case("2.6.21 3.4.6", *MOBILES)
def is_regrouped(t: Tester) -> None:
    """A dispatcher can put a unit in a group that it does not have, hold it there, and give it back its own."""
    site = listening(t)
    _obeys(t, site, REGROUP, POLICE, on=CHANNEL)
    t.expect(event("group_selected", group=POLICE))
    t.type(f"group {SECOND_GROUP}")
    t.expect(event("error"))
    t.wait(2 * SECOND)
    site.take_floor(POLICE)
    t.type("ptt off")
    site.end(POLICE)
    t.wait(SECOND)
    _obeys(t, site, UNGROUP)
    t.wait(SECOND)
    site.press(OWN)


@case("4.3.2", MOBILE, KIT_MOBILE)
def is_kept_out_of_a_restricted_group(t: Tester) -> None:
    """A unit that is excluded from a group, or refused on selecting one, does not hear its calls."""
    site = listening(t)
    _obeys(t, site, EXCLUDE, OWN, on=CHANNEL)
    t.expect(event("call_ended"))
    site.grant(MATE)
    t.never(event("joined"), during=500)
    _obeys(t, site, INCLUDE, OWN)
    site.invite()
    site.result = DENIED
    t.type(f"group {SECOND_GROUP}")
    t.expect(event("denied", group=SECOND_GROUP, reason="restricted"), within=3 * SECOND)
    site.grant(MATE, SECOND_GROUP)
    t.never(event("joined"), during=500)


_BAD_LINES = (
    "ptt", "ptt maybe", "group", f"group {POLICE}", "group -1", "status 0", "status 7", "status lunch", "call",
    f"call {UNIT}", "call 16777215", "alert x", "voice 00", "emergency now", "conventional 5", "conventional 1e3",
    "scan", f"scan {POLICE}", "text 1002 hello", "fly",
)  # fmt: skip


@case("3.6.12 2.6.32", MOBILE)
def refuses_bad_lines(t: Tester) -> None:
    """A line that cannot be obeyed gets an error and changes nothing. Without a terminal, a message is such a line."""
    site = in_service(t)
    for line in _BAD_LINES:
        t.type(line)
        t.expect(event("error"), within=0)
        t.never(frame() | event(), during=50)
    site.take_floor()
