"""Ship and coast earth stations. The messages and their times are Tocsin's own."""

from functools import reduce
from operator import xor
from typing import Any

from tocsin._conform import HOUR, MINUTE, SECOND, Link, Seen, Setup, Tester, build, case, event, frame, wrap
from tocsin._conform.frames import INBOUND, OUTBOUND, SATELLITE
from tocsin._conform.gmdss import sea
from tocsin._conform.gmdss.sea import ALARM, COAST, OTHER, OWN, THIRD

_RADIO = {"radio": Link(duplex=True)}
_SHIP = Setup.direct("ship_earth", {"mmsi": OWN, "position": sea.HERE, "coast_earth": [1, 2]}, _RADIO)
_COAST = Setup.direct("coast_earth", {"mmsi": COAST, "channels": 2}, _RADIO | {"rescue": sea.WIRE, "tie": sea.WIRE})
_DISTRESS, _URGENCY, _SAFETY, _ROUTINE = range(4)
_ALERT = frame("alert", call="distress_alert")
_TO_SHORE, _TO_SHIP = range(1_626_500_000, 1_645_500_000), range(1_530_000_000, 1_544_000_000)


def _down(t: Tester, name: str, **fields: Any) -> None:
    fields = {"station": 1} | ({} if name in ("relay", "notice") else {"ship": int(OWN)}) | fields
    t.send(wrap(SATELLITE, build("gmdss_satellite", name, **fields), OUTBOUND))


def _up(t: Tester, name: str, **fields: Any) -> None:
    t.send(wrap(SATELLITE, build("gmdss_satellite", name, **({"station": 1} | fields)), INBOUND))


def _check_symbol(sent: Seen) -> int:
    return int(sent["symbols"][-1 - (len(sent["expansion"]) + 2) * bool(sent["expansion"])])


def _connect(t: Tester) -> None:
    with t.preamble():
        t.type("call")
        t.expect(frame("request"))
    _down(t, "assign", channel=2)
    t.expect(event("granted", channel=2))


def _request(t: Tester, ship: int, priority: int, answer: str, **fields: Any) -> None:
    _up(t, "request", ship=ship, priority=priority)
    t.expect(frame(answer, ship=ship, **fields))


@case("32.2 32.9 32.10 32.12 32.22 33.53 830.2", _SHIP)
def satellite_alert_until_acknowledged(t: Tester) -> None:
    """An alert breaks off any call, and goes again until its own receipt comes. The ship then asks for a channel."""
    _connect(t)
    t.type("distress fire")
    wanted = frame("alert", call="distress_alert", sender=OWN, nature=sea.FIRE, position=sea.HERE_DIGITS, hz=_TO_SHORE)
    sent = t.expect(wanted)
    t.check(t.listening() in _TO_SHIP, "a watch on 1530 to 1544 MHz", t.listening())
    _down(t, "receipt", ship=int(OTHER), check=_check_symbol(sent))
    _down(t, "receipt", check=_check_symbol(sent) ^ 1)
    sent = t.expect(wanted, 10 * SECOND, 3 * SECOND, since=sent)
    t.never(event("distress_acknowledged"), since=0)
    _down(t, "receipt", check=_check_symbol(sent))
    t.expect(event("distress_acknowledged"))
    t.expect(frame("request", priority=_DISTRESS))
    _down(t, "assign", channel=1)
    t.expect(event("granted", category="distress"))
    t.never(_ALERT, 10 * MINUTE)


@case("32.2 30.2", _SHIP)
def satellite_alert_tries_every_coast(t: Tester) -> None:
    """An unanswered alert goes every 3 to 15 s for as long as it takes, to each coast earth station in turn."""
    t.type("distress")
    sent = [t.expect(_ALERT)]
    for _ in range(40):
        sent.append(t.expect(_ALERT, 15_100, 3 * SECOND, since=sent[-1]))
    t.equal({each["station"] for each in sent}, {1, 2}, "the stations tried")


@case("32.10A 32.16", _SHIP, each={"cancel": "distress_ack", "relay": "distress_relay"})
def satellite_cancel_and_relay(t: Tester, layout: str) -> None:
    """A cancellation, or a relay for another vessel, is sent until its receipt comes, and asks for no channel."""
    if layout == "distress_ack":
        t.type("distress")
    t.type("cancel" if layout == "distress_ack" else f"relay {OTHER} sinking at 50 -4")
    sent = t.expect(frame("alert", call=layout, sender=OWN, casualty=OWN if layout == "distress_ack" else OTHER))
    _down(t, "receipt", check=_check_symbol(sent))
    t.never(frame(), 10 * MINUTE)


@case("830.2 33.8 33.31", _SHIP, each={"urgency": ("urgency", _URGENCY), "safety": ("safety", _SAFETY)})
def satellite_call_waits_its_turn(t: Tester, kind: tuple[str, int]) -> None:
    """A call states its priority, keeps its place in the queue, confirms its channel, and releases it."""
    t.type(f"call {kind[0]}")
    request = frame("request", ship=int(OWN), priority=kind[1])
    t.expect(request, 10 * SECOND, 3 * SECOND, since=t.expect(request))
    _down(t, "wait")
    t.expect(event("queued"))
    for _ in range(2):
        t.expect(request, 23 * SECOND, 19 * SECOND)
        _down(t, "wait")
    _down(t, "assign", channel=3)
    t.expect(event("granted", channel=3))
    for _ in range(6):
        t.expect(frame("renew"), 23 * SECOND, 19 * SECOND)
        _down(t, "assign", channel=3)
    t.type("hangup")
    t.expect(frame("release", ship=int(OWN)))
    t.never(frame(), HOUR)


@case("830.2", _SHIP, each={"connected": "preempted", "asking": "denied"})
def satellite_call_yields(t: Tester, shown: str) -> None:
    """A ship that is told to clear says so, and sends no more."""
    if shown == "preempted":
        _connect(t)
    else:
        t.type("call")
    _down(t, "clear")
    t.expect(event(shown))
    t.never(frame(), HOUR)


@case("830.2", _SHIP)
def satellite_call_is_given_up(t: Tester) -> None:
    """An unanswered request is given up after four tries. Distress priority cannot be had for the asking."""
    sea.refused(t, "call distress")
    t.type("call")
    t.equal(len(t.collect(frame("request"), 10 * MINUTE)), 4, "the count of requests")
    t.expect(event("out_of_range"), MINUTE)
    t.never(frame())


@case("31.20 32.28 32.35 33.50", _SHIP)
def ship_earth_station_keeps_watch(t: Tester) -> None:
    """A relay to this ship, or to its area, raises one alarm. Safety information is shown."""
    for to in (THIRD, "1490050303"):
        _down(t, "relay", symbols=sea.symbols_of(sea.relay(None, COAST, to)))
        t.never(ALARM, SECOND)
    for _ in range(2):
        _down(t, "relay", symbols=sea.symbols_of(sea.relay(None, COAST, "1520050303")))
    t.equal(len(t.collect(ALARM, SECOND, since=0)), 1, "the count of alarms")
    _down(t, "notice", priority=_SAFETY, text=b"GALE 8")
    t.expect(event("notice", category="safety", text="GALE 8"))


@case("31.15 32.22 32.25 32.26 32.12", _COAST)
def satellite_alert_is_acknowledged_at_once(t: Tester) -> None:
    """Each sound copy of an alert gets the ship's identity back at once. The rescue centre is told once."""
    _up(t, "alert", symbols=sea.symbols_of(sea.spoilt(sea.alert(None))))
    t.never(frame(), SECOND)
    symbols = sea.symbols_of(sea.alert(None))
    for _ in range(2):
        _up(t, "alert", symbols=symbols)
        t.expect(frame("receipt", ship=int(OTHER), check=reduce(xor, symbols[1:-1]), hz=_TO_SHIP), 100)
    routed = t.collect(frame("distress_alert", link="rescue") | event("rescue_notified", casualty=OTHER), since=0)
    t.equal(len(routed), 2, "the count of calls to the rescue centre and of rescue_notified")


@case("830.1", _COAST.changed(forwards=True))
def alert_is_forwarded(t: Tester) -> None:
    """A station with no rescue centre of its own acknowledges an alert, and passes it to another."""
    _up(t, "alert", symbols=sea.symbols_of(sea.alert(None)))
    t.expect(frame("receipt"))
    t.expect(frame("distress_alert", link="tie", sender=OTHER))


@case("830.1 32.26", _COAST)
def forwarded_alert_is_routed(t: Tester) -> None:
    """An alert from another coast earth station goes to the rescue centre."""
    t.send(sea.alert(None), link="tie")
    t.expect(frame("distress_alert", link="rescue", sender=OTHER))
    t.never(frame(), MINUTE)


@case("32.2 830.2 830.3", _COAST)
def distress_preempts_other_traffic(t: Tester) -> None:
    """With all channels taken, a more urgent call takes that of the least urgent, and an equal one waits."""
    _request(t, 1, _SAFETY, "assign", channel=1)
    _request(t, 2, _ROUTINE, "assign", channel=2)
    _request(t, 3, _ROUTINE, "wait")
    _request(t, 4, _DISTRESS, "assign", channel=2)
    t.expect(frame("clear", ship=2))
    _request(t, 4, _DISTRESS, "assign", channel=2)
    _up(t, "renew", ship=2)
    t.expect(frame("clear", ship=2))
    _request(t, 5, _SAFETY, "wait")
    for leaving, heir, channel in ((1, 5, 1), (4, 3, 2)):
        _up(t, "release", ship=leaving)
        t.expect(frame("assign", ship=heir, channel=channel))
    t.never(frame(), 10 * MINUTE, since=0)


@case("830.2", _COAST.changed(channels=1))
def silent_ship_loses_its_channel(t: Tester) -> None:
    """A channel is kept while it is renewed, and comes free 90 s after the last renewal."""
    _request(t, 1, _ROUTINE, "assign")
    for _ in range(3):
        _request(t, 2, _ROUTINE, "wait")
        t.wait(80 * SECOND)
        _up(t, "renew", ship=1)
        renewed = t.expect(frame("assign", ship=1))
    t.wait(5 * SECOND)
    _request(t, 2, _ROUTINE, "wait")
    t.expect(frame("assign", ship=2), 91 * SECOND, 89 * SECOND, since=renewed)


@case("32.14 32.15 33.50", _COAST)
def coast_earth_station_broadcasts(t: Tester) -> None:
    """It relays an alert to ships, with its contents, and broadcasts safety information."""
    _up(t, "alert", symbols=sea.symbols_of(sea.alert(None)))
    t.type("relay")
    t.expect(frame("relay", call="distress_relay", sender=COAST, casualty=OTHER, **sea.information(None, {})))
    t.type("notice safety GALE 8")
    t.expect(frame("notice", priority=_SAFETY, text=b"GALE 8"))
