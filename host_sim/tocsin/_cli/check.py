"""`tocsin check`"""

import sys
from collections import Counter
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tocsin._cli.output import JsonOption, print_json, printable, warn
from tocsin._errors import InputError

if TYPE_CHECKING:
    from tocsin._check.model import Finding, Outcome

_SHOWN_FAULTS = 5
_MOST_WARNINGS = 20


def check(
    inputs: Annotated[
        list[str] | None,
        typer.Argument(metavar="TRACE...", help="A trace, a pcapng capture, DSC audio, P25 dibits or hex, or -."),
    ] = None,
    list_only: Annotated[bool, typer.Option("--list", help="Show the rules.")] = False,
    verbose: Annotated[bool, typer.Option("--verbose", "-v", help="Show every rule and every fault.")] = False,
    as_json: JsonOption = False,
) -> None:
    """Apply the rules that need only listening to a trace or a recording."""
    from tocsin._check.rules import RULES

    if list_only:
        for name, rule in RULES.items():
            record = {"case": name, "clause": rule.clauses, "purpose": rule.purpose}
            print_json(record) if as_json else print("{case}  [{clause}]  {purpose}".format(**record))
        return
    if not inputs:
        raise InputError("name a trace or a recording to check, or give --list")
    status = 0
    for source in inputs:
        try:
            status = max(status, _check_one(source, verbose, as_json))
        except InputError as error:
            warn(str(error))
            status = 2
    raise typer.Exit(status)


def _check_one(source: str, verbose: bool, as_json: bool) -> int:
    from tocsin._check.inputs import read_evidence
    from tocsin._check.model import Outcome
    from tocsin._check.rules import RULES
    from tocsin._conform.reports import FORMAT, in_words
    from tocsin._conform.runner import FAIL, NOT_APPLICABLE

    skipped = 0

    def complain(message: str) -> None:
        nonlocal skipped
        skipped += 1
        if skipped <= _MOST_WARNINGS:
            warn(message)

    evidence = read_evidence(source, complain)
    if skipped > _MOST_WARNINGS:
        warn(f"{source}: {skipped - _MOST_WARNINGS:,} more lines were skipped")
    outcomes = {name: Outcome.of(rule, evidence) for name, rule in RULES.items()}
    for name, outcome in outcomes.items():
        if as_json:
            print_json({"format": FORMAT, "source": source, "case": name} | _record(outcome))
        elif verbose or outcome.verdict != NOT_APPLICABLE:
            counts = f"{outcome.occasions - len(outcome.faults)} of {outcome.occasions} kept"
            print(f"{in_words(outcome.verdict):14} {name}  [{outcome.rule.clauses}]  {counts}")
            _explain(outcome, None if verbose else _SHOWN_FAULTS)
    seen = {"events": evidence.events, "calls": evidence.calls, "blocks": evidence.blocks}
    verdicts = Counter(outcome.verdict for outcome in outcomes.values())
    parts = [f"{what}: {len(found):,}" for what, found in seen.items() if found]
    parts += [f"damaged and left out: {evidence.damaged:,}"] * bool(evidence.damaged)
    parts += ["rules: " + ", ".join(f"{count} {in_words(verdict)}" for verdict, count in sorted(verdicts.items()))]
    print(printable(f"{source}: {'; '.join(parts)}"), file=sys.stderr if as_json else sys.stdout)
    return int(FAIL in verdicts)


def _in_words(finding: "Finding") -> str:
    from tocsin._conform.patterns import describe

    about = finding.about
    fields = {key: value for key, value in about.fields.items() if key not in ("t", "station", "event", "expansion")}
    return f"{about.where} {describe(about.name, fields)}".strip()[:300]


def _record(outcome: "Outcome") -> dict[str, Any]:
    faults = [{"t": each.about.t, "fault": each.fault, "seen": _in_words(each)} for each in outcome.faults]
    rule = {"clause": outcome.rule.clauses, "purpose": outcome.rule.purpose}
    return {"verdict": outcome.verdict} | rule | {"occasions": outcome.occasions, "faults": faults}


def _explain(outcome: "Outcome", most: int | None) -> None:
    if outcome.faults:
        print(f"    {outcome.rule.purpose}")
    for each in outcome.faults[:most]:
        when = "" if each.about.t is None else f"at {each.about.t / 1000:.3f} s, "
        print(printable(f"    {when}{each.fault}: {_in_words(each)}"))
    if most is not None and len(outcome.faults) > most:
        print(f"    and {len(outcome.faults) - most} more, which --verbose shows")
