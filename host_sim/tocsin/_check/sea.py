"""Passive rules for DSC: on calls that were heard, and on what ships and coast stations showed."""

import re
from collections.abc import Iterator

from tocsin._check.model import RESTARTS, Evidence, Finding, Observed, rule
from tocsin._conform.frames import END, REPLY, REPLY_WANTED
from tocsin._conform.tester import HOUR, MINUTE, SECOND, seconds
from tocsin_protocol.dsc import calls

_REPEAT = range(210 * SECOND, 270 * SECOND + 1)
_HEARING_ERROR = SECOND  # in the times of a recording
_ATTEMPT_GAP = 20 * SECOND  # an MF alert, and the longest wait for a free channel
_MOST_ALERTS = 5
_INFORMATION = ("nature", "position", "time")
_NO_INFORMATION = 126


def _named(evidence: Evidence, *names: str) -> Iterator[Observed]:
    return (call for call in evidence.calls if call.name in names)


def _is_coast(mmsi: object) -> bool:
    return str(mmsi).startswith("00")


@rule("493.1 541.2")
def call_format(evidence: Evidence) -> Iterator[Finding]:
    """A call has one of the standard's layouts, assigned command symbols, and an end of sequence that suits it."""
    names = calls.NAMES.constants
    for call in evidence.calls:
        if not call.name:
            yield Finding(call, "it fits no layout")
            continue
        ends = {calls.INDIVIDUAL: {REPLY_WANTED, REPLY}, calls.AUTOMATIC: {REPLY_WANTED, REPLY, END}}
        others = {END, REPLY} if "relay" in call.name and call["format"] != calls.AREA else {END}
        allowed = {
            "end": ends.get(call["format"], others),
            "category": set(names["CATEGORIES"]),
            "nature": set(names["NATURES"]),
            "mode": {*names["MODES"], _NO_INFORMATION},
        }
        wrong = [key for key, values in allowed.items() if key in call.fields and call[key] not in values]
        yield Finding(call, ", ".join(f"{key} cannot be {call[key]}" for key in wrong))


@rule("32.10 541.2")
def identities(evidence: Evidence) -> Iterator[Finding]:
    """A call comes from one station's MMSI, and is not addressed to its own sender."""
    for call in evidence.calls:
        sender = call["sender"]
        if not call.name:
            continue
        if not isinstance(sender, str) or re.match("0[1-9]|0{9}|9{9}", sender):
            yield Finding(call, "the sender is not the MMSI of a station")
        else:
            yield Finding(call, "it is addressed to its own sender" * (sender == call["address"]))


def _is_position(digits: object) -> bool:
    found = re.fullmatch(r"[0-3](\d\d[0-5]\d)(\d\d\d[0-5]\d)", str(digits))
    return digits == "9" * 10 or bool(found and found[1] <= "9000" and found[2] <= "18000" and int(found[1] + found[2]))


@rule("32.10 493.1")
def distress_information(evidence: Evidence) -> Iterator[Finding]:
    """The position and time in an alert are real ones, or else are sent as unknown."""
    for call in _named(evidence, "distress_alert"):
        if not _is_position(call["position"]):
            yield Finding(call, "the position is neither a fix nor 9999999999")
        else:
            is_time = re.fullmatch(r"8888|([01]\d|2[0-3])[0-5]\d", str(call["time"]))
            yield Finding(call, "" if is_time else "the time is neither a time of day nor 8888")


def _attempts(evidence: Evidence) -> Iterator[tuple[list[Observed], int | None]]:
    """Each run of alerts, and how long after the last like it it began."""
    runs: dict[tuple[object, ...], list[list[Observed]]] = {}
    for call in _named(evidence, "distress_alert", "distress_ack"):
        if call.t is None:
            continue
        if call.name == "distress_ack":  # what follows may be a new distress
            for key in runs:
                if key[0] == call["casualty"]:
                    runs[key].append([])
            continue
        own = runs.setdefault((call["sender"], call["nature"], call.where), [[]])
        if own[-1] and call.t - (own[-1][-1].t or 0) > _ATTEMPT_GAP:
            own.append([])
        own[-1].append(call)
    for own in runs.values():
        for before, run in zip([[], *own], own, strict=False):
            if run:
                yield run, (run[0].t or 0) - (before[0].t or 0) if before else None


@rule("493.1")
def attempt_length(evidence: Evidence) -> Iterator[Finding]:
    """An attempt is five alerts at most, or six when it goes over several MF and HF frequencies."""
    for run, _ in _attempts(evidence):
        most = _MOST_ALERTS + (run[0].where == "mf/hf")
        yield Finding(run[0], f"{len(run)} alerts came in a row" * (len(run) > most))


def _judge_gap(about: Observed, gap: int, error: int = 0) -> Finding:
    if gap < _REPEAT.start - error:
        return Finding(about, f"it came {seconds(gap)} after the last attempt, which only the operator may ask for")
    return Finding(about, f"it came {seconds(gap)} after the last attempt" * (gap >= _REPEAT.stop + error))


def _has_own_schedule(alert: Observed) -> bool:
    """EPIRBs and man-overboard devices, which offer no further communication, and earth stations."""
    return alert.fields.get("mode", "") in (None, _NO_INFORMATION) or "coast_earth" in alert.fields


@rule("693.3")
def epirb_interval(evidence: Evidence) -> Iterator[Finding]:
    """An EPIRB's bursts come 240 s apart, and 10 s more each time, within 5 %."""
    last: dict[str, Observed] = {}
    for event in evidence.events:
        if event.name == "distress_sent" and event["nature"] == "epirb" and isinstance(event["attempt"], int):
            before, last[event.where] = last.get(event.where), event
            if before and before["attempt"] + 1 == event["attempt"]:
                gap, due = event["t"] - before["t"], (230 + 10 * before["attempt"]) * SECOND
                yield Finding(event, f"it came {seconds(gap)} after the last" * (20 * abs(gap - due) > due))


@rule("493.2")
def repeat_interval(evidence: Evidence) -> Iterator[Finding]:
    """A ship's alert that is not acknowledged is repeated after 3.5 to 4.5 minutes."""
    for run, gap in _attempts(evidence):
        # A longer gap may hide an attempt that was not heard.
        if gap is not None and gap < 2 * _REPEAT.start and not _has_own_schedule(run[0]):
            yield _judge_gap(run[0], gap, _HEARING_ERROR)
    waiting: dict[str, Observed] = {}
    for event in evidence.events:
        last = waiting.get(event.where)
        if event.name == "distress_sent" and not _has_own_schedule(event):
            if last and last["nature"] == event["nature"] and event["attempt"] != 1:
                yield _judge_gap(event, event["t"] - last["t"])
            waiting[event.where] = event
        elif last and _ends_distress(event, last):
            del waiting[event.where]
    for last in waiting.values():
        if evidence.events[-1]["t"] - last["t"] >= _REPEAT.stop:
            yield Finding(last, "it was neither acknowledged nor repeated")


def _ends_distress(event: Observed, sent: Observed) -> bool:
    own = event["casualty"] in (None, sent["casualty"]) or sent["casualty"] is None
    return event.name in RESTARTS or (own and event.name in ("distress_acknowledged", "distress_cancelled"))


@rule("32.21 493.2")
def repeats_stop(evidence: Evidence) -> Iterator[Finding]:
    """A ship that has shown an acknowledgement does not repeat its alert."""
    sent: dict[str, Observed] = {}
    answered: dict[str, Observed] = {}
    for event in evidence.events:
        if event.name == "distress_acknowledged" and event.where in sent:
            answered[event.where] = event
        elif event.name == "distress_sent":
            if answered.pop(event.where, None):
                on_time = event["t"] - sent[event.where]["t"] in _REPEAT and event["attempt"] != 1
                yield Finding(event, "the alert had been acknowledged" * on_time)
            sent[event.where] = event
    yield from map(Finding, answered.values())


def _answers(evidence: Evidence) -> Iterator[tuple[Observed, list[Observed]]]:
    """Each acknowledgement by another station, with the alerts and relays on its band that led up to it."""
    alerts: dict[tuple[str, str], list[Observed]] = {}
    for call in evidence.calls:
        if call.name == "distress_ack":
            before = alerts.pop((call["casualty"], call.where), [])
            if before and call["sender"] != call["casualty"]:
                yield call, before
        elif call.name.startswith("distress"):
            alerts.setdefault((call["casualty"] or call["sender"], call.where), []).append(call)


@rule("32.21")
def acknowledgement_copies_alert(evidence: Evidence) -> Iterator[Finding]:
    """An acknowledgement repeats the nature, position and time of the alert."""
    for answer, alerts in _answers(evidence):
        copies = any(all(answer[key] == alert[key] for key in _INFORMATION) for alert in alerts)
        may_have_missed = answer.t is None or answer.t - (alerts[-1].t or 0) >= _REPEAT.start
        yield Finding(answer, "" if copies else "it matches no alert that was heard", may_have_missed)


@rule("32.26 541.1")
def coast_lets_attempt_end(evidence: Evidence) -> Iterator[Finding]:
    """On MF and HF a coast station acknowledges no sooner than a minute after the alert."""
    for answer, alerts in _answers(evidence):
        if answer.t is not None and answer.where != "vhf" and _is_coast(answer["sender"]):
            delay = answer.t - (alerts[0].t or 0)
            early = delay < MINUTE - _HEARING_ERROR
            # The first alerts may have come before the recording began.
            yield Finding(answer, f"it came {seconds(delay)} after the alert" * early, len(alerts) < _MOST_ALERTS)


@rule("32.31")
def ships_leave_hf_to_the_coast(evidence: Evidence) -> Iterator[Finding]:
    """A ship does not acknowledge an alert on HF."""
    for call in _named(evidence, "distress_ack"):
        if call.where == "hf" and call["sender"] != call["casualty"]:
            yield Finding(call, "" if _is_coast(call["sender"]) else "the sender is a ship")


@rule("493.6")
def one_alarm_for_one_distress(evidence: Evidence) -> Iterator[Finding]:
    """A station shows a distress once, however often the alert is repeated or relayed within an hour."""
    shown: dict[str, dict[str, Observed]] = {}
    for event in evidence.events:
        known, casualty = shown.setdefault(event.where, {}), str(event["casualty"])
        if event.name == "distress_received" and event["casualty"]:
            last = known.get(casualty)
            again = (
                last and event["t"] - last["t"] < HOUR and all(last[key] == event[key] for key in ("nature", "mode"))
            )
            yield Finding(event, "this distress had been shown already" if again else "")
            known[casualty] = event
        elif event.name in RESTARTS:
            known.clear()
        elif event.name in ("distress_cancelled", "distress_finished", "incident_dropped"):
            known.pop(casualty, None)
