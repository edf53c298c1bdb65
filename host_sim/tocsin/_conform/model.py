"""Suites, the clauses that they answer for, and their cases."""

import importlib
import inspect
import pkgutil
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tocsin._conform.frames import READERS, Reader
from tocsin._conform.setups import Setup

if TYPE_CHECKING:
    from tocsin._conform.tester import Tester

EVERYTHING = "all"  # the feature that stands for every role and feature


@dataclass(frozen=True)
class Clause:
    """`reason` says why there is no case. A clause that has cases may use it to say what they leave out."""

    number: str
    title: str
    reason: str = ""


@dataclass(frozen=True)
class Document:
    title: str
    clauses: Sequence[Clause]
    note: str = ""


@dataclass(frozen=True, eq=False)
class Case:
    name: str
    purpose: str
    clauses: tuple[str, ...]
    setup: Setup
    needs: tuple[str, ...]
    script: Callable[["Tester"], None]
    wraps_in: int | None = None

    def lacking(self, features: frozenset[str]) -> list[str]:
        """What a device that declares `features` would need for this case to apply."""
        needs = (self.setup.role, *self.needs)
        return [need for need in needs if f"-{need}" in features or features.isdisjoint((need, EVERYTHING))]

    def cites(self, clause: str) -> bool:
        """`3.4` takes in `3.4.6`, but `32.1` does not take in `32.13`."""
        return any(own == clause or own.startswith(clause + ".") for own in self.clauses)


@dataclass(frozen=True)
class Cases:
    """What the `case` decorator leaves in a module."""

    cases: tuple[Case, ...]
    module: str


def case(
    clauses: str, *setups: Setup, needs: str = "", each: Mapping[str, Any] | None = None, wraps_in: int | None = None
) -> Callable[[Callable[..., None]], Cases]:
    """Declare a case for each setup, and for each value of `each`, which the function takes after the tester."""

    def declare(function: Callable[..., None]) -> Cases:
        if not setups or not clauses.split() or not function.__doc__:
            raise ValueError(f"{function.__name__}: a case needs a clause, a setup and a docstring")
        purpose = " ".join(inspect.cleandoc(function.__doc__).partition("\n\n")[0].split())
        variants = {label: (value,) for label, value in each.items()} if each else {"": ()}
        cases = []
        for setup in setups:
            for label, values in variants.items():
                labels = [setup.label or setup.role] if len(setups) > 1 else []
                name = "-".join([function.__name__, *labels, *([label] if label else [])])
                wanted = tuple(sorted({*setup.needs.split(), *needs.split()}))
                script = _bound(function, values)
                cases.append(Case(name, purpose, tuple(clauses.split()), setup, wanted, script, wraps_in))
        return Cases(tuple(cases), function.__module__)

    return declare


def _bound(function: Callable[..., None], values: tuple[Any, ...]) -> Callable[["Tester"], None]:
    return lambda tester: function(tester, *values)


@dataclass(frozen=True, eq=False)
class Suite:
    """`package` is searched for cases. `features` says what each optional feature means."""

    name: str
    title: str
    package: str
    documents: Sequence[Document]
    features: Mapping[str, str] = field(default_factory=dict)
    readers: Mapping[int, Reader] = field(default_factory=dict)
    note: str = ""

    @cached_property
    def all_readers(self) -> Mapping[int, Reader]:
        return {**READERS, **self.readers}

    @cached_property
    def clauses(self) -> dict[str, Clause]:
        return {clause.number: clause for document in self.documents for clause in document.clauses}

    @cached_property
    def cases(self) -> list[Case]:
        top = importlib.import_module(self.package)
        names = [entry.name for entry in pkgutil.walk_packages(getattr(top, "__path__", []), f"{self.package}.")]
        return [
            found
            for name in [self.package, *names]
            for declared in vars(importlib.import_module(name)).values()
            if isinstance(declared, Cases) and declared.module == name
            for found in declared.cases
        ]

    @property
    def folder(self) -> Path:
        return Path(inspect.getfile(importlib.import_module(self.package))).parent

    def id_of(self, case: Case) -> str:
        return f"{self.name}/{case.name}"

    def faults(self) -> Iterator[str]:
        """What is wrong with the suite itself."""
        listed = [clause.number for document in self.documents for clause in document.clauses]
        cited = {number for case in self.cases for number in case.clauses}
        for number, clause in self.clauses.items():
            if not re.fullmatch(r"\d[\w.]*", number) or listed.count(number) > 1:
                yield f"clause '{number}' must be a bare number, listed once"
            if number not in cited and not clause.reason:
                yield f"clause {number} has neither a case nor a reason"
        names: set[str] = set()
        for case in self.cases:
            if case.name in names or not re.fullmatch(r"[\w.-]+", case.name):
                yield f"case '{case.name}' needs a name of its own, without spaces"
            names.add(case.name)
            for number in set(case.clauses) - self.clauses.keys():
                yield f"{case.name} cites {number}, which is not listed"
            for need in set(case.needs) - self.features.keys():
                yield f"{case.name} needs the feature '{need}', which is not listed"
