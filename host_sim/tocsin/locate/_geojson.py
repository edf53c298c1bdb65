"""Positions and search areas as GeoJSON (RFC 7946)."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from tocsin.locate._doppler import Ellipse, ellipse_axes
from tocsin.locate._earth import Floats, LocalMap, coordinates, vertical

Feature = dict[str, Any]

_TURN = np.linspace(0, 2 * np.pi, 48, endpoint=False)
_CIRCLE = np.column_stack([np.cos(_TURN), np.sin(_TURN)])
_LARGEST_KM = 3000.0  # the footprint: a larger ellipse says no more than that


def outline(lat: float, lon: float, ellipse: Ellipse) -> Floats:
    """Places round an ellipse, anticlockwise."""
    shown = Ellipse(min(ellipse.semi_major_km, _LARGEST_KM), min(ellipse.semi_minor_km, _LARGEST_KM), ellipse.bearing)
    return LocalMap(vertical(lat, lon)).place(_CIRCLE @ ellipse_axes(shown))


def features(lat: float, lon: float, area: Ellipse | None, properties: Mapping[str, object]) -> list[Feature]:
    """A point, and the area round it if there is one."""
    shapes: list[Feature] = [{"type": "Point", "coordinates": [round(lon, 5), round(lat, 5)]}]
    if area and area.semi_minor_km > 0:
        parts = [[np.round([*ring, ring[0]], 5).tolist()] for ring in _rings(outline(lat, lon, area))]
        whole = len(parts) == 1
        shapes.append({"type": "Polygon" if whole else "MultiPolygon", "coordinates": parts[0] if whole else parts})
    return [{"type": "Feature", "geometry": shape, "properties": properties} for shape in shapes]


def collection(found: Iterable[Feature]) -> str:
    return json.dumps({"type": "FeatureCollection", "features": list(found)}, allow_nan=False) + "\n"


def _rings(places: Floats) -> list[list[tuple[float, float]]]:
    """Cut at the date line, as §3.1.9 asks. A ring round a pole is closed over the pole."""
    lats, lons = coordinates(np.vstack([places, places[:1]]))
    lons = np.unwrap(lons, period=360)
    ring = list(zip(lons.tolist(), lats.tolist(), strict=True))
    if abs(lons[-1] - lons[0]) > 180:
        pole = float(np.copysign(90, lats[0]))
        ring += [(ring[-1][0], pole), (ring[0][0], pole)]
    elif np.abs(lons).max() <= 180:
        return [ring[:-1]]
    else:
        ring.pop()
    shifted = ([(lon + turn, lat) for lon, lat in ring] for turn in (-360, 0, 360))
    return [part for each in shifted if len(part := _clip(_clip(each, 1), -1)) > 2]


def _clip(ring: list[tuple[float, float]], side: int) -> list[tuple[float, float]]:
    """What lies within 180 degrees east (side 1) or west (-1)."""
    kept = []
    for (lon, lat), (next_lon, next_lat) in zip(ring, ring[1:] + ring[:1], strict=True):
        if side * lon <= 180:
            kept.append((lon, lat))
        if (side * lon - 180) * (side * next_lon - 180) < 0:
            kept.append((180.0 * side, lat + (next_lat - lat) * (180 * side - lon) / (next_lon - lon)))
    return kept
