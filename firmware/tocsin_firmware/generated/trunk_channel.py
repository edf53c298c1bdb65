"""One channel of a site, and the call on it.

Written by `tocsin generate` from tocsin_protocol.trunk.site. Do not edit.
"""

from tocsin_firmware.chart import Chart, on, state

_CHART = Chart(
    initial="free",
    states=[
        state("free"),
        state("talking", timeout="fade"),
        state("hanging", timeout="hang"),
        state("failed", on_enter=("announce_failure",)),
        state("control"),
    ],
    transitions=[
        on("assign", ("free",), "talking", after=("begin", "grant")),
        on("assign", ("talking", "hanging"), "talking", after=("grant",)),
        on("voice", ("talking", "hanging"), "talking"),
        on("over", ("talking",), "hanging"),
        on("timeout", ("talking", "hanging"), "free", after=("finish", "offer")),
        on("end", ("talking", "hanging"), "free", before=("clear_down",), after=("finish", "offer")),
        on("preempt", ("talking", "hanging"), "free", before=("evict",), after=("finish",)),
        on("fail", ("talking", "hanging"), "failed", before=("clear_down", "finish")),
        on("fail", ("free", "control"), "failed"),
        on("restore", ("failed",), "free", after=("announce_repair", "offer")),
        on("promote", ("free",), "control"),
        on("demote", ("control",), "free", after=("offer",)),
    ],
)

start = _CHART.start
fire = _CHART.fire
