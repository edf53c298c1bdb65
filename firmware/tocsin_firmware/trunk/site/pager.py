"""Commands to single units, repeated until they answer."""

from tocsin_firmware.ticks import add, diff
from tocsin_firmware.timer import Timer
from tocsin_firmware.trunk import codes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.trunk.site.controller import Controller

MAX_PAGES = 256  # the oldest goes; the directory still holds, and is put to the unit when it next asks for something
QUERY, ALERT = -1, -2  # beside the extended functions
_TRIES = 6
_STEP_MS = 120  # a third of a sleeping portable's cycle, so that one try in three finds it awake
_NAMES = {
    QUERY: "query", ALERT: "alert", codes.CHECK: "check", codes.LOCK: "lock", codes.RESTORE: "lock",
    codes.REGROUP: "regroup", codes.UNGROUP: "regroup", codes.UNLATCH: "clear", codes.EXCLUDE: "restrict",
    codes.INCLUDE: "restrict",
}  # fmt: skip
_UNIT, _FUNCTION, _ARGUMENT, _TRIED, _DUE = 0, 1, 2, 3, 4


class Pager:
    """A question is given up after some tries. A change waits until the unit is next heard, across restarts."""

    def __init__(self, site: "Controller") -> None:
        self._site = site
        self._pages: list[list[int]] = []
        self._timer = Timer(site, self._next)
        for unit, function, argument in site.directory.owed:
            self.order(unit, function, argument)

    def owed(self) -> "list[list[int]]":
        """The changes that units have yet to answer."""
        return [page[:_TRIED] for page in self._pages if page[_FUNCTION] > codes.CHECK]

    def order(self, unit: int, function: int, argument: int = codes.CONTROLLER) -> None:
        """It takes the place of any like it, or opposite to it."""
        self.forget(unit, function)
        self._pages = self._pages[1 - MAX_PAGES :] + [[unit, function, argument, 0, self._site.station.now]]
        self._wake()

    def forget(self, unit: int, function: int) -> None:
        name = _NAMES[function]
        self._pages = [page for page in self._pages if page[_UNIT] != unit or _NAMES[page[_FUNCTION]] != name]

    def heard_from(self, unit: int) -> None:
        for page in self._pages:
            if page[_UNIT] == unit and page[_TRIED] > _TRIES:
                page[_TRIED], page[_DUE] = 0, self._site.station.now
                self._wake()

    def answered(self, unit: int, function: int, **fields: "Any") -> None:
        for page in self._pages:
            if page[_UNIT] == unit and page[_FUNCTION] == function:
                self._pages.remove(page)
                self._site.announce("answered", unit=unit, request=_NAMES[function], **fields)
                if self._site.directory.owed and not self.owed():
                    self._site.directory.save([], False)
                return

    def _wake(self) -> None:
        if not self._timer.running:
            self._timer.start(0)

    def _next(self) -> None:
        """One at a time, so that the replies do not collide."""
        site, now = self._site, self._site.station.now
        active = [page for page in self._pages if page[_TRIED] <= _TRIES]
        for page in active:
            if diff(now, page[_DUE]) >= 0:
                page[_TRIED] += 1
                page[_DUE] = add(now, site.timers["page"])
                self._pages.remove(page)
                if page[_TRIED] <= _TRIES or page[_FUNCTION] > codes.CHECK:
                    self._pages.append(page)
                if page[_TRIED] <= _TRIES:
                    self._send(page[_UNIT], page[_FUNCTION], page[_ARGUMENT])
                else:
                    site.announce("unanswered", unit=page[_UNIT], request=_NAMES[page[_FUNCTION]])
                break
        if active:
            self._timer.start(2 * site.system["reply_ms"] if site.system["kit"] else _STEP_MS)
        site.downlink.flush()

    def _send(self, unit: int, function: int, argument: int) -> None:
        if function < 0:
            self._site.answer(unit, "STS_Q" if function == QUERY else "CALL_ALRT", {"source": argument}, True)
        else:
            self._site.answer(unit, "EXT_FNCT_CMD", {"function": function, "argument": argument}, True)
