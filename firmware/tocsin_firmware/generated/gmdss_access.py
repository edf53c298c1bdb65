"""The transmitter listens before it sends. `offer` comes when another call reaches the head of the queue.

Written by `tocsin generate` from tocsin_protocol.gmdss.station. Do not edit.
"""

from tocsin_firmware.chart import Chart, on, state

_CHART = Chart(
    initial="idle",
    states=[
        state("idle"),
        state("blocked"),
        state("pausing", timeout="unit_mf"),
        state("insisting", timeout="patience_mf"),
        state("sending", on_enter=("transmit",)),
    ],
    transitions=[
        on("offer", ("idle", "blocked", "pausing", "insisting"), "insisting", conditions=("is_alert", "is_busy")),
        on("offer", ("idle", "blocked", "pausing", "insisting"), "sending", conditions=("is_alert",)),
        on("offer", ("idle", "blocked", "pausing", "insisting"), "blocked", conditions=("is_busy",)),
        on("offer", ("idle", "blocked", "pausing", "insisting"), "pausing"),
        on("withdraw", ("blocked", "pausing", "insisting"), "idle"),
        on("busy", ("pausing",), "blocked"),
        on("clear", ("blocked",), "pausing"),
        on("clear", ("insisting",), "sending"),
        on("timeout", ("pausing", "insisting"), "sending"),
        on("done", ("sending",), "sending", conditions=("runs_on",)),
        on("done", ("sending",), "idle", after=("finish",)),
    ],
)

start = _CHART.start
fire = _CHART.fire
