import csv
from dataclasses import astuple

import pytest

from tocsin import InputError, plan

# M.1467's sample was very probably computed here, and not at the site in its heading: see docs/planning-checks.md.
FITTED_SITE = (-54.62, -68.19)
MISPRINT = None
TABLE_3 = [  # atmospheric, galactic, man-made, overall, Dl, Du
    (59.3, 44.2, 43.9, 59.6, 7.2, 9.2),
    (54.0, 44.2, 43.9, 54.5, MISPRINT, MISPRINT),
    (28.2, 44.2, 43.9, 45.9, 4.3, 9.0),
    (31.0, 44.2, 43.9, 46.0, 4.2, 8.9),
    (53.5, 44.2, 43.9, 53.9, 10.4, 12.2),
    (54.3, 44.2, 43.9, 55.2, 7.2, 9.2),
]
TABLE_5 = [  # the median for winter, spring, summer and autumn, then the noise factor for each
    (59.6, 55.9, 52.0, 52.2, MISPRINT, 65.2, 60.2, 60.9),
    (54.5, 43.7, 45.9, 46.0, 66.8, 56.2, 55.6, 59.5),
    (45.9, 45.9, 45.8, 45.9, 55.4, 55.4, 55.3, 55.4),
    (46.0, 41.9, 37.7, 45.8, 55.4, 54.8, 52.5, 55.7),
    (53.9, 43.2, 43.6, 43.9, 66.5, 59.7, 59.5, 58.2),
    (55.2, 55.0, 54.4, 55.8, 64.9, 63.2, 61.4, 64.3),
]


@pytest.fixture(scope="module")
def sample():
    return plan.noise(FITTED_SITE, 2182e3, environment="quiet rural", as_noisedat=True)


def worst_error(ours, printed):
    return max(abs(mine - theirs) for mine, theirs in zip(ours, printed, strict=True) if theirs is not MISPRINT)


def test_every_hourly_case_of_the_itu_program(data):
    rows = list(csv.DictReader((data / "propagation" / "p372_reference.csv").read_text().splitlines()))
    assert len(rows) == 96
    for row in rows:
        site, when = (float(row["lat"]), float(row["lon"])), (int(row["month"]), int(row["utc_hour"]))
        (hour,) = plan.hourly_noise(site, float(row["f_MHz"]) * 1e6, *when, environment=row["manmade"]).periods
        ours = [
            each for level in (hour.atmospheric, hour.man_made, hour.galactic, hour.total) for each in astuple(level)
        ]
        assert worst_error(ours, map(float, list(row.values())[6:])) < 0.01, row


@pytest.mark.parametrize("block", range(6))
def test_m1467_table_3(sample, block):
    period = sample.periods[block]
    medians = [level.median_db for level in (period.atmospheric, period.galactic, period.man_made, period.total)]
    assert worst_error([*medians, period.total.lower_decile_db, period.total.upper_decile_db], TABLE_3[block]) < 0.15


@pytest.mark.parametrize("block", range(6))
def test_m1467_table_5(sample, block):
    periods = sample.periods[block::6]
    ours = [period.total.median_db for period in periods] + [period.noise_factor_90_db for period in periods]
    assert worst_error(ours, TABLE_5[block]) < 0.15


def test_the_sample_calls_for_72_db_for_sea_area_a2(sample):
    assert round(sample.noise_factor_95_db) == 72


def test_the_current_method_never_falls_below_one_of_its_parts():
    for period in plan.noise(FITTED_SITE, environment="quiet-rural").periods:
        assert period.total.median_db > period.galactic.median_db


def test_winter_is_january_in_the_north_and_july_in_the_south():
    for site, month in (((50, 0), 1), ((-50, 0), 7)):
        (block,) = plan.noise(site, seasons=["Winter"], blocks=["08-12"]).periods
        (hour,) = plan.hourly_noise(site, 2182e3, month, 8).periods
        assert hour.season == "winter"
        assert hour.total.median_db == pytest.approx(block.total.median_db)


def test_topside_noise_is_table_2_at_3_mhz():
    for environment in ("ship", -142):
        assert plan.noise((0, 0), 3e6, environment=environment).periods[0].man_made.median_db == pytest.approx(62)


def test_a_position_off_the_earth_is_refused():
    with pytest.raises(InputError, match="latitude must be from -90 to 90"):
        plan.noise((91, 0))
