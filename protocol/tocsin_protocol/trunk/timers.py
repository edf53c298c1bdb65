"""The times that trunked stations keep. `[system.timers]` may change any of them."""

from tocsin_protocol.spec import Timer, Timers

TIMERS = Timers(
    "trunk_timers",
    "Units and the controller.",
    [
        Timer("hang", 2000, "2.6.11", "A call keeps its channel this long after a transmission."),
        Timer("callback", 3000, "2.6.9", "A unit that is granted with its button up has this long to press it."),
        Timer("talk_limit", 180_000, "", "The longest transmission."),
        Timer("keepalive", 900, "", "The longest gap between a talker's frames."),
        Timer("fade", 4000, "3.6.8", "A call ends when its talker has not been heard for this long."),
        Timer("renew", 2500, "", "On a field kit, the talker renews its lease this often."),
        Timer("lease", 8000, "", "A talker stops when the site has not confirmed it for this long."),
        Timer("refresh", 45_000, "2.6.9", "A queued unit repeats its request after this long, and up to a third more."),
        Timer("queue_life", 150_000, "", "A queued request that is not repeated is dropped."),
        Timer("contact", 6000, "2.6.10", "A unit that has not heard the control channel is out of range."),
        Timer("failsoft", 20_000, "2.6.24", "From out of range to conventional working."),
        Timer("probe", 3000, "4.7.5", "In failsoft, an idle unit looks for the control channel this often."),
        Timer("beacon", 500, "3.6.6", "Between site broadcasts, with updates of the calls. Twice this on a field kit."),
        Timer("poll", 2000, "3.4.4", "Between the controller's polls of its repeaters and dispatch positions."),
        Timer("silence", 5000, "2.6.22", "Equipment that has not answered for this long has failed."),
        Timer("jam", 2000, "2.6.22", "A carrier with no frame in it for this long is interference."),
        Timer("retrial", 60_000, "4.7.3", "A channel that units could not use is tried again."),
        Timer("page", 1500, "2.6.29", "Between the tries of a command to a unit."),
        Timer("receipt", 700, "4.2.4", "The wait for a message's receipt, on top of its air time."),
        Timer("man_down", 30_000, "", "A portable lies flat for this long before it warns, and a third more to alarm."),
    ],
)
