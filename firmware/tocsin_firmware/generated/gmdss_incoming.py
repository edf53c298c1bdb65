"""A call that waits for this station's answer.

Written by `tocsin generate` from tocsin_protocol.gmdss.station. Do not edit.
"""

from tocsin_firmware.chart import Chart, on, state

_CHART = Chart(
    initial="new",
    states=[
        state("new"),
        state("early", timeout="answer_least"),
        state("ringing", timeout="answer_most"),
        state("closed", on_enter=("forget",)),
    ],
    transitions=[
        on("called", ("new",), "closed", conditions=("answers_at_once",), after=("reply",)),
        on("called", ("new",), "early"),
        on("timeout", ("early",), "closed", conditions=("has_answer",), after=("reply",)),
        on("timeout", ("early",), "ringing"),
        on("answer", ("ringing",), "closed", after=("reply",)),
        on("timeout", ("ringing",), "closed", after=("miss",)),
        on("close", None, "closed"),
    ],
)

start = _CHART.start
fire = _CHART.fire
