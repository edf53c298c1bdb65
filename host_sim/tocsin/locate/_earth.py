"""The WGS 84 Earth, for arrays of points. Lengths are kilometres and angles degrees.

Positions are worked on as vectors, so the date line and the poles are not special cases.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

EQUATORIAL_RADIUS_KM = 6378.137
MEAN_RADIUS_KM = 6371.0088
_FLATTENING = 1 / 298.257223563
_ECCENTRICITY_SQUARED = _FLATTENING * (2 - _FLATTENING)


def length(vectors: Floats) -> Floats:
    return np.asarray(np.sqrt(dot(vectors, vectors)))


def dot(first: Floats, second: Floats) -> Floats:
    return np.asarray(np.einsum("...i,...i->...", first, second))


def unit(vectors: Floats) -> Floats:
    return vectors / length(vectors)[..., None]


def vertical(lat: ArrayLike, lon: ArrayLike) -> Floats:
    """The unit vector that points straight up at a place. It stands for the place throughout this package."""
    north, east = np.radians(lat), np.radians(lon)
    return np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], axis=-1)


def coordinates(up: Floats) -> tuple[Floats, Floats]:
    """Latitude and longitude: the reverse of `vertical`."""
    x, y, z = up[..., 0], up[..., 1], up[..., 2]
    return np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x))


def surface(up: Floats, height_km: float = 0.0) -> Floats:
    """Earth-fixed coordinates of a place."""
    curvature_radius = EQUATORIAL_RADIUS_KM / np.sqrt(1 - _ECCENTRICITY_SQUARED * up[..., 2:] ** 2)
    return np.asarray(up * (curvature_radius * np.array([1, 1, 1 - _ECCENTRICITY_SQUARED]) + height_km))


def elevation(up: Floats, satellite: Floats) -> Floats:
    """How far above the horizon of a place an Earth-fixed point stands."""
    return np.degrees(np.arcsin(np.clip(dot(unit(satellite - surface(up)), up), -1, 1)))


def angle(first: Floats, second: Floats) -> Floats:
    """The angle between unit vectors, in radians."""
    return np.asarray(2 * np.arctan2(length(first - second), length(first + second)))


def distance(first: Floats, second: Floats) -> Floats:
    return MEAN_RADIUS_KM * angle(first, second)


class LocalMap:
    """A flat map in kilometres east and north of a centre, true in distance and bearing from it."""

    def __init__(self, centre: Floats) -> None:
        """With an array of centres it is as many maps, and broadcasts against the points that it is given."""
        self.centre = centre
        x, y, z = centre[..., 0], centre[..., 1], centre[..., 2]
        lon = np.arctan2(y, x)
        sin, cos = np.sin(lon), np.cos(lon)
        self.axes: Floats = np.stack([-sin, cos, 0 * z, -z * cos, -z * sin, np.hypot(x, y)], axis=-1).reshape(
            *z.shape, 2, 3
        )

    def project(self, up: Floats) -> Floats:
        stretch = MEAN_RADIUS_KM / np.sinc(angle(up, self.centre) / np.pi)
        return np.asarray(np.einsum("...j,...ij->...i", up, self.axes) * stretch[..., None])

    def place(self, east_north: Floats) -> Floats:
        arc = length(east_north)[..., None] / MEAN_RADIUS_KM
        along = np.einsum("...i,...ij->...j", east_north, self.axes) / MEAN_RADIUS_KM
        return np.asarray(np.cos(arc) * self.centre + np.sinc(arc / np.pi) * along)
