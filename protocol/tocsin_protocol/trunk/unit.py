"""A mobile or portable is two machines: its standing with the site, and its call."""

from tocsin_protocol.spec import Chart, row

_LOOKING = ["searching", "out_of_range", "failsoft", "probing"]

SERVICE = Chart(
    "trunk_service",
    "A unit's standing with the site.",
    initial="off",
    states=[
        "off",
        {"name": "searching", "timeout": "contact", "on_enter": "hunt", "doc": "Just switched on."},
        {"name": "registering", "timeout": "contact", "on_enter": "register"},
        {"name": "in_service", "timeout": "contact", "on_enter": "settle"},
        {"name": "out_of_range", "timeout": "failsoft", "on_enter": ["lose", "hunt"]},
        {"name": "failsoft", "timeout": "probe", "on_enter": "park", "doc": "Conventional, on the group's channel."},
        {"name": "probing", "timeout": "beacon", "on_enter": "try_next", "doc": "A short look for the site."},
        {"name": "conventional", "on_enter": "park", "doc": "Chosen by the user."},
    ],
    transitions=[
        row("start", ["off", "conventional"], "searching", "3.6.6"),
        row("found", _LOOKING, "in_service", "2.6.23", conditions="is_registered"),
        row("found", _LOOKING, "registering", "3.6.6"),
        row("registered", "registering", "in_service", "3.6.6"),
        row("timeout", ["registering", "in_service"], None, "2.6.10", conditions="has_contact", after="watch"),
        row("timeout", ["registering", "out_of_range", "probing"], "failsoft", "2.6.24", conditions="has_waited"),
        row("timeout", ["searching", "registering", "in_service"], "out_of_range", "2.6.10"),
        row("timeout", "failsoft", "=", "2.6.33", conditions="is_in_call"),
        row("timeout", "failsoft", "probing", "4.7.5"),
        row("need", "probing", "failsoft", "2.6.33"),
        row("leave", "*", "conventional", "4.6.1"),
    ],
)

_WAITING = ["requesting", "queued"]
_FLOOR = ["holding", "talking"]
_AUDIENCE = ["listening", "hanging"]

CALL = Chart(
    "trunk_call",
    "A unit's call. `assigned` is a grant to this unit, and `invited` one that it should listen to.",
    initial="idle",
    states=[
        {"name": "idle", "on_enter": "rest"},
        {"name": "requesting", "on_enter": "request"},
        {"name": "queued", "timeout": "refresh"},
        {"name": "tuning", "on_enter": "go_to_channel", "doc": "Granted, and the radios are on their way."},
        {"name": "holding", "timeout": "callback", "on_enter": "take_floor", "doc": "Granted, with the button up."},
        {"name": "talking", "timeout": "talk_limit", "on_enter": "take_floor"},
        {"name": "listening", "timeout": "fade"},
        {"name": "hanging", "timeout": "hang"},
        {"name": "lent", "doc": "The data terminal has the radio."},
    ],
    transitions=[
        row("press", ["idle", "hanging"], "tuning", "2.6.33", conditions="is_direct", before="assign_direct"),
        row("press", ["idle", "hanging"], "requesting", "3.6.10"),
        row("press", "holding", "talking", "2.6.9"),
        row("press", "listening", None, "2.6.7", after="refuse_busy"),
        row("alarm", "*", "requesting", "2.6.14"),
        row("wait", "requesting", "queued", "2.6.9", after="announce_queued"),
        row("timeout", "queued", "=", "2.6.9", after="request"),
        row("resume", "idle", "queued", "2.6.26", after="restate"),
        row("assigned", _WAITING, "tuning", "2.6.9"),
        row("tuned", "tuning", "talking", "2.6.9", conditions="is_pressed"),
        row("tuned", "tuning", "holding", "2.6.9"),
        row("invited", ["idle", *_WAITING, *_AUDIENCE], "listening", "3.6.7", after="join"),
        row("release", "talking", "hanging", "2.6.11", after="yield_floor"),
        row("timeout", "holding", "hanging", "2.6.9", after="yield_floor"),
        row("timeout", "talking", "hanging", "2.6.11", after=["yield_floor", "announce_limit"]),
        row("voice", _AUDIENCE, "listening", "3.6.8"),
        row("over", _AUDIENCE, "hanging", "3.6.8"),
        row("overruled", ["tuning", *_FLOOR], "listening", "2.6.14", after="announce_overruled"),
        row("timeout", _AUDIENCE, "idle", "3.6.8", before="review"),
        row("cancel", _WAITING, "idle", "2.6.9", before="withdraw"),
        row("cancel", ["tuning", *_FLOOR], "idle", "2.6.12", before=["yield_floor", "free_channel"]),
        row("cancel", "hanging", "idle", "2.6.12", before="free_channel"),
        row("cancel", "listening", "idle", "2.6.12", before="shun"),
        row("lend", "idle", "lent", "4.2.1"),
        row("drop", "*", "idle", "2.6.13"),
    ],
)

MESSAGE = Chart(
    "trunk_message",
    "A data terminal sends or receives one message on a traffic channel.",
    initial="idle",
    states=[
        {"name": "idle", "on_enter": "rest"},
        {"name": "asking", "timeout": "refresh", "on_enter": "ask"},
        {"name": "sending", "timeout": "receipt", "on_enter": "transmit"},
        {"name": "receiving", "timeout": "fade"},
    ],
    transitions=[
        row("offer", "idle", "asking", "4.2.1", conditions="has_message"),
        row("assigned", "asking", "sending", "4.2.1", before="borrow"),
        row("invited", ["idle", "asking"], "receiving", "4.2.3", before="borrow"),
        row("receipt", "sending", "idle", "4.2.4", before="delivered"),
        row("message", "receiving", "idle", "4.2.4", before="accept"),
        row("refused", "asking", "idle", "2.6.32", before="give_up"),
        row("timeout", ["asking", "sending"], "idle", "4.2.1", conditions="is_hopeless", before="give_up"),
        row("timeout", "*", "idle", "4.2.4"),
        row("ended", ["sending", "receiving"], "idle", "2.6.13"),
    ],
)

POSTURE = Chart(
    "trunk_posture",
    "A portable's man-down alarm.",
    initial="upright",
    states=[
        "upright",
        {"name": "tilted", "timeout": "man_down"},
        {"name": "warning", "timeout": "man_down", "on_enter": "warn"},
        {"name": "down", "on_enter": "raise_alarm"},
    ],
    transitions=[
        row("tilt", "upright", "tilted", "2.6.35"),
        row("timeout", "tilted", "warning", "2.6.35"),
        row("timeout", "warning", "down", "2.6.35"),
        row("rise", "*", "upright", "2.6.35"),
    ],
)
