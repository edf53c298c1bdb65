"""A portable's man-down alarm.

Written by `tocsin generate` from tocsin_protocol.trunk.unit. Do not edit.
"""

from tocsin_firmware.chart import Chart, on, state

_CHART = Chart(
    initial="upright",
    states=[
        state("upright"),
        state("tilted", timeout="man_down"),
        state("warning", timeout="man_down", on_enter=("warn",)),
        state("down", on_enter=("raise_alarm",)),
    ],
    transitions=[
        on("tilt", ("upright",), "tilted"),
        on("timeout", ("tilted",), "warning"),
        on("timeout", ("warning",), "down"),
        on("rise", None, "upright"),
    ],
)

start = _CHART.start
fire = _CHART.fire
