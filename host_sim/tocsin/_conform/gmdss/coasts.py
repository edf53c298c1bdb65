"""A coast station's part in a distress."""

from typing import Any

from tocsin._conform import HOUR, MINUTE, SECOND, Tester, case, event, frame
from tocsin._conform.frames import REPLY, REPLY_WANTED
from tocsin._conform.gmdss import sea
from tocsin._conform.gmdss.sea import (
    ACK,
    ALARM,
    COAST,
    HF_COAST,
    MF_COAST,
    ON_AIR,
    OTHER,
    RELAY,
    RESCUE_COAST,
    THIRD,
    VHF_COAST,
    said,
    thrice,
)

_AUTOMATIC = VHF_COAST.changed(auto_ack=True)


def _acknowledged(t: Tester) -> None:
    sea.hear_alert(t)
    with t.preamble():
        t.type("ack")
        t.expect(ACK, 10 * SECOND)


@case("32.12 32.26", RESCUE_COAST)
def alert_is_routed_to_the_rescue_centre(t: Tester) -> None:
    """Each event goes to the rescue centre at once, and once."""
    t.send(sea.alert(t))
    t.expect(event("rescue_notified", casualty=OTHER, nature="flooding"))
    t.expect(frame("distress_alert", link="rescue", sender=OTHER, position=sea.THERE_DIGITS))
    t.send(sea.alert(t))
    t.never(frame() | event("rescue_notified"), 10 * MINUTE)


@case("32.21 32.26 32.27 32.23", VHF_COAST, MF_COAST)
def operator_acknowledges(t: Tester) -> None:
    """On `ack`, and not before, the alert is acknowledged once, to all ships, with its contents, then by voice."""
    sea.refused(t, "ack")
    sea.hear_alert(t, expansion=sea.DECIMALS)
    t.never(ON_AIR, 2 * MINUTE)
    t.type("ack")
    fields = sea.information(t, {"format": sea.ALL_SHIPS, "sender": COAST, "casualty": OTHER, "end": 127})
    sent = t.expect(frame("distress_ack", **fields, expansion=sea.DECIMALS, hz=sea.CALLING[sea.band_of(t)]))
    t.expect(said("MAYDAY", thrice(OTHER), "THIS IS", thrice(COAST), "RECEIVED", "MAYDAY"), since=sent.end)
    t.never(ON_AIR, 2 * HOUR)


@case("32.26 541.1", VHF_COAST, MF_COAST, HF_COAST)
def acknowledgement_waits_for_the_attempt(t: Tester) -> None:
    """An early `ack` goes after the five alerts on VHF, within 5 s, and after 1 min to 1 min 45 s on MF and HF."""
    heard = sea.hear_alert(t)
    t.type("ack")
    least, most = (2 * SECOND, 5 * SECOND) if sea.band_of(t) == "vhf" else (MINUTE, 105 * SECOND)
    t.expect(ACK, most, least, since=heard)


@case("32.27", HF_COAST)
def acknowledged_where_it_was_heard(t: Tester) -> None:
    """The acknowledgement goes on the frequency on which the alert came."""
    t.send(sea.alert(t), link="hf12")
    t.type("ack")
    t.expect(frame("distress_ack", hz=sea.CALLING["hf12"]), 165 * SECOND)
    t.never(ON_AIR, 5 * MINUTE)


@case("32.26", VHF_COAST)
def lost_acknowledgement_is_sent_again(t: Tester) -> None:
    """An alert that comes again after its acknowledgement is answered again, with no new alarm. So is a new `ack`."""
    _acknowledged(t)
    t.wait(4 * MINUTE)
    t.send(sea.alert(t))
    t.expect(ACK, 5 * SECOND)
    t.never(ALARM)
    for pause in (MINUTE, 2 * HOUR):
        t.wait(pause)
        t.type("ack")
        t.expect(ACK)


@case("32.26 493.6", VHF_COAST)
def old_incident_alerts_afresh(t: Tester) -> None:
    """Over an hour after an acknowledgement, the same alert is a new event that needs the operator."""
    _acknowledged(t)
    t.wait(55 * MINUTE)
    t.send(sea.alert(t))
    t.expect(ACK, 5 * SECOND)
    t.wait(65 * MINUTE)
    t.send(sea.alert(t))
    t.expect(ALARM)
    t.expect(event("rescue_notified"))
    t.type("ack")
    t.expect(ACK, 5 * SECOND, 2 * SECOND)


@case("32.26 493.7", _AUTOMATIC)
def damaged_alert_is_not_acknowledged_automatically(t: Tester) -> None:
    """A station set to acknowledge by itself does so only for an alert whose check symbol holds."""
    t.send(sea.spoilt(sea.alert(t)))
    t.expect(event("distress_received", damaged=True))
    t.never(ON_AIR, 4 * MINUTE)
    t.send(sea.alert(t))
    t.expect(frame("distress_ack", casualty=OTHER), 5 * SECOND)
    t.never(ALARM)


@case("32.26 32.4", _AUTOMATIC)
def another_coast_station_answers_first(t: Tester) -> None:
    """An alert that another coast station has acknowledged is left alone."""
    sea.hear_alert(t)
    t.send(sea.ack(t))
    t.expect(event("ack_heard", by=sea.FAR_COAST))
    t.never(ON_AIR, 55 * MINUTE, since=0)
    t.send(sea.alert(t))
    t.never(ALARM, SECOND)


@case("32.26 32.27", VHF_COAST)
def several_casualties_are_answered_in_turn(t: Tester) -> None:
    """`ack` answers the casualty that it names, or else the one that has waited longest."""
    for casualty in (OTHER, THIRD, "232000004"):
        sea.hear_alert(t, sender=casualty)
    t.wait(10 * SECOND)
    for line, casualty in ((f"ack {THIRD}", THIRD), ("ack", OTHER), ("ack", "232000004")):
        t.type(line)
        t.expect(frame("distress_ack", casualty=casualty))


@case("32.26 32.31", HF_COAST, each={"own": COAST, "every_coast": sea.EVERY_COAST})
def relay_from_a_ship_is_acknowledged(t: Tester, address: str) -> None:
    """A ship's relay is routed to the rescue centre, and its acknowledgement goes to that ship."""
    t.send(sea.relay(t, to=address))
    t.expect(event("rescue_notified", casualty=OTHER, sender=THIRD))
    t.type("ack")
    t.expect(frame(*RELAY.names, address=THIRD, sender=COAST, casualty=OTHER, end=REPLY), 165 * SECOND)


@case("32.14 32.15 32.19", VHF_COAST)
def relay_to_ships(t: Tester) -> None:
    """A coast station relays an alert, with its contents, to all ships, to a group or to one ship."""
    _acknowledged(t)
    forms: dict[str, dict[str, Any]] = {
        "relay": {"format": sea.ALL_SHIPS, "end": 127},
        f"relay to {sea.GROUP}": {"format": sea.TO_GROUP, "address": sea.GROUP, "end": 127},
        f"relay to {THIRD}": {"format": sea.INDIVIDUAL, "address": THIRD, "end": REPLY_WANTED},
    }
    for line, fields in forms.items():
        t.type(line)
        t.expect(frame(*RELAY.names, sender=COAST, casualty=OTHER, **sea.information(t, fields)))


@case("32.14 32.16", MF_COAST)
def relay_to_an_area(t: Tester) -> None:
    """On MF and HF a relay goes to the box that holds a circle round the casualty."""
    t.type(f"relay {OTHER} fire at 50.5 -4.5 within 30")
    t.expect(frame(*RELAY.names, format=sea.AREA, address="1510060103", casualty=OTHER, position="1503000430"))
    t.expect(event("rescue_notified", casualty=OTHER))


@case("32.26", VHF_COAST, needs="storage")
def incidents_outlive_a_restart(t: Tester) -> None:
    """After a power cut, an open incident is shown and can be acknowledged. A finished one is gone."""
    sea.hear_alert(t)
    t.restart(MINUTE)
    t.expect(event("incident_restored", casualty=OTHER, acknowledged=False))
    t.type("ack")
    t.expect(frame("distress_ack", casualty=OTHER, **sea.information(t, {})), 5 * SECOND)
    t.restart(MINUTE)
    t.expect(event("incident_restored", casualty=OTHER, acknowledged=True))
    t.never(ALARM | ON_AIR, MINUTE)
    t.type("finish")
    t.restart(MINUTE)
    t.never(event("incident_restored"), MINUTE)


@case("32.26 34.1", _AUTOMATIC)
def epirb_is_acknowledged_once(t: Tester) -> None:
    """An EPIRB cannot hear, so its later bursts are not answered."""
    burst: dict[str, Any] = {"nature": sea.EPIRB_EMISSION, "position": "9" * 10, "time": "8888", "mode": sea.NOTHING}
    t.send(sea.alert(t, **burst))
    t.expect(event("distress_received", nature="epirb", lat=None, lon=None))
    t.expect(frame("distress_ack", **burst), 5 * SECOND)
    t.wait(4 * MINUTE)
    t.send(sea.alert(t, **burst))
    t.never(ON_AIR | ALARM, 4 * MINUTE)
    t.type(f"safety text ALL SHIPS KEEP A LOOKOUT FOR {OTHER}")
    t.expect(frame("all_ships"))
