"""The age of the ship's position.

Written by `tocsin generate` from tocsin_protocol.gmdss.station. Do not edit.
"""

from tocsin_firmware.chart import Chart, on, state

_CHART = Chart(
    initial="unaged",
    states=[
        state("unaged"),
        state("fresh", timeout="position_prompt"),
        state("stale", timeout="position_erase"),
    ],
    transitions=[
        on("fix", None, "fresh"),
        on("timeout", ("fresh",), "stale", after=("prompt",)),
        on("timeout", ("stale",), "unaged", after=("erase",)),
    ],
)

start = _CHART.start
fire = _CHART.fire
