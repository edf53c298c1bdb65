"""A distress at a coast station. `called` is an alert or a relay, and `answer` the operator's `ack`.

Written by `tocsin generate` from tocsin_protocol.gmdss.distress. Do not edit.
"""

from tocsin_firmware.chart import Chart, on, state

_CHART = Chart(
    initial="new",
    states=[
        state("new"),
        state("holding", timeout="hold_mf"),
        state("open"),
        state("answering", on_enter=("start_answer",), on_exit=("stop_answer",)),
        state("acknowledged", timeout="memory"),
        state("dormant"),
        state("closed", on_enter=("forget",)),
    ],
    transitions=[
        on("called", ("dormant",), "holding", before=("reopen",)),
        on("called", ("new", "open", "acknowledged"), "holding"),
        on("timeout", ("holding",), "answering", conditions=("may_answer",)),
        on("timeout", ("holding",), "open"),
        on("answer", ("open", "acknowledged", "dormant"), "answering"),
        on("sent", ("answering",), "acknowledged"),
        on("ack", ("new", "holding", "open", "answering", "acknowledged"), "acknowledged"),
        on("timeout", ("acknowledged",), "dormant"),
        on("close", None, "closed"),
    ],
)

start = _CHART.start
fire = _CHART.fire
