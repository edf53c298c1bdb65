"""A VHF EPIRB. It has no receiver, so no acknowledgement stops it.

Written by `tocsin generate` from tocsin_protocol.gmdss.epirb. Do not edit.
"""

from tocsin_firmware.chart import Chart, on, state

_CHART = Chart(
    initial="armed",
    states=[
        state("armed"),
        state("bursting", on_enter=("start_burst",)),
        state("resting", timeout="interval"),
    ],
    transitions=[
        on("distress", ("armed",), "bursting"),
        on("done", ("bursting",), None, conditions=("has_more",), after=("send_alert",)),
        on("done", ("bursting",), "armed", conditions=("is_spent",), after=("show_spent",)),
        on("done", ("bursting",), "resting"),
        on("timeout", ("resting",), "bursting"),
        on("cancel", ("bursting", "resting"), "armed"),
    ],
)

start = _CHART.start
fire = _CHART.fire
