from dataclasses import replace

import pytest

from sample_suite import SUITE
from tocsin._conform import devices, suites
from tocsin._conform.mutants import mutants_of
from tocsin._conform.mutation import Campaign, judge, mutable
from tocsin_protocol.spec import Chart, Timer, Timers


def test_every_kind_of_fault_is_planted():
    row = {"trigger": "push", "source": "shut", "dest": "open", "conditions": "paid", "unless": ["locked"]}
    names = [each.name for each in mutants_of(Chart("gate", "A gate.", ["shut", "open"], [row], "shut"))]
    faults = ["dropped", "misdirected to shut", "paid negated", "locked negated"]
    assert names == [f"gate shut push[paid,!locked] -> open: {fault}" for fault in faults]
    timers = mutants_of(Timers("times", "Times.", [Timer("wait", 100, "", "A wait.")]))
    assert [each.spec.timers[0].milliseconds for each in timers] == [50, 200]


@pytest.fixture(scope="module")
def campaign():
    return Campaign([(SUITE, case) for case in SUITE.cases], mutable(["gmdss_casualty", "gmdss_timers"]))


@pytest.mark.parametrize(
    ("mutant", "catcher"),
    [
        ("gmdss_casualty waiting timeout -> alerting: dropped", "sample/repeats"),
        ("gmdss_timers repeat_least: doubled", "sample/repeats"),
        ("on_record negated", "sample/stops"),
        ("gmdss_timers coast_wait: halved", None),
    ],
)
def test_a_mutant_is_caught_by_the_case_for_it(campaign, mutant, catcher):
    result = campaign.catch(next(each for each in campaign.mutants if each.name.endswith(mutant)))
    assert (result and result.id) == catcher


def test_cases_that_need_a_missing_extra_are_left_out(monkeypatch):
    chosen = [each for each in suites.choose(suites.load(["apco16"])) if each[1].name.startswith("encrypted_group")]
    assert Campaign(chosen, {}).results
    monkeypatch.setattr(devices, "find_spec", lambda _: None)
    assert Campaign(chosen, {}).results == []


def test_untaken_transitions_and_unexplained_survivors_are_reported(campaign, capsys):
    survivors = [each for each in campaign.mutants if "coast_wait" in each.name]
    assert not judge(campaign, survivors, {"gmdss_timers coast_wait: halved": "No other ship."})
    out = capsys.readouterr().out
    assert "never taken: gmdss_casualty acknowledged finish -> safe" in out
    assert "never taken: gmdss_casualty waiting timeout" not in out
    assert "2 survive, 1 of them unexplained" in out


def test_a_copy_with_no_fault_is_not_caught(campaign):
    sound = mutable(["gmdss_casualty"])["gmdss_casualty"]
    assert campaign.catch(replace(campaign.mutants[0], spec=sound)) is None
