"""A service's coverage as GeoJSON (RFC 7946)."""

import itertools
import math
from typing import Any

from tocsin._errors import InputError
from tocsin._geo import KM_PER_NM, Position, destination
from tocsin.plan._range import ServiceRange

_Ring = list[tuple[float, float]]  # longitude first


def coverage(answer: ServiceRange) -> dict[str, Any]:
    """The site, the circle of its range, and one for each season. The circles know nothing of land in the way."""
    if answer.site is None:
        raise InputError("coverage needs the site of the station")
    about = {"service": answer.service, "frequency_hz": answer.frequency_hz, "ground": answer.ground}
    features = [_feature({"type": "Point", "coordinates": answer.site[::-1]}, about | {"name": "site"})]
    for name, nm in ({"range": answer.range_nm} | answer.seasons_nm).items():
        features.append(
            _feature(_circle(answer.site, nm * KM_PER_NM), about | {"name": name, "range_nm": round(nm, 1)})
        )
    return {"type": "FeatureCollection", "format": 1, "features": features}


def _feature(geometry: dict[str, Any], properties: dict[str, Any]) -> dict[str, Any]:
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _circle(centre: Position, km: float) -> dict[str, Any]:
    """Anticlockwise, and cut in two where it crosses the 180th meridian."""
    ring: _Ring = []
    previous = centre[1]
    for course in range(360, -1, -2):
        lat, lon = destination(centre, course, km)
        previous += (lon - previous + 180) % 360 - 180
        ring.append((previous, lat))
    if abs(ring[-1][0] - ring[0][0]) > 180:  # it went round a pole
        pole = math.copysign(90, centre[0])
        ring += [(ring[-1][0], pole), (ring[0][0], pole), ring[0]]
    parts = []
    for shift in (-720, -360, 0, 360, 720):
        part = _clip(_clip([(lon + shift, lat) for lon, lat in ring], 1), -1)
        if len({round(lon, 5) for lon, _ in part}) > 1:
            parts.append([[[round(lon, 5), round(lat, 5)] for lon, lat in part]])
    if len(parts) == 1:
        return {"type": "Polygon", "coordinates": parts[0]}
    return {"type": "MultiPolygon", "coordinates": parts}


def _clip(ring: _Ring, side: int) -> _Ring:
    """The closed ring, without what lies beyond longitude 180 east (side 1) or west (side -1)."""
    kept = []
    for (lon, lat), (next_lon, next_lat) in itertools.pairwise(ring):
        if side * lon <= 180:
            kept.append((lon, lat))
        if (side * lon <= 180) != (side * next_lon <= 180):
            kept.append((side * 180.0, lat + (next_lat - lat) * (side * 180 - lon) / (next_lon - lon)))
    return kept + kept[:1]
