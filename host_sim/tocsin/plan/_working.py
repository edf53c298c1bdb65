"""The lines of working that come with an answer."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Step:
    """One quantity on the way to an answer. `basis` is its formula or clause, and is empty for an input."""

    name: str
    value: float | str
    unit: str = ""
    basis: str = ""
