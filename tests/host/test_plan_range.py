import csv
import itertools

import pytest

from outside import missing
from tocsin import InputError, plan
from tocsin._geo import distance_km
from tocsin.plan import _groundwave, _reach


@pytest.fixture
def model():
    return _groundwave.lfmf() or missing("a proplib-lfmf binary for this machine")


@pytest.fixture
def no_model(monkeypatch):
    monkeypatch.setattr(_groundwave, "lfmf", lambda: None)


def test_just_over_200_nautical_miles_at_65_db():
    assert plan.service_range("a2", noise_factor=65).range_nm == pytest.approx(214, abs=0.6)


def test_dsc_reaches_farther_than_speech():
    assert plan.service_range("dsc", noise_factor=65).range_nm > plan.service_range("a2", noise_factor=65).range_nm


def test_five_kilowatts_of_navtex_are_worth_7_db():
    strong = plan.service_range("navtex", noise_factor=97, power_w=5000)
    assert strong.range_nm == pytest.approx(plan.service_range("navtex", noise_factor=90).range_nm, abs=0.3)


def test_a_kilowatt_ashore_by_equations_2_to_4():
    shore = plan.shore_power(65, 75, peak_to_mean_db=3, antenna_loss_db=3)
    assert shore.transmitter_w == pytest.approx(1000)
    assert shore.antenna_efficiency == pytest.approx(0.5, abs=0.002)
    assert plan.shore_power(65, 75, ship_emrp_w=30).transmitter_w == pytest.approx(2000)


def test_a_site_is_rated_by_its_worst_season():
    answer = plan.service_range(site=(1.3, 103.8))
    assert answer.noise_factor_db == plan.noise((1.3, 103.8)).noise_factor_95_db
    assert answer.range_nm == min(answer.seasons_nm.values()) < max(answer.seasons_nm.values())
    assert plan.service_range(site=(1.3, 103.8), availability=90).range_nm > answer.range_nm


def test_the_sea_table_follows_the_reference_values(data):
    for row in csv.DictReader((data / "propagation" / "sea_1kW.csv").read_text().splitlines()):
        km = float(row.pop("d_km"))
        for column, field in row.items():
            assert _groundwave.sea_table(float(column[2:-3]) * 1e3).field(km, 1000) == pytest.approx(
                float(field), abs=0.2
            )


def test_the_sea_table_is_what_the_model_gives(model, tmp_path):
    _groundwave.write_sea_table(tmp_path / "table.csv")
    fresh = [line.split(",")[1:] for line in (tmp_path / "table.csv").read_text().splitlines()[2:]]
    for row, stored in zip(fresh, _groundwave._table_rows(), strict=True):
        assert list(map(float, row)) == pytest.approx(stored, abs=0.011)


def test_without_the_model_the_table_serves_and_says_so(no_model, cli):
    outcome = cli("plan", "range", "--service", "a2", "--noise-factor", "65", "--json")
    assert outcome.records[0]["model"] == "sea-table"
    assert outcome.records[0]["range_nm"] == pytest.approx(214, abs=0.6)
    assert "sea-path table" in outcome.err
    assert cli("plan", "site", "--noise-factor", "65", "--power", "100W", "--json").records[0]["ground"] == "sea"
    assert "only 'sea' works" in cli("plan", "range", "--noise-factor", "65", "--ground", "dry").err


def test_the_simulator_has_the_planned_ranges():
    assert _reach.a2_range_km() == pytest.approx(plan.service_range("a2", noise_factor=65).range_km, abs=1)
    assert _reach.navtex_range_km() == pytest.approx(plan.service_range("navtex").range_km, abs=2)


def test_section_3_4_from_figure_7s_reference_power():
    answer = plan.watch_protection(65, reference_power_w=0.1e-3, isolation_db=60, efficiency=0.75)
    assert (round(answer.permitted_emrp_w), round(answer.permitted_transmitter_w)) == (100, 133)
    assert answer.sideband_noise_w == pytest.approx(10e-6)


@pytest.mark.parametrize(("ground", "milliwatts", "metres"), [("wet", 0.063, 606), ("land", 0.263, 465)])
def test_wet_ground_and_land_lie_either_side_of_figure_7(model, ground, milliwatts, metres):
    spaced = plan.watch_protection(65, separation_m=2500, ground=ground)
    co_sited = plan.watch_protection(65, power_w=200, efficiency=1, isolation_db=80, ground=ground)
    assert 1000 * spaced.reference_power_w == pytest.approx(milliwatts, rel=0.01)
    assert co_sited.least_separation_m == pytest.approx(metres, rel=0.01)


def test_the_450_metres_of_section_3_6(model):
    answer = plan.watch_protection(65, power_w=200, efficiency=1, isolation_db=80, ground="land")
    assert answer.least_separation_m == pytest.approx(450, rel=0.04)


def test_the_least_separation_just_protects():
    least = plan.watch_protection(65, power_w=500, ground="sea").least_separation_m
    verdicts = [plan.watch_protection(65, power_w=500, separation_m=least + m, ground="sea").protected for m in (-5, 5)]
    assert verdicts == [False, True]


@pytest.mark.parametrize(("offset", "isolation"), [(100, 0), (220, 6), (399, 30), (400, 60), (2500, 80)])
def test_selectivity_is_what_table_6_guarantees(offset, isolation):
    assert plan.watch_protection(65, reference_power_w=1e-4, offset_hz=offset).isolation_db == isolation


def test_300_millivolts_at_a_kilometre_are_a_kilowatt():
    answer = plan.service_range("navtex", noise_factor=90, power_w=1000, efficiency=1)
    full, weak = plan.prove(answer, [plan.Measurement(1, 109.55), plan.Measurement(1, 102.55)])
    assert full.cmf_v == pytest.approx(300, abs=0.5)
    assert (full.enough, weak.enough) == (True, False)
    assert weak.range_nm == pytest.approx(plan.service_range("navtex", noise_factor=97, efficiency=1).range_nm, abs=0.5)


@pytest.mark.parametrize(
    "text",
    [
        "distance (km),field (mV/m)\n1.5,100\n",
        "Survey\r\n\r\nField strength [dBµV/m];Distance_m;Note\r\n100,0;1500;calm\r\n;;\r\n",
        "range\tfield\n1500 m\t0.1 V/m\n",
        "lat,lon,field_uV_m\n0.01349,0,100000\n",
    ],
)
def test_a_survey_is_read_as_spreadsheets_save_it(tmp_path, text):
    (tmp_path / "survey.csv").write_bytes(text.encode("utf-16"))
    (point,) = plan.read_measurements(tmp_path / "survey.csv", (0, 0))
    assert (point.distance_km, point.field_dbuv_m) == pytest.approx((1.5, 100), abs=0.001)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("distance_km,field\n1,100\n", "line 2: '100' is ambiguous without a unit"),
        ("distance_km,field_mv_m\n\n1,5,100\n", "line 3: it has more cells"),
        ("distance_km,field_mv_m\n0.1,100\n", "line 2: distance must be from 0.3"),
        ("lat,lon,field_mv_m\n1,1,100\n", "the site of the transmitter is needed"),
        ("distance_km,field_mv_m\n", "no measurements"),
        ("1,100\n", "no row of headings"),
    ],
)
def test_a_bad_survey_is_refused_with_its_line(tmp_path, text, complaint):
    (tmp_path / "survey.csv").write_text(text)
    with pytest.raises(InputError, match=complaint):
        plan.read_measurements(tmp_path / "survey.csv")


@pytest.mark.parametrize(("site", "parts"), [((50.45, -3.52), 1), ((-17, 179), 2), ((88, 20), 2), ((-89, -170), 2)])
def test_coverage_is_the_circle_even_at_the_edges_of_the_map(site, parts):
    answer = plan.service_range(site=site, noise_factor=65)
    point, area = (feature["geometry"] for feature in plan.coverage(answer)["features"])
    polygons = [area["coordinates"]] if area["type"] == "Polygon" else area["coordinates"]
    assert tuple(point["coordinates"]) == site[::-1]
    assert len(polygons) == parts
    for (ring,) in polygons:
        assert ring[0] == ring[-1]
        assert sum(x0 * y1 - x1 * y0 for (x0, y0), (x1, y1) in itertools.pairwise(ring)) > 0
        for lon, lat in ring:
            assert abs(lon) <= 180
            assert abs(lat) == 90 or distance_km(site, (lat, lon)) == pytest.approx(answer.range_km, abs=0.5)
