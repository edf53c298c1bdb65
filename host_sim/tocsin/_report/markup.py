"""HTML and SVG, built so that any plain string stays text."""

from collections.abc import Iterable
from html import escape


class Markup(str):
    """Already safe."""


def tag(name: str, *children: str | Iterable[str], **attributes: object) -> Markup:
    """In an attribute's name, `_` stands for `-`, and a final one is dropped."""
    head = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{escape(f"{value:.1f}" if isinstance(value, float) else str(value))}"'
        for key, value in attributes.items()
    )
    parts = (part for child in children for part in ([child] if isinstance(child, str) else child))
    inside = "".join(part if isinstance(part, Markup) else escape(part) for part in parts)
    return Markup(f"<{name}{head}>{inside}</{name}>")


def drawing(label: str, width: int, height: int, *shapes: str | Iterable[str]) -> Markup:
    svg = tag("svg", *shapes, viewBox=f"0 0 {width} {height}", role="img", aria_label=label)
    return tag("div", svg, class_="drawing")


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: max(1, most - 1)] + "…"


def clock_time(milliseconds: int) -> str:
    """Such as 0:07.5 or 1:02:07.5."""
    minutes, tenths = divmod(milliseconds // 100, 600)
    head = f"{minutes // 60}:{minutes % 60:02}" if minutes >= 60 else str(minutes)
    return f"{head}:{tenths / 10:04.1f}"
