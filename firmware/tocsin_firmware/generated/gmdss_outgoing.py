"""A call that asks for an answer. A test is not repeated.

Written by `tocsin generate` from tocsin_protocol.gmdss.station. Do not edit.
"""

from tocsin_firmware.chart import Chart, on, state

_CHART = Chart(
    initial="queued",
    states=[
        state("queued"),
        state("called", timeout="first_repeat"),
        state("repeated", timeout="later_repeat"),
        state("last", timeout="answer_most"),
        state("closed", on_enter=("forget",)),
    ],
    transitions=[
        on("sent", ("queued",), "last", conditions=("is_final",)),
        on("sent", ("queued",), "called", conditions=("is_first",)),
        on("sent", ("queued",), "repeated"),
        on("timeout", ("called", "repeated"), "queued", after=("queue",)),
        on("timeout", ("last",), "closed", after=("give_up",)),
        on("close", None, "closed"),
    ],
)

start = _CHART.start
fire = _CHART.fire
