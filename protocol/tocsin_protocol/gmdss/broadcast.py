"""The timetable of a NAVTEX transmitter and the memory of a receiver (Rec. ITU-R M.540)."""

from tocsin_protocol.gmdss.notation import HOUR, MINUTE
from tocsin_protocol.spec import Chart, Timer, Timers, row

TIMERS = Timers(
    "gmdss_navtex_timers",
    "NAVTEX transmitters and receivers.",
    [
        Timer("slot", 10 * MINUTE, "33.43", "Each letter's turn. A has the first after 00:00 UTC."),
        Timer("cycle", 4 * HOUR, "33.43", "From one turn to the next."),
        Timer("identity", 66 * HOUR, "33.41", "A receiver forgets that it has had a message after 60 to 72 h."),
    ],
)

SCHEDULE = Chart(
    "gmdss_navtex",
    "A NAVTEX transmitter. `due` comes with its slot, and when a message is added or withdrawn.",
    initial="idle",
    states=[
        {"name": "idle", "doc": "Nothing is due, or an important message waits for a free channel."},
        {"name": "sending", "on_enter": "send_next"},
    ],
    transitions=[
        row("due", "idle", "sending", conditions="has_next", clause="33.43"),
        row("due", "sending", "=", conditions="is_outranked", before="put_back", clause="33.43"),
        row("sent", "sending", "=", conditions="has_next", clause="33.43"),
        row("sent", "sending", "idle", clause="33.43"),
    ],
)
