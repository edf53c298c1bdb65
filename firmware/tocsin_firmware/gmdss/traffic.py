"""The console lines of distress traffic (Nos. 32.14 to 32.19 and 32.39 to 32.59)."""

from tocsin_firmware import console
from tocsin_firmware.console import BadLine
from tocsin_firmware.gmdss import options
from tocsin_firmware.gmdss.sea import first
from tocsin_firmware.gmdss.transmitter import DISTRESS, Job

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.gmdss.incident import Incident
    from tocsin_firmware.gmdss.watchkeeper import Watchkeeper

_RELAY = "relay [MMSI|unknown] [NATURE] [at LAT LON] [to MMSI|all] [within MILES] [BAND] [confirm]"
_LETTERS = (
    "Alfa Bravo Charlie Delta Echo Foxtrot Golf Hotel India Juliett Kilo Lima Mike November Oscar Papa Quebec Romeo "
    "Sierra Tango Uniform Victor Whiskey X-ray Yankee Zulu"
)
_FIGURES = "Nadazero Unaone Bissotwo Terrathree Kartefour Pantafive Soxisix Setteseven Oktoeight Novenine Decimal"


def named(role: "Watchkeeper", words: "list[str]", usage: str) -> "list[Incident]":
    """The incidents of the casualty that a line names or, if it names none, all that the operator was told of."""
    console.expect(words, 0, 1, usage)
    found = role.about(options.mmsi(words[0])) if words else [each for each in role.incidents if each.announced]
    if not found:
        raise BadLine(f"no distress of {words[0]} is known" if words else "no distress is known")
    return found


def incidents(role: "Watchkeeper", words: "list[str]") -> None:
    console.expect(words, 0, 0, "incidents")
    told = [incident for incident in role.incidents if incident.announced]
    for incident in told:
        incident.tell("incident", acknowledged=incident.state in ("acknowledged", "dormant"))
    role.report("incidents", count=len(told))


def relay(role: "Watchkeeper", words: "list[str]") -> None:
    """Pass on a distress that is known, or raise one for a vessel that cannot."""
    given = options.read(role, words, _RELAY)
    told = [each for each in role.incidents if each.announced or "MMSI" in given]
    call, source = options.relay(role, given, [each.call for each in told])
    incident = first([each for each in told if each.call is source])
    band = given.get("BAND", incident.band if incident else role.bands[0])
    if role.ashore or "to" in given or "within" in given:
        options.address(call, given, band, call["position"] or role.position.place)
    else:
        call["address"] = role.coast()
    symbols = role.symbols(call, band)
    if role.ashore or not _has_warned(role, incident, call, "confirm" in given):
        _send_relay(role, incident, call, symbols, band)


def _has_warned(role: "Watchkeeper", incident: "Incident | None", call: "dict[str, Any]", confirmed: bool) -> bool:
    """Relays by ships have flooded the calling frequencies, so M.493 has the equipment ask first."""
    to_many = "address" not in call or options.is_group(call["address"])
    if to_many and incident and incident.call["kind"] == "distress_alert":
        raise BadLine("a ship relays a DSC alert only to a coast station")
    early = incident is not None and incident.state == "listening"
    if confirmed or not (to_many or early):
        return False
    why = "this alarms every ship that hears it" if to_many else "a coast station may yet answer"
    role.report("warning", message=why + ": add confirm")
    return True


def _send_relay(
    role: "Watchkeeper", incident: "Incident | None", call: "dict[str, Any]", symbols: bytes, band: str
) -> None:
    to = call.get("address")

    def starting(band: str) -> None:
        about.tell("distress_relayed", band=band, to=to)

    role.transmitter().check_room(DISTRESS)
    about = incident or role.open(role.codec.decode(symbols) or call, band)
    about.relayed(symbols)
    role.follow(band, call["mode"])
    spoken = dict(call)
    spoken["to"] = to
    role.transmitter().add(Job(DISTRESS, [(band, symbols)], starting, lambda: role.say("relay", band, spoken)))


def silence(role: "Watchkeeper", words: "list[str]") -> None:
    given = options.read(role, words, "silence [to MMSI]")
    call, band = _controlled(role, [])[-1]
    call = dict(call)
    options.address(call, given, "vhf", None)
    call["to"] = call.get("address") if "to" in given else None
    role.say("silence", band, call)
    role.report("silence_imposed", to=call["to"], band=band)


def _controlled(role: "Watchkeeper", words: "list[str]") -> "list[tuple[dict[str, Any], str]]":
    """The call and band of each distress whose traffic this station may control (No. 32.46)."""
    own = role.own_traffic()
    if own and words in ([], [role.mmsi]):
        return [own]
    found = [(each.call, each.band) for each in named(role, words, "finish [MMSI]") if each.taking_part]
    if not found:
        raise BadLine("only a station that takes part in the distress traffic may control it (No. 32.46)")
    return found


def finish(role: "Watchkeeper", words: "list[str]") -> None:
    found = _controlled(role, words)
    casualty = found[0][0]["casualty"]
    if any(call["casualty"] != casualty for call, _ in found):
        raise BadLine("more than one distress is known: name the MMSI, as incidents lists it")
    for band in role.bands:
        for call in [call for call, where in found if where == band][:1]:
            role.say("finish", band, call)
    role.finished(casualty)


def resume(role: "Watchkeeper", words: "list[str]") -> None:
    """The operator has heard SEELONCE FEENEE."""
    if role.own_traffic() and words in ([], [role.mmsi]):
        role.finished(role.mmsi)
        return
    for incident in named(role, words, "resume [MMSI]"):
        role.finished(incident.call["casualty"])


def watch(role: "Watchkeeper", words: "list[str]") -> None:
    """Move the telephone, as to the on-scene frequency (No. 32.59)."""
    console.expect(words, 1, 1, "watch BAND|CHANNEL|KHZ")
    word = console.lower(words[0])
    if word in role.bands:
        role.watch(role.table.BANDS[word][1])
        return
    vhf = len(word) < 3 or (len(word) == 4 and word[:2] in ("10", "20") and "vhf" in role.bands)
    if not any((band == "vhf") == vhf for band in role.bands):
        raise BadLine(f"this station has no {'VHF' if vhf else 'MF or HF'} radio")
    pair = options.frequencies(role, options.working(role, word, vhf), True)
    if pair:
        role.watch(*pair)


def ptt(role: "Watchkeeper", words: "list[str]") -> None:
    if not console.switch(words, "ptt"):
        role.unkey()
    elif role.is_silenced(role.watching):
        raise BadLine("distress traffic holds this frequency until SEELONCE FEENEE (No. 32.49); then type resume")
    elif not role.keyed:
        role.keyed = True
        role.report("ptt", on=True, frequency=role.watching)


def spell(role: "Watchkeeper", words: "list[str]") -> None:
    """In the alphabet and figure code of Appendix 14 (No. 32.7)."""
    text = console.lower("".join(words))
    marks = "abcdefghijklmnopqrstuvwxyz0123456789."
    if not text or text.strip(marks):
        raise BadLine("usage: spell LETTERS AND FIGURES")
    names = (_LETTERS + " " + _FIGURES).upper().split()
    role.report("speak", words=" ".join(names[marks.index(mark)] for mark in text), frequency=role.watching)
