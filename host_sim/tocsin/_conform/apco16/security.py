"""A keyed system: forged, altered and replayed frames change nothing."""

from collections.abc import Callable
from dataclasses import replace

from tocsin._conform import SECOND, Frame, Seen, Tester, block, case, event, frame, tuned, wrap
from tocsin._conform.apco16.fleet import Fleet
from tocsin._conform.apco16.network import (
    ACCESS,
    ALARM,
    LOCK,
    PREEMPTED,
    REGROUP,
    RESTORE,
    SECRET_VOICE,
    SPEECH,
    key_of,
    tag,
    talk,
)
from tocsin._conform.apco16.site import CHANNEL, Site, grant, in_service, listening
from tocsin._conform.apco16.system import DISPATCH, KEY, MATE, OWN, POLICE, SECRET, UNIT, shapes
from tocsin._conform.frames import INBOUND, OUTBOUND, unwrap

_UNITS = _UNIT, *_ = shapes("mobile", "keys")
_CONTROLLERS = _CONTROLLER, *_ = shapes("controller", "keys")
_REACTION = event("joined", "locked_out", "group_selected") | tuned(bool) | frame()

Spoiler = Callable[[Frame], Frame]


def _resealed(old: Frame, place: int, change: Callable[..., object]) -> Frame:
    seal = [change(part) if at == place else part for at, part in enumerate(old.seal or ())]
    return replace(old, seal=tuple(seal))  # type: ignore[arg-type]


def _flipped(octets: bytes) -> bytes:
    return octets[:-1] + bytes([octets[-1] ^ 1])


_SPOILERS: dict[str, Spoiler] = {
    "unsealed": lambda old: replace(old, seal=None),
    "stamp": lambda old: _resealed(old, 0, _flipped),
    "nonce": lambda old: _resealed(old, 1, lambda nonce: nonce ^ 4),
    "tag": lambda old: _resealed(old, 2, _flipped),
    "payload": lambda old: replace(old, payload=old.payload * 2),
}


def _spoilt(data: bytes, spoiler: Spoiler) -> bytes:
    old = unwrap(data)
    assert old
    new = spoiler(old)
    return wrap(new.kind, new.payload, new.direction, new.system, new.seal)


def _is_sealed(t: Tester, seen: Seen, unit: int) -> None:
    sent = seen.frame
    if not sent or not sent.seal:
        t.check(False, f"a seal on the {seen.name}")
        return
    stamp, nonce, found = sent.seal
    t.equal(found, tag(key_of(unit), sent.kind, sent.direction, stamp, nonce, sent.payload), f"the {seen.name}'s tag")


@case("2033", *_UNITS)
def unit_seals_its_frames(t: Tester) -> None:
    """Requests carry a truncated HMAC-SHA256 under the unit's own key, and speech one under the shared key."""
    site = in_service(t)
    _is_sealed(t, site.press(), UNIT)
    site.grant(UNIT)
    _is_sealed(t, t.expect(frame("TALK")), 0)
    t.type("show")
    shown = " ".join(map(str, t.collect(event(), since=0)))
    t.check(not any(key in shown for key in (KEY, key_of(0).hex(), key_of(UNIT).hex())), "no key in any event")


@case("2033", _UNIT, each=_SPOILERS)
def unit_refuses_forgeries(t: Tester, spoiler: Spoiler) -> None:
    """A grant, a command or speech with any part changed does nothing."""
    site = in_service(t)
    for data in (site.blocks(grant(MATE), direction=OUTBOUND), site.private("EXT_FNCT_CMD", function=LOCK)):
        site.send(_spoilt(data, spoiler))
        t.never(_REACTION, during=200)
    site.invite()
    site.send(_spoilt(site.speech(), spoiler), CHANNEL)
    t.never(event("audio"), during=100)
    site.speak()
    t.expect(event("audio"))


@case("2033 4.7.6", *_UNITS, each={"shared": 0, "own": MATE})
def another_units_keys_command_nothing(t: Tester, holder: int) -> None:
    """Neither key that an ordinary unit holds can lock out or regroup another, or answer its alarm."""
    site = in_service(t)
    nonce = site.nonce if holder else 0
    for function in (LOCK, REGROUP):
        command = block("EXT_FNCT_CMD", function=function, argument=POLICE, target=UNIT)
        site.send(site.blocks(command, direction=OUTBOUND, unit=holder, nonce=nonce))
        t.never(_REACTION, during=200)
    t.type("emergency")
    answer = block("ACK_RSP_FNE", aiv=1, service=ALARM, source=DISPATCH, target=UNIT)
    site.send(site.blocks(answer, direction=OUTBOUND, unit=holder, nonce=nonce))
    t.never(event("emergency_acknowledged"), during=200)
    site.acknowledge(ALARM, DISPATCH)
    t.expect(event("emergency_acknowledged"))


@case("2033", *_UNITS, needs="storage")
def unit_refuses_replays(t: Tester) -> None:
    """Recorded frames do nothing when they are played again, nor after the unit has restarted."""
    site = in_service(t)
    recorded = [
        site.private("LOC_REG_RSP", group=OWN),
        site.blocks(grant(MATE, POLICE), grant(MATE), direction=OUTBOUND),
        site.private("EXT_FNCT_CMD", function=LOCK),
    ]
    site.order(LOCK)
    t.expect(event("locked_out"))
    t.wait(200)
    site.order(RESTORE)
    t.expect(event("restored"))
    for restart in (False, True):
        if restart:
            site.registrar.stop()
            t.restart(off=SECOND)
        t.wait(2 * SECOND)
        start = t.now
        for data in recorded:
            site.send(data)
        t.never(event("in_service", "joined", "locked_out"), during=200, since=start)


@case("2033", _UNIT)
def replayed_speech_is_not_played(t: Tester) -> None:
    """A frame of speech is played once, whether its copy comes at once or much later."""
    site = listening(t)
    recorded = site.speech()
    site.send(recorded, CHANNEL)
    t.expect(event("audio"))
    for pause in (0, *[2 * SECOND] * 8):
        t.wait(pause)
        site.speak()
        t.wait(10)
        site.send(recorded, CHANNEL)
        t.never(event("audio"))


@case("2033 2.6.14", *_UNITS)
def keyed_emergency_at_power_on(t: Tester) -> None:
    """An alarm from a unit that has not yet registered is sealed, timely by the site's clock, and can be answered."""
    t.type("emergency")
    site = Site(t)
    site.registrar.stop()
    alarm = t.expect(frame("EMRG_ALRM_REQ"), within=SECOND)
    _is_sealed(t, alarm, UNIT)
    stamp, site.nonce, _ = alarm.frame.seal if alarm.frame and alarm.frame.seal else (b"", 0, b"")
    t.check(abs(int.from_bytes(stamp) - site.origin - t.now) < SECOND, "a stamp near the site's time", stamp)
    site.acknowledge(ALARM, DISPATCH)
    t.expect(event("emergency_acknowledged"))
    site.grant(UNIT)
    t.expect(event("granted"))


@case("2033", *_UNITS, needs="cipher")
def encrypted_group(t: Tester) -> None:
    """Speech is in the clear by default. In an encrypted group it is not, never repeats, and clear speech is muted."""
    site = in_service(t)
    site.take_floor()
    t.type(f"voice {SPEECH.hex()}")
    t.expect(frame("TALK", payload=SPEECH))
    t.type("ptt off")
    t.type(f"group {SECRET}")
    t.wait(SECOND)
    site.take_floor(SECRET)
    sent = []
    for _ in range(2):
        t.type(f"voice {SPEECH.hex()}")
        sent.append(t.expect(frame("TALK", content=SECRET_VOICE))["payload"])
    t.check(SPEECH not in sent[0] and sent[0][-16:] != sent[1][-16:], "two different ciphertexts", sent)
    t.type("ptt off")
    t.wait(300)
    site.speak(address=SECRET)
    t.never(event("audio"), during=100)


@case("2033", *_CONTROLLERS)
def controller_seals_its_frames(t: Tester) -> None:
    """Broadcasts and grants are under the shared key, and what is for one unit is under that unit's."""
    fleet = Fleet(t)
    _is_sealed(t, t.expect(fleet.said("RFSS_STS_BCST")), 0)
    fleet.press(UNIT)
    _is_sealed(t, t.expect(fleet.said("GRP_V_CH_GRANT"), within=ACCESS), 0)
    t.type(f"lock {MATE}")
    _is_sealed(t, t.expect(fleet.said("EXT_FNCT_CMD", target=MATE)), MATE)


@case("2033", _CONTROLLER, each=_SPOILERS)
def controller_refuses_forgeries(t: Tester, spoiler: Spoiler) -> None:
    """A request, an alarm or speech with any part changed does nothing."""
    fleet = Fleet(t)
    for name in ("GRP_V_REQ", "EMRG_ALRM_REQ"):
        fleet.send(_spoilt(fleet.request(name, UNIT, group=OWN), spoiler))
        t.never(event() | frame("GRP_V_CH_GRANT", "ACK_RSP_FNE"), during=200)
    channel = fleet.call(UNIT).channel
    fleet.send(_spoilt(fleet.traffic(talk(UNIT, channel, payload=SPEECH), INBOUND), spoiler), channel)
    t.never(frame("TALK", payload=bool) | frame("END", reason=PREEMPTED), during=200)


@case("2033", *_CONTROLLERS)
def one_unit_cannot_speak_for_another(t: Tester) -> None:
    """A request counts only under the key of the unit that it names, even behind a true one in the same frame."""
    fleet = Fleet(t)
    false = block("EMRG_ALRM_REQ", group=OWN, source=UNIT)
    true = block("LOC_REG_REQ", group=OWN, source=MATE)
    for blocks, holder in (([false], 0), ([false], MATE), ([true, false], MATE)):
        fleet.send(fleet.blocks(*blocks, direction=INBOUND, unit=holder))
        t.never(event("emergency"), during=200)
    t.expect(fleet.said("LOC_REG_RSP", target=MATE), since=0, within=t.now)


@case("2033", *_CONTROLLERS, needs="storage")
def controller_refuses_replays(t: Tester) -> None:
    """A recorded request does nothing at once, later, or at the same moment after a restart."""
    fleet = Fleet(t)
    recorded = fleet.request("LOC_REG_REQ", UNIT, group=OWN)
    fleet.send(recorded)
    t.expect(fleet.said("LOC_REG_RSP"))
    for pause in (200, SECOND, 15 * SECOND, None):
        if pause:
            t.wait(pause)
        else:
            fleet.restart()
        fleet.send(recorded)
        t.never(frame("LOC_REG_RSP"), during=300)
    fleet.register(UNIT)
