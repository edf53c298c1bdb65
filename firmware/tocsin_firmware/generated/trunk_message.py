"""A data terminal sends or receives one message on a traffic channel.

Written by `tocsin generate` from tocsin_protocol.trunk.unit. Do not edit.
"""

from tocsin_firmware.chart import Chart, on, state

_CHART = Chart(
    initial="idle",
    states=[
        state("idle", on_enter=("rest",)),
        state("asking", timeout="refresh", on_enter=("ask",)),
        state("sending", timeout="receipt", on_enter=("transmit",)),
        state("receiving", timeout="fade"),
    ],
    transitions=[
        on("offer", ("idle",), "asking", conditions=("has_message",)),
        on("assigned", ("asking",), "sending", before=("borrow",)),
        on("invited", ("idle", "asking"), "receiving", before=("borrow",)),
        on("receipt", ("sending",), "idle", before=("delivered",)),
        on("message", ("receiving",), "idle", before=("accept",)),
        on("refused", ("asking",), "idle", before=("give_up",)),
        on("timeout", ("asking", "sending"), "idle", conditions=("is_hopeless",), before=("give_up",)),
        on("timeout", None, "idle"),
        on("ended", ("sending", "receiving"), "idle"),
    ],
)

start = _CHART.start
fire = _CHART.fire
