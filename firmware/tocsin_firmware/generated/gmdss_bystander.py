"""Another's distress, at a ship. `relay` is a relay by any station, or its acknowledgement.

Written by `tocsin generate` from tocsin_protocol.gmdss.distress. Do not edit.
"""

from tocsin_firmware.chart import Chart, on, state

_CHART = Chart(
    initial="new",
    states=[
        state("new"),
        state("listening", timeout="coast_wait"),
        state("contending", timeout="relay_spread"),
        state("relaying", on_enter=("start_relay",), on_exit=("stop_relay",)),
        state("open", timeout="memory"),
        state("acknowledged", timeout="memory"),
        state("closed", on_enter=("forget",)),
    ],
    transitions=[
        on("alert", ("new",), "listening"),
        on("alert", ("open",), "listening", conditions=("was_damaged",)),
        on("alert", ("open", "acknowledged"), "="),
        on("timeout", ("listening",), "contending", conditions=("must_relay",)),
        on("timeout", ("listening",), "open", after=("show_unanswered",)),
        on("timeout", ("contending",), "relaying"),
        on("sent", ("relaying",), "open"),
        on("relay", ("new", "listening", "contending", "relaying", "open"), "open"),
        on("ack", ("new", "listening", "contending", "relaying", "open"), "acknowledged", after=("show_ack",)),
        on("timeout", ("open", "acknowledged"), "closed"),
        on("close", None, "closed"),
    ],
)

start = _CHART.start
fire = _CHART.fire
