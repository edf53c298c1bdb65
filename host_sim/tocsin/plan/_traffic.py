"""Queueing formulas. Traffic is in erlangs: calls a second times the seconds for which each holds a channel."""

import math


def erlang_b(erlangs: float, channels: int) -> float:
    """The share of calls lost when those that find every channel busy go away."""
    blocked = 1.0
    for count in range(1, channels + 1):
        blocked = erlangs * blocked / (count + erlangs * blocked)
    return blocked


def erlang_b_channels(erlangs: float, blocking: float) -> int:
    """The fewest channels that lose no more than this share of calls."""
    channels, blocked = 0, 1.0
    while erlangs > 0 and blocked > blocking:
        channels += 1
        blocked = erlangs * blocked / (channels + erlangs * blocked)
    return channels


def erlang_c(erlangs: float, channels: int) -> float:
    """The share of calls that wait when those that find every channel busy join a queue."""
    if erlangs >= channels:
        return 1.0
    blocked = erlang_b(erlangs, channels)
    return channels * blocked / (channels - erlangs * (1 - blocked))


def mean_wait_s(erlangs: float, channels: int, holding_s: float) -> float:
    """Erlang C's mean wait over all calls, with those served at once. Infinite if the queue grows for ever."""
    if erlangs >= channels:
        return math.inf
    return erlang_c(erlangs, channels) * holding_s / (channels - erlangs)


def waiting_longer(erlangs: float, channels: int, holding_s: float, wait_s: float) -> float:
    """The share of all calls that wait longer than `wait_s` under Erlang C."""
    return erlang_c(erlangs, channels) * math.exp(-max(0, channels - erlangs) * wait_s / holding_s)


def group_queue(erlangs: float, channels: int, holding_s: float, groups: int) -> tuple[float, float]:
    """The share of calls that wait, and the mean wait, when a group has only one call at a time.

    This is Engset's delay model: a new call finds the other groups in their steady state. It tends to Erlang C as
    the groups grow in number.
    """
    if groups <= channels:
        return 0.0, 0.0
    logs = [0.0]  # of the odds that 0, 1, 2, ... other groups are talking or waiting
    for busy in range(1, groups):
        logs.append(logs[-1] + math.log((groups - busy) * erlangs / groups / min(busy, channels)))
    peak = max(logs)
    odds = [math.exp(log - peak) for log in logs]
    total, full = math.fsum(odds), odds[channels:]
    ahead = math.fsum(place * chance for place, chance in enumerate(full, start=1))
    return math.fsum(full) / total, ahead / total * holding_s / channels
