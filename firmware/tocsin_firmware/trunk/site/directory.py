"""Who may do what: the system file's groups and units, under the changes that dispatchers have made."""

from tocsin_firmware.console import BadLine
from tocsin_firmware.trunk import codes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.role import Role

MAX_CHANGED = 500  # entries in each table; a command that needs one more is refused
_TABLES = ("groups", "units", "agencies", "channels")


def _within(ranges: "list[list[int]]", number: int) -> bool:
    return any(low <= number <= high for low, high in ranges)


class Directory:
    """Only the changes are saved, so a new system file still counts wherever nothing was changed."""

    def __init__(self, role: "Role") -> None:
        self._role = role
        self._listed: dict[str, Any] = role.settings["directory"]
        kept = role.saved("directory")
        self.changes: dict[str, Any] = {table: (kept or {}).get(table, {}) for table in _TABLES}
        self.owed: list[list[int]] = (kept or {}).get("owed", [])  # commands that units had yet to answer

    def get(self, table: str, key: object, field: str, default: "Any" = None) -> "Any":
        name = str(key)
        changed = self.changes[table].get(name)
        if changed and field in changed:
            value = changed[field]
        else:
            listed = self._listed[table].get(name)
            value = listed.get(field) if listed else None
        return default if value is None else value

    def reserve(self, table: str, keys: "list[Any]") -> None:
        """Refuse a command that would not fit, before any of it is done."""
        changed = self.changes[table]
        if len(changed) + len([key for key in keys if str(key) not in changed]) > MAX_CHANGED:
            raise BadLine(f"{MAX_CHANGED} {table} differ from the system file already: put some changes in that file")

    def set(self, table: str, key: object, field: str, value: "Any") -> None:
        """None clears the field. Call `save` after the last change of a command."""
        self.reserve(table, [key])
        name = str(key)
        changed = self.changes[table].setdefault(name, {})
        changed[field] = value
        if value == self._listed[table].get(name, {}).get(field):
            del changed[field]
        if not changed:
            del self.changes[table][name]

    def save(self, owed: "list[list[int]]", urgent: bool = True) -> None:
        """One record holds a change and the commands that it needs, so a power cut loses both or neither."""
        self.owed = owed
        self._role.save("directory", dict(self.changes, owed=owed), urgent)

    def keys(self, table: str) -> "list[str]":
        return sorted(set(self._listed[table]) | set(self.changes[table]))

    def has_group(self, group: int) -> bool:
        return str(group) in self._listed["groups"] or bool(self.get("groups", group, "temporary"))

    def admits(self, group: int, unit: int) -> bool:
        members = self.get("groups", group, "members")
        return members is None or unit in members

    def agency_of(self, unit: int) -> "str | None":
        for name, agency in self._listed["agencies"].items():
            if _within(agency["units"], unit):
                return str(name)
        return None

    def has_terminal(self, unit: int) -> bool:
        return _within(self._listed["terminals"], unit)

    def position_for(self, unit: int) -> int:
        """The dispatch position that takes a unit's messages: its agency's first, or else the first of all."""
        agency = self.agency_of(unit)
        positions = sorted(int(key) for key in self.keys("units") if self.get("units", key, "position") is not None)
        positions = [position for position in positions if position != unit]
        own = [position for position in positions if self.get("units", position, "position") == agency]
        return (own or positions or [codes.DISPATCH])[0]

    def joined_with(self, group: int) -> "list[int]":
        """The groups that hear a call to this one, itself first."""
        groups = [group]
        for member in [group] + self.get("groups", group, "includes", []):
            for other in [member] + self.get("groups", member, "patch", []):
                if other not in groups:
                    groups.append(other)
        return groups
