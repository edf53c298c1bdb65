"""The box that an area call is addressed to: (north, west, height, width) in whole degrees."""

from tocsin_firmware.dsc.fields import DEGREE, MINUTE

_LONGEST_SIDE = 99


def contains(area: "tuple[int, int, int, int]", position: "tuple[int, int]") -> bool:
    """The box runs south and east from its corner, if need be across the date line."""
    north, west, height, width = area
    south_of_corner = north * DEGREE - position[0]
    east_of_corner = (position[1] - west * DEGREE) % (360 * DEGREE)
    return 0 <= south_of_corner <= height * DEGREE and east_of_corner <= width * DEGREE


def cosine(lat: int) -> int:
    """The cosine of a latitude in thousandths, by Bhaskara's rule, which is good to 2 of them."""
    square = (abs(lat) // (DEGREE // 5)) ** 2  # in fifths of a degree, to stay within a small integer
    return 1000 * (810_000 - 4 * square) // (810_000 + square)


def around(position: "tuple[int, int]", miles: int = 500) -> "tuple[int, int, int, int]":
    """The smallest box that holds a circle, or as much of it as sides of 99 degrees can."""
    lat, lon = position
    reach = min(miles * MINUTE, (_LONGEST_SIDE - 1) * DEGREE // 2)
    north = min(-((-lat - reach) // DEGREE), 90)
    south = max((lat - reach) // DEGREE, -90)
    # The circle reaches asin(sin(radius) / cos(lat)) east and west. The sine of x is the cosine of 90° - x.
    half_width = (_LONGEST_SIDE - 1) * DEGREE // 2
    if miles < 60:  # too small for sines in thousandths, and flat enough to do without
        half_width = min(half_width, reach * 1000 // max(cosine(abs(lat) + reach), 1))
    else:
        wanted = 1000 * cosine(90 * DEGREE - reach)
        for trial in range(reach, half_width, 6 * MINUTE):
            if cosine(90 * DEGREE - trial) * cosine(lat) >= wanted:
                half_width = trial
                break
    west = (lon - half_width) // DEGREE
    east = -((-lon - half_width) // DEGREE)
    return north, (west + 180) % 360 - 180, max(north - south, 1), min(max(east - west, 1), _LONGEST_SIDE)
