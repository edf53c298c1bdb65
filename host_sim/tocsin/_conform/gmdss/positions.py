"""The ship's position, and NMEA sentences in and out."""

from functools import reduce
from operator import xor

from tocsin._conform import HOUR, MINUTE, SECOND, Tester, case, event, frame
from tocsin._conform.gmdss import sea
from tocsin._conform.gmdss.sea import ALARM, BARE_SHIP, OTHER, SHIP, VHF_COAST

_FIX = "GPRMC,120312.00,A,3351.4100,S,15112.9200,E,5.0,90.0,010126,,,A"
_FIXED = {"position": "2335115112", "time": "1203"}
_ALERT = f"CDDSC,12,{OTHER}0,12,01,00,{sea.THERE_DIGITS},1158,,,S,"


def _sentence(body: str) -> str:
    return f"${body}*{reduce(xor, body.encode()):02X}"


@case("32.5B 32.10", BARE_SHIP, needs="position")
def position_comes_from_the_gps(t: Tester) -> None:
    """An alert has the latest good fix, and its time. A void fix and a bad checksum change nothing."""
    t.type(_sentence(_FIX))
    t.type(_sentence("GPRMC,120412.00,V,1000.0000,N,01000.0000,E,,,010126,,,N"))
    sea.refused(t, _sentence(_FIX).replace("3351", "3352"))
    t.type("distress")
    t.expect(frame("distress_alert", **_FIXED))


@case("32.5B 493.2", BARE_SHIP, needs="position")
def repeat_has_a_fresh_position(t: Tester) -> None:
    """Each attempt has the position as it is then."""
    first = sea.attempt(t)[0]
    t.type(_sentence(_FIX))
    t.expect(frame("distress_alert", **_FIXED), 270 * SECOND, since=first)


@case("32.5B 493.5", BARE_SHIP, needs="position", wraps_in=HOUR)
def position_ages(t: Tester) -> None:
    """The operator is asked for a position before it is 4 h old, and at 23.5 h it is no longer sent."""
    t.type("position 10 10")
    t.wait(HOUR)
    t.type(_sentence(_FIX))
    fixed = t.now
    t.expect(event("position_stale"), 4 * HOUR, 3 * HOUR)
    t.wait_until(fixed + 23 * HOUR + 28 * MINUTE)
    t.equal(sea.attempt(t)[0]["position"], _FIXED["position"], "the position after 23 h 28 min")
    t.type("cancel")
    t.wait_until(fixed + 23 * HOUR + 31 * MINUTE)
    t.type("distress")
    t.expect(frame("distress_alert", position="9" * 10, time="8888"))
    t.type("cancel")
    t.never(event("position_stale", "position_erased"), 24 * HOUR)


@case("32.28", SHIP, VHF_COAST, needs="plotter watch")
def alert_goes_to_the_plotter(t: Tester) -> None:
    """A received alert is written as a DSC sentence, and its decimals as a DSE."""
    t.type("plotter on")
    t.send(sea.alert(t, expansion=sea.DECIMALS))
    t.expect(event("nmea", sentence=_sentence(_ALERT + "E")))
    t.expect(event("nmea", sentence=_sentence(f"CDDSE,1,1,A,{OTHER}0,00,64905380")))


@case("32.28", SHIP, VHF_COAST, needs="plotter watch")
def alert_comes_from_another_radio(t: Tester) -> None:
    """An alert that another radio reports raises one alarm. Its cancellation raises none."""
    t.type(_sentence(_ALERT + "E"))
    t.wait(600)
    t.type(_sentence(f"CDDSE,1,1,A,{OTHER}0,00,60000000"))
    t.expect(event("distress_received", casualty=OTHER, lat=lambda lat: abs(lat - 50.17667) < 1e-4))
    t.expect(ALARM)
    t.type(_sentence(_ALERT.replace(",,,", f",{OTHER}0,,")))
    t.expect(event("distress_cancelled", casualty=OTHER))
    t.never(ALARM | event("distress_received"), MINUTE)


@case("32.28", SHIP, needs="plotter watch")
def missing_expansion_does_not_hold_up_an_alert(t: Tester) -> None:
    """If the DSE that was announced never comes, the alert is shown within 1.5 s."""
    t.type(_sentence(_ALERT + "E"))
    t.expect(event("distress_received", casualty=OTHER), 1500)
