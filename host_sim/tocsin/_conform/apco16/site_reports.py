"""Statuses, interrogation and data at the controller."""

from itertools import pairwise

from tocsin._conform import SECOND, Tester, case, event, frame
from tocsin._conform.apco16.fleet import Fleet, notice
from tocsin._conform.apco16.network import (
    ACCESS,
    ALERT,
    CALLED_BARRED,
    CHECK,
    INDIVIDUAL,
    LOW_BATTERY,
    NOT_ALLOWED,
    RECEIPT,
    RELEASED,
    REPLY,
    STATUS,
    TEXT,
)
from tocsin._conform.apco16.system import (
    CONTROLLERS,
    DISPATCH,
    FIRE_DESK,
    KIT,
    MATE,
    OTHER_TERMINAL,
    OWN,
    SITE,
    SUPERVISOR,
    TERMINAL,
    UNIT,
)


@case("2.6.28 3.6.13 2.6.30 3.5.3 4.5.3", *CONTROLLERS)
def statuses_reach_dispatch(t: Tester) -> None:
    """Each status is acknowledged and passed on with its unit and its name, once however often it is sent."""
    fleet = Fleet(t)
    names = t.settings["system"]["statuses"]
    for number in (1, 2, 3, 4, 5, 6, 1):
        for _ in range(2):
            t.wait(100)
            fleet.ask("STS_UPDT_REQ", UNIT, user_status=number, target=DISPATCH)
            t.expect(fleet.said("ACK_RSP_FNE", service=STATUS, target=UNIT), within=ACCESS)
        t.expect(notice("status", unit=UNIT, status=number, meaning=names[number - 1]), since=t.now - SECOND)
    t.equal(len(t.collect(event("status"), since=0)), 7, "the statuses shown")


@case("2.6.35", SITE, KIT)
def portable_alarms_reach_dispatch(t: Tester) -> None:
    """A low battery is passed on, and a man-down alarm is marked as one."""
    fleet = Fleet(t)
    fleet.ask("TOC_NOTE", UNIT, note=LOW_BATTERY, group=OWN)
    t.expect(notice("low_battery", unit=UNIT))
    fleet.ask("EMRG_ALRM_REQ", UNIT, special1=1, group=OWN)
    t.expect(notice("emergency", unit=UNIT, man_down=True))


@case("2.6.29 3.6.14", *CONTROLLERS)
def interrogates_a_unit(t: Tester) -> None:
    """A query, a radio check and a call alert each go to the unit, and its answer comes back with its address."""
    fleet = Fleet(t)
    for word, question, reply, fields in (
        ("query", fleet.said("STS_Q", target=UNIT, source=SUPERVISOR), "STS_Q_RSP", {"user_status": 4}),
        ("check", fleet.said("EXT_FNCT_CMD", target=UNIT, function=CHECK), "EXT_FNCT_RSP", {"function": REPLY}),
        ("alert", fleet.said("CALL_ALRT", target=UNIT, source=SUPERVISOR), "ACK_RSP_U", {"service": ALERT}),
    ):
        fleet.order(f"{word} {UNIT}")
        t.expect(question)
        fleet.ask(reply, MATE, **fields)
        t.never(event("answered"))
        fleet.ask(reply, UNIT, **fields)
        t.expect(notice("answered", unit=UNIT, request=word, **({"status": 4} if word == "query" else {})))
        t.never(question, during=2 * SECOND)


@case("2.6.29 2.6.35", SITE, needs="timers")
def silent_unit_is_reported(t: Tester) -> None:
    """A query is tried six times, about a second and a half apart, and then reported as unanswered."""
    fleet = Fleet(t)
    fleet.order(f"query {UNIT}")
    t.expect(notice("unanswered", unit=UNIT, request="query"), within=30 * SECOND)
    gaps = [later.t - earlier.t for earlier, later in pairwise(t.collect(fleet.said("STS_Q")))]
    t.check(len(gaps) == 5 and all(1400 <= gap <= 1800 for gap in gaps), "five gaps of about 1.5 s", gaps)
    t.check(all(abs(gap % 360 - 120) <= 40 for gap in gaps), "tries that step through a portable's sleep", gaps)


@case("2.6.29", SITE, KIT)
def passes_on_a_call_alert(t: Tester) -> None:
    """One unit's call alert is acknowledged, and sent to the other."""
    fleet = Fleet(t)
    fleet.ask("CALL_ALRT_REQ", UNIT, target=MATE)
    t.expect(fleet.said("ACK_RSP_FNE", service=ALERT, target=UNIT))
    t.expect(fleet.said("CALL_ALRT", source=UNIT, target=MATE))


@case("2.6.31 4.2.1 4.2.4 4.5.4", *CONTROLLERS)
def message_has_a_channel_until_its_receipt(t: Tester) -> None:
    """Two terminals get a channel, which is free again as soon as the message is acknowledged."""
    fleet = Fleet(t)
    fleet.ask("IND_DATA_REQ", TERMINAL, target=OTHER_TERMINAL)
    channel = t.expect(fleet.said("IND_DATA_CH_GRANT", source=TERMINAL, target=OTHER_TERMINAL))["channel"]
    if fleet.kit:
        fleet.ask("TOC_FLOOR", TERMINAL, floor=RELEASED, channel=channel)
    else:
        for source, target, content in ((TERMINAL, OTHER_TERMINAL, TEXT), (OTHER_TERMINAL, TERMINAL, RECEIPT)):
            fleet.speak(source, channel, individual=INDIVIDUAL, address=target, last=1, content=content)
            t.expect(fleet.said("TALK", on=channel, source=source, content=content), within=100)
    t.expect(event("call_finished", channel=channel), within=ACCESS)


@case("4.2.3 4.2.5", SITE, KIT, each={"agency": (TERMINAL, FIRE_DESK), "none": (OTHER_TERMINAL, SUPERVISOR)})
def dispatch_address_finds_a_position(t: Tester, ends: tuple[int, int]) -> None:
    """A message to the dispatch address goes to the position of the sender's agency, or else to a supervisor."""
    fleet = Fleet(t)
    fleet.ask("IND_DATA_REQ", ends[0], target=DISPATCH)
    t.expect(fleet.said("IND_DATA_CH_GRANT", source=ends[0], target=ends[1]))


@case("2.6.32 4.2.3", SITE, KIT)
def data_needs_a_terminal(t: Tester) -> None:
    """A unit without a terminal can neither send a message nor be sent one."""
    fleet = Fleet(t)
    for source, target, reason in ((UNIT, TERMINAL, NOT_ALLOWED), (TERMINAL, UNIT, CALLED_BARRED)):
        fleet.ask("IND_DATA_REQ", source, target=target)
        fleet.is_denied(source, reason)
    t.never(frame("IND_DATA_CH_GRANT"), since=0)
