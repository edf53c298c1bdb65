"""A unit's call. `assigned` is a grant to this unit, and `invited` one that it should listen to.

Written by `tocsin generate` from tocsin_protocol.trunk.unit. Do not edit.
"""

from tocsin_firmware.chart import Chart, on, state

_CHART = Chart(
    initial="idle",
    states=[
        state("idle", on_enter=("rest",)),
        state("requesting", on_enter=("request",)),
        state("queued", timeout="refresh"),
        state("tuning", on_enter=("go_to_channel",)),
        state("holding", timeout="callback", on_enter=("take_floor",)),
        state("talking", timeout="talk_limit", on_enter=("take_floor",)),
        state("listening", timeout="fade"),
        state("hanging", timeout="hang"),
        state("lent"),
    ],
    transitions=[
        on("press", ("idle", "hanging"), "tuning", conditions=("is_direct",), before=("assign_direct",)),
        on("press", ("idle", "hanging"), "requesting"),
        on("press", ("holding",), "talking"),
        on("press", ("listening",), None, after=("refuse_busy",)),
        on("alarm", None, "requesting"),
        on("wait", ("requesting",), "queued", after=("announce_queued",)),
        on("timeout", ("queued",), "queued", after=("request",)),
        on("resume", ("idle",), "queued", after=("restate",)),
        on("assigned", ("requesting", "queued"), "tuning"),
        on("tuned", ("tuning",), "talking", conditions=("is_pressed",)),
        on("tuned", ("tuning",), "holding"),
        on("invited", ("idle", "requesting", "queued", "listening", "hanging"), "listening", after=("join",)),
        on("release", ("talking",), "hanging", after=("yield_floor",)),
        on("timeout", ("holding",), "hanging", after=("yield_floor",)),
        on("timeout", ("talking",), "hanging", after=("yield_floor", "announce_limit")),
        on("voice", ("listening", "hanging"), "listening"),
        on("over", ("listening", "hanging"), "hanging"),
        on("overruled", ("tuning", "holding", "talking"), "listening", after=("announce_overruled",)),
        on("timeout", ("listening", "hanging"), "idle", before=("review",)),
        on("cancel", ("requesting", "queued"), "idle", before=("withdraw",)),
        on("cancel", ("tuning", "holding", "talking"), "idle", before=("yield_floor", "free_channel")),
        on("cancel", ("hanging",), "idle", before=("free_channel",)),
        on("cancel", ("listening",), "idle", before=("shun",)),
        on("lend", ("idle",), "lent"),
        on("drop", None, "idle"),
    ],
)

start = _CHART.start
fire = _CHART.fire
