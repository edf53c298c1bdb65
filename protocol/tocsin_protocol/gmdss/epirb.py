"""The VHF EPIRB of Rec. ITU-R M.693, Annex 1."""

from tocsin_protocol.gmdss.notation import HOUR, SECOND
from tocsin_protocol.spec import Chart, Timer, Timers, row

TIMERS = Timers(
    "gmdss_epirb_timers",
    "The VHF EPIRB.",
    [
        Timer("interval", 240 * SECOND, "693.3", "From the first burst to the second, within 5 %."),
        Timer("growth", 10 * SECOND, "693.3", "Each interval is this much longer than the last."),
        Timer("endurance", 48 * HOUR, "693.1", "The first burst after this long is the last."),
    ],
)

EPIRB = Chart(
    "gmdss_epirb",
    "A VHF EPIRB. It has no receiver, so no acknowledgement stops it.",
    initial="armed",
    states=[
        "armed",
        {"name": "bursting", "on_enter": "start_burst", "doc": "Five alerts with no gap."},
        {"name": "resting", "timeout": "interval"},
    ],
    transitions=[
        row("distress", "armed", "bursting", clause="34.1"),
        row("done", "bursting", None, conditions="has_more", after="send_alert", clause="693.3"),
        row("done", "bursting", "armed", conditions="is_spent", after="show_spent", clause="693.1"),
        row("done", "bursting", "resting", clause="693.3"),
        row("timeout", "resting", "bursting", clause="693.3"),
        row("cancel", ["bursting", "resting"], "armed", clause="32.10A"),
    ],
)
