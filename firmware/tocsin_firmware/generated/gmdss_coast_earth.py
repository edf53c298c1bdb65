"""One ship's call at a coast earth station.

Written by `tocsin generate` from tocsin_protocol.gmdss.satellite. Do not edit.
"""

from tocsin_firmware.chart import Chart, on, state

_CHART = Chart(
    initial="new",
    states=[
        state("new"),
        state("waiting", timeout="lease", on_enter=("send_wait",)),
        state("connected", timeout="lease", on_enter=("send_assign",)),
        state("closed", on_enter=("forget",)),
    ],
    transitions=[
        on("request", ("new", "waiting"), "connected", conditions=("has_way",), before=("take_channel",)),
        on("request", ("new", "waiting"), "waiting"),
        on("request", ("connected",), "connected"),
        on("timeout", ("waiting", "connected"), "closed"),
        on("close", None, "closed"),
    ],
)

start = _CHART.start
fire = _CHART.fire
