"""A drawing of who had each channel, and when."""

from collections.abc import Sequence

from tocsin._report.cast import Cast
from tocsin._report.markup import Markup, clock_time, drawing, shortened, tag
from tocsin._report.story import Line
from tocsin._report.usage import KEPT, Call, Usage

PRIORITIES = {1: "1, emergency", 2: "2", 3: "3", 4: "4", 5: "5, routine"}

_WIDTH, _LEFT, _RIGHT, _HEAD, _ROW = 1100, 130, 24, 24, 26
_MOST_ROWS = 100
_TICKS_S = (1, 2, 5, 10, 20, 30, 60, 120, 300, 600, 1800, 3600, 7200, 21_600, 86_400, 432_000, 4_320_000)


def shown_until(usage: Usage) -> int:
    """The end of the time for which every call was kept."""
    return usage.calls[-1].start if len(usage.calls) == KEPT else usage.end


def draw_timeline(usage: Usage, story: Sequence[Line], cast: Cast) -> Markup:
    start, span = usage.start, max(1, shown_until(usage) - usage.start)

    def x_of(time: int | None) -> float:
        return _LEFT + (_WIDTH - _LEFT - _RIGHT) * (1 if time is None else min(1, (time - start) / span))

    channels = {(site, number + 1) for site, count in cast.channels.items() for number in range(count)}
    channels |= {(call.site, call.channel) for call in usage.calls}
    one_site = len({site for site, _ in channels}) == 1
    tops = {key: _HEAD + _ROW * (row + 1) for row, key in enumerate(sorted(channels)[:_MOST_ROWS])}
    height = _HEAD + _ROW * (len(tops) + 1)

    step = 1000 * next((tick for tick in _TICKS_S if span <= 12_000 * tick), span // 10_000)
    shapes = [tag("text", "Alarms and queues", x=0, y=_HEAD + 16)]
    for time in range(-(-start // step) * step, start + span + 1, step):
        shapes.append(tag("line", x1=x_of(time), x2=x_of(time), y1=_HEAD - 4, y2=height, class_="grid"))
        shapes.append(tag("text", clock_time(time).removesuffix(".0"), x=x_of(time), y=12, class_="middle faint"))
    for line in story:
        if line.tone in ("alarm", "wait") and line.time <= start + span:
            hint = tag("title", f"{clock_time(line.time)} {line.station} {line.text}")
            shapes.append(tag("circle", hint, cx=x_of(line.time), cy=_HEAD + 12, r=5, class_=line.tone))
    for (site, channel), top in tops.items():
        label = f"Channel {channel}" if one_site else f"{shortened(site, 16)} {channel}"
        shapes.append(tag("text", label + (", control" if channel == 1 and one_site else ""), x=0, y=top + 16))
        shapes.append(_bar(x_of(start), x_of(None), top, "", "Free", "free"))
        for failure in usage.failures:
            if failure.element in (site, f"{site} channel {channel}") and failure.start < start + span:
                shapes.append(_bar(x_of(failure.start), x_of(failure.end), top, "out of service", "Failed", "failed"))
    for call in usage.calls:
        if (call.site, call.channel) in tops:
            look = f"p{call.priority if call.priority in tuple(PRIORITIES) else 5}"
            label = call.party + " ✂" * call.preempted
            shapes.append(
                _bar(x_of(call.start), x_of(call.end), tops[call.site, call.channel], label, _hint(call), look)
            )
    return drawing("Channel timeline", _WIDTH, height, shapes)


def _hint(call: Call) -> str:
    times = f"{clock_time(call.start)} to {clock_time(call.end or call.start)}"
    return f"{call.caller} to {call.party}, priority {call.priority}, {times}" + ", pre-empted" * call.preempted


def _bar(left: float, right: float, top: int, label: str, hint: str, look: str) -> Markup:
    room = int((right - left - 8) / 6.2)
    box = tag("rect", x=left, y=top + 2, width=max(0.5, right - left - 0.5), height=_ROW - 5, rx=2)
    words = tag("text", shortened(label, room), x=left + 5, y=top + 17) if label and room > 3 else ""
    return tag("g", tag("title", hint), box, words, class_=look)
