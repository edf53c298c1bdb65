"""NAVTEX transmitters and receivers. The cases start at 12:00 UTC, so station E has 12:40 to 12:50."""

import re

from tocsin._conform import HOUR, MINUTE, SECOND, Setup, Tester, case, event, frame
from tocsin._conform.gmdss import sea, telex
from tocsin._conform.gmdss.telex import PRINTED

_TRANSMITTER = Setup.direct("navtex_transmitter", {"letter": "E"}, {"radio": sea.TELEX})
_RECEIVER = Setup.direct("navtex", {}, {"radio": sea.TELEX})
_SHOWN = event("navtex_message")
_TEXT = "WRECK IN THE FAIRWAY OFF THE POINT WIDE BERTH ASKED"


def _send(t: Tester, identity: str, lost: int = 0) -> None:
    telex.send(t, f"\nZCZC {identity}\n{'*' * lost}{_TEXT[lost:]}\nNNNN\n\n", 518_000)


def _shows(t: Tester, identity: str, shown: bool, lost: int = 0) -> None:
    start = t.now
    _send(t, identity, lost)
    found = [each["id"] for each in t.collect(_SHOWN, 20 * SECOND, since=start)]
    t.equal(found, [identity] * shown, f"what is shown of {identity} with {lost} characters lost")


def _identities(t: Tester, during: int) -> list[str]:
    return re.findall(r"ZCZC (\w{4})(?:(?!ZCZC).)*NNNN", telex.words(t, t.collect(PRINTED, during)))


@case("33.41 33.43 33.2", _TRANSMITTER, wraps_in=HOUR)
def messages_go_in_the_slot(t: Tester) -> None:
    """Routine messages go in the station's slot, every four hours until withdrawn, framed and after phasing."""
    t.type("broadcast A buoy adrift")
    t.type("broadcast A light out")
    first = t.expect(frame("printing", hz=518_000), 40 * MINUTE + SECOND, 40 * MINUTE)
    text = telex.read(t, [first, *t.collect(PRINTED, 11 * MINUTE)]).replace("<", "")
    form = r"~{72,}\r\nZCZC EA01\r\n011200 UTC JAN 26\r\nBUOY ADRIFT\r\nNNNN\s+~{36,}\r\nZCZC EA02\r\n.*NNNN\s+"
    t.check(re.fullmatch(form, text, re.DOTALL), "10 s of phasing, EA01, 5 s of phasing, EA02", text)
    t.type("withdraw EA01")
    t.never(PRINTED, first.t + 4 * HOUR - SECOND - t.now)
    t.equal(_identities(t, 11 * MINUTE), ["EA02"], "the messages of the next slot")


@case("33.43", _TRANSMITTER)
def slot_is_not_overrun(t: Tester) -> None:
    """The slot is filled but not overrun, and what did not fit goes first in the next."""
    for _ in range(14):
        t.type("broadcast E " + "FAIR " * 70)
    frames = t.collect(PRINTED, 2 * HOUR)
    t.check(frames and 48 * MINUTE < frames[-1].end <= 50 * MINUTE, "the last to end between 12:48 and 12:50")
    sent = len(re.findall("NNNN", telex.words(t, frames)))
    t.mark()
    t.equal(_identities(t, 3 * HOUR)[:1], [f"EE{sent + 1:02}"], "the first message of the next slot")


@case(
    "33.45 33.46 33.48",
    *(_TRANSMITTER.changed(str(hertz), frequency=hertz) for hertz in (490_000, 4_209_500, 8_416_500)),
)
def vital_message_goes_at_once(t: Tester) -> None:
    """A vital message goes at once on the station's frequency, outside its slot and whatever is on the air."""
    t.occupy(MINUTE)
    t.type("broadcast vital D tsunami")
    t.expect(frame("printing", hz=t.settings["frequency"]))


@case("33.43", _TRANSMITTER)
def vital_message_interrupts(t: Tester) -> None:
    """An important message waits for a free channel. A vital one breaks into it, and it is then sent whole."""
    t.occupy(MINUTE)
    t.type("broadcast important B " + "STORM " * 60)
    t.expect(PRINTED, MINUTE + SECOND, MINUTE)
    t.wait(20 * SECOND)
    t.type("broadcast important A light out")
    t.wait(5 * SECOND)
    t.type("broadcast vital D tsunami")
    t.wait(SECOND)
    t.mark()
    t.equal(_identities(t, 10 * MINUTE), ["ED01", "EB01", "EA01"], "the whole messages that follow")


@case("33.43", _TRANSMITTER, needs="storage")
def messages_outlive_a_restart(t: Tester) -> None:
    """Messages in force and their serial numbers survive a power cut."""
    t.type("broadcast A buoy adrift")
    t.restart(MINUTE)
    t.type("broadcast A light out")
    t.equal(_identities(t, HOUR), ["EA01", "EA02"], "the messages of the slot")


@case("31.17 33.41 33.43", _RECEIVER, wraps_in=HOUR)
def message_is_shown_once(t: Tester) -> None:
    """A message is shown once. Its identity is forgotten after 60 to 72 hours, and serial 00 is always shown."""
    _send(t, "EA01")
    t.expect(event("navtex_message", id="EA01", text=_TEXT), since=t.now - 10 * SECOND, within=11 * SECOND)
    for identity, shown in (("EA01", False), ("EA00", True), ("EA00", True), ("KA01", True)):
        _shows(t, identity, shown)
    t.wait_until(60 * HOUR - MINUTE)
    _shows(t, "EA01", False)
    t.wait_until(72 * HOUR)
    _shows(t, "EA01", True)
    t.never(sea.ALARM | frame(), since=0)


@case("33.41", _RECEIVER.changed(stations="EK", refuse="CE"))
def stations_and_subjects_are_chosen(t: Tester) -> None:
    """Unwanted stations and subjects are not shown, but A, B, D and L cannot be refused."""
    for subject in "ABDL":
        sea.refused(t, f"refuse {subject}")
    for identity in ("EA01", "KB01", "EL01", "EF01", "EC00"):
        _shows(t, identity, True)
    for identity in ("GA01", "GA00", "EC01", "KE01"):
        _shows(t, identity, False)
    t.type("stations all")
    t.type("refuse none")
    _shows(t, "GC01", True)


@case("33.41", _RECEIVER)
def error_rate_decides(t: Tester) -> None:
    """Over 33 % lost, or a damaged identity, is not shown. From 4 % a better copy is taken, and below that none."""
    _shows(t, "EA*1", False)
    for lost, shown in ((18, False), (16, True), (16, False), (3, True), (2, True), (0, False)):
        _shows(t, "EA01", shown, lost)


@case("33.41 33.5", _RECEIVER)
def search_and_rescue_sounds_the_alarm(t: Tester) -> None:
    """Subject D sounds the alarm, even if NNNN never comes, and only the operator stops it."""
    telex.send(t, f"\nZCZC ED01\n{_TEXT}")
    t.expect(sea.ALARM, 30 * SECOND, since=0)
    t.never(event("alarm"), HOUR)
    t.type("mute")
    t.expect(event("alarm", tone=None))
