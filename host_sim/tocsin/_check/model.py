"""What was observed, and the rules that judge it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from tocsin._conform.runner import FAIL, INCONCLUSIVE, NOT_APPLICABLE, PASS

RESTARTS = ("power", "power_cut")  # the events after which a station remembers nothing


@dataclass(frozen=True)
class Observed:
    """A DSC call, an outbound control block or an event. `t` is milliseconds, and is unknown in a plain list.

    `where` is a call's band, a block's site or an event's station. A call that fits no layout has no name.
    """

    t: int | None
    where: str
    name: str
    fields: Mapping[str, Any]

    def __getitem__(self, key: str) -> Any:
        return self.fields.get(key)


@dataclass
class Evidence:
    """Each list is in order of time. What failed its own check on the way is only counted."""

    calls: list[Observed] = field(default_factory=list)
    blocks: list[Observed] = field(default_factory=list)
    events: list[Observed] = field(default_factory=list)
    damaged: int = 0


class Finding(NamedTuple):
    """One occasion on which a rule applied. With no `fault` it was kept."""

    about: Observed
    fault: str = ""
    doubtful: bool = False


@dataclass(frozen=True)
class Rule:
    name: str
    clauses: str
    purpose: str
    apply: Callable[[Evidence], Iterator[Finding]]


def rule(clauses: str) -> Callable[[Callable[[Evidence], Iterator[Finding]]], Rule]:
    return lambda function: Rule(function.__name__, clauses, " ".join((function.__doc__ or "").split()), function)


@dataclass(frozen=True)
class Outcome:
    rule: Rule
    occasions: int
    faults: list[Finding]

    @classmethod
    def of(cls, rule: Rule, evidence: Evidence) -> "Outcome":
        findings = list(rule.apply(evidence))
        return cls(
            rule, len(findings), sorted((each for each in findings if each.fault), key=lambda each: each.doubtful)
        )

    @property
    def verdict(self) -> str:
        if self.faults:
            return INCONCLUSIVE if self.faults[0].doubtful else FAIL
        return PASS if self.occasions else NOT_APPLICABLE
