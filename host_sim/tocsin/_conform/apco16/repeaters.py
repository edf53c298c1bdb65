"""A full site's other radios: repeaters, satellite receivers and the test radio."""

from tocsin._conform import SECOND, Tester, block, case, control, event, frame, wrap
from tocsin._conform.apco16.network import SPEECH, Network, talk, wired
from tocsin._conform.apco16.system import FOREIGN, OWN, SYSTEM, UNIT, setup
from tocsin._conform.frames import DIRECT, INBOUND, OUTBOUND, TRAFFIC
from tocsin._conform.tester import Task

_CHANNEL = 2
_REPEATER = setup("repeater", label="repeater")
_POLL = wired("POLL", OUTBOUND)


def _speech(direction: int, system: int = SYSTEM) -> bytes:
    return wrap(TRAFFIC, talk(UNIT, 0 if direction == DIRECT else _CHANNEL, payload=SPEECH), direction, system)


def _polled(t: Tester) -> Task:
    polls = t.every(2 * SECOND, lambda: t.transmit(_POLL, link="wire"))
    t.wait(100)
    return polls


@case("3.1.1 3.1.3 4.7.2 4.4.3", _REPEATER)
def repeater_sends_what_it_is_given(t: Tester) -> None:
    """A repeater transmits its own channel's frames on that channel's downlink, and hears its uplink meanwhile."""
    network = Network(t)
    _polled(t)
    t.send(wired("CARRY", OUTBOUND, channel=_CHANNEL + 1, frame=_speech(OUTBOUND)), link="wire")
    t.never(frame(link="radio"), during=100)
    t.send(wired("CARRY", OUTBOUND, channel=_CHANNEL, frame=_speech(OUTBOUND)), link="wire")
    t.transmit(_speech(INBOUND), network.up(_CHANNEL))
    t.expect(frame("TALK", link="radio", hz=network.down(_CHANNEL), payload=SPEECH), within=20)
    t.expect(frame("CARRY", channel=_CHANNEL), within=100)


@case("3.1.4 3.2", _REPEATER, setup("receiver", label="receiver"))
def receiver_passes_on_what_it_hears(t: Tester) -> None:
    """What a receiver hears of its own system goes to the controller with its strength. It repeats nothing itself."""
    network = Network(t)
    _polled(t)
    request = control(block("GRP_V_REQ", group=OWN, source=UNIT), direction=INBOUND, system=SYSTEM)
    for data in (request, _speech(INBOUND)):
        t.send(data, network.up(_CHANNEL), strength=-97)
        t.expect(frame("CARRY", link="wire", channel=_CHANNEL, weakness=97, frame=data), within=20)
    for data in (_speech(INBOUND, FOREIGN), _speech(DIRECT)):
        t.send(data, network.up(_CHANNEL))
        t.never(frame("CARRY"), during=100)
    t.never(frame(link="radio"), since=0)


@case("2.6.22 3.4.3", _REPEATER, needs="timers")
def repeater_reports_its_health(t: Tester) -> None:
    """A repeater answers each poll. It reports a carrier of two seconds as interference, and reports its end."""
    _polled(t)
    t.expect(frame("HEALTH", channel=_CHANNEL, jammed=0), within=100)
    t.occupy(1500)
    t.never(frame("HEALTH", jammed=1), during=3 * SECOND)
    t.occupy(4 * SECOND)
    jammed = t.expect(frame("HEALTH", jammed=1), after=1800, within=2200)
    t.expect(frame("HEALTH", jammed=0), after=2 * SECOND, within=5 * SECOND, since=jammed)


@case("2.6.24 2.6.33 3.1.1 3.1.4 4.7.5", _REPEATER)
def repeater_bypasses_a_dead_controller(t: Tester) -> None:
    """Without the controller a repeater repeats its system's conventional calls by itself, until it is polled."""
    network = Network(t)
    _polled(t).stop()
    t.expect(event("bypassed"), within=20 * SECOND)
    for data, repeated in ((_speech(DIRECT), True), (_speech(DIRECT, FOREIGN), False)):
        t.send(data, network.up(_CHANNEL))
        t.equal(bool(t.maybe(frame("TALK", hz=network.down(_CHANNEL)), within=50)), repeated, "whether it is repeated")
    t.send(_POLL, link="wire")
    t.send(_speech(DIRECT), network.up(_CHANNEL))
    t.never(frame(link="radio"), during=100)


@case("2.6.22", setup("tester"), each={"heard": SYSTEM, "foreign": FOREIGN})
def test_radio_tries_a_channel(t: Tester, system: int) -> None:
    """The test radio calls on a channel's uplink, and says whether it heard its own site on the downlink."""
    network = Network(t)
    t.send(wired("TEST", OUTBOUND, channel=4, call=1), link="wire")
    t.expect(frame("ECHO", channel=4, hz=network.up(4)), within=50)
    t.send(_speech(OUTBOUND, system), network.down(4))
    t.expect(frame("RESULT", channel=4, heard=int(system == SYSTEM)), within=300)
