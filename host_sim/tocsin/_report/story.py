"""Events in the words of a dispatcher."""

import json
from typing import Any, NamedTuple

from tocsin._quantities import format_frequency, format_position
from tocsin._report.cast import Cast
from tocsin._report.figures import Event

# Each event's tone and sentence. A part in [brackets] is left out if the event lacks a field that it needs.
_SENTENCES = {
    "distress_sent": ("alarm", "sends a distress alert[: {nature}][, at {place}]"),
    "distress_received": ("alarm", "hears the distress of {casualty}[: {nature}]"),
    "distress_acknowledged": ("good", "is answered[ by {by}]"),
    "ack_sent": ("good", "acknowledges the distress of {casualty}"),
    "rescue_notified": ("plain", "passes it to the rescue service"),
    "distress_relayed": ("alarm", "relays the distress of {casualty}"),
    "distress_cancelled": ("plain", "notes that the distress of {casualty} is cancelled"),
    "distress_unanswered": ("wait", "finds that no coast station has answered {casualty}"),
    "distress_finished": ("good", "notes that the distress of {casualty} is over"),
    "navtex_message": ("plain", "prints NAVTEX message {id}: {text}"),
    "channel_preempted": ("wait", "makes way for a more urgent call[ on channel {channel}]"),
    "beacon_activated": ("alarm", "starts its 406 MHz beacon"),
    "beacon_detected": ("alarm", "hears beacon {hex_id} through {satellite}, with no Doppler position"),
    "beacon_located": ("alarm", "locates beacon {hex_id}[ at {place}], within {radius_km} km, through {satellite}"),
    "beacon_cancelled": ("plain", "notes that beacon {hex_id} is cancelled"),
    "bursts_lost": ("wait", "loses {lost} bursts to interference at {satellite}"),
    "granted": ("good", "may talk[ to {party}][ on channel {channel}]"),
    "queued": ("wait", "finds every channel busy, and waits in the queue"),
    "denied": ("wait", "is refused[: {reason}]"),
    "preempted": ("wait", "is cut off[ from {party}], to make way for a more urgent call"),
    "emergency_sent": ("alarm", "presses the emergency button"),
    "emergency": ("alarm", "sees an EMERGENCY from {unit}[ of {party}]"),
    "emergency_acknowledged": ("good", "knows that the emergency got through"),
    "emergency_cleared": ("good", "notes that the emergency[ of {unit}] is over"),
    "rescue_called": ("plain", "calls out {party}, with the nature and position of the distress"),
    "call_preempted": ("wait", "clears channel {channel}[, which {party} had]"),
    "channel_failed": ("alarm", "takes channel {channel} out of service"),
    "channel_restored": ("good", "puts channel {channel} back in service"),
    "control_moved": ("wait", "moves the control channel[ to {channel}]"),
    "out_of_range": ("wait", "has lost the control channel"),
    "failsoft": ("wait", "falls back to conventional working"),
    "power_cut": ("alarm", "loses power"),
    "power_restored": ("good", "has power again"),
    "error": ("wait", "refuses a line: {message}"),
}
_ROUTINE = {
    "in_service": "is in service",
    "requested": "asks for a channel[ for {party}]",
    "joined": "listens[ to {party}][ on channel {channel}]",
    "site_started": "starts[, with {channels} channels]",
    "registered": "registers {unit}[ in {party}]",
    "site_found": "finds system {system}, site {site}, with its control channel on {control}",
    "alarm": "sounds its alarm: {tone}",
    "watch": "listens on {frequency}",
    "position": "knows its position: {place}",
    "ack_heard": "hears {by} acknowledge {casualty}",
    "ack_deferred": "must wait before it may acknowledge {casualty}",
    "call_sent": "sends a DSC call[: {kind}][, to {address}]",
    "call_received": "receives a DSC call[: {kind}][, from {sender}]",
    "call_answered": "has an answer to its call[, from {sender}]",
    "speak": "says[ on {frequency}]: {words}",
    "released": "stops talking",
    "call_ended": "leaves the call[ of {party}]",
    "call_started": "gives channel {channel} to {party}",
    "call_queued": "queues a call[ to {party}]",
    "call_finished": "frees channel {channel}",
    "call_dequeued": "takes a call[ to {party}] off the queue[: {reason}]",
    "call_talker": "gives {source} the floor on channel {channel}",
    "call_priority": "sets the call on channel {channel} to priority {priority}",
    "cancelled": "gives up its wait for a channel",
    "talker": "hears {source}",
    "talk_timeout": "has talked for too long, and is stopped",
    "group_selected": "is on {party}",
    "deregistered": "notes that {unit} is switched off",
    "power": "is switched {switched}",
    "memory": "uses {used} bytes of heap",
    "status_sent": "sends status {status}",
    "status": "has status {status}[ ({meaning})] from {unit}",
    "status_acknowledged": "knows that its status got through",
    "emergency_seen": "notes that the emergency of {unit} is acknowledged",
    "emergency_open": "still has the emergency of {unit} open",
    "emergency_heard": "hears an EMERGENCY from {unit}",
    "unanswered": "has no answer[ from {unit}] to its {request} request",
    "controller_lost": "has lost the controller",
    "controller_restored": "has the controller again",
    "bypassed": "has lost the controller, and repeats by itself",
    "controlled": "has the controller again",
    "rescue_stood_down": "stands the rescue service down",
    "inform_rescue_centre": "should tell a rescue centre about {casualty}",
    "relay_acknowledged": "hears {by} acknowledge the relay",
    "distress_updated": "has news of {casualty}[: {nature}][, at {place}]",
    "warning": "warns: {message}",
}
_AT_THE_DESK = ("emergency", "emergency_cleared")


class Line(NamedTuple):
    time: int
    station: str
    text: str
    tone: str  # alarm, wait, good, plain, or routine for what a summary leaves out


class News:
    """Picks the events that a summary tells."""

    def __init__(self, cast: Cast) -> None:
        self._cast = cast
        self._has_desk = "dispatcher" in cast.roles.values()
        self._last: dict[str, str] = {}  # each station's last event

    def pick(self, event: Event) -> Line | None:
        station, name = event["station"], event["event"]
        before, self._last[station] = self._last.get(station), name
        # An emergency is told from the dispatcher's seat, though the controller and the unit report it too.
        is_echo = name in _AT_THE_DESK and self._has_desk and self._cast.roles.get(station) != "dispatcher"
        is_echo |= name == before == "granted"
        return tell(event, self._cast) if name in _SENTENCES and not is_echo else None


def tell(event: Event, cast: Cast) -> Line:
    name = event["event"]
    tone, sentence = _SENTENCES.get(name) or ("routine", _ROUTINE.get(name, ""))
    text = _fill(sentence, _in_words(event, cast)) if sentence else None
    return Line(event["t"], event["station"], text or _spelt_out(event), tone)


def _in_words(event: Event, cast: Cast) -> dict[str, Any]:
    station = event["station"]
    words: dict[str, Any] = {key: value for key, value in event.items() if isinstance(value, str | int | float)}
    words |= {key: str(words[key]).replace("_", " ") for key in ("nature", "reason", "kind", "tone") if key in words}
    words |= {key: cast.vessel(words.get(key)) for key in ("casualty", "by") if key in event}
    words |= {key: cast.vessel(words[key]) for key in ("sender", "address") if key in words}
    for key, field in (("frequency", "frequency"), ("control", "control_hz")):
        if isinstance(words.get(field), int) and 0 < words[field] < 1e12:
            words[key] = format_frequency(words[field])
    words |= {key: cast.unit(station, words[key]) for key in ("unit", "source") if key in words}
    if "on" in words:
        words["switched"] = "on" if words["on"] else "off"
    if "group" in words:
        words["party"] = cast.group(station, words["group"])
    elif "target" in words:
        words["party"] = cast.unit(station, words["target"])
    if all(isinstance(words.get(key), float) and abs(words[key]) <= 180 for key in ("lat", "lon")):
        words["place"] = format_position(words["lat"], words["lon"])
    return words


def _fill(sentence: str, words: dict[str, Any]) -> str | None:
    text = ""
    for place, part in enumerate(sentence.replace("]", "[").split("[")):
        try:
            text += part.format_map(words)
        except KeyError:
            if place % 2 == 0:
                return None
    return text


def _spelt_out(event: Event) -> str:
    fields = (
        f"{key}={value if isinstance(value, str) and value.isalnum() else json.dumps(value, ensure_ascii=False)}"
        for key, value in event.items()
        if key not in ("t", "station", "event") and value is not None
    )
    return " ".join((event["event"], *fields))
