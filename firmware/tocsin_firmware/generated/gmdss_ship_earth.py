"""A ship earth station. After the receipt for its own alert it asks for a channel with distress priority.

Written by `tocsin generate` from tocsin_protocol.gmdss.satellite. Do not edit.
"""

from tocsin_firmware.chart import Chart, on, state

_CHART = Chart(
    initial="idle",
    states=[
        state("idle"),
        state("alerting", timeout="retry", on_enter=("send_alert",)),
        state("requesting", timeout="retry", on_enter=("send_request",)),
        state("queued", timeout="renew"),
        state("connected", timeout="renew"),
    ],
    transitions=[
        on("alert", None, "alerting"),
        on("timeout", ("alerting",), "alerting"),
        on("receipt", ("alerting",), "requesting", conditions=("in_distress",)),
        on("receipt", ("alerting",), "idle"),
        on("call", ("idle",), "requesting"),
        on("timeout", ("requesting", "queued", "connected"), "idle", conditions=("is_tired",), after=("give_up",)),
        on("timeout", ("requesting",), "requesting"),
        on("timeout", ("queued",), "queued", after=("send_request",)),
        on("timeout", ("connected",), "connected", after=("send_renew",)),
        on("wait", ("requesting",), "queued", after=("show_queued",)),
        on("assign", ("requesting", "queued"), "connected", after=("show_granted",)),
        on("clear", ("connected",), "idle", after=("show_preempted",)),
        on("clear", ("requesting", "queued"), "idle", after=("show_denied",)),
        on("hangup", ("requesting", "queued", "connected"), "idle", after=("send_release",)),
    ],
)

start = _CHART.start
fire = _CHART.fire
