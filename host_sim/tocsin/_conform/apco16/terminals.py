"""Text and data at a unit with a terminal."""

from tocsin._conform import MINUTE, SECOND, Seen, Tester, block, case, event, frame, tuned
from tocsin._conform.apco16.network import (
    ACCESS,
    CALLED_BARRED,
    CALLED_BUSY,
    DATA,
    DATA_CALL,
    INDIVIDUAL,
    PREEMPTED,
    RECEIPT,
    TEXT,
)
from tocsin._conform.apco16.site import CHANNEL, Site, hanging, in_service, listening
from tocsin._conform.apco16.system import DISPATCH, DISPATCHER, MOBILE, MOBILES, OFFICER, SUPERVISOR, TERMINAL

_TERMINALS = tuple(each.changed(needs="terminal", terminal=True) for each in MOBILES)
_ALL = (*_TERMINALS, DISPATCHER)
_ONE = _TERMINALS[0]
_WORDS = "Straße 12: gas leak"
_REQUEST = frame("IND_DATA_REQ", target=TERMINAL)


def _grant(site: Site, source: int, target: int) -> None:
    site.say(block("IND_DATA_CH_GRANT", channel=CHANNEL, source=source, target=target))


def _asking(t: Tester) -> Site:
    site = in_service(t)
    t.type(f"text {TERMINAL} {_WORDS}")
    with t.preamble():
        t.expect(_REQUEST)
    return site


def _sends(t: Tester, site: Site, peer: int = TERMINAL) -> Seen:
    _grant(site, site.unit, peer)
    return t.expect(frame("TALK", individual=INDIVIDUAL, address=peer, hz=site.up(CHANNEL)), within=ACCESS)


def _hears(site: Site, content: int, number: int, payload: bytes = b"", source: int = TERMINAL) -> None:
    site.speak(
        source, individual=INDIVIDUAL, address=site.unit, last=1, content=content, sequence=number, payload=payload
    )


def _is_monitoring(t: Tester, site: Site) -> None:
    t.wait(ACCESS)
    site.is_on()
    site.invite()


@case(
    "2.6.31 4.2.1 4.2.2 4.2.4 4.2.5 4.5.4",
    *_ALL,
    each={
        "text": (f"text {TERMINAL} {_WORDS}", TEXT, _WORDS.encode()),
        "data": (f"data {TERMINAL} 00ff", DATA, b"\0\xff"),
    },
)
def sends_a_message(t: Tester, message: tuple[str, int, bytes]) -> None:
    """A message goes on a traffic channel. On its receipt the user is told, and the unit monitors within 0.5 s."""
    site = in_service(t)
    t.type(message[0])
    t.expect(_REQUEST)
    sent = _sends(t, site)
    t.equal((sent["content"], sent["payload"]), message[1:], "the message")
    _hears(site, RECEIPT, sent["sequence"] ^ 1)
    t.never(event("message_delivered"))
    _hears(site, RECEIPT, sent["sequence"])
    t.expect(event("message_delivered", target=TERMINAL))
    _is_monitoring(t, site)


@case("4.2.3", _ONE)
def sends_to_the_dispatch_address(t: Tester) -> None:
    """A message to dispatch goes to whichever position the controller names. Messages go in their order."""
    site = in_service(t)
    for word in ("one", "two"):
        t.type(f"text dispatch {word}")
    for word in ("one", "two"):
        t.expect(frame("IND_DATA_REQ", target=DISPATCH))
        sent = _sends(t, site, SUPERVISOR)
        t.equal(sent["payload"], word.encode(), "the text")
        _hears(site, RECEIPT, sent["sequence"], source=SUPERVISOR)
        t.expect(event("message_delivered", target=SUPERVISOR))


@case("2.6.31 4.2.1 4.2.3 4.2.4 4.2.5", *_ALL)
def receives_a_message(t: Tester) -> None:
    """A message is shown once with its sender, and acknowledged each time. The unit monitors again within 0.5 s."""
    site = in_service(t)
    start = t.now
    for _ in range(2):
        _grant(site, TERMINAL, site.unit)
        _hears(site, TEXT, 8, b"not the caller", OFFICER)
        _hears(site, TEXT, 7, _WORDS.encode())
        t.expect(frame("TALK", content=RECEIPT, sequence=7, address=TERMINAL, hz=site.up(CHANNEL)), within=200)
    shown = [(each["source"], each["text"]) for each in t.collect(event("message"), since=start)]
    t.equal(shown, [(TERMINAL, _WORDS)], "the messages shown")
    _is_monitoring(t, site)


@case("2.6.32 4.2.3", MOBILE.changed("plain"), _ONE.changed("terminal"))
def takes_no_message_of_others(t: Tester) -> None:
    """A unit does not go to a data channel that is another's, nor to any if it has no terminal."""
    site = in_service(t)
    _grant(site, TERMINAL, OFFICER if t.settings.get("terminal") else site.unit)
    t.never(tuned(bool), during=SECOND)


@case("4.2.1", _ONE, needs="timers")
def unacknowledged_message_fails(t: Tester) -> None:
    """Without a receipt a unit monitors again after about a second, tries six times, and then tells its user."""
    site = _asking(t)
    numbers = set()
    for attempt in range(6):
        if attempt:
            t.expect(_REQUEST, within=20 * SECOND)
        numbers.add(_sends(t, site)["sequence"])
        t.expect(tuned(site.down()), after=SECOND, within=1500)
    t.expect(event("message_failed", target=TERMINAL), within=2 * SECOND)
    t.equal(len(numbers), 1, "how many numbers the message had")
    t.mark()
    t.never(frame(), during=20 * SECOND)
    t.type(f"text {TERMINAL} again")
    t.expect(_REQUEST, within=200)


@case("4.2.1", _ONE)
def unanswered_request_fails(t: Tester) -> None:
    """A message for which no channel ever comes is given up, and the user is told."""
    site = _asking(t)
    site.queue(TERMINAL, DATA_CALL)
    t.never(frame() | event("message_failed"), during=5 * SECOND)
    t.expect(event("message_failed", target=TERMINAL), within=6 * MINUTE)


@case("2.6.32 4.2.1", _ONE)
def refused_message_is_shown(t: Tester) -> None:
    """A message to a busy unit is tried again. One that the controller refuses is not, and the next goes at once."""
    site = _asking(t)
    site.tell("DENY_RSP", aiv=1, service=DATA_CALL, reason=CALLED_BUSY, info=TERMINAL)
    t.expect(_REQUEST, after=200, within=10 * SECOND)
    site.tell("DENY_RSP", aiv=1, service=DATA_CALL, reason=CALLED_BARRED, info=TERMINAL)
    t.expect(event("message_failed", reason="called_barred"))
    t.never(frame(), during=5 * SECOND)
    t.type(f"text {TERMINAL} again")
    t.expect(_REQUEST, within=200)


@case("4.2.4", _ONE, needs="timers")
def message_that_never_comes(t: Tester) -> None:
    """A unit that is sent to a data channel in vain is busy meanwhile, and monitors again after four seconds."""
    site = in_service(t)
    _grant(site, TERMINAL, site.unit)
    t.type("ptt on")
    t.expect(event("denied", reason="busy"))
    t.type("ptt off")
    t.expect(tuned(site.down()), after=3700, within=4300)
    _is_monitoring(t, site)


@case("2.6.13 4.2.4", _ONE, each={"sending": True, "receiving": False})
def message_can_be_preempted(t: Tester, sending: bool) -> None:
    """A unit leaves a data channel that is taken from it, and tries its message again."""
    site = _asking(t)
    _grant(site, *((site.unit, TERMINAL) if sending else (TERMINAL, site.unit)))
    t.wait(100)
    site.is_on(CHANNEL)
    site.end(site.unit, reason=PREEMPTED)
    t.expect(tuned(site.down()), within=100)
    t.expect(_REQUEST, within=10 * SECOND)


@case("2.6.14", _ONE)
def emergency_interrupts_a_message(t: Tester) -> None:
    """The emergency switch works while the terminal has the radio."""
    site = in_service(t)
    _grant(site, TERMINAL, site.unit)
    t.type("emergency")
    t.expect(frame("EMRG_ALRM_REQ", hz=site.up()), within=ACCESS // 4)
    site.is_on()


@case("4.2.1", _ONE)
def message_waits_for_the_call(t: Tester) -> None:
    """A message typed in a call goes when the call is over."""
    listening(t)
    t.type(f"text {TERMINAL} {_WORDS}")
    ended = t.expect(event("call_ended"), within=10 * SECOND)
    t.never(_REQUEST)
    t.expect(_REQUEST, since=ended)


@case("4.2.1", _ONE)
def message_is_taken_in_the_hang_time(t: Tester) -> None:
    """A unit leaves a silent call for a message."""
    site = hanging(t)
    site.say(block("IND_DATA_CH_GRANT", channel=5, source=TERMINAL, target=site.unit), on=CHANNEL)
    t.expect(tuned(site.down(5)), within=100)
