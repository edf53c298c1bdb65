"""What every DSC station does besides distress: sharing the channel, keeping its position, calling and answering."""

from tocsin_protocol.spec import Chart, row

_NOT_SENDING = ["idle", "blocked", "pausing", "insisting"]

ACCESS = Chart(
    "gmdss_access",
    "The transmitter listens before it sends. `offer` comes when another call reaches the head of the queue.",
    initial="idle",
    states=[
        "idle",
        {"name": "blocked", "doc": "The channel is busy."},
        {"name": "pausing", "timeout": "unit_mf", "doc": "The channel is free, and more urgent calls go first."},
        {"name": "insisting", "timeout": "patience_mf", "doc": "An alert waits, but not for long."},
        {"name": "sending", "on_enter": "transmit"},
    ],
    transitions=[
        row("offer", _NOT_SENDING, "insisting", conditions=["is_alert", "is_busy"], clause="30.2 32.5"),
        row("offer", _NOT_SENDING, "sending", conditions="is_alert", clause="32.9"),
        row("offer", _NOT_SENDING, "blocked", conditions="is_busy", clause="31.4"),
        row("offer", _NOT_SENDING, "pausing", clause="31.4"),
        row("withdraw", ["blocked", "pausing", "insisting"], "idle", clause="32.4"),
        row("busy", "pausing", "blocked", clause="31.4"),
        row("clear", "blocked", "pausing", clause="31.4"),
        row("clear", "insisting", "sending", clause="32.5"),
        row("timeout", ["pausing", "insisting"], "sending", clause="32.5"),
        row("done", "sending", "=", conditions="runs_on", clause="32.5"),
        row("done", "sending", "idle", after="finish"),
    ],
)

POSITION = Chart(
    "gmdss_position",
    "The age of the ship's position.",
    initial="unaged",
    states=[
        {"name": "unaged", "doc": "There is none, or it is the fixed one in the settings."},
        {"name": "fresh", "timeout": "position_prompt"},
        {"name": "stale", "timeout": "position_erase", "doc": "The time counts from the fix."},
    ],
    transitions=[
        row("fix", "*", "fresh", clause="32.5B"),
        row("timeout", "fresh", "stale", after="prompt", clause="32.5"),
        row("timeout", "stale", "unaged", after="erase", clause="32.5"),
    ],
)

OUTGOING = Chart(
    "gmdss_outgoing",
    "A call that asks for an answer. A test is not repeated.",
    initial="queued",
    states=[
        "queued",
        {"name": "called", "timeout": "first_repeat"},
        {"name": "repeated", "timeout": "later_repeat"},
        {"name": "last", "timeout": "answer_most"},
        {"name": "closed", "on_enter": "forget"},
    ],
    transitions=[
        row("sent", "queued", "last", conditions="is_final", clause="31.3"),
        row("sent", "queued", "called", conditions="is_first", clause="32.5"),
        row("sent", "queued", "repeated", clause="32.5"),
        row("timeout", ["called", "repeated"], "queued", after="queue", clause="32.5"),
        row("timeout", "last", "closed", after="give_up", clause="32.5"),
        row("close", "*", "closed", clause="32.5"),
    ],
)

INCOMING = Chart(
    "gmdss_incoming",
    "A call that waits for this station's answer.",
    initial="new",
    states=[
        "new",
        {"name": "early", "timeout": "answer_least"},
        {"name": "ringing", "timeout": "answer_most", "doc": "The time counts from the call."},
        {"name": "closed", "on_enter": "forget"},
    ],
    transitions=[
        row("called", "new", "closed", conditions="answers_at_once", after="reply", clause="32.5"),
        row("called", "new", "early", clause="32.5"),
        row("timeout", "early", "closed", conditions="has_answer", after="reply", clause="32.5"),
        row("timeout", "early", "ringing", clause="32.5"),
        row("answer", "ringing", "closed", after="reply", clause="32.5"),
        row("timeout", "ringing", "closed", after="miss", clause="32.5"),
        row("close", "*", "closed", clause="32.5"),
    ],
)
