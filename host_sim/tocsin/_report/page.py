"""One HTML page about a run, which needs no network and no script."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from operator import itemgetter
from pathlib import Path

from tocsin._report.cast import Cast
from tocsin._report.figures import Event, Figures, captioned
from tocsin._report.markup import Markup, clock_time, tag
from tocsin._report.sequence import MOST_ARROWS, Sequence
from tocsin._report.story import Line, News
from tocsin._report.timeline import PRIORITIES, draw_timeline, shown_until
from tocsin._report.usage import TABLES, Usage, cells

_MOST_LINES = 300
_OPEN_ROWS = 40  # a longer table starts folded


class Report:
    """Give `notice` every event, call `close`, and then read its parts or its page."""

    def __init__(self, cast: Cast, warm_up: int = 0) -> None:
        self.cast = cast
        self.figures = Figures(cast, warm_up)
        self.usage = Usage(cast)
        self.sequence = Sequence(cast)
        self._news = News(cast)
        self._story: list[Line] = []

    def notice(self, event: Event) -> None:
        self.figures.notice(event)
        self.usage.notice(event)
        if len(self._story) < _MOST_LINES and (line := self._news.pick(event)):
            self._story.append(line)

    def close(self, now: int) -> None:
        self.usage.close(now)

    def page(self, title: str, subtitle: str) -> str:
        head = tag(
            "head",
            Markup('<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'),
            tag("title", title),
            tag("style", Markup(Path(__file__).with_suffix(".css").read_text(encoding="utf-8"))),
        )
        body = tag("body", tag("h1", title), tag("p", subtitle), self._sections())
        return f"<!doctype html>\n{tag('html', head, body, lang='en')}\n"

    def _sections(self) -> Iterator[Markup]:
        usage, story = self.usage, self._story
        if usage.calls or self.cast.channels:
            keys = (tag("span", name, class_=f"key p{level}") for level, name in PRIORITIES.items())
            cut = f" Only the calls up to {clock_time(shown_until(usage))} are drawn." * (
                shown_until(usage) < usage.end
            )
            yield tag("h2", "Channel timeline")
            yield tag("p", f"Point at a call for its details. ✂ marks a pre-empted call.{cut} Priority:", keys)
            yield draw_timeline(usage, story, self.cast)
        if figures := captioned(self.figures.summary(usage.end)):
            yield tag("h2", "Figures")
            yield tag("dl", (tag("div", tag("dt", caption), tag("dd", value)) for caption, value in figures))
        if self.sequence.arrows:
            first = f"The first {MOST_ARROWS} messages. " * (len(self.sequence.arrows) >= MOST_ARROWS)
            yield tag("h2", "Message sequence chart")
            yield tag("p", f"{first}Routine broadcasts, registration and voice are left out.")
            yield self.sequence.draw()
        if story:
            rows = (_row("td", (clock_time(line.time), line.station, line.text), line.tone) for line in story)
            yield tag("h2", "What happened")
            yield _folded(f"{'The first ' * (len(story) == _MOST_LINES)}{len(story)} events", list(rows), "story")
        yield from self._management()

    def _management(self) -> Iterator[Markup]:
        for number, (table, rows) in enumerate(groupby(self.usage.rows(), itemgetter("table"))):
            caption, headings = TABLES[table]
            if not number:
                yield tag("h2", "Management information")
            yield _folded(
                caption, [_row("th", headings.values()), *(_row("td", cells(row)) for row in rows)], "numbers"
            )


def _row(cell: str, texts: Iterable[str], look: str = "plain") -> Markup:
    return tag("tr", (tag(cell, text) for text in texts), class_=look)


def _folded(caption: str, rows: list[Markup], look: str) -> Markup:
    state = {"open": ""} if len(rows) <= _OPEN_ROWS else {}
    return tag("details", tag("summary", caption), tag("table", rows, class_=look), **state)
