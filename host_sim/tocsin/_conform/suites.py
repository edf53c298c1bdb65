"""Finds the suites, and picks cases from them."""

import importlib
import pkgutil
from collections.abc import Sequence
from fnmatch import fnmatchcase
from pathlib import Path

from tocsin._conform.model import Case, Suite
from tocsin._errors import InputError, suggest

Chosen = list[tuple[Suite, Case]]


def names() -> list[str]:
    """Every subpackage is a suite."""
    return sorted(entry.name for entry in pkgutil.iter_modules([str(Path(__file__).parent)]) if entry.ispkg)


def load(wanted: Sequence[str] = ()) -> list[Suite]:
    """The suites of those names, or all."""
    for name in wanted:
        if name.lower() not in names():
            raise InputError(f"there is no suite '{name}'; {suggest(name, names())}")
    chosen = dict.fromkeys(name.lower() for name in wanted) or names()
    return [importlib.import_module(f"{__package__}.{name}").SUITE for name in chosen]


def named(pattern: str, case_id: str) -> bool:
    """A name matches with or without its suite, takes in its variants, and may hold * and ?."""
    forms = (case_id, case_id.partition("/")[2])
    return any(fnmatchcase(form, pattern) or fnmatchcase(form, pattern + "-*") for form in forms)


def choose(
    suites: Sequence[Suite], roles: Sequence[str] = (), clauses: Sequence[str] = (), patterns: Sequence[str] = ()
) -> Chosen:
    everything = [(suite, case) for suite in suites for case in suite.cases]
    where = " and ".join(suite.name for suite in suites)
    known_roles = {case.setup.role for _, case in everything}
    for role in roles:
        if role not in known_roles:
            raise InputError(f"no case of {where} tests the role '{role}'; {suggest(role, known_roles)}")
    for number in clauses:
        if not any(case.cites(number) for _, case in everything):
            raise InputError(_no_such_clause(number, suites, where))
    for pattern in patterns:
        if not any(named(pattern, suite.id_of(case)) for suite, case in everything):
            hint = suggest(pattern, (case.name for _, case in everything))
            raise InputError(f"no case of {where} is named '{pattern}'; {hint}")
    chosen = [
        (suite, case)
        for suite, case in everything
        if (not roles or case.setup.role in roles)
        and (not clauses or any(case.cites(number) for number in clauses))
        and (not patterns or any(named(pattern, suite.id_of(case)) for pattern in patterns))
    ]
    if everything and not chosen:
        raise InputError("no case fits all of --role, --clause and --case at once")
    return chosen


def _no_such_clause(number: str, suites: Sequence[Suite], where: str) -> str:
    for suite in suites:
        if number in suite.clauses:
            return f"clause {number} has no case: {suite.clauses[number].reason}"
    cited = {cited for suite in suites for case in suite.cases for cited in case.clauses}
    return f"no case of {where} cites clause '{number}'; {suggest(number, cited)}"
