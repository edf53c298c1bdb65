"""One distress as three stations see it: the casualty, another ship and a coast station."""

from tocsin_protocol.spec import Chart, row

CASUALTY = Chart(
    "gmdss_casualty",
    "A ship's own distress.",
    initial="safe",
    states=[
        "safe",
        {"name": "alerting", "on_enter": "start_attempt", "on_exit": "stop_attempt", "doc": "An attempt is going out."},
        {"name": "waiting", "timeout": "repeat_least", "doc": "The next attempt starts 3.5 to 4.5 min after the last."},
        {"name": "acknowledged", "doc": "Distress traffic goes on by voice or direct printing."},
    ],
    transitions=[
        row("distress", "*", "alerting", clause="32.3 32.9"),
        row("sent", "alerting", "waiting", after="give_message", clause="32.42"),
        row("timeout", "waiting", "alerting", clause="32.5"),
        row("ack", ["alerting", "waiting"], "acknowledged", conditions="on_record", after="show_ack", clause="32.21"),
        row("cancel", ["alerting", "waiting", "acknowledged"], "safe", after="send_cancel", clause="32.10A"),
        row("finish", "acknowledged", "safe", clause="32.51"),
    ],
)

_PENDING = ["listening", "contending", "relaying"]

BYSTANDER = Chart(
    "gmdss_bystander",
    "Another's distress, at a ship. `relay` is a relay by any station, or its acknowledgement.",
    initial="new",
    states=[
        "new",
        {"name": "listening", "timeout": "coast_wait", "doc": "A coast station has the first chance to answer."},
        {"name": "contending", "timeout": "relay_spread", "doc": "Another ship may relay first."},
        {"name": "relaying", "on_enter": "start_relay", "on_exit": "stop_relay"},
        {"name": "open", "timeout": "memory", "doc": "Not acknowledged, and nothing more is sent unasked."},
        {"name": "acknowledged", "timeout": "memory"},
        {"name": "closed", "on_enter": "forget"},
    ],
    transitions=[
        row("alert", "new", "listening", clause="32.4 32.29"),
        row("alert", "open", "listening", conditions="was_damaged", clause="32.31"),
        row("alert", ["open", "acknowledged"], "=", clause="32.5"),
        row("timeout", "listening", "contending", conditions="must_relay", clause="32.31"),
        row("timeout", "listening", "open", after="show_unanswered", clause="32.29"),
        row("timeout", "contending", "relaying", clause="32.31"),
        row("sent", "relaying", "open", clause="32.31"),
        row("relay", ["new", *_PENDING, "open"], "open", clause="32.31 32.35"),
        row("ack", ["new", *_PENDING, "open"], "acknowledged", after="show_ack", clause="32.4 32.31"),
        row("timeout", ["open", "acknowledged"], "closed", clause="32.5"),
        row("close", "*", "closed", clause="32.10A 32.49"),
    ],
)

INCIDENT = Chart(
    "gmdss_incident",
    "A distress at a coast station. `called` is an alert or a relay, and `answer` the operator's `ack`.",
    initial="new",
    states=[
        "new",
        {"name": "holding", "timeout": "hold_mf", "doc": "The caller's attempt may not be over. On VHF, `hold_vhf`."},
        {"name": "open", "doc": "Waiting for the operator."},
        {"name": "answering", "on_enter": "start_answer", "on_exit": "stop_answer"},
        {"name": "acknowledged", "timeout": "memory", "doc": "A repeat shows that the answer was lost."},
        {"name": "dormant", "doc": "Still on the books, but another alert is news."},
        {"name": "closed", "on_enter": "forget"},
    ],
    transitions=[
        row("called", "dormant", "holding", before="reopen", clause="32.26"),
        row("called", ["new", "open", "acknowledged"], "holding", clause="32.21 32.26"),
        row("timeout", "holding", "answering", conditions="may_answer", clause="32.26"),
        row("timeout", "holding", "open", clause="32.21"),
        row("answer", ["open", "acknowledged", "dormant"], "answering", clause="32.26 32.27"),
        row("sent", "answering", "acknowledged", clause="32.27"),
        row("ack", ["new", "holding", "open", "answering", "acknowledged"], "acknowledged", clause="32.4"),
        row("timeout", "acknowledged", "dormant", clause="32.5"),
        row("close", "*", "closed", clause="32.10A 32.51"),
    ],
)
