"""Priorities 1 and 2, which stay latched until a dispatcher clears them (2.6.14, 2.6.15)."""

from tocsin_firmware.trunk import codes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.trunk.site.controller import Controller

MAX_OPEN = 256  # one more is announced but not acknowledged, so its unit keeps trying
_UNIT, _LEVEL, _GROUP, _MAN_DOWN, _SEEN = 0, 1, 2, 3, 4


class Alarms:
    def __init__(self, site: "Controller") -> None:
        self._site = site
        self._open: list[list[int]] = site.saved("alarms") or []
        for unit in self.units():  # its alarm may be newer than the saved command
            site.pager.forget(unit, codes.UNLATCH)

    def level(self, unit: int, group: int = -1) -> int:
        """The latched level of a unit or of any in a group, or 5."""
        level = 5
        for alarm in self._open:
            if alarm[_UNIT] == unit or alarm[_GROUP] == group:
                level = min(level, alarm[_LEVEL])
        return level

    def units(self) -> "list[int]":
        return [alarm[_UNIT] for alarm in self._open]

    def latch(self, unit: int, level: int, group: int, man_down: int = 0) -> bool:
        """Returns whether it is safely stored."""
        site = self._site
        site.pager.forget(unit, codes.UNLATCH)
        before = [alarm for alarm in self._open if alarm[_UNIT] == unit]
        if before and (before[0][_LEVEL] < level or before[0] == [unit, level, group, man_down, 0]):
            return True
        alarm = [unit, level, group, man_down, 0]
        event, fields = self._describe(alarm)
        site.announce(event, **fields)
        if before:
            self._open.remove(before[0])
        elif len(self._open) >= MAX_OPEN:
            return False
        self._open.append(alarm)
        self._store()
        return True

    def mark_seen(self, unit: int, by: int) -> None:
        for alarm in self._open:
            if alarm[_UNIT] == unit:
                alarm[_SEEN] = 1
        self._store()
        self._site.announce("emergency_seen", unit=unit, by=by)

    def clear(self, units: "list[int]", by: int) -> None:
        self._open = [alarm for alarm in self._open if alarm[_UNIT] not in units]
        self._store()
        for unit in units:
            self._site.announce("emergency_cleared", unit=unit, by=by)
            self._site.pager.order(unit, codes.UNLATCH)
        self._site.directory.save(self._site.pager.owed(), False)

    def repeat(self, position: int) -> None:
        """For a dispatch position that may have missed some, or with 0 at this console after a restart."""
        site = self._site
        if position:
            site.desk.notice(position, "emergency_list", {"units": self.units()})
        for alarm in self._open:
            event, fields = self._describe(alarm)
            if position:
                site.desk.notice(position, event, dict(fields, repeated=True))
            else:
                site.report(event + "_open", **fields)

    def _describe(self, alarm: "list[int]") -> "tuple[str, dict[str, Any]]":
        fields = {
            "unit": alarm[_UNIT],
            "group": alarm[_GROUP],
            "agency": self._site.directory.agency_of(alarm[_UNIT]),
            "man_down": bool(alarm[_MAN_DOWN]),
            "seen": bool(alarm[_SEEN]),
        }
        return "emergency" if alarm[_LEVEL] == 1 else "urgent", fields

    def _store(self) -> None:
        self._site.save("alarms", self._open, True)
        self._site.switch.reconsider()
