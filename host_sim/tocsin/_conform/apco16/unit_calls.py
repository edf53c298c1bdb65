"""A unit asks for a channel, talks, listens and goes back."""

from itertools import pairwise

from tocsin._conform import MINUTE, SECOND, Tester, block, case, event, frame, tuned
from tocsin._conform.apco16.network import (
    ACCESS,
    BAD_CHANNEL,
    CANCEL,
    FINISHED,
    FLOOR,
    GROUP_BARRED,
    GROUP_CALL,
    HANG,
    INDIVIDUAL,
    LEAVE_QUEUE,
    OPTIONS,
    PREEMPTED,
    RELEASED,
    SPEECH,
    TALKING,
)
from tocsin._conform.apco16.site import CHANNEL, Site, hanging, in_service, listening, queued, talking, update
from tocsin._conform.apco16.system import (
    DISPATCHER,
    KIT_MOBILE,
    MATE,
    MOBILE,
    MOBILES,
    OFFICER,
    OWN,
    POLICE,
    UNIT,
    UNITS,
    setup,
)

_ENDED = event("call_ended", group=OWN, channel=CHANNEL)


def _is_back(t: Tester, site: Site) -> None:
    """Monitoring, and silent until the next press."""
    t.wait(400)
    site.is_on()
    t.mark("its return")
    t.never(frame("GRP_V_REQ", "TALK"), during=SECOND)
    t.type("ptt off")
    site.take_floor()


@case("2.6.9 3.6.10 4.4.4", *UNITS, DISPATCHER)
def press_gives_a_channel(t: Tester) -> None:
    """A press sends the unit's address, group and priority. On the grant it may talk, within half a second in all."""
    site = in_service(t)
    pressed = t.now
    t.equal(site.press()["svc"], OPTIONS[5], "the service options")
    t.never(event("granted") | frame("TALK"))
    site.grant(site.unit)
    t.expect(event("granted", group=OWN, channel=CHANNEL), within=ACCESS, since=pressed)
    t.type(f"voice {SPEECH.hex()}")
    t.expect(frame("TALK", source=site.unit, address=OWN, channel=CHANNEL, payload=SPEECH, hz=site.up(CHANNEL)))
    site.is_on(CHANNEL)
    site.grant(site.unit, on=CHANNEL)
    t.never(event("granted", "call_ended") | frame("GRP_V_REQ"), during=5 * SECOND)


@case("2.6.9 3.6.10", *MOBILES)
def lost_requests_are_repeated(t: Tester) -> None:
    """After a momentary press the unit asks until it is answered, and no answer to another unit stops it."""
    site = in_service(t)
    site.press()
    t.type("ptt off")
    site.tell("DENY_RSP", aiv=1, service=GROUP_CALL, reason=GROUP_BARRED, info=OWN, target=MATE)
    for _ in range(6):
        t.mark()
        t.expect(frame("GRP_V_REQ", group=OWN, source=UNIT), within=5 * SECOND)
    site.grant(UNIT)
    t.expect(event("granted"))


@case("2.6.9 3.6.10", *UNITS)
def queue_is_shown_and_calls_back(t: Tester) -> None:
    """A queued unit says so, waits with its button up, and tells its user when the channel comes."""
    site = in_service(t)
    with t.preamble():
        site.press()
    site.queue()
    t.expect(event("queued", group=OWN), within=100)
    site.queue()
    t.type("ptt off")
    t.never(frame() | event("queued", "denied", "granted"), during=5 * SECOND)
    site.grant(UNIT)
    t.expect(event("granted", group=OWN, channel=CHANNEL), within=300)
    t.type(f"voice {SPEECH.hex()}")
    t.expect(event("error"))
    t.wait(SECOND)
    t.type("ptt on")
    t.never(frame("GRP_V_REQ") | frame("TALK", last=1) | _ENDED, during=5 * SECOND)
    t.type(f"voice {SPEECH.hex()}")
    t.expect(frame("TALK", payload=SPEECH))


@case("2.6.9", MOBILE, needs="timers")
def queued_unit_keeps_asking(t: Tester) -> None:
    """A queued unit repeats its request every 45 to 60 s, so that the controller knows that it is still there."""
    site = queued(t)
    for _ in range(3):
        t.expect(frame("GRP_V_REQ", group=OWN), after=44 * SECOND, within=61 * SECOND)
        site.queue()
    t.never(event("queued", "granted"), since=10 * SECOND)
    site.grant(UNIT)
    t.expect(event("granted"))


@case("2.6.9 3.6.7", *MOBILES)
def queued_unit_that_missed_its_grant(t: Tester) -> None:
    """A queued unit that hears an update of its own group asks again, and so learns who has the floor."""
    site = queued(t)
    site.say(update())
    t.expect(frame("GRP_V_REQ", group=OWN), within=2 * SECOND)
    site.grant(UNIT)
    t.expect(event("granted"))


@case("2.6.9", MOBILE, KIT_MOBILE, needs="timers")
def unused_callback_is_given_up(t: Tester) -> None:
    """A unit that is called back holds the floor for three seconds, and then lets the call hang and end."""
    site = queued(t)
    t.type("ptt off")
    site.grant(UNIT)
    last = t.expect(frame("TALK", last=1), after=2700, within=3300)
    t.expect(_ENDED, after=HANG[0], within=HANG[1], since=last)
    _is_back(t, site)


@case("2.6.9", *MOBILES)
def request_can_be_cancelled(t: Tester) -> None:
    """A user can leave the queue. A grant that crosses the cancellation is not taken up."""
    site = queued(t)
    t.type("cancel")
    t.expect(frame("CAN_SRV_REQ", reason=LEAVE_QUEUE, info=OWN, source=UNIT))
    site.acknowledge(CANCEL)
    site.grant(UNIT)
    t.never(frame() | event("granted"), during=65 * SECOND)
    _is_back(t, site)


@case("3.6.10 4.3.2", *MOBILES)
def denial_is_shown(t: Tester) -> None:
    """A denial is shown with its reason, and ends the asking."""
    site = in_service(t)
    with t.preamble():
        site.press()
    site.tell("DENY_RSP", aiv=1, service=GROUP_CALL, reason=GROUP_BARRED, info=OWN)
    t.expect(event("denied", group=OWN, reason="restricted"))
    _is_back(t, site)


@case("2.6.7 2.6.25 3.6.7 3.6.11 4.4.4", *UNITS, DISPATCHER)
def hears_both_sides(t: Tester) -> None:
    """A unit goes where its group is sent, plays each talker in turn, and shows who it is."""
    site = in_service(t)
    site.grant(MATE)
    t.expect(event("joined", group=OWN, channel=CHANNEL, source=MATE), within=100)
    t.wait(50)
    site.speak(MATE)
    t.expect(event("audio", source=MATE, data=SPEECH.hex()))
    site.speak(MATE, last=1, payload=b"")
    t.wait(1500)
    site.speak(OFFICER)
    t.expect(event("talker", source=OFFICER))
    t.expect(event("audio", source=OFFICER))
    t.never(frame(link="radio") | _ENDED, during=2500)


@case("3.6.7 2.6.7", *MOBILES, each={"first": "a", "second": "b"})
def enters_a_call_late(t: Tester, half: str) -> None:
    """A unit that missed the grant joins on an update, and learns who is talking."""
    site = in_service(t)
    entries = {"channel_a": 2, "group_a": POLICE, "channel_b": 2, "group_b": POLICE}
    site.say(block("GRP_V_CH_GRANT_UPDT", **entries | {f"channel_{half}": CHANNEL, f"group_{half}": OWN}))
    t.expect(event("joined", group=OWN, channel=CHANNEL))
    site.speak()
    t.expect(event("talker", source=MATE))
    t.expect(event("audio"))


@case("2.6.7 3.6.10", *MOBILES, each={"asking": False, "queued": True})
def loser_of_a_race_listens(t: Tester, waiting: bool) -> None:
    """When another of its group is granted first, a unit listens and stops asking."""
    site = queued(t) if waiting else in_service(t)
    if not waiting:
        site.press()
    site.invite()
    site.keep_speaking()
    t.never(frame() | event("granted"), during=3 * SECOND)
    t.expect(event("audio"))


@case("2.6.7", *MOBILES)
def one_talker_at_a_time(t: Tester) -> None:
    """A press while another has the floor is refused, and the unit goes on listening."""
    site = in_service(t)
    with t.preamble():
        site.invite()
    t.type("ptt on")
    t.expect(event("denied", reason="busy"))
    t.never(frame() | _ENDED, during=3 * SECOND)
    site.speak()
    t.expect(event("audio"))


@case("2.6.11 3.6.8 3.6.11", *UNITS)
def talker_hangs_for_two_seconds(t: Tester) -> None:
    """A talker marks the end of its transmission, stays about two seconds, and then monitors again."""
    site = talking(t)
    t.type("ptt off")
    t.expect(frame("TALK", last=1), within=200)
    t.expect(_ENDED, after=HANG[0], within=HANG[1])
    _is_back(t, site)


@case("2.6.11 3.6.8 3.6.9 3.6.11", *MOBILES)
def listener_hangs_for_two_seconds(t: Tester) -> None:
    """A listener stays about two seconds after the last transmission, in silence, and then monitors again."""
    site = hanging(t)
    t.expect(_ENDED, after=HANG[0], within=HANG[1])
    t.never(event("audio"))
    _is_back(t, site)


@case("3.6.8", setup("mobile", system='timers = { hang = "5s" }'))
def hang_time_can_be_set(t: Tester) -> None:
    """The system's operator may choose another hang time."""
    hanging(t)
    t.expect(_ENDED, after=4800, within=5300)


@case("2.6.11 3.6.8", *MOBILES)
def answers_within_the_hang_time(t: Tester) -> None:
    """A listener that presses in the hang time gets the floor in the same call."""
    site = hanging(t)
    t.wait(SECOND)
    since = t.now
    site.take_floor()
    t.never(_ENDED, during=3 * SECOND, since=since)


@case("3.6.8", *MOBILES, wraps_in=20 * SECOND)
def long_calls_are_not_cut(t: Tester) -> None:
    """A unit stays for as long as it hears traffic, and for as long as it talks."""
    site = listening(t)
    speaker = site.keep_speaking()
    t.never(_ENDED | event("out_of_range"), during=25 * SECOND)
    speaker.stop()
    site.speak(last=1)
    site.take_floor()
    t.never(_ENDED | event("out_of_range", "released"), during=25 * SECOND)


@case("3.6.8", MOBILE, KIT_MOBILE, needs="timers")
def lost_ending_frees_a_listener(t: Tester) -> None:
    """A listener that never hears the end of a transmission goes back after four seconds."""
    site = listening(t)
    t.expect(_ENDED, after=3700, within=4300)
    _is_back(t, site)


@case("2.6.12 3.6.8 3.6.11", *MOBILES, each={"hanging": True, "talking": False})
def talker_ends_the_hang_time(t: Tester, released: bool) -> None:
    """The last talker can end the call at once, and tells the controller."""
    site = talking(t)
    if released:
        t.type("ptt off")
        t.wait(500)
    t.type("cancel")
    t.expect(_ENDED, within=100)
    t.expect(frame("TOC_FLOOR", floor=RELEASED, channel=CHANNEL, hz=site.up()))
    _is_back(t, site)


@case("2.6.12", *MOBILES)
def listener_can_leave(t: Tester) -> None:
    """A listener that leaves is not drawn back by the same call's updates, and does not end it for the others."""
    site = listening(t)
    t.type("cancel")
    t.expect(_ENDED, within=100)
    left = t.now
    for _ in range(6):
        t.wait(SECOND)
        site.say(update())
    t.never(event("joined") | frame(), since=left)
    t.wait(10 * SECOND)
    site.invite()


@case("2.6.12 3.6.11", *MOBILES)
def site_ends_the_call(t: Tester) -> None:
    """Units go back when the controller ends their call, but not when it ends another."""
    site = hanging(t)
    site.end(POLICE)
    t.never(_ENDED, during=200)
    site.end()
    t.expect(_ENDED, within=100)
    _is_back(t, site)


@case("2.6.11", MOBILE, needs="timers")
def stuck_button_times_out(t: Tester) -> None:
    """A transmission is ended after three minutes, and the user is told."""
    site = talking(t)
    cut = t.expect(event("talk_timeout"), after=175 * SECOND, within=3 * MINUTE + SECOND)
    t.expect(frame("TALK", last=1), since=cut.t)
    t.expect(_ENDED, after=HANG[0], within=HANG[1], since=cut)
    _is_back(t, site)


@case("2.6.13 3.6.8", MOBILE, needs="timers")
def talker_keeps_the_call_alive(t: Tester) -> None:
    """A talker with no speech sends a short frame about once a second, and listens in between."""
    talking(t)
    starts = [each.t for each in t.collect(frame("TALK"), during=6 * SECOND)]
    gaps = [later - earlier for earlier, later in pairwise(starts)]
    t.check(gaps and all(600 <= gap <= SECOND for gap in gaps), "gaps of 0.6 to 1 s", gaps)


@case("3.6.8", KIT_MOBILE, needs="timers")
def talker_renews_its_lease(t: Tester) -> None:
    """Where the controller cannot hear the call, the talker tells it every three seconds or so, and at the end."""
    site = talking(t)
    renewal = frame("TOC_FLOOR", floor=TALKING, channel=CHANNEL, hz=site.up())
    for _ in range(3):
        t.expect(renewal, after=2300, within=3600)
        t.mark("the last renewal")
    t.wait(200)
    t.type("ptt off")
    t.expect(frame("TOC_FLOOR", floor=FINISHED, hz=site.up()))


@case("2.6.13", KIT_MOBILE)
def refused_lease_stops_the_talker(t: Tester) -> None:
    """A talker that missed its pre-emption learns of it when it next renews."""
    site = talking(t)
    site.confirming.stop()
    with t.preamble():
        t.expect(frame("TOC_FLOOR"), within=8 * SECOND)
    site.tell("DENY_RSP", CHANNEL, aiv=1, service=FLOOR, reason=PREEMPTED, info=CHANNEL)
    t.expect(event("preempted", group=OWN))
    _is_back(t, site)


@case("2.6.10 2.6.22", MOBILE, KIT_MOBILE, needs="timers")
def dead_channel_is_reported(t: Tester) -> None:
    """A talker that the site never confirms stops after eight seconds, and reports the channel."""
    site = in_service(t)
    site.confirming.stop()
    with t.preamble():
        site.take_floor()
    t.expect(_ENDED, after=7500, within=9500)
    t.expect(frame("CAN_SRV_REQ", reason=BAD_CHANNEL, info=CHANNEL, hz=site.up()), within=11 * SECOND)
    site.acknowledge(CANCEL)
    _is_back(t, site)


@case("2.6.22", KIT_MOBILE, each={"dead": True, "sound": False})
def brief_call_reports_a_dead_channel(t: Tester, dead: bool) -> None:
    """On a field kit even a short transmission ends in a complaint, if the site was never heard on the channel."""
    site = talking(t)
    if dead:
        site.confirming.stop()
    t.type("ptt off")
    complaint = t.maybe(frame("CAN_SRV_REQ", reason=BAD_CHANNEL, info=CHANNEL), within=8 * SECOND)
    t.equal(bool(complaint), dead, "whether it complains")


@case("2.6.7 2.6.20", *MOBILES)
def calls_one_unit(t: Tester) -> None:
    """A unit can call another by its address."""
    site = in_service(t)
    t.type(f"call {MATE}")
    t.expect(frame("UU_V_REQ", source=UNIT, target=MATE))
    site.say(block("UU_V_CH_GRANT", channel=CHANNEL, source=UNIT, target=MATE))
    t.expect(event("granted", target=MATE, channel=CHANNEL))
    t.type("ptt on")
    t.type(f"voice {SPEECH.hex()}")
    t.expect(frame("TALK", individual=INDIVIDUAL, address=MATE, payload=SPEECH))


@case("2.6.7 2.6.20", *MOBILES, each={"grant": "UU_V_CH_GRANT", "update": "UU_V_CH_GRANT_UPDT"})
def is_called_alone(t: Tester, name: str) -> None:
    """A unit takes a call to its own address and no other, and its answer goes to the caller."""
    site = in_service(t)
    site.say(block(name, channel=CHANNEL, source=MATE, target=OFFICER))
    t.never(event("joined"), during=300)
    site.say(block(name, channel=CHANNEL, source=MATE, target=UNIT))
    t.expect(event("joined", source=MATE, channel=CHANNEL))
    site.speak(individual=INDIVIDUAL, address=UNIT, last=1)
    t.expect(event("audio", source=MATE))
    t.type("ptt on")
    t.expect(frame("UU_V_REQ", target=MATE))


_VOICE_CHANNELS = [f"433.{step}MHz" for step in range(2, 7)]
_WITH_RADIO = setup("mobile", "kit", "voice", f'[hardware]\nvoice = "sa818"\nvoice_channels = {_VOICE_CHANNELS}')


@case("3.6.7 3.6.9", _WITH_RADIO)
def analogue_radio_follows_the_call(t: Tester) -> None:
    """A voice radio beside the unit is on the call's frequency while the call lasts, and off otherwise."""
    site = in_service(t)
    t.equal(t.listening("voice"), 0, "the voice radio's frequency")
    site.take_floor()
    t.equal(t.listening("voice"), t.settings["voice"][CHANNEL - 2], "the voice radio's frequency")
    t.type("ptt off")
    t.expect(tuned(0, "voice"), after=HANG[0], within=HANG[1])
