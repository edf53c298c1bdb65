"""The controller gives out channels, queues calls and takes channels back."""

from itertools import pairwise

from tocsin._conform import MINUTE, SECOND, Tester, block, case, checked, control, event, frame, wrap
from tocsin._conform.apco16.fleet import Fleet
from tocsin._conform.apco16.network import (
    ACCESS,
    CALLED_BARRED,
    CALLED_BUSY,
    CANCEL,
    FINISHED,
    FLOOR,
    HANG,
    INDIVIDUAL,
    LEAVE_QUEUE,
    NO_GROUP,
    NOT_ALLOWED,
    OPTIONS,
    PREEMPTED,
    RELEASED,
    SCAN_PRIORITY,
    SITE_FULL,
    SPEECH,
    TALKING,
)
from tocsin._conform.apco16.system import (
    AT_LEVEL,
    CHIEF,
    CONTROLLERS,
    EVERYBODY,
    FOREIGN,
    KIT,
    MATE,
    MULTIPLE,
    OFFICER,
    OWN,
    POLICE,
    SECOND_GROUP,
    SINGLE,
    SITE,
    SUPERVISOR,
    SYSTEM,
    UNIT,
    setup,
)
from tocsin._conform.frames import CONTROL, INBOUND, OUTBOUND

_GRANT = frame("GRP_V_CH_GRANT")
_FINISHED = event("call_finished", group=OWN)


@case("3.6.6 2.6.10", SITE, KIT, needs="timers", wraps_in=3 * SECOND)
def control_channel_is_never_silent(t: Tester) -> None:
    """The control channel names the system and itself twice a second, or once on a field kit."""
    fleet = Fleet(t)
    starts = [each.t for each in t.collect(fleet.said("RFSS_STS_BCST", system=SYSTEM, channel=1), during=6 * SECOND)]
    gaps, period = [later - earlier for earlier, later in pairwise(starts)], SECOND if fleet.kit else SECOND // 2
    t.check(gaps and all(abs(gap - period) <= 100 for gap in gaps), f"gaps of {period} ms", gaps)


@case("3.6.3", SITE)
def announces_its_band_plan(t: Tester) -> None:
    """The site broadcasts a plan by which anyone can turn its channel numbers into frequencies."""
    fleet = Fleet(t)
    plan = t.expect(fleet.said("IDEN_UP"), within=10 * SECOND)
    t.equal(5 * plan["base"] + 125 * plan["spacing"] * 4, fleet.down(4), "channel 4 by the plan")


@case("2.6.1 2.6.9 2.6.18 2.6.19 3.5.1 3.6.11", *CONTROLLERS)
def grants_a_free_channel(t: Tester) -> None:
    """A request gets an unused channel at once. Repeated, it gets the same one."""
    fleet = Fleet(t)
    fleet.press(UNIT)
    first = fleet.granted(UNIT, within=ACCESS // 3, svc=OPTIONS[5])
    t.wait(SECOND)
    fleet.call(UNIT, channel=first.channel)
    t.check(fleet.call(OFFICER, POLICE).channel != first.channel, "another channel for another group")


@case("2.6.1 2.6.2 2.6.4 4.5.1", *(setup("controller", system=f"channels = {n}", label=str(n)) for n in (2, 6, 7, 20)))
def every_channel_is_used(t: Tester) -> None:
    """Each channel but the control channel carries a call, and only then is a request queued."""
    fleet = Fleet(t)
    channels = sorted(call.channel for call in fleet.fill())
    t.equal(channels, list(range(2, len(fleet.channels) + 1)), "the channels granted")
    fleet.wait_in_queue(UNIT)


@case("2.6.4 2.6.6 4.5.1", SITE)
def serves_any_address(t: Tester) -> None:
    """Units across the range of addresses register and call, with no entry for them in the settings."""
    fleet = Fleet(t)
    for unit in (1, 4000, 4001, 65_536, 0xFFFFFB):
        fleet.register(unit)
        fleet.hang_up(fleet.call(unit))


@case("3.6.7", *CONTROLLERS)
def updates_calls_in_progress(t: Tester) -> None:
    """Every call is announced again at least every two seconds while it has a talker, and not after its end."""
    fleet = Fleet(t)
    calls = fleet.fill((OWN, SECOND_GROUP, POLICE))
    for _ in range(2):
        t.mark()
        updates = t.collect(fleet.said("GRP_V_CH_GRANT_UPDT"), during=2 * SECOND)
        found = {(each[f"group_{half}"], each[f"channel_{half}"]) for each in updates for half in "ab"}
        t.equal(found, {(call.group, call.channel) for call in calls}, "the calls announced")
        fleet.hang_up(calls.pop())
        t.wait(200)


@case("2.6.11 3.6.11", *CONTROLLERS)
def channel_hangs_for_two_seconds(t: Tester) -> None:
    """A group keeps its channel for about two seconds after a transmission. Then the queue gets it."""
    fleet = Fleet(t)
    calls = fleet.fill()
    with t.preamble():
        fleet.wait_in_queue(UNIT)
    fleet.stop(calls[2])
    t.expect(fleet.said("GRP_V_CH_GRANT", source=UNIT, channel=calls[2].channel), after=HANG[0], within=HANG[1])


@case("2.6.7 2.6.11", *CONTROLLERS)
def answer_keeps_the_channel(t: Tester) -> None:
    """In the hang time another of the group gets the floor on the same channel. Before that, it is sent to listen."""
    fleet = Fleet(t)
    call = fleet.call(UNIT)
    t.wait(SECOND)
    fleet.press(MATE)
    t.expect(fleet.said("GRP_V_CH_GRANT", source=UNIT, channel=call.channel), within=ACCESS)
    t.never(frame("GRP_V_CH_GRANT", source=MATE), during=ACCESS)
    fleet.stop(call)
    t.wait(1500)
    fleet.press(MATE)
    t.expect(fleet.said("GRP_V_CH_GRANT", source=MATE, channel=call.channel), within=ACCESS)
    t.never(_FINISHED, during=3 * SECOND, since=0)


@case("2.6.11", *CONTROLLERS, wraps_in=10 * SECOND)
def traffic_renews_the_grant(t: Tester) -> None:
    """A call lasts for as long as its talker is heard."""
    Fleet(t).call(UNIT)
    t.never(_FINISHED, during=MINUTE // 2)


@case("2.6.11 3.6.8", *CONTROLLERS, needs="timers")
def silent_channel_comes_free(t: Tester) -> None:
    """If the end of a call is lost, its channel is free after 4 s; on a field kit 9 s, or 17 s on one frequency."""
    fleet = Fleet(t)
    fleet.call(UNIT).talker.stop()
    wait = (17 if fleet.single else 9 if fleet.kit else 4) * SECOND
    t.expect(_FINISHED, after=wait - ACCESS, within=wait + ACCESS)
    t.never(event("channel_failed"), during=SECOND)
    t.equal(len({call.channel for call in fleet.fill()}), 5, "the channels that work")


@case("2.6.12", *CONTROLLERS)
def hang_time_is_ended_by_hand(t: Tester) -> None:
    """The last talker, and nobody else, can free the channel at once. The listeners are told."""
    fleet = Fleet(t)
    call = fleet.fill()[0]
    with t.preamble():
        fleet.wait_in_queue(UNIT)
    fleet.stop(call)
    fleet.ask("TOC_FLOOR", OFFICER, floor=RELEASED, channel=call.channel)
    t.never(_GRANT, during=300)
    fleet.hang_up(call)
    t.expect(fleet.said("END", on=call.channel, address=call.group), within=ACCESS)
    fleet.granted(UNIT, channel=call.channel)
    t.never(event("channel_failed"), since=0)


@case("2.6.9 2.6.1 2.6.20", *CONTROLLERS)
def queue_is_by_priority_then_age(t: Tester) -> None:
    """Queued calls are served by level, and within a level by age. A repeated request keeps its place."""
    fleet = Fleet(t)
    for group in range(111, 116):
        t.type(f"priority group {group} 2")
    calls = fleet.fill()
    waiting = [(UNIT, OWN), (MATE, SECOND_GROUP), (OFFICER, AT_LEVEL[4]), (1005, AT_LEVEL[3]), (1006, AT_LEVEL[2])]
    for source, group in [*waiting, waiting[0]]:
        fleet.wait_in_queue(source, group)
    for call, place in zip(calls, (4, 3, 2, 0, 1), strict=True):
        fleet.hang_up(call)
        fleet.granted(*waiting[place], channel=call.channel)


@case("2.6.9", *CONTROLLERS)
def cancelled_request_is_not_served(t: Tester) -> None:
    """A unit that cancels, or is switched off, leaves the queue."""
    fleet = Fleet(t)
    calls = fleet.fill()
    with t.preamble():
        for source, group in ((UNIT, OWN), (MATE, SECOND_GROUP), (OFFICER, POLICE)):
            fleet.wait_in_queue(source, group)
    fleet.ask("CAN_SRV_REQ", UNIT, aiv=1, reason=LEAVE_QUEUE, info=OWN)
    t.expect(fleet.said("ACK_RSP_FNE", service=CANCEL, target=UNIT))
    fleet.ask("U_DE_REG_REQ", MATE, wacn=1, system=SYSTEM)
    fleet.hang_up(calls[0])
    fleet.granted(OFFICER, POLICE)


@case("2.6.9", setup("controller", needs="timers", system="channels = 2"), each={"kept": 140, "dropped": 160})
def queue_forgets_the_absent(t: Tester, seconds: int) -> None:
    """A request stays queued for 150 s without being repeated."""
    fleet = Fleet(t)
    (call,) = fleet.fill()
    fleet.wait_in_queue(UNIT)
    t.wait(seconds * SECOND)
    fleet.hang_up(call)
    t.equal(bool(t.maybe(_GRANT)), seconds < 150, "whether it is served")


@case("2.6.9 2.6.13", setup("controller", system="channels = 2\npreempt = 0"))
def full_queue_denies_its_last(t: Tester) -> None:
    """A queue that overflows says so to the routine caller who came last, and still takes one of a higher level."""
    fleet = Fleet(t)
    (call,) = fleet.fill()
    for source in range(3000, 4000):
        fleet.press(source)
        if t.expect(fleet.said("QUE_RSP", "DENY_RSP", target=source))["reason"] == SITE_FULL:
            break
    fleet.wait_in_queue(OFFICER, AT_LEVEL[4])
    fleet.hang_up(call)
    fleet.granted(OFFICER, AT_LEVEL[4])


@case("2.6.7 4.3.1 4.4.4 4.8.2 4.8.3 3.4.2", SITE)
def speech_is_repeated_and_recorded(t: Tester) -> None:
    """The talker's speech goes out on the downlink and into the record. Another unit's does not, and it is stopped."""
    fleet = Fleet(t)
    channel = fleet.call(UNIT).channel
    fleet.speak(UNIT, channel, sequence=5, payload=SPEECH)
    t.expect(fleet.said("TALK", on=channel, source=UNIT, sequence=5, payload=SPEECH), within=100)
    t.expect(event("traffic", channel=channel, group=OWN, source=UNIT, data=SPEECH.hex()))
    for source, group, ending in ((MATE, OWN, {"floor": UNIT}), (OFFICER, POLICE, {"reason": PREEMPTED})):
        fleet.speak(source, channel, address=group, payload=SPEECH)
        t.expect(fleet.said("END", on=channel, address=group, **ending), within=100)
        t.never(frame("TALK", source=source) | event("traffic"), during=100)


@case("2.6.11 2.6.13", KIT, SINGLE)
def lease_is_renewed_for_the_talker_only(t: Tester) -> None:
    """A renewal is answered on the call's channel: with yes to the talker, and with no to any other unit."""
    fleet = Fleet(t)
    channel = fleet.call(UNIT).channel
    for source, answer in ((UNIT, "ACK_RSP_FNE"), (OFFICER, "DENY_RSP")):
        fleet.ask("TOC_FLOOR", source, floor=TALKING, channel=channel)
        t.expect(fleet.said(answer, on=channel, service=FLOOR, target=source), within=ACCESS)


@case("2.6.7 2.6.20", *CONTROLLERS)
def joins_two_units(t: Tester) -> None:
    """An individual call has a channel of its own, which the called unit answers on. A third caller finds it busy."""
    fleet = Fleet(t)
    fleet.ask("UU_V_REQ", UNIT, target=MATE)
    channel = t.expect(fleet.said("UU_V_CH_GRANT", source=UNIT, target=MATE), within=ACCESS)["channel"]
    t.expect(fleet.said("UU_V_CH_GRANT_UPDT", channel=channel), within=2 * SECOND)
    fleet.ask("UU_V_REQ", OFFICER, target=MATE)
    fleet.is_denied(OFFICER, CALLED_BUSY)
    if fleet.kit:
        fleet.ask("TOC_FLOOR", UNIT, floor=FINISHED, channel=channel)
    else:
        fleet.speak(UNIT, channel, individual=INDIVIDUAL, address=MATE, last=1)
    fleet.ask("UU_V_REQ", MATE, target=UNIT)
    t.expect(fleet.said("UU_V_CH_GRANT", source=MATE, target=UNIT, channel=channel), within=ACCESS)


@case("2.6.26", *CONTROLLERS)
def multi_group_call(t: Tester) -> None:
    """A call to a group that includes others sends them all to one channel."""
    fleet = Fleet(t)
    channel = fleet.call(CHIEF, MULTIPLE).channel
    for group in (OWN, SECOND_GROUP):
        t.expect(fleet.said("TOC_JOIN", group=group, lead=MULTIPLE, channel=channel), within=ACCESS)


@case("2.6.26 2.6.35", *CONTROLLERS, each={"designated": CHIEF, "dispatcher": SUPERVISOR})
def system_wide_call(t: Tester, caller: int) -> None:
    """Only designated units may call everybody. The call is announced on the busy channels too."""
    fleet = Fleet(t)
    busy = fleet.fill((OWN, POLICE))
    fleet.press(UNIT, EVERYBODY)
    fleet.is_denied(UNIT, NOT_ALLOWED)
    fleet.call(caller, EVERYBODY)
    for call in () if fleet.single else busy:
        t.expect(fleet.said("GRP_V_CH_GRANT", on=call.channel, group=EVERYBODY), within=ACCESS)


@case("3.6.5", SITE, KIT)
def priority_group_is_announced_in_other_calls(t: Tester) -> None:
    """A group that some unit scans with priority is announced on the busy channels, where that unit may be."""
    fleet = Fleet(t)
    (busy,) = fleet.fill((POLICE,))
    fleet.ask("TOC_NOTE", MATE, note=SCAN_PRIORITY, group=OWN)
    fleet.call(UNIT)
    t.expect(fleet.said("GRP_V_CH_GRANT", on=busy.channel, group=OWN), within=ACCESS)


@case("3.6.5 2.6.26", SITE, KIT, each={"priority": OWN, "everybody": EVERYBODY})
def talker_is_told_what_it_missed(t: Tester, group: int) -> None:
    """A priority or system-wide call that began during a transmission is announced again when that ends."""
    fleet = Fleet(t)
    (busy,) = fleet.fill((POLICE,))
    fleet.ask("TOC_NOTE", MATE, note=SCAN_PRIORITY, group=OWN)
    fleet.call(CHIEF, group)
    t.wait(SECOND)
    fleet.stop(busy)
    t.expect(fleet.said("GRP_V_CH_GRANT", on=busy.channel, group=group), within=ACCESS)


@case("2.6.19", SITE, KIT)
def denies_calls_to_nobody(t: Tester) -> None:
    """A call to a group that does not exist, or to the caller itself, is denied with the reason."""
    fleet = Fleet(t)
    for group in (0, 999):
        fleet.press(UNIT, group)
        fleet.is_denied(UNIT, NO_GROUP)
    fleet.ask("UU_V_REQ", UNIT, target=UNIT)
    fleet.is_denied(UNIT, CALLED_BARRED)


_REQUEST = checked(block("GRP_V_REQ", group=OWN, source=UNIT))
_NOT_REQUESTS = {
    "damaged": wrap(CONTROL, _REQUEST[:-1] + bytes([_REQUEST[-1] ^ 1]), INBOUND, SYSTEM),
    "empty": wrap(CONTROL, b"", INBOUND, SYSTEM),
    "vendor": control(_REQUEST[:1] + b"\x90" + _REQUEST[2:10], direction=INBOUND, system=SYSTEM),
    "foreign": wrap(CONTROL, _REQUEST, INBOUND, FOREIGN),
    "outbound": wrap(CONTROL, _REQUEST, OUTBOUND, SYSTEM),
    "nobody": control(block("GRP_V_REQ", group=OWN, source=0), direction=INBOUND, system=SYSTEM),
    "no_call": control(block("TOC_FLOOR", floor=RELEASED, channel=999, source=UNIT), direction=INBOUND, system=SYSTEM),
}


@case("2.6.19", SITE, each=_NOT_REQUESTS)
def ignores_what_is_no_request(t: Tester, data: bytes) -> None:
    """Only a sound request of the controller's own system gets a channel."""
    fleet = Fleet(t)
    fleet.send(data)
    t.never(_GRANT | event(), during=ACCESS)
    fleet.call(UNIT)


@case("3.2 3.5.4", SITE)
def takes_one_copy_from_its_receivers(t: Tester) -> None:
    """A frame that only a satellite receiver hears is acted on. One that several hear is acted on once."""
    fleet = Fleet(t)
    fleet.from_satellite(fleet.request("GRP_V_REQ", UNIT, group=OWN), 1)
    channel = fleet.granted(UNIT).channel
    start = t.now
    for _ in range(3):
        fleet.speak(UNIT, channel, sequence=1, payload=SPEECH)
    t.equal(len(t.collect(frame("TALK", payload=SPEECH), during=200, since=start)), 1, "the copies repeated")


@case("3.4.1 3.4.3 3.4.4 4.8.1", *CONTROLLERS)
def use_is_recorded(t: Tester) -> None:
    """Each call is reported with its channel, group, talkers and length."""
    fleet = Fleet(t)
    call = fleet.call(UNIT)
    started = t.expect(event("call_started", channel=call.channel, group=OWN, source=UNIT, priority=5))
    t.wait(3 * SECOND)
    fleet.stop(call)
    answer = fleet.call(MATE)
    t.expect(event("call_talker", channel=call.channel, source=MATE))
    t.type("show")
    t.equal(t.expect(event("state"))["channels"][call.channel - 1], "talking", "the channel's state")
    fleet.hang_up(answer)
    finished = t.expect(event("call_finished", channel=call.channel, group=OWN))
    t.check(abs(finished["held_ms"] - (finished.t - started.t)) <= 100, "the time that it lasted", finished["held_ms"])


@case("2.6.4", SITE, each={"crowded": 37, "quiet": 900})
def advises_on_the_spread_of_registrations(t: Tester, gap: int) -> None:
    """While the uplink is full of collisions the site widens the spread of registrations, and otherwise not."""
    fleet = Fleet(t)
    t.every(gap, lambda: t.transmit(bytes(19), fleet.up()))
    t.wait(5 * SECOND)
    t.mark()
    window = t.expect(fleet.said("TOC_SITE"))["window"]
    t.check((window > 500) == (gap < 100), "a wide window only for a crowd", window)
