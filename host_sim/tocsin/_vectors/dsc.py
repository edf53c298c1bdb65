"""DSC vectors. What is expected is written out here, and never taken from a decoder."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from tocsin._audio.fsk import DSC_HF, DSC_VHF, modulate
from tocsin._conform.frames import END, REPLY, REPLY_WANTED, dsc_symbols
from tocsin._vectors.model import DAMAGED, EDGE, VALID, Vector
from tocsin._vectors.sound import Signal, graded
from tocsin_firmware.dsc import wire
from tocsin_firmware.dsc.timing import PHASING_SLOTS, dot_bits
from tocsin_protocol.dsc.calls import NAMES

_SHIP, _OTHER, _COAST = "232000001", "232000002", "002320001"
_INFORMATION: dict[str, Any] = {"nature": 101, "position": "1502700331", "time": "1234", "mode": 100}
_TOLD = {"sender": _SHIP, "casualty": _SHIP, "nature": "flooding", "lat": 50 + 27 / 60, "lon": -(3 + 31 / 60)}
_KEYINGS = {"vhf": (DSC_VHF, 24_000), "hf": (DSC_HF, 8000)}

Call = tuple[bytes, dict[str, Any]]


def _alert(told: dict[str, Any] | None = None, **fields: Any) -> Call:
    fields = {"format": 112, "sender": _SHIP, **_INFORMATION, **fields}
    symbols = dsc_symbols("distress_alert", **fields)
    return symbols, {"kind": "distress_alert"} | _TOLD | (told or {}) | {"ecc_ok": True}


def _about(layout: str, kind: str, sender: str, casualty: str | None = _SHIP, **fields: Any) -> Call:
    fields = {"format": 116, "category": 112} | ({} if layout == "distress_ack" else {"telecommand": 112}) | fields
    symbols = dsc_symbols(layout, sender=sender, casualty=casualty, **_INFORMATION, **fields)
    return symbols, _TOLD | {"kind": kind, "sender": sender, "casualty": casualty, "ecc_ok": True}


def _other(layout: str, **fields: Any) -> Call:
    symbols = dsc_symbols(layout, sender=_SHIP, remark=126, message=[90, 0, 16, 126, 126, 126], **fields)
    return symbols, {"sender": _SHIP, "nature": None, "ecc_ok": True}


def _checking_as(check: int) -> Call:
    """An alert whose check symbol looks like phasing or an end of sequence."""
    times = (f"{hour:02}{minute:02}" for hour in range(24) for minute in range(60))
    alerts = (_alert(time=time, mode=mode) for time in times for mode in (100, 109))
    moved = (_alert({"sender": each, "casualty": each}, sender=each) for each in (f"2320{n:04}0" for n in range(9999)))
    return next(call for calls in (alerts, moved) for call in calls if call[0][-1] == check)


def _calls() -> Iterator[tuple[str, str, Call]]:
    for symbol, nature in NAMES.constants["NATURES"].items():
        yield VALID, f"alert-{nature}", _alert({"nature": nature}, nature=symbol)
    yield VALID, "ack", _about("distress_ack", "distress_ack", _COAST)
    yield VALID, "cancel", _about("distress_ack", "distress_cancel", _SHIP)
    yield VALID, "relay", _about("distress_relay", "distress_relay", _COAST)
    yield VALID, "relay-ack", _about("distress_relay", "distress_relay_ack", _OTHER, end=REPLY)
    for name, form, address, end in (("coast", 120, _COAST, REPLY_WANTED), ("area", 102, "1510050304", END)):
        aimed: dict[str, Any] = {"format": form, "address": address, "end": end}
        yield VALID, f"relay-{name}", _about("distress_relay_addressed", "distress_relay", _OTHER, **aimed)
    yield VALID, "urgency", _other("all_ships", format=116, category=110, mode=100)
    yield VALID, "routine", _other("addressed", format=120, address=_OTHER, category=100, mode=100, end=REPLY_WANTED)
    for name, digits, lat, lon in (
        ("north-east", "0003000045", 0.5, 0.75),
        ("south-east", "2335115112", -33.85, 151.2),
        ("south-west", "3553006715", -55.5, -67.25),
        ("pole-and-date-line", "0900018000", 90, 180),
        ("no-position", "9999999999", None, None),
    ):
        yield EDGE, name, _alert({"lat": lat, "lon": lon}, position=digits)
    yield EDGE, "no-time", _alert(time="8888")
    yield EDGE, "tenth-digit", _alert(sender=_SHIP + "3")
    yield EDGE, "no-casualty", _about("distress_relay", "distress_relay", _COAST, casualty=None)
    finer = {"lat": 50 + 27.649 / 60, "lon": -(3 + 31.538 / 60)}
    yield EDGE, "expansion", _alert(finer, expansion=bytes([100, 64, 90, 53, 80]))
    for check in (0, 117, 122, 125, 127):
        yield EDGE, f"check-{check}", _checking_as(check)


def _signal(bits: bytes, band: str, **changes: float) -> Signal:
    keying, rate = _KEYINGS[band]
    return Signal(modulate(bits + b"\0\1", replace(keying, **changes), rate), rate, len(bits))


def _with_slots_spoilt(symbols: bytes, band: str, slots: range) -> bytes:
    bits = bytearray(wire.bits(symbols, band))
    for slot in slots:
        bits[dot_bits(symbols, band) + 10 * (PHASING_SLOTS + slot) + 3] ^= 1
    return bytes(bits)


def _in_decimal(symbols: bytes) -> str:
    return " ".join(map(str, symbols))


def texts() -> Iterator[Vector]:
    for grade, name, (symbols, expected) in _calls():
        yield Vector("dsc", "text", grade, name, expected, _in_decimal(symbols))
    symbols, _ = _alert()
    for name, spoilt in (
        ("wrong-check", symbols[:-1] + bytes([symbols[-1] ^ 1])),
        ("wrong-digit", symbols[:4] + bytes([symbols[4] ^ 8]) + symbols[5:]),
        ("cut-short", symbols[:12]),
        ("formats-differ", bytes([116]) + symbols[1:]),
    ):
        yield Vector("dsc", "text", DAMAGED, name, None, _in_decimal(spoilt))


def sounds(trials: int) -> Iterator[Vector]:
    for grade, name, (symbols, expected) in _calls():
        yield Vector("dsc", "audio", grade, f"vhf-{name}", expected, _signal(wire.bits(symbols, "vhf"), "vhf").wav())
    for band, (keying, _) in _KEYINGS.items():
        symbols, expected = _alert(mode=100 if band == "vhf" else 109)
        bits = wire.bits(symbols, band)
        clean = _signal(bits, band)
        for grade, name, signal in (
            (VALID, "plain", clean),
            (EDGE, "no-dots", _signal(bits[dot_bits(symbols, band) :], band)),
            (EDGE, "slow-clock", _signal(bits, band, baud=keying.baud * 0.998)),
            (EDGE, "off-tune", _signal(bits, band, centre=keying.centre + 20)),
            (DAMAGED, "first-copies-lost", _signal(_with_slots_spoilt(symbols, band, range(4, 28, 2)), band)),
            (DAMAGED, "burst", _signal(_with_slots_spoilt(symbols, band, range(14, 18)), band)),
        ):
            yield Vector("dsc", "audio", grade, f"{band}-{name}", expected, signal.wav())
        wrong = wire.bits(symbols[:-1] + bytes([symbols[-1] ^ 85]), band)
        yield Vector("dsc", "audio", DAMAGED, f"{band}-wrong-check", None, _signal(wrong, band).wav())
        yield Vector("dsc", "audio", DAMAGED, f"{band}-only-noise", None, clean.drowned())
        yield from graded("dsc", band, clean, expected, trials)
