"""Events in words: those of `tocsin run`, and the ones that only a control centre shows."""

from tocsin._console.rows import Note
from tocsin._report.cast import Cast
from tocsin._report.figures import Event
from tocsin._report.story import tell

CONSOLE = "(console)"  # in place of a station, on the console's own events

_SENTENCES = {
    "action": ("plain", "{operator} {action}"),
    "action_refused": ("wait", "{operator} was refused: {cause}"),
    "console_started": ("plain", "started"),
    "console_lost": ("alarm", "cannot be reached: {reason}"),
    "console_restored": ("good", "is attached"),
    "announced": ("good", "has told {group}: {text}"),
    "rescue_called": ("alarm", "tells {group}: {text}"),
    "site_started": ("plain", "is on the air with {channels} channels"),
    "urgent": ("alarm", "sees an URGENT call from {unit}"),
    "emergency_cleared": ("good", "ends the emergency of {unit}"),
    "status": ("plain", "is {meaning}"),
    "low_battery": ("wait", "has a low battery"),
    "answered": ("good", "answers the {request} order"),
    "unanswered": ("wait", "does not answer the {request} order"),
    "call_queued": ("wait", "queues the call of {source}"),
    "message": ("plain", "has a message from {source}: {text}"),
    "message_delivered": ("good", "has delivered a message to {target}"),
    "message_failed": ("wait", "could not deliver a message to {target}"),
    "position_failed": ("alarm", "has lost the line to {position}"),
    "position_restored": ("good", "has the line to {position} again"),
    "silence_imposed": ("plain", "imposes silence"),
    "distress_finished": ("good", "ends the distress traffic of {casualty}"),
    "navtex_message": ("plain", "prints NAVTEX {id}"),
    "status_sent": ("routine", "sends its status"),
    "talk_timeout": ("wait", "has talked for too long, and is stopped"),
    "locked_out": ("wait", "is locked out by a dispatcher"),
    "call_alert": ("wait", "is asked to call {source}"),
}
_TOLD_OF_ITS_UNIT = ("status", "low_battery", "answered", "unanswered")
_OF_A_UNIT = ("unit", "source", "target", "position")


def in_words(event: Event, cast: Cast) -> Note:
    station = event["station"]
    try:
        tone, sentence = _SENTENCES[event["event"]]
        words = {key: value for key, value in event.items() if value is not None}
        words |= {key: cast.unit(station, words[key]) for key in _OF_A_UNIT if key in words}
        words |= {"meaning": str(words["meaning"]).replace("-", " ")} if "meaning" in words else {}
        words |= {"group": cast.group(station, words.get("group")), "casualty": cast.vessel(words.get("casualty"))}
        text = sentence.format_map(words)
        station = words.get("unit", station) if event["event"] in _TOLD_OF_ITS_UNIT else station
    except (KeyError, TypeError):
        text, tone = _as_in_a_run({key: value for key, value in event.items() if key not in ("serial", "at")}, cast)
    return Note(event["serial"], event["at"], station, text, tone)


def _as_in_a_run(event: Event, cast: Cast) -> tuple[str, str]:
    try:
        line = tell(event, cast)
    except (AttributeError, LookupError, TypeError, ValueError):  # from a board with other firmware
        return event["event"], "routine"
    return line.text, line.tone
