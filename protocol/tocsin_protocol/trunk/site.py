"""The controller runs one machine for each channel."""

from tocsin_protocol.spec import Chart, row

_IN_USE = ["talking", "hanging"]

CHANNEL = Chart(
    "trunk_channel",
    "One channel of a site, and the call on it.",
    initial="free",
    states=[
        "free",
        {"name": "talking", "timeout": "fade", "doc": "A unit has the floor. On a field kit the time is the lease."},
        {"name": "hanging", "timeout": "hang"},
        {"name": "failed", "on_enter": "announce_failure"},
        {"name": "control", "doc": "It carries the signalling."},
    ],
    transitions=[
        row("assign", "free", "talking", "2.6.19", after=["begin", "grant"]),
        row("assign", _IN_USE, "talking", "2.6.7", after="grant"),
        row("voice", _IN_USE, "talking", "2.6.11"),
        row("over", "talking", "hanging", "2.6.11"),
        row("timeout", _IN_USE, "free", "2.6.11", after=["finish", "offer"]),
        row("end", _IN_USE, "free", "2.6.12", before="clear_down", after=["finish", "offer"]),
        row("preempt", _IN_USE, "free", "2.6.13", before="evict", after="finish"),
        row("fail", _IN_USE, "failed", "2.6.22", before=["clear_down", "finish"]),
        row("fail", ["free", "control"], "failed", "2.6.22"),
        row("restore", "failed", "free", "4.7.3", after=["announce_repair", "offer"]),
        row("promote", "free", "control", "2.6.23"),
        row("demote", "control", "free", "2.6.23", after="offer"),
    ],
)
