"""Urgency, safety and routine calls."""

from typing import Any

from tocsin._conform import HOUR, MINUTE, SECOND, Tester, case, event, frame
from tocsin._conform.frames import REPLY, REPLY_WANTED
from tocsin._conform.gmdss import sea
from tocsin._conform.gmdss.sea import (
    ALARM,
    COAST,
    MF_SHIP,
    NOTHING,
    ON_AIR,
    OTHER,
    OWN,
    SAFETY,
    SHIP,
    THIRD,
    URGENCY,
    VHF_COAST,
    said,
    thrice,
)

_CALL = frame("addressed", end=REPLY_WANTED)
_ANSWER = frame("addressed", end=REPLY, address=OTHER)
_BLANK = bytes([NOTHING] * 6)
_SIGNALS = {"urgency": ("urgency", URGENCY, "PAN PAN"), "safety": ("safety", SAFETY, "SECURITE")}
_RANKS = {"urgency": ("urgency", 2), "safety": ("safety", 3), "routine": ("call 002320009", 4)}


@case(
    "33.8 33.9 33.10 33.11 33.12 33.15 33.31 33.32 33.33 33.34 33.35 33.39A 33.39B 33.55",
    SHIP,
    VHF_COAST,
    needs="calling",
    each=_SIGNALS,
)
def announcement_then_message(t: Tester, kind: tuple[str, int, str]) -> None:
    """The call goes to all ships on channel 70. The message follows on 16, after its signal three times."""
    line, category, signal = kind
    t.type(f"{line} text large wreck adrift")
    sent = t.expect(frame("all_ships", category=category, mode=sea.VOICE, message=sea.channel(16), hz=156_525_000))
    words = said(thrice(signal), "THIS IS", t.settings["mmsi"], "LARGE WRECK ADRIFT", frequency=156_800_000)
    t.expect(words, since=sent.end)
    t.never(ON_AIR, HOUR)


@case("33.8 33.31 33.53", MF_SHIP, needs="calling", each=_SIGNALS)
def announcement_to_an_area(t: Tester, kind: tuple[str, int, str]) -> None:
    """On MF the call goes to an area round the ship, and may name another frequency for the message."""
    t.type(f"{kind[0]} within 20 on 2048")
    fields = {"format": sea.AREA, "address": "1510050103", "category": kind[1], "mode": sea.SSB}
    t.expect(frame("addressed", **fields, message=bytes([2, 4, 80] * 2), hz=2_187_500))
    sea.watching(t, 2_048_000)


@case("33.11 33.34 33.14 493.6", SHIP, needs="calling", each=_SIGNALS)
def announcement_is_heard(t: Tester, kind: tuple[str, int, str]) -> None:
    """An announcement raises one alarm and moves the watch. Its repeat is silent, but not one 3 minutes later."""
    announcement = sea.to_all_ships(kind[1], sea.channel(67))
    t.send(announcement)
    t.expect(event("call_received", sender=OTHER, category=kind[0], channel=67))
    t.expect(event("alarm", tone=kind[0]))
    sea.watching(t, 156_375_000)
    t.wait(90 * SECOND)
    t.send(announcement)
    t.never(ALARM | ON_AIR, 90 * SECOND)
    t.send(announcement)
    t.expect(ALARM)


@case("32.37 32.4", SHIP, needs="calling watch")
def announcement_leaves_the_distress_watch(t: Tester) -> None:
    """An announcement does not take the telephone away from distress traffic."""
    sea.hear_alert(t)
    t.send(sea.to_all_ships(SAFETY, sea.channel(67), THIRD))
    sea.watching(t, 156_800_000)


@case("33.16", SHIP, needs="calling")
def urgency_is_cancelled(t: Tester) -> None:
    """An urgency message can be cancelled, once."""
    t.type("urgency")
    t.wait(MINUTE)
    t.type("cancel urgency")
    t.expect(said("PAN PAN", OWN, "CANCEL", frequency=156_800_000))
    sea.refused(t, "cancel urgency")


@case("33.20 33.21 33.22 33.23 33.24 33.25 33.26 33.27 33.30", SHIP, needs="calling")
def medical_transport(t: Tester) -> None:
    """It is an urgency call with its own symbol, and its words give identity, position and the rest."""
    t.type("urgency medical text one hospital ship for Falmouth, arriving 1800, guarding 16")
    t.expect(frame("all_ships", category=URGENCY, remark=111))
    words = (
        thrice("PAN PAN") + " MAY-DEE-CAL",
        OWN,
        "50 DEGREES 27.6",
        "ONE HOSPITAL SHIP FOR FALMOUTH",
        "GUARDING 16",
    )
    t.expect(said(*words), 2 * SECOND)


@case("33.31A", VHF_COAST, needs="calling")
def scheduled_safety_message(t: Tester) -> None:
    """A safety message on the timetable is not announced by DSC."""
    t.type("safety scheduled on 23 text gale warning")
    t.expect(said(thrice("SECURITE"), COAST, "GALE WARNING", frequency=161_750_000))
    t.never(ON_AIR, MINUTE)


@case("31.4 493.3", SHIP, MF_SHIP, needs="calling", each={"urgency": _RANKS["urgency"], "safety": _RANKS["safety"]})
def listens_before_sending(t: Tester, kind: tuple[str, int]) -> None:
    """A call waits for a free channel, then for a time set by its priority, and starts over if the channel fills."""
    unit = 50 if sea.band_of(t) == "vhf" else 100
    t.occupy(30 * SECOND)
    t.type(kind[0])
    t.never(ON_AIR, 30 * SECOND + unit)
    t.occupy(5 * SECOND)
    t.expect(ON_AIR, 5 * SECOND + (kind[1] + 1) * unit, 5 * SECOND + kind[1] * unit)


@case("493.3", SHIP, needs="calling")
def urgent_calls_go_first(t: Tester) -> None:
    """Calls that wait for the channel go in order of priority."""
    t.occupy(5 * SECOND)
    for line, _ in reversed(_RANKS.values()):
        t.type(line)
    sent = t.collect(ON_AIR, 10 * SECOND)
    t.equal([each["category"] for each in sent], [URGENCY, SAFETY, sea.ROUTINE], "the order of the categories")


@case("541.2 33.54", SHIP, needs="calling")
def routine_call_is_answered(t: Tester) -> None:
    """Only the called station's answer counts. It ends the repeats, and sets the channel."""
    t.type(f"call {COAST}")
    t.expect(frame("addressed", address=COAST, sender=OWN, category=sea.ROUTINE, message=_BLANK, end=REPLY_WANTED))
    t.send(sea.call(t, THIRD, end=REPLY))
    t.send(sea.spoilt(sea.call(t, COAST, end=REPLY)))
    t.never(event("call_answered"), SECOND, since=0)
    t.send(sea.call(t, COAST, message=sea.channel(26), end=REPLY))
    t.expect(event("call_answered", sender=COAST, channel=26))
    sea.watching(t, 161_900_000)
    t.send(sea.call(t, COAST, message=sea.channel(26), end=REPLY))
    t.never(ON_AIR | event("call_answered", "call_unanswered"), HOUR)


@case("541.2", SHIP, needs="calling")
def routine_call_is_refused(t: Tester) -> None:
    """An "unable to comply" is shown with its reason, and ends the repeats."""
    t.type(f"call {OTHER} on 72")
    t.expect(frame("addressed", address=OTHER, message=sea.channel(72)))
    t.send(sea.call(t, mode=sea.UNABLE, remark=102, end=REPLY))
    t.expect(event("call_refused", remark="busy"))
    sea.watching(t, 156_800_000)
    t.never(ON_AIR, HOUR)


@case("541.2", SHIP, needs="calling")
def unanswered_call_is_repeated(t: Tester) -> None:
    """A call goes again after 5 minutes and after 15 more, and is given up 4.5 minutes later."""
    t.type(f"call {OTHER}")
    last = t.expect(_CALL)
    for minutes in (5, 15):
        last = t.expect(_CALL, minutes * MINUTE + 2 * SECOND, minutes * MINUTE, since=last)
    t.expect(event("call_unanswered", address=OTHER), 272 * SECOND, 270 * SECOND, since=last)
    t.send(sea.call(t, end=REPLY))
    t.never(ON_AIR | event("call_answered"), HOUR)


@case("541.2", MF_SHIP, needs="calling")
def routine_call_keeps_off_the_distress_frequency(t: Tester) -> None:
    """On MF a ship calls a coast station on 2189.5 kHz, with its position, and another ship on 2177 kHz."""
    t.type(f"call {COAST}")
    t.expect(frame("addressed", hz=2_189_500, message=bytes([55, 15, 2, 70, 3, 31])))
    t.type(f"call {OTHER} on 2048")
    t.expect(frame("addressed", hz=2_177_000, message=bytes([2, 4, 80] * 2)))


@case("541.2", SHIP.changed(groups=[sea.GROUP]), needs="calling")
def group_call(t: Tester) -> None:
    """A group call asks for no answer. A member follows it to its channel, and others ignore it."""
    t.send(sea.call(t, format=sea.TO_GROUP, address="023200009", end=127))
    t.never(ALARM, SECOND)
    t.send(sea.call(t, format=sea.TO_GROUP, address=sea.GROUP, end=127))
    sea.watching(t, 156_625_000)
    t.type(f"call {sea.GROUP} on 77")
    t.expect(frame("addressed", format=sea.TO_GROUP, address=sea.GROUP, end=127))
    sea.watching(t, 156_875_000)
    t.never(ON_AIR, HOUR, since=0)


@case("541.3", SHIP, VHF_COAST, needs="calling", each={"at_once": 0, "late": 4 * MINUTE})
def call_is_accepted(t: Tester, delay: int) -> None:
    """An operator's answer goes no sooner than 5 s after the call, once, and the telephone moves to the channel."""
    t.send(sea.call(t))
    t.expect(event("call_received", sender=OTHER, channel=72))
    t.never(ON_AIR, delay)
    t.type("accept")
    answer = t.expect(_ANSWER, SECOND if delay else 6 * SECOND, 0 if delay else 5 * SECOND)
    t.equal([answer["mode"], answer["message"]], [sea.VOICE, sea.channel(72)], "the mode and channel")
    sea.watching(t, 156_625_000)
    t.never(ON_AIR | event("call_missed"), 10 * MINUTE)
    t.send(sea.call(t))
    t.expect(ALARM)


@case("541.3 493.6", SHIP, needs="calling")
def repeated_call_is_answered_once(t: Tester) -> None:
    """A call that comes again is the same call. The operator may refuse it, with a reason."""
    t.send(sea.call(t))
    t.expect(ALARM)
    t.wait(MINUTE)
    t.send(sea.call(t))
    t.never(ALARM, 10 * SECOND)
    t.type("refuse busy")
    t.expect(frame("addressed", end=REPLY, mode=sea.UNABLE, remark=102))
    sea.refused(t, "accept")
    t.never(ON_AIR | event("call_missed"), 10 * MINUTE)


@case("541.3", SHIP, needs="calling")
def call_is_missed(t: Tester) -> None:
    """After 4.5 minutes a call can no longer be answered."""
    t.send(sea.call(t))
    t.expect(event("call_missed", sender=OTHER), 270 * SECOND, 269 * SECOND)
    sea.refused(t, "accept")
    t.never(ON_AIR | event("call_missed"), 10 * MINUTE)


@case("31.3 541.2", SHIP, needs="calling")
def test_call_is_marked_and_sent_once(t: Tester) -> None:
    """A test says that it is one, and is not repeated."""
    t.type(f"test {COAST}")
    t.expect(frame("addressed", address=COAST, category=SAFETY, mode=sea.TEST, message=_BLANK, end=REPLY_WANTED))
    t.expect(event("call_unanswered"), 5 * MINUTE)
    t.never(ON_AIR, HOUR)


@case("541.3 493.7", SHIP, VHF_COAST, needs="calling", each={"test": sea.TEST, "polling": sea.POLLING})
def automatic_answer(t: Tester, mode: int) -> None:
    """A sound test or poll gets one silent answer: from a ship within 3 s, and from the coast after 5 s."""
    category = SAFETY if mode == sea.TEST else sea.ROUTINE
    fields: dict[str, Any] = {"category": category, "mode": mode, "message": _BLANK}
    t.send(sea.spoilt(sea.call(t, **fields)))
    t.send(sea.call(t, address=THIRD, **fields))
    t.never(ON_AIR, MINUTE, since=0)
    t.send(sea.call(t, **fields))
    ashore = t.settings["mmsi"] == COAST
    t.expect(frame("addressed", end=REPLY, address=OTHER, **fields), (6 if ashore else 3) * SECOND, 5 * SECOND * ashore)
    t.never(ON_AIR | ALARM | event("call_missed"), 10 * MINUTE, since=0)


@case("541.3", SHIP, needs="calling")
def position_request(t: Tester) -> None:
    """A position is given on request unless the operator withholds it. Sending an alert lifts that."""

    def ask(position: str | None) -> None:
        t.send(sea.call(t, category=SAFETY, mode=sea.POSITION, message=_BLANK))
        t.expect(frame("position_reply", address=OTHER, position=position, end=REPLY), 3 * SECOND)

    ask(sea.HERE_DIGITS)
    t.type("disclose off")
    ask(None)
    sea.attempt(t)
    ask(sea.HERE_DIGITS)
