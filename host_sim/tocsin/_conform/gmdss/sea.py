"""The stations that the cases start with, and the calls of their neighbours. All identities are made up."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from tocsin._conform import MINUTE, SECOND, Frame, Link, Seen, Setup, Tester, dsc_symbols, event, frame, parse, wrap
from tocsin._conform.frames import DSC, END, REPLY_WANTED, Message, read_dsc
from tocsin._conform.patterns import Pattern

OWN, OTHER, THIRD = "232000001", "232000002", "232000003"
COAST, FAR_COAST, EVERY_COAST, GROUP = "002320001", "002320002", "009990000", "023200001"
HERE = [30_276_490, -2_115_380]  # 50°27.6490'N 3°31.5380'W
HERE_DIGITS, THERE_DIGITS, DECIMALS = "1502700331", "1501000402", bytes([100, 64, 90, 53, 80])

FIRE, FLOODING, SINKING, UNDESIGNATED, EPIRB_EMISSION = 100, 101, 105, 107, 112
ROUTINE, SAFETY, URGENCY, DISTRESS = 100, 108, 110, 112
AREA, TO_GROUP, ALL_SHIPS, INDIVIDUAL = 102, 114, 116, 120
VOICE, POLLING, UNABLE, SSB, FEC, TEST, POSITION, NOTHING = 100, 103, 104, 109, 113, 118, 121, 126

CALLING = {"vhf": 156_525_000, "mf": 2_187_500, "hf4": 4_207_500, "hf6": 6_312_000}
CALLING |= {"hf8": 8_414_500, "hf12": 12_577_000, "hf16": 16_804_500}
TELEPHONY = {"vhf": 156_800_000, "mf": 2_182_000, "hf4": 4_125_000, "hf6": 6_215_000}
TELEPHONY |= {"hf8": 8_291_000, "hf12": 12_290_000, "hf16": 16_420_000}
MF_PRINTING = 2_174_500
_HF_BANDS = ["hf8", "mf", "hf4", "hf6", "hf12", "hf16"]
_FRAMING = 7


def _dsc_link(bit_rate: int, dots: int) -> Link:
    return Link(lambda data: -(-(dots + 10 * (16 + 2 * (len(data) - _FRAMING))) * 1000 // bit_rate), 0, sense=True)


VHF, MF_HF = _dsc_link(1200, 20), _dsc_link(100, 200)
TELEX = Link(lambda data: 70 * (len(data) - _FRAMING), 0, sense=True)
WIRE = Link(wire=True)


def _station(role: str, bands: list[str], label: str, needs: str = "") -> Setup:
    links = {"radio" if band == bands[0] else band: VHF if band == "vhf" else MF_HF for band in bands}
    if needs:
        links["voice"] = Link(retune=0)
    if "mf" in bands:
        links["mf_routine"] = MF_HF
    links |= {name: link for name, link in (("telex", TELEX), ("rescue", WIRE)) if name in needs.split()}
    settings = {"mmsi": OWN if role == "ship" else COAST, "bands": bands, "position": HERE}
    return Setup.direct(role, settings, links, label=label, needs=needs)


BARE_SHIP = _station("ship", ["vhf"], "vhf")
SHIP = _station("ship", ["vhf"], "vhf", "voice")
MF_SHIP = _station("ship", ["mf"], "mf", "voice mf")
HF_SHIP = _station("ship", _HF_BANDS, "hf", "voice hf")
TELEX_SHIP = _station("ship", ["mf"], "ship", "voice mf telex")
VHF_COAST = _station("coast", ["vhf"], "coast", "voice")
MF_COAST = _station("coast", ["mf"], "mf_coast", "voice mf")
HF_COAST = _station("coast", _HF_BANDS, "hf_coast", "voice hf")
TELEX_COAST = _station("coast", ["mf"], "coast", "voice mf telex")
RESCUE_COAST = _station("coast", ["vhf"], "coast", "voice rescue")

ALERT = frame("distress_alert")
ACK = frame("distress_ack")
RELAY = frame("distress_relay", "distress_relay_addressed")
ON_AIR = frame(link=lambda link: link != "rescue")
ALARM = event("alarm", tone=lambda tone: tone is not None)


def band_of(t: Tester) -> str:
    return str(t.settings["bands"][0])


def mode_of(t: Tester) -> int:
    return VOICE if band_of(t) == "vhf" else SSB


def information(t: Tester | None, changes: dict[str, Any]) -> dict[str, Any]:
    return {"nature": FLOODING, "position": THERE_DIGITS, "time": "1158", "mode": mode_of(t) if t else VOICE} | changes


def alert(t: Tester | None, sender: str = OTHER, **changes: Any) -> bytes:
    return wrap(DSC, dsc_symbols("distress_alert", format=DISTRESS, sender=sender, **information(t, changes)))


def ack(t: Tester | None, casualty: str = OTHER, sender: str = FAR_COAST, **changes: Any) -> bytes:
    parties: dict[str, Any] = {"format": ALL_SHIPS, "category": DISTRESS, "sender": sender, "casualty": casualty}
    return wrap(DSC, dsc_symbols("distress_ack", **parties, **information(t, changes)))


def relay(t: Tester | None, sender: str = THIRD, to: str = "", casualty: str | None = OTHER, **changes: Any) -> bytes:
    """To all ships, to one station, or to an area of ten digits."""
    fields: dict[str, Any] = {"format": ALL_SHIPS, "category": DISTRESS, "sender": sender, "casualty": casualty}
    if to:
        fields |= {"address": to, "format": INDIVIDUAL if len(to) == 9 else AREA}
    fields |= {"telecommand": DISTRESS, "end": REPLY_WANTED if len(to) == 9 else END} | information(t, changes)
    return wrap(DSC, dsc_symbols("distress_relay_addressed" if to else "distress_relay", **fields))


def channel(number: int) -> bytes:
    return bytes([90, number // 100, number % 100, NOTHING, NOTHING, NOTHING])


def call(t: Tester, sender: str = OTHER, **changes: Any) -> bytes:
    """A routine call to the device, proposing channel 72."""
    fields: dict[str, Any] = {
        "format": INDIVIDUAL,
        "address": t.settings["mmsi"],
        "category": ROUTINE,
        "sender": sender,
    }
    fields |= {"mode": mode_of(t), "remark": NOTHING, "message": channel(72), "end": REPLY_WANTED}
    return wrap(DSC, dsc_symbols("addressed", **(fields | changes)))


def to_all_ships(category: int, message: bytes, sender: str = OTHER) -> bytes:
    fields: dict[str, Any] = {"category": category, "sender": sender, "mode": VOICE, "remark": NOTHING}
    return wrap(DSC, dsc_symbols("all_ships", format=ALL_SHIPS, message=message, **fields))


def symbols_of(data: bytes) -> bytes:
    return data[_FRAMING - 2 : -2]


def spoilt(data: bytes, at: int = -1, symbol: int | None = None) -> bytes:
    """The call with one symbol wrong, by default the check symbol. 255 marks it as lost."""
    symbols = bytearray(symbols_of(data))
    symbols[at] = symbols[at] ^ 1 if symbol is None else symbol
    return wrap(DSC, bytes(symbols))


def said(*phrases: str, **fields: Any) -> Pattern:
    """Words for the operator that hold these phrases, in this order. Punctuation does not matter."""
    return event("speak", words=holding(*phrases), **fields)


def holding(*phrases: str) -> Callable[[str], bool]:
    def holds(text: str) -> bool:
        rest = " ".join(text.upper().replace(",", " ").split())
        for phrase in phrases:
            _, found, rest = rest.partition(phrase)
            if not found:
                return False
        return True

    holds.__name__ = " ... ".join(phrases)
    return holds


def thrice(words: str) -> str:
    return " ".join([words] * 3)


def attempt(t: Tester, line: str = "distress fire") -> list[Seen]:
    """Raise an alert, and wait out its first attempt."""
    with t.preamble():
        t.type(line)
        return [t.expect(ALERT, 2 * SECOND), *t.collect(ALERT, 10 * SECOND if band_of(t) == "vhf" else MINUTE)]


def hear_alert(t: Tester, **changes: Any) -> int:
    """Another ship's alert, shown to the operator. Gives the time at which it ended."""
    with t.preamble():
        t.send(alert(t, **changes))
        t.expect(event("distress_received"))
    return t.now


def unbroken(t: Tester, calls: Sequence[Seen], count: int) -> None:
    t.equal(len(calls), count, "the count of calls")
    t.check(all(later.t - earlier.end < 20 for earlier, later in pairwise(calls)), "no gap between the calls")


def refused(t: Tester, line: str) -> None:
    t.type(line)
    t.expect(event("error"))


def watching(t: Tester, hertz: int) -> None:
    t.wait(100)
    t.equal(t.listening("voice"), hertz, "the telephone's frequency")


def read_satellite(heard: Frame) -> list[Message]:
    """A message that carries a call also has the call's fields, and its layout as `call`."""
    message = parse("gmdss_satellite", heard.payload)
    if message and "symbols" in message[1]:
        calls = read_dsc(replace(heard, payload=message[1]["symbols"]))
        return [(message[0], message[1] | fields | {"call": name}) for name, fields in calls]
    return [message] if message else []
