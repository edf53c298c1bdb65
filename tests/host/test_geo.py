import pytest
from hypothesis import given
from hypothesis import strategies as st

from tocsin._geo import bearing, destination, distance_km


def test_distances_that_geometry_fixes():
    assert distance_km((0, 0), (90, 0)) == pytest.approx(10_007.56, abs=0.01)
    assert distance_km((0, 0), (45, 45)) == pytest.approx(10_007.56 * 60 / 90, abs=0.01)
    assert distance_km((10, 20), (-10, -160)) == pytest.approx(20_015.11, abs=0.01)
    assert distance_km((0, 179.5), (0, -179.5)) == pytest.approx(111.195, abs=0.001)
    assert distance_km((50.45, -3.52), (50.45, -3.52)) == 0


@pytest.mark.parametrize(("end", "course"), [((1, 0), 0), ((0, 1), 90), ((-1, 0), 180), ((0, -1), 270), ((45, 90), 45)])
def test_bearings(end, course):
    assert bearing((0, 0), end) == pytest.approx(course)


def test_a_destination_wraps_at_the_date_line():
    assert destination((0, 179.5), 90, 111.195) == pytest.approx((0, -179.5), abs=1e-5)


@given(st.floats(-89, 89), st.floats(-180, 180), st.floats(1, 359), st.floats(0.01, 19_000))
def test_a_destination_lies_at_its_distance_and_bearing(lat, lon, course, km):
    end = destination((lat, lon), course, km)
    assert distance_km((lat, lon), end) == pytest.approx(km, abs=1e-6)
    assert bearing((lat, lon), end) == pytest.approx(course, abs=1e-4)
