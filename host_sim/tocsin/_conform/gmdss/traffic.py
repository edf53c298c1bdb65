"""Distress traffic: silence, its end, and the frequencies on scene."""

from tocsin._conform import MINUTE, SECOND, Link, Setup, Tester, case, event, frame
from tocsin._conform.gmdss import sea
from tocsin._conform.gmdss.sea import COAST, MF_SHIP, ON_AIR, OTHER, OWN, SHIP, THIRD, VHF_COAST, said, thrice

_BRIDGE = Setup.direct("ship", {"mmsi": OWN}, {"radio": sea.VHF, "bridge": Link()})


@case("32.4 31.2", SHIP, VHF_COAST, needs="watch calling")
def alert_stops_other_transmissions(t: Tester) -> None:
    """An alert unkeys the telephone, and holds back other calls until it has been acknowledged."""
    t.type("ptt on")
    t.occupy(2 * SECOND)
    t.type(f"call {THIRD} on 72")
    t.send(sea.alert(t))
    t.expect(event("ptt", on=False))
    t.never(ON_AIR, 2 * MINUTE, since=0)
    t.send(sea.ack(t))
    t.expect(frame("addressed", address=THIRD))


@case("32.49 32.50 32.51 31.2", SHIP, needs="watch")
def silence_until_the_traffic_ends(t: Tester) -> None:
    """A ship with no part in the traffic may not transmit on its frequency, but may on others, until it ends."""
    sea.hear_alert(t)
    t.send(sea.ack(t))
    for line in ("ptt on", "silence", "finish"):
        sea.refused(t, line)
    t.type("watch 72")
    t.type("ptt on")
    t.expect(event("ptt", on=True, frequency=156_625_000))
    t.type("resume")
    t.type("watch 16")
    t.type("ptt on")
    t.expect(event("ptt", on=True, frequency=156_800_000))


@case("32.49 32.55", SHIP, needs="watch", each={"helping": "ack", "in_distress": "distress fire"})
def those_concerned_may_transmit(t: Tester, line: str) -> None:
    """Silence does not bind a ship that takes part, or one that is itself in distress."""
    sea.hear_alert(t)
    t.send(sea.ack(t))
    t.type(line)
    t.type("ptt on")
    t.expect(event("ptt", on=True, frequency=156_800_000))


@case("32.45 32.46 32.47", VHF_COAST)
def silence_is_imposed(t: Tester) -> None:
    """The coast station involved imposes silence on all stations, or on one, with SEELONCE MAYDAY."""
    sea.refused(t, "silence")
    sea.hear_alert(t)
    for line, called in (("silence", "ALL STATIONS"), (f"silence to {THIRD}", THIRD)):
        t.type(line)
        t.expect(said(called, "SEELONCE MAYDAY", frequency=156_800_000))


@case("32.51 32.52", VHF_COAST)
def end_of_distress_traffic(t: Tester) -> None:
    """`finish` gives the words that end the traffic, with the time and the casualty, and closes the incident."""
    sea.hear_alert(t)
    t.wait(25 * MINUTE)
    t.type("finish")
    words = ("MAYDAY", thrice("HELLO ALL STATIONS"), "THIS IS", COAST, "1225", OTHER, "SEELONCE FEENEE")
    t.expect(said(*words, frequency=156_800_000))
    t.type("incidents")
    t.expect(event("incidents", count=0))


@case("31.6 32.56 32.57 32.58 32.59 33.51 33.52 33.53", SHIP, MF_SHIP)
def on_scene_frequencies(t: Tester) -> None:
    """The telephone can be set to each on-scene frequency, in simplex, and never to a DSC calling frequency."""
    vhf = sea.band_of(t) == "vhf"
    channels = {"6": 156_300_000, "13": 156_650_000, "16": 156_800_000}
    for word, hertz in (channels if vhf else {str(khz): khz * 1000 for khz in (3023, 4125, 5680, 2182)}).items():
        t.type(f"watch {word}")
        sea.watching(t, hertz)
        t.type("ptt on")
        t.expect(event("ptt", on=True, frequency=hertz))
    sea.refused(t, "watch 70" if vhf else "watch 2187.5")


@case("31.1 31.17 31.18", _BRIDGE, needs="voice")
def bridge_watch(t: Tester) -> None:
    """A ship watches channel 70, and with a second receiver channel 13."""
    t.wait(SECOND)
    t.equal([t.listening(), t.listening("bridge")], [156_525_000, 156_650_000], "the frequencies watched")


@case("32.7", SHIP.changed(call_sign="MXA7"))
def identity_in_words(t: Tester) -> None:
    """Letters and figures are spelt in the alphabet of Appendix 14, and a call sign stands for the MMSI."""
    t.type("spell MXA7")
    t.expect(said("MIKE X-RAY ALFA SETTESEVEN"))
    t.type("distress")
    t.expect(said("THIS IS", thrice("MXA7")), 5 * SECOND)
    t.expect(frame(sender=OWN))
