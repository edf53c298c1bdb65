"""A unit's standing with the site.

Written by `tocsin generate` from tocsin_protocol.trunk.unit. Do not edit.
"""

from tocsin_firmware.chart import Chart, on, state

_CHART = Chart(
    initial="off",
    states=[
        state("off"),
        state("searching", timeout="contact", on_enter=("hunt",)),
        state("registering", timeout="contact", on_enter=("register",)),
        state("in_service", timeout="contact", on_enter=("settle",)),
        state("out_of_range", timeout="failsoft", on_enter=("lose", "hunt")),
        state("failsoft", timeout="probe", on_enter=("park",)),
        state("probing", timeout="beacon", on_enter=("try_next",)),
        state("conventional", on_enter=("park",)),
    ],
    transitions=[
        on("start", ("off", "conventional"), "searching"),
        on("found", ("searching", "out_of_range", "failsoft", "probing"), "in_service", conditions=("is_registered",)),
        on("found", ("searching", "out_of_range", "failsoft", "probing"), "registering"),
        on("registered", ("registering",), "in_service"),
        on("timeout", ("registering", "in_service"), None, conditions=("has_contact",), after=("watch",)),
        on("timeout", ("registering", "out_of_range", "probing"), "failsoft", conditions=("has_waited",)),
        on("timeout", ("searching", "registering", "in_service"), "out_of_range"),
        on("timeout", ("failsoft",), "failsoft", conditions=("is_in_call",)),
        on("timeout", ("failsoft",), "probing"),
        on("need", ("probing",), "failsoft"),
        on("leave", None, "conventional"),
    ],
)

start = _CHART.start
fire = _CHART.fire
