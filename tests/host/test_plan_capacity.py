import math
from dataclasses import replace

import pytest

from tocsin import InputError, plan
from tocsin._files import bundled
from tocsin.plan._link import rate_and_delay
from tocsin.plan._traffic import erlang_b, erlang_c, group_queue

EXAMPLES = bundled("examples") / "plan"


@pytest.mark.parametrize(
    ("name", "services", "total"),
    [
        ("london", [17.1, 1.4, 4.2], 22.7),
        ("new-york", [51.8, 4.2, 20.0], 76.0),
        ("new-york-wideband", [18.3, 19.5], 37.9),
    ],
)
def test_m2033_attachment_f(name, services, total):
    answer = plan.spectrum(plan.read_study(EXAMPLES / f"{name}.toml"))
    assert [round(service.total_mhz, 1) for service in answer.services] == services
    assert round(answer.total_mhz, 1) == total


def test_new_york_with_the_cell_radius_that_m2033_states():
    study = plan.read_study(EXAMPLES / "new-york.toml")
    as_stated = replace(study, demands=[replace(demand, cell_radius_km=None) for demand in study.demands])
    assert round(plan.spectrum(as_stated).total_mhz, 1) == 68.8


def test_m2033_attachment_e_london_voice():
    study = plan.read_study(EXAMPLES / "london.toml")
    voice = plan.spectrum(study).services[0]
    assert study.capacity == pytest.approx(56)
    assert [round(mhz, 3) for mhz in (voice.uplink_mhz, voice.downlink_mhz, voice.total_mhz)] == [2.445, 14.633, 17.078]


def test_blocking_alpha_and_beta():
    # Tables of Erlang B give 18 channels for 10 erlangs at 1 %.
    study = plan.Study(2.6, 1, 100, [plan.Demand("voice", 100, 0.1, 0, 10_000, alpha=0.5)], group_size=1, blocking=0.01)
    assert plan.spectrum(replace(study, beta=3)).total_mhz == pytest.approx(18 * 10 / 100 * 0.5 * 3)


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("{ police = 1.0", "{ polise = 1.0", r"line 28: .* no 'polise'; did you mean 'police'"),
        ("cell_radius", "cell_radios", r"line 5: .*did you mean 'cell_radius'"),
        ("erlangs = 0.0057", "calls = 5", r"line 34: downlink needs either"),
        ("format = 1", "format = 2", r"line 2: .* format 1, not 2"),
        ("reserved = 22", "reserved = 120", r"line 12: the reserved channels fill"),
    ],
)
def test_a_bad_study_is_refused_with_its_line(tmp_path, old, new, complaint):
    (tmp_path / "study.toml").write_text((EXAMPLES / "london.toml").read_text().replace(old, new))
    with pytest.raises(InputError, match=complaint):
        plan.read_study(tmp_path / "study.toml")


@pytest.mark.parametrize(("erlangs", "count"), [(0.5, 1), (3.9, 6), (15, 19), (100, 117)])
def test_the_recurrences_match_erlangs_own_formulas(erlangs, count):
    terms = [erlangs**n / math.factorial(n) for n in range(count + 1)]
    waiting = terms[-1] * count / (count - erlangs)
    assert erlang_b(erlangs, count) == pytest.approx(terms[-1] / sum(terms))
    assert erlang_c(erlangs, count) == pytest.approx(waiting / (sum(terms[:-1]) + waiting))
    assert group_queue(erlangs, count, 8, 50_000)[0] == pytest.approx(erlang_c(erlangs, count), rel=0.1)


def test_channels_are_the_fewest_that_meet_the_grade():
    need = plan.channels(1000, calls_per_hour=4, talk_s=8, hang_s=1, grade=0.01, wait_s=2)
    grades = {grade.traffic_channels: grade for grade in need.grades}
    assert (need.erlangs, need.erlang_b_channels) == (10, 18)
    assert grades[need.erlang_c_channels].late <= 0.01 < grades[need.erlang_c_channels - 1].late
    assert need.channels == need.erlang_c_channels + 1


@pytest.mark.parametrize(
    ("modulation", "dish", "satellite_dbw", "watts"),
    [
        ("fdm", 2.5, 14, 45),
        ("pcm", 2.5, 11, 22),
        ("delta", 2.5, 5, 5.6),
        ("fm", 2.5, 1, 2.2),
        ("fdm", 5, 8, 11),
        ("pcm", 5, 5, 5.6),
        ("delta", 5, -1, 1.4),
        ("fm", 5, -5, 0.6),
    ],
)
def test_s1001_table_1(modulation, dish, satellite_dbw, watts):
    station = plan.earth_station(modulation, dish_m=dish)
    assert round(station.carrier_w, 0 if watts > 10 else 1) == watts
    assert round(station.satellite_eirp_dbw, 1) == satellite_dbw
    assert round(station.g_over_t_db, 1) == {2.5: 17.5, 5: 23.5}[dish]


def test_the_dish_for_an_amplifier():
    assert plan.earth_station("pcm", amplifier_w=5.6).dish_m == pytest.approx(5, abs=0.01)
    assert plan.earth_station("pcm", amplifier_w=44.8, carriers=4, back_off_db=3).dish_m == pytest.approx(5, abs=0.01)


@pytest.mark.parametrize(
    ("km", "needs", "types"),
    [
        (200, {"channels": 2}, "AD"),
        (3, {"channels": 4}, "BCDE"),
        (60, {"channels": 24}, "CD"),
        (60, {"channels": 24, "obstructed": True}, "D"),
        (20, {"bit_rate": 52e6}, "E"),
        (900, {}, ""),
    ],
)
def test_f1105_equipment_that_fits(km, needs, types):
    assert "".join(link.equipment.type for link in plan.relief_links(km, **needs) if link.fits) == types


def test_rates_and_delays_for_a_scenario():
    assert rate_and_delay("s1001-pcm") == (64_000, 271)
    assert rate_and_delay("F1105-C", 60) == (2_048_000, 1)
