"""What the console stands on: a simulation, or stations at the ends of cables."""

from collections.abc import Callable
from typing import Protocol

from tocsin._console.records import Records
from tocsin._report.figures import Event
from tocsin._system.system import System


class Unreachable(Exception):
    """A station did not take a line."""


class Plant(Protocol):
    system: System
    attached: list[str]

    def start(self, records: Records, deliver: Callable[[Event], object]) -> None:
        """Events go to `deliver` from now on, always on the caller's thread."""

    def now(self) -> int:
        """Milliseconds since 1970."""

    def poll(self) -> float:
        """Do what is due, and say how many seconds may pass before the next call."""

    def save(self) -> None:
        """The events so far are about to be committed: add whatever belongs with them."""

    async def type(self, station: str, line: str) -> list[Event]:
        """Type a line, and return what the station reported at once. Raises Unreachable."""

    def close(self) -> None: ...


def catching_up(role: str) -> list[str]:
    """The lines that make a station of this role tell what the console may have missed."""
    return {"controller": ["show"], "coast": ["incidents"], "coast_earth": ["incidents"]}.get(role, [])
