"""When a beacon sends."""

from tocsin_protocol.spec import Chart, Timer, Timers

TIMERS = Timers(
    "beacon_timers",
    "The burst schedule of a 406 MHz beacon.",
    [
        Timer("repetition", 50_000, "T.001", "From the start of one burst to the start of the next, on average."),
        Timer("repetition_spread", 2_500, "T.001", "Each period is drawn within this much of the average."),
        Timer("tracking_first", 5_000, "T.001", "The period of an ELT(DT) for its first 24 bursts."),
        Timer("tracking_second", 10_000, "T.001", "The period for its next 18, and between cancellations."),
        Timer("tracking", 28_500, "T.001", "Its period from then on, on average."),
        Timer("tracking_spread", 1_500, "T.001", "Each of those is drawn within this much of the average."),
    ],
)

CHART = Chart(
    "beacon_schedule",
    "A 406 MHz beacon. It waits one period before its first burst, which leaves time to undo a slip; an ELT(DT) "
    "sends at once.",
    initial="armed",
    states=[
        "armed",
        {"name": "active", "timeout": "repetition"},
        {"name": "cancelling", "timeout": "tracking_second", "on_enter": "send_cancellation", "doc": "Ten times."},
    ],
    transitions=[
        {"trigger": "distress", "source": ["armed", "cancelling"], "dest": "active", "before": "activate"},
        {"trigger": "timeout", "source": "active", "dest": "=", "before": "send_alert", "clause": "T.001"},
        {"trigger": "cancel", "source": "active", "dest": "cancelling", "conditions": "tracks", "before": "deactivate"},
        {"trigger": "cancel", "source": "active", "dest": "armed", "before": "deactivate"},
        {"trigger": "timeout", "source": "cancelling", "dest": "armed", "conditions": "has_cancelled"},
        {"trigger": "timeout", "source": "cancelling", "dest": "=", "clause": "T.001"},
        {"trigger": "test", "source": "armed", "dest": None, "after": "send_self_test"},
    ],
)
