"""The times that ships and coast stations keep."""

from tocsin_protocol.gmdss.notation import HOUR, MINUTE, SECOND
from tocsin_protocol.spec import Timer, Timers

TIMERS = Timers(
    "gmdss_timers",
    "Ships and coast stations. Names that end in `_mf` serve HF too.",
    [
        Timer("repeat_least", 210 * SECOND, "M.493", "From the start of one distress attempt to the next, at least."),
        Timer("repeat_most", 270 * SECOND, "M.493", "The same, at most."),
        Timer("patience_vhf", SECOND, "M.493", "The longest that an alert waits for a free channel."),
        Timer("patience_mf", 10 * SECOND, "M.493", "The same on MF and HF."),
        Timer("unit_vhf", 50, "M.493", "Other calls wait 1 to 4 of these by priority, and a random part of one."),
        Timer("unit_mf", 100, "M.493", "The same on MF and HF."),
        Timer("hold_vhf", 3 * SECOND, "", "A coast station lets the five alerts of an attempt end before it answers."),
        Timer("hold_mf", MINUTE, "M.541", "The least time before a coast station answers on MF and HF."),
        Timer("coast_wait", 3 * MINUTE, "32.29 32.31", "A ship leaves an alert to the coast. Later practice is 5 min."),
        Timer("relay_spread", 20 * SECOND, "", "A random part of this comes on top, so that one ship relays first."),
        Timer("memory", HOUR, "M.493", "A call about an incident raises no new alarm this soon after the last."),
        Timer("position_prompt", 4 * HOUR - MINUTE, "M.493", "Ask for a position before it is four hours old."),
        Timer("position_erase", 23 * HOUR + 30 * MINUTE, "M.493", "A position this old is no longer sent."),
        Timer("answer_least", 5 * SECOND, "M.541", "A coast station, or an operator, answers a call no sooner."),
        Timer("answer_most", 270 * SECOND, "M.541", "A call is answered no later."),
        Timer("first_repeat", 5 * MINUTE, "M.541", "Before an unanswered call is sent again."),
        Timer("later_repeat", 15 * MINUTE, "M.541", "Before it is sent for the third and last time."),
        Timer("same_call", 2 * MINUTE, "", "An announcement heard again within this time raises no new alarm."),
        Timer("expansion_wait", SECOND, "", "For the DSE sentence that a DSC sentence has announced."),
    ],
)
