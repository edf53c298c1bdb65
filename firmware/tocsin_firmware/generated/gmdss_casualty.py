"""A ship's own distress.

Written by `tocsin generate` from tocsin_protocol.gmdss.distress. Do not edit.
"""

from tocsin_firmware.chart import Chart, on, state

_CHART = Chart(
    initial="safe",
    states=[
        state("safe"),
        state("alerting", on_enter=("start_attempt",), on_exit=("stop_attempt",)),
        state("waiting", timeout="repeat_least"),
        state("acknowledged"),
    ],
    transitions=[
        on("distress", None, "alerting"),
        on("sent", ("alerting",), "waiting", after=("give_message",)),
        on("timeout", ("waiting",), "alerting"),
        on("ack", ("alerting", "waiting"), "acknowledged", conditions=("on_record",), after=("show_ack",)),
        on("cancel", ("alerting", "waiting", "acknowledged"), "safe", after=("send_cancel",)),
        on("finish", ("acknowledged",), "safe"),
    ],
)

start = _CHART.start
fire = _CHART.fire
