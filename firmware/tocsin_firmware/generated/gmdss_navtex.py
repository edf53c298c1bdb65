"""A NAVTEX transmitter. `due` comes with its slot, and when a message is added or withdrawn.

Written by `tocsin generate` from tocsin_protocol.gmdss.broadcast. Do not edit.
"""

from tocsin_firmware.chart import Chart, on, state

_CHART = Chart(
    initial="idle",
    states=[
        state("idle"),
        state("sending", on_enter=("send_next",)),
    ],
    transitions=[
        on("due", ("idle",), "sending", conditions=("has_next",)),
        on("due", ("sending",), "sending", conditions=("is_outranked",), before=("put_back",)),
        on("sent", ("sending",), "sending", conditions=("has_next",)),
        on("sent", ("sending",), "idle"),
    ],
)

start = _CHART.start
fire = _CHART.fire
