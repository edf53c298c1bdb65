"""The controller finds what has failed, says so, and works round it."""

from itertools import pairwise

from tocsin._conform import MINUTE, SECOND, Seen, Tester, case, event, frame
from tocsin._conform.apco16.fleet import Fleet, notice
from tocsin._conform.apco16.network import ACCESS, BAD_CHANNEL, PREEMPTED, wired
from tocsin._conform.apco16.system import CONTROLLERS, KIT, MATE, OWN, ROUTINE, SITE, SUPERVISOR, UNIT
from tocsin._conform.frames import INBOUND

_FAULTY = 4


def _channels_in_use(t: Tester, fleet: Fleet, count: int) -> set[int]:
    """It takes so many calls and no more. They are then ended."""
    calls = [fleet.call(3000 + group, group) for group in ROUTINE[:count]]
    fleet.wait_in_queue(UNIT)
    fleet.ask("U_DE_REG_REQ", UNIT)
    for call in calls:
        fleet.hang_up(call)
    return {call.channel for call in calls}


def _is_avoided(t: Tester, fleet: Fleet) -> None:
    t.equal(_channels_in_use(t, fleet, 4), {2, 3, 5, 6}, "the channels granted")


def _test_radio(t: Tester, fleet: Fleet, deaf: set[int], mute: set[int]) -> None:
    """The site's receivers on the `deaf` channels are dead, and its transmitters on the `mute` ones."""

    def attempt(order: Seen) -> None:
        channel = order["channel"]
        if order["call"] and channel not in deaf:
            fleet.transmit(wired("ECHO", INBOUND, channel=channel), channel)
        result = wired("RESULT", INBOUND, channel=channel, heard=int(channel not in mute))
        t.later(200 if channel in mute else 80, lambda: t.transmit(result, link="wire"))

    t.on(frame("TEST"), attempt, delay=10)


@case("2.6.22 3.4.4 3.4.5 4.7.3 4.8.1", SITE, each={"dead": "no_answer", "jammed": "interference"})
def failed_channel_is_shown_and_avoided(t: Tester, reason: str) -> None:
    """A dead or jammed repeater is reported and left out while the others work, and is used again when it is well."""
    fleet = Fleet(t)
    faults = fleet.dead if reason == "no_answer" else fleet.jammed
    faults.add(_FAULTY)
    t.mark("the fault")
    t.expect(event("channel_failed", channel=_FAULTY, reason=reason), within=15 * SECOND)
    t.expect(notice("channel_failed", channel=_FAULTY), within=15 * SECOND)
    _is_avoided(t, fleet)
    fleet.fill(ROUTINE[:4])
    fleet.wait_in_queue(UNIT)
    faults.clear()
    t.expect(notice("channel_restored", channel=_FAULTY), within=5 * SECOND)
    fleet.granted(UNIT, within=5 * SECOND, channel=_FAULTY)


@case("2.6.22 3.4.4", SITE, needs="timers")
def repeaters_are_polled(t: Tester) -> None:
    """Polls come every two seconds, and a repeater has failed at the first poll after five seconds of silence."""
    fleet = Fleet(t)
    polls = t.collect(frame("POLL", link="wire"), during=7 * SECOND)
    gaps = [later.t - earlier.t for earlier, later in pairwise(polls)]
    t.check(gaps and all(1900 <= gap <= 2100 for gap in gaps), "gaps of 2 s", gaps)
    fleet.dead.add(_FAULTY)
    t.expect(event("channel_failed"), after=5 * SECOND, within=7 * SECOND, since=fleet.last_report)


@case("2.6.22 4.7.3", SITE)
def call_leaves_a_failed_channel(t: Tester) -> None:
    """The call on a channel that fails is ended, and gets another at its next press. Other calls go on."""
    fleet = Fleet(t)
    other, call = fleet.fill((ROUTINE[0], OWN))
    fleet.jammed.add(call.channel)
    fleet.report()
    t.expect(fleet.said("END", on=call.channel, address=OWN), since=t.now)
    call.talker.stop()
    t.check(fleet.call(call.source).channel not in (call.channel, other.channel), "another channel")
    t.never(event("call_finished", group=other.group), during=5 * SECOND, since=0)
    fleet.jammed.clear()
    t.expect(event("channel_restored", channel=call.channel), within=10 * SECOND)


@case("2.6.22", SITE, needs="tester", each={"receiver": True, "transmitter": False})
def test_radio_finds_a_dead_half(t: Tester, receiver: bool) -> None:
    """A dead receiver or transmitter is found though its repeater still answers, and so is its repair."""
    fleet = Fleet(t)
    dead = {_FAULTY}
    _test_radio(t, fleet, *((dead, set()) if receiver else (set(), dead)))
    t.expect(event("channel_failed", channel=_FAULTY), within=MINUTE)
    _is_avoided(t, fleet)
    dead.clear()
    t.expect(event("channel_restored", channel=_FAULTY), within=MINUTE)
    t.never(event("channel_failed"), since=0)


@case("2.6.22 4.7.3", SITE, needs="tester")
def dead_test_radio_condemns_nothing(t: Tester) -> None:
    """When every channel fails its test the fault is the test radio's, and the site works on."""
    fleet = Fleet(t)
    _test_radio(t, fleet, set(), set(range(1, 7)))
    t.never(event("channel_failed", "control_moved"), during=MINUTE // 2)


@case("2.6.22 4.7.3", *CONTROLLERS, needs="timers")
def channel_that_units_cannot_use(t: Tester) -> None:
    """One complaint does not condemn a channel. Two do. It is tried again after a minute, and then one will do."""
    fleet = Fleet(t)
    fleet.ask("CAN_SRV_REQ", UNIT, aiv=1, reason=BAD_CHANNEL, info=_FAULTY)
    t.never(event("channel_failed"), during=SECOND)
    fleet.ask("CAN_SRV_REQ", MATE, aiv=1, reason=BAD_CHANNEL, info=_FAULTY)
    failed = t.expect(event("channel_failed", channel=_FAULTY))
    _is_avoided(t, fleet)
    t.expect(event("channel_restored", channel=_FAULTY), after=MINUTE - SECOND, within=65 * SECOND, since=failed)
    fleet.ask("CAN_SRV_REQ", UNIT, aiv=1, reason=BAD_CHANNEL, info=_FAULTY)
    t.expect(event("channel_failed", channel=_FAULTY))


@case("2.6.22", SITE, KIT)
def condemned_channel_is_not_offered(t: Tester) -> None:
    """When a talker's complaint ends its call and condemns the channel, the queue is not sent there."""
    fleet = Fleet(t)
    call = fleet.fill()[0]
    fleet.wait_in_queue(UNIT)
    for source in (MATE, call.source):
        fleet.ask("CAN_SRV_REQ", source, aiv=1, reason=BAD_CHANNEL, info=call.channel)
    t.expect(event("channel_failed", channel=call.channel))
    t.never(frame("GRP_V_CH_GRANT", source=UNIT), during=SECOND)


@case("3.4.4 4.8.1", SITE, KIT)
def channel_is_taken_out_for_repair(t: Tester) -> None:
    """A channel can be switched off and on, and both are reported."""
    fleet = Fleet(t)
    t.type(f"channel {_FAULTY} off")
    t.expect(event("channel_failed", channel=_FAULTY, reason="switched_off"))
    _is_avoided(t, fleet)
    t.type(f"channel {_FAULTY} on")
    t.expect(event("channel_restored", channel=_FAULTY))
    t.equal(_channels_in_use(t, fleet, 5), {2, 3, 4, 5, 6}, "the channels granted")


def _moves(t: Tester, fleet: Fleet, within: int) -> Seen:
    moved = t.expect(event("control_moved"), within=within)
    t.expect(fleet.said("TOC_MOVE", channel=moved["channel"]), since=moved.t)
    fleet.control = moved["channel"]
    t.expect(fleet.said("RFSS_STS_BCST", channel=fleet.control), within=2 * SECOND, since=moved.t)
    t.expect(notice("control_moved", channel=fleet.control), within=2 * SECOND, since=moved.t)
    return moved


@case("2.6.23 4.7.4 3.4.5", SITE, each={"jammed": None, "receiver": True, "transmitter": False})
def control_channel_moves_by_itself(t: Tester, receiver: bool | None) -> None:
    """Signalling leaves a channel that is jammed or dead, the failure is shown, and calls go on."""
    fleet = Fleet(t)
    if receiver is None:
        t.occupy(MINUTE, fleet.up())
    else:
        _test_radio(t, fleet, *(({1}, set()) if receiver else (set(), {1})))
    _moves(t, fleet, 30 * SECOND)
    t.expect(event("channel_failed", channel=1), within=30 * SECOND)
    t.check(1 not in _channels_in_use(t, fleet, 4), "no call on the failed channel")


@case("2.6.23 2.6.22", SITE, needs="timers")
def jamming_takes_two_seconds(t: Tester) -> None:
    """A carrier is interference after two seconds. When it has gone, the old control channel carries calls."""
    fleet = Fleet(t)
    start = t.now
    t.occupy(5 * SECOND, fleet.up())
    moved = _moves(t, fleet, 3 * SECOND)
    t.check(1800 <= moved.t - start <= 2200, "the move after 2 s", moved.t - start)
    t.expect(event("channel_restored", channel=1), within=10 * SECOND)
    t.check(1 in _channels_in_use(t, fleet, 5), "a call on the old control channel")


@case("2.6.23 4.7.4", SITE)
def control_channel_moves_again(t: Tester) -> None:
    """Signalling passes over a failed channel, and moves on if its new one fails too."""
    fleet = Fleet(t)
    t.type("channel 2 off")
    t.type("channel 1 off")
    t.equal(_moves(t, fleet, SECOND)["channel"], 3, "the control channel")
    fleet.dead.add(3)
    t.equal(_moves(t, fleet, 15 * SECOND)["channel"], 4, "the control channel")
    fleet.call(UNIT)


@case("2.6.23 2.6.13", SITE, KIT, each={"free": (1, 5), "busy": (1, 5, 3, 4, 4)})
def moving_costs_the_least_call(t: Tester, levels: tuple[int, ...]) -> None:
    """Signalling moves to a free channel if it can, and otherwise at the expense of the lowest level."""
    fleet = Fleet(t)
    for group, level in zip(ROUTINE, levels, strict=False):
        t.type(f"priority group {group} {level}")
    calls = fleet.fill(ROUTINE[: len(levels)])
    t.type("channel 1 off")
    _moves(t, fleet, SECOND)
    lost = {each["address"] for each in t.collect(frame("END", reason=PREEMPTED))}
    t.equal(lost, {calls[1].group} if len(calls) == 5 else set(), "the groups pre-empted")


@case("2.6.23 3.4.1", SITE, KIT)
def control_channel_is_moved_by_hand(t: Tester) -> None:
    """The control centre can move the signalling. The old channel then carries calls."""
    fleet = Fleet(t)
    t.type("control 3")
    _moves(t, fleet, SECOND)
    t.equal(_channels_in_use(t, fleet, 5), {1, 2, 4, 5, 6}, "the channels granted")
    t.never(event("channel_failed"), since=0)


@case("2.6.24 3.4.4", *CONTROLLERS, needs="storage")
def restart_is_announced(t: Tester) -> None:
    """After a restart the controller reports its start, tells the units, and ends the calls that it has forgotten."""
    fleet = Fleet(t)
    call = fleet.call(UNIT)
    call.talker.stop()
    fleet.restart()
    t.expect(event("site_started"))
    t.expect(fleet.said("TOC_RESTART"), within=2 * SECOND)
    t.expect(fleet.said("END", on=call.channel), within=2 * SECOND)
    fleet.press(MATE)
    fleet.granted(MATE, within=ACCESS)


@case("3.4.4 2.6.8", SITE, KIT)
def failed_position_is_shown(t: Tester) -> None:
    """A dispatch position that stops answering is reported, and so is its return."""
    Fleet(t)
    hello = wired("HELLO", INBOUND, position=SUPERVISOR)
    answers = t.on(frame("POLL", link="line"), lambda _: t.transmit(hello, link="line"))
    t.never(event("position_failed"), during=12 * SECOND)
    answers.stop()
    t.mark("the last answer")
    t.expect(event("position_failed", position=SUPERVISOR), within=15 * SECOND)
    t.send(hello, link="line")
    t.expect(event("position_restored", position=SUPERVISOR))
