"""The console lines with which a ship's operator raises, cancels and acknowledges a distress."""

from tocsin_firmware import console
from tocsin_firmware.console import BadLine
from tocsin_firmware.gmdss.incident import copy_of
from tocsin_firmware.gmdss.options import natures
from tocsin_firmware.gmdss.traffic import named
from tocsin_firmware.gmdss.transmitter import DISTRESS, Job

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.gmdss.ship import Bystander, Ship

# M.493 gives some natures two names, and a distress must not be refused for using the other.
_SYNONYMS = {"explosion": "fire", "capsizing": "listing", "disabled": "adrift", "overboard": "man_overboard"}


def distress(ship: "Ship", words: "list[str]") -> None:
    nature, mode = "undesignated", "voice"
    lower = [band for band in ship.bands if band != "vhf"]
    multi = "mf" in lower and "hf8" in lower
    bands = lower if multi and ship.bands[0][0] == "h" else ship.bands[:1]
    known = natures() + ship.bands + ["multi"] * multi + ["fec"] * ship.has("telex")
    for word in console.split(console.lower(" ".join(words)).replace("-", " ").replace("_", " ")):
        if word in ("man", "ship"):  # overboard, and abandoning, say it all
            continue
        word = known[console.choice(_SYNONYMS.get(word, word), known, "each word after distress")]
        if word == "fec":
            mode = word
        elif word == "multi" or word in ship.bands:
            bands = lower if word == "multi" else [word]
        else:
            nature = word
    if mode == "fec" and bands == ["vhf"]:
        raise BadLine("there is no direct printing on VHF")
    ship.symbols({"kind": "distress_alert"}, bands[0])  # refuses a ship with no MMSI
    ship.casualty().declare(nature, mode, bands, [])


def cancel(ship: "Ship", words: "list[str]") -> None:
    if [console.lower(word) for word in words] == ["urgency"]:
        ship.calling().cancel_urgency()
        return
    console.expect(words, 0, 0, "cancel [urgency]")
    if not (ship.own and ship.own.fire("cancel")):
        raise BadLine("this ship has sent no alert")


def coastal(ship: "Ship", words: "list[str]") -> None:
    ship.coastal = console.switch(words, "coastal")


def ack(ship: "Ship", words: "list[str]") -> None:
    words = [console.lower(word) for word in words]
    found: Any = named(ship, [word for word in words if word not in ("dsc", "confirm")], "ack [MMSI] [dsc [confirm]]")
    by_dsc = "dsc" in words
    wanting = [each for each in found if each.asked_by or by_dsc == (each.taking_part or each.deferred)]
    incident: Bystander = (wanting or found)[0]
    if incident.asked_by:
        _answer(ship, incident, "distress_relay_ack", incident.asked_by)
        incident.asked_by = None
    elif incident.on_hf:
        raise BadLine("a ship does not acknowledge an HF alert (No. 32.31)")
    elif not by_dsc:
        if ship.coastal and incident.state == "listening":
            incident.deferred = True
            incident.tell("ack_deferred")
        else:
            incident.acknowledge()
    elif incident.state == "acknowledged":
        raise BadLine("the alert has been acknowledged by DSC already")
    elif not incident.taking_part:
        raise BadLine("acknowledge by voice first, with ack (No. 32.33)")
    elif "confirm" not in words:
        ship.report("warning", message="this stops the alert, which the coast may not have heard: add confirm")
    else:
        _answer(ship, incident, "distress_ack", None)
        incident.last_sender = None
        incident.fire("ack")


def _answer(ship: "Ship", incident: "Bystander", kind: str, address: "str | None") -> None:
    answer = copy_of(incident.call, kind)
    answer["address"] = address
    calls = [(incident.band, ship.symbols(answer, incident.band))]
    ship.transmitter().check_room(DISTRESS)
    ship.transmitter().add(Job(DISTRESS, calls, lambda band: incident.tell("ack_sent", kind=kind)))
    incident.taking_part = True
