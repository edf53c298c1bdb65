"""Alerting through a satellite (Nos. 32.2, 32.22, 32.26 and Rec. ITU-R M.830).

The documents give procedures and no air format, so these messages are Tocsin's own. They match no real network.
"""

from construct import Const, GreedyBytes, Int8ub, Int32ub, OneOf, Struct

from tocsin_protocol.gmdss.notation import SECOND
from tocsin_protocol.spec import Chart, Format, Layout, Table, Timer, Timers, row

_SHIP = "ship" / Int32ub
_PRIORITY = "priority" / OneOf(Int8ub, [0, 1, 2, 3])
_SYMBOLS = "symbols" / GreedyBytes


def _layout(number: int, name: str, doc: str, *members: object) -> Layout:
    return Layout(name, Struct(Const(number, Int8ub), "station" / Int8ub, *members), doc)


MESSAGES = Format(
    "gmdss_satellite",
    "Tocsin's own messages between earth stations. `station` is the coast earth station's number, `ship` an MMSI, and "
    "`symbols` a DSC call. `priority`: 0 distress, 1 urgency, 2 safety, 3 routine.",
    [
        _layout(1, "alert", "From a ship: a distress alert, a relay or a cancellation.", _SYMBOLS),
        _layout(2, "request", "From a ship: asks for a channel, or keeps its place in the queue.", _SHIP, _PRIORITY),
        _layout(3, "renew", "From a ship: it is still using its channel.", _SHIP),
        _layout(4, "release", "From a ship: it has finished, or gives up waiting.", _SHIP),
        _layout(
            129,
            "receipt",
            "Acknowledges an `alert`, by giving back the ship's identity (No. 32.25) and the call's check symbol.",
            _SHIP,
            "check" / Int8ub,
        ),
        _layout(130, "assign", "Gives a channel, or confirms it.", _SHIP, "channel" / Int8ub),
        _layout(131, "wait", "The request is in the queue.", _SHIP),
        _layout(132, "clear", "The ship has no channel and no place in the queue.", _SHIP),
        _layout(133, "relay", "A shore-to-ship distress relay (No. 32.14).", _SYMBOLS),
        _layout(134, "notice", "Safety information for all ships (No. 33.50).", _PRIORITY, "text" / GreedyBytes),
    ],
)

BAND = Table(
    "gmdss_satellite_band",
    "In hertz. All ships send on `TO_SHORE`, and coast earth station n on `TO_SHIP` + n `STEP` (No. 33.53).",
    {
        "TO_SHORE": 1_638_500_000,
        "TO_SHIP": 1_537_000_000,
        "STEP": 10_000,
        "PRIORITIES": ("distress", "urgency", "safety", "routine"),
    },
)

TIMERS = Timers(
    "gmdss_satellite_timers",
    "Earth stations.",
    [
        Timer("retry", 3 * SECOND, "", "A ship sends again after this, and a random part of it for each try so far."),
        Timer("renew", 20 * SECOND, "", "A ship confirms its channel or its place this often."),
        Timer("lease", 90 * SECOND, "", "A channel or a place that is not confirmed comes free."),
    ],
)

_ASKING = ["requesting", "queued"]
_CALLING = [*_ASKING, "connected"]

SHIP_EARTH = Chart(
    "gmdss_ship_earth",
    "A ship earth station. After the receipt for its own alert it asks for a channel with distress priority.",
    initial="idle",
    states=[
        "idle",
        {"name": "alerting", "on_enter": "send_alert", "timeout": "retry", "doc": "It never gives up."},
        {"name": "requesting", "on_enter": "send_request", "timeout": "retry"},
        {"name": "queued", "timeout": "renew"},
        {"name": "connected", "timeout": "renew"},
    ],
    transitions=[
        row("alert", "*", "alerting", clause="32.2"),
        row("timeout", "alerting", "=", clause="32.2"),
        row("receipt", "alerting", "requesting", conditions="in_distress", clause="32.22"),
        row("receipt", "alerting", "idle", clause="32.22"),
        row("call", "idle", "requesting", clause="830.2"),
        row("timeout", _CALLING, "idle", conditions="is_tired", after="give_up", clause="830.2"),
        row("timeout", "requesting", "=", clause="830.2"),
        row("timeout", "queued", "=", after="send_request", clause="830.2"),
        row("timeout", "connected", "=", after="send_renew", clause="830.2"),
        row("wait", "requesting", "queued", after="show_queued", clause="830.2"),
        row("assign", _ASKING, "connected", after="show_granted", clause="830.2"),
        row("clear", "connected", "idle", after="show_preempted", clause="830.2"),
        row("clear", _ASKING, "idle", after="show_denied", clause="830.2"),
        row("hangup", _CALLING, "idle", after="send_release", clause="830.2"),
    ],
)

COAST_EARTH = Chart(
    "gmdss_coast_earth",
    "One ship's call at a coast earth station.",
    initial="new",
    states=[
        "new",
        {"name": "waiting", "on_enter": "send_wait", "timeout": "lease"},
        {"name": "connected", "on_enter": "send_assign", "timeout": "lease"},
        {"name": "closed", "on_enter": "forget"},
    ],
    transitions=[
        row("request", ["new", "waiting"], "connected", conditions="has_way", before="take_channel", clause="830.2"),
        row("request", ["new", "waiting"], "waiting", clause="830.2"),
        row("request", "connected", "=", clause="830.2"),
        row("timeout", ["waiting", "connected"], "closed", clause="830.2"),
        row("close", "*", "closed", clause="830.2"),
    ],
)
