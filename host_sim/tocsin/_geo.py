"""Great circles on a spherical Earth. A position is (latitude, longitude) in degrees, north and east positive."""

import math

EARTH_RADIUS_KM = 6371.0088  # the mean radius of WGS 84
KM_PER_NM = 1.852

Position = tuple[float, float]


def _east_north_up(start: Position, end: Position) -> tuple[float, float, float]:
    """The unit vector from the Earth's centre to `end`, in the local axes of `start`."""
    from_lat, to_lat, turn = math.radians(start[0]), math.radians(end[0]), math.radians(end[1] - start[1])
    return (
        math.cos(to_lat) * math.sin(turn),
        math.cos(from_lat) * math.sin(to_lat) - math.sin(from_lat) * math.cos(to_lat) * math.cos(turn),
        math.sin(from_lat) * math.sin(to_lat) + math.cos(from_lat) * math.cos(to_lat) * math.cos(turn),
    )


def distance_km(start: Position, end: Position) -> float:
    east, north, up = _east_north_up(start, end)
    return EARTH_RADIUS_KM * math.atan2(math.hypot(east, north), up)


def bearing(start: Position, end: Position) -> float:
    """The initial course from `start` to `end`: degrees clockwise from true north, from 0 up to 360."""
    east, north, _ = _east_north_up(start, end)
    return (math.degrees(math.atan2(east, north)) + 360) % 360


def destination(start: Position, course: float, km: float) -> Position:
    """Where one arrives after `km` along the great circle that leaves `start` on `course` degrees true."""
    lat, heading, arc = math.radians(start[0]), math.radians(course), km / EARTH_RADIUS_KM
    north, east, up = math.sin(arc) * math.cos(heading), math.sin(arc) * math.sin(heading), math.cos(arc)
    polar = up * math.sin(lat) + north * math.cos(lat)
    outward = up * math.cos(lat) - north * math.sin(lat)
    lon = start[1] + math.degrees(math.atan2(east, outward))
    return math.degrees(math.atan2(polar, math.hypot(east, outward))), (lon + 180) % 360 - 180
