"""A 406 MHz beacon. It waits one period before its first burst, which leaves time to undo a slip; an ELT(DT) sends at
once.

Written by `tocsin generate` from tocsin_protocol.beacon.schedule. Do not edit.
"""

from tocsin_firmware.chart import Chart, on, state

_CHART = Chart(
    initial="armed",
    states=[
        state("armed"),
        state("active", timeout="repetition"),
        state("cancelling", timeout="tracking_second", on_enter=("send_cancellation",)),
    ],
    transitions=[
        on("distress", ("armed", "cancelling"), "active", before=("activate",)),
        on("timeout", ("active",), "active", before=("send_alert",)),
        on("cancel", ("active",), "cancelling", conditions=("tracks",), before=("deactivate",)),
        on("cancel", ("active",), "armed", before=("deactivate",)),
        on("timeout", ("cancelling",), "armed", conditions=("has_cancelled",)),
        on("timeout", ("cancelling",), "cancelling"),
        on("test", ("armed",), None, after=("send_self_test",)),
    ],
)

start = _CHART.start
fire = _CHART.fire
