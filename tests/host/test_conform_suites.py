"""The real suites: they are in order, our firmware passes them, and they have teeth."""

import random
from pathlib import Path

import pytest

from tocsin._check.rules import RULES
from tocsin._conform import page, suites
from tocsin._conform.mutation import TARGET, Campaign, explanations, mutable
from tocsin._conform.reports import explanation

SUITES = suites.load()
SAMPLE = 25


@pytest.mark.parametrize("suite", SUITES, ids=lambda suite: suite.name)
def test_every_clause_has_a_case_or_a_reason(suite):
    assert list(suite.faults()) == []


def test_the_page_is_up_to_date():
    written = (Path(__file__).parents[2] / page.PATH).read_text("utf-8")
    assert written == page.text(SUITES), "run python -m tocsin._conform.page"


def test_passive_rules_cite_listed_clauses():
    for suite in SUITES:
        cited = {n for name, rule in RULES.items() if name.startswith(f"{suite.name}/") for n in rule.clauses.split()}
        assert cited <= suite.clauses.keys()


def test_our_firmware_passes_takes_every_transition_and_fails_when_mutated():
    """One test, so that parallel workers do not each run all the cases."""
    campaign = Campaign(suites.choose(SUITES), mutable())
    assert ["\n".join([each.id, *explanation(each)]) for each in campaign.results if each.bad] == []
    assert [name for name, taken in campaign.transitions().items() if not taken] == []
    explained = explanations(SUITES)
    assert explained.keys() <= {mutant.name for mutant in campaign.mutants}
    assert len(explained) <= (1 - TARGET) * len(campaign.mutants)
    sample = random.Random(1).sample([each for each in campaign.mutants if each.name not in explained], SAMPLE)
    assert [mutant.name for mutant in sample if not campaign.catch(mutant)] == []
