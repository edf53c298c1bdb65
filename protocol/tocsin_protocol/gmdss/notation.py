"""A short way to write the rows of a chart."""

from collections.abc import Sequence
from typing import Any

SECOND = 1000
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE


def row(trigger: str, source: str | Sequence[str], dest: str | None, **rest: str | Sequence[str]) -> dict[str, Any]:
    """A transition in the dict notation of `transitions`."""
    return {"trigger": trigger, "source": source, "dest": dest, **rest}
