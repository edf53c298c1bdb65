import json
import runpy
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import pytest
from skyfield.api import EarthSatellite, load, wgs84

from tocsin import InputError
from tocsin._geo import distance_km
from tocsin.locate import Curve, find_passes, nominal_constellation, read_satellites, resolve, solve
from tocsin.locate._orbits import find_satellite
from tocsin.locate._uplink import Emitter, measure, observe

ROOT = Path(__file__).parents[2]
START = datetime(2024, 7, 16, tzinfo=UTC).timestamp()
HERTZ = 406.037e6
TIMESCALE = load.timescale(builtin=True)


def moments(times):
    return TIMESCALE.from_datetimes([datetime.fromtimestamp(time, UTC) for time in times])


@pytest.fixture(scope="module")
def noaa(data):
    """NOAA 19, as Tocsin and as Skyfield read it."""
    path = data / "tle/sarsat_2024-07.tle"
    lines = [line for line in path.read_text().splitlines() if line[2:7] == "33591"]
    return find_satellite(read_satellites(path), "S12"), EarthSatellite(*lines, ts=TIMESCALE)


@pytest.mark.parametrize("place", [(40.7719, -111.9542), (-17.0, 179.99), (88.5, 20.0), (-64.0, -60.0)])
def test_the_geometry_agrees_with_skyfield(noaa, place):
    ours, theirs = noaa
    ground = wgs84.latlon(*place)
    passes = find_passes([ours], *place, START, START + 86400)
    overhead = min(passes, key=lambda each: abs(each.peak - 35))
    edges, _ = theirs.find_events(ground, *moments([overhead.rise - 300, overhead.set + 300]), 5)
    rise, _, setting = (edge.timestamp() for edge in edges.utc_datetime())
    assert (overhead.rise, overhead.set) == pytest.approx((rise, setting), abs=1)

    times = np.arange(rise, setting, 50)
    *_, ranges, _, _, rates = (theirs - ground).at(moments(times)).frame_latlon_and_rates(ground)
    hertz = HERTZ * (1 - rates.km_per_s / 299792.458)
    solution = solve(Curve(ours, times, hertz))
    assert distance_km((solution.a.lat, solution.a.lon), place) < 0.1
    assert solution.a.frequency_bias_hz == pytest.approx(12_000, abs=0.2)
    closest = np.interp(0, rates.km_per_s, times)
    assert solution.a.closest_approach == pytest.approx(closest, abs=0.5)
    craft, site = (body.at(moments([closest])) for body in (theirs, ground))
    assert solution.a.cross_track_angle == pytest.approx(craft.separation_from(site).degrees[0], abs=0.01)
    simulated = measure(ours, Emitter(*place, HERTZ), times, np.random.default_rng(1))
    assert np.abs(simulated.frequencies - hertz).max() < 30 and ranges.km.min() > 800


def test_accuracy_and_ellipses():
    trials = runpy.run_path(str(ROOT / "benchmarks/locate_passes.py"))["study"](120, seed=2)
    good = [trial for trial in trials if not trial.solution.poor]
    assert len(good) > 70
    assert np.mean([trial.error_km < 5 for trial in good]) >= 0.95
    assert np.mean([trial.ellipse_radii < 1 for trial in good]) >= 0.88
    assert 0.35 < np.mean([trial.ellipse_radii < 0.481 for trial in good]) < 0.65


@pytest.fixture(scope="module")
def curves():
    found = observe(nominal_constellation(), Emitter(47, -9, HERTZ), START, START + 30_000, np.random.default_rng(1))
    return [curve for curve in found if 12 <= len(curve.times) <= 15]


def part(curve, which):
    return Curve(curve.satellite, curve.times[which], curve.frequencies[which])


def test_short_and_one_sided_curves_are_poor(curves):
    middle = len(curves[0].times) // 2
    assert solve(curves[0]).flags == ()
    assert solve(part(curves[0], slice(middle - 2, middle + 2))).flags == ("short",)
    assert "one-sided" in solve(part(curves[0], slice(middle + 1, None))).flags


def test_a_second_pass_settles_the_ambiguity(curves):
    solutions = [solve(part(curve, [2, 6, 10])) for curve in curves[:2]]
    assert solutions[0].a.probability < 0.7
    assert resolve(solutions[:1]) is resolve(solutions[:1] * 2) is None
    fix = resolve(solutions)
    assert distance_km((fix.lat, fix.lon), (47, -9)) < 5


def test_a_blunder_is_left_out(curves):
    curve = curves[0]
    solution = solve(Curve(curve.satellite, curve.times, curve.frequencies + 300 * (np.arange(len(curve.times)) == 4)))
    assert solution.rejected == 1 and distance_km((solution.a.lat, solution.a.lon), (47, -9)) < 3


def test_old_or_damaged_elements_are_refused(noaa, data, tmp_path):
    with pytest.raises(InputError, match="days from the time"):
        find_passes([noaa[0]], 0, 0, START + 1e7, START + 1.01e7)
    (tmp_path / "a.tle").write_text((data / "tle/sarsat_2024-07.tle").read_text().replace("98.5672", "98.5673"))
    with pytest.raises(InputError, match="line 3: the checksum"):
        read_satellites(tmp_path / "a.tle")


def test_from_simulation_to_solutions_at_the_command_line(cli, tmp_path):
    where = "--position", "-17.0,179.999", "--start", "2025-06-01", "--duration", "5h"
    table = cli("locate", "simulate", *where).out
    (tmp_path / "m.csv").write_text(table)
    outputs = "--solutions", tmp_path / "s.csv", "--geojson", tmp_path / "m.json"
    *solutions, fix = cli("locate", "doppler", tmp_path / "m.csv", "--json", *outputs).records
    assert fix["kind"] == "fix" and distance_km((fix["lat"], fix["lon"]), (-17, 180)) < 2
    assert len(solutions) <= len(cli("locate", "passes", *where, "--json").records)
    assert cli("locate", "sites", tmp_path / "s.csv", "--json").records[0]["passes"] == len(solutions)
    assert json.loads((tmp_path / "m.json").read_text())["features"][-1]["geometry"]["type"] == "MultiPolygon"
    assert len(cli("locate", "simulate", *where, "--jammer", "-20.0,175.0").out) < len(table)
    assert len(cli("locate", "simulate", *where, "--interferer").out) > 3 * len(table)


def test_the_example_and_its_options(cli):
    example = ROOT / "examples/locate/measurements.csv"
    assert "Resolved: 47°18" in cli("locate", "doppler", example).out
    (steady,) = cli("locate", "doppler", example, "--json", "--satellite", "n3").records
    (unsteady,) = cli("locate", "doppler", example, "--json", "--satellite", "n3", "--interferer").records
    assert unsteady["a"]["ellipse"]["semi_major_km"] > steady["a"]["ellipse"]["semi_major_km"]
    assert "already an input" in cli("locate", "doppler", example, "--solutions", example).err


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("2025-06-01 12:00:00,406.04,NOAA 19", "no elements for 'NOAA 19'"),
        ("2025-06-01 12:00:00,406.04,N1", "at least 3 measurements"),
        ("2025-06-01 12:00:00,-3000,N1", "under the heading offset"),
        ("2025-06-01 25:00:00,406.04,N1", "row 2, time"),
    ],
)
def test_bad_measurements(cli, tmp_path, rows, cause):
    (tmp_path / "m.csv").write_text("time,frequency,satellite\n" + rows)
    outcome = cli("locate", "doppler", tmp_path / "m.csv")
    assert outcome.status == 2 and cause in outcome.err


def test_the_demo_runs_from_nothing(cli, tmp_path):
    steps = cli("locate", "demo", "--out", tmp_path / "new", "--json").records
    assert [step["error_km"] < 2 for step in steps if step["step"] == "site"] == [True] * 3
    assert [step for step in steps if step["step"] == "alert"][-1]["resolved"]
    assert (tmp_path / "new/demo.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "new/report.xlsx").exists() and "Site ID: 1" in (tmp_path / "new/notices.txt").read_text()
