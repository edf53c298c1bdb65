"""Positions as a coarse value and an offset. Angles are whole seconds of arc, because a Pico's floats are too short."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, TypeAlias

    Grid: TypeAlias = tuple[int, int, int]
    Seconds: TypeAlias = tuple[int, int]  # north and east

DEGREE = 3600
_AXES = (("latitude", "south", 90), ("longitude", "west", 180))
_NO_OFFSET = 15


def write(position: "Seconds", grid: "Grid") -> "dict[str, int]":
    """The coarse fields nearest to a position, and the offsets from them."""
    step, step_bits, _ = grid
    fields = {}
    for angle, (axis, hemisphere, limit) in zip(position, _AXES):
        size = abs(angle)
        if size > limit * DEGREE:
            raise ValueError(f"a {axis} must be from -{limit} to {limit} degrees")
        coarse = (size + step // 2) // step * step
        offset = (size + 2) // 4 * 4 - coarse
        fields[hemisphere] = int(angle < 0)
        fields[axis] = coarse // DEGREE << step_bits | coarse % DEGREE // step
        fields[axis + "_plus"] = int(offset >= 0)
        fields[axis + "_minutes"] = abs(offset) // 60
        fields[axis + "_seconds"] = abs(offset) % 60 // 4
    return fields


def has_offsets(fields: "dict[str, Any]", grid: "Grid") -> bool:
    return all(_offset(fields, axis, grid) is not None for axis, _, _ in _AXES)


def read(fields: "dict[str, Any]", grid: "Grid") -> "Seconds | None":
    """None for the default position, which is out of range like any other that cannot be."""
    if "latitude" not in fields:
        return None
    step, step_bits, _ = grid
    angles = []
    for axis, hemisphere, limit in _AXES:
        part = (fields[axis] & (1 << step_bits) - 1) * step
        coarse = (fields[axis] >> step_bits) * DEGREE + part
        size = coarse + (_offset(fields, axis, grid) or 0)
        if part >= DEGREE or max(coarse, size) > limit * DEGREE:
            return None
        angles.append(-size if fields[hemisphere] else size)  # last, since the offset is to the unsigned value
    return angles[0], angles[1]


def _offset(fields: "dict[str, Any]", axis: str, grid: "Grid") -> int | None:
    seconds: int = fields.get(axis + "_seconds", _NO_OFFSET)
    if seconds == _NO_OFFSET or fields[axis + "_minutes"] > grid[2]:
        return None
    size: int = fields[axis + "_minutes"] * 60 + seconds * 4
    return size if fields[axis + "_plus"] else -size
