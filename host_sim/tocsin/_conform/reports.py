"""Verdicts as text, JSON, JUnit XML and one HTML page."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from html import escape
from itertools import groupby
from typing import Any
from xml.etree import ElementTree

from tocsin._conform.bench import Step
from tocsin._conform.runner import FAIL, INCONCLUSIVE, NOT_APPLICABLE, PASS, VERDICTS, Result
from tocsin_firmware import __version__

FORMAT = 1
SHOWN_STEPS = 25
_FILED_STEPS = 200
_WIDEST_STEP = 400
_NOT_IN_MARKUP = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def in_words(verdict: str) -> str:
    return verdict.replace("_", " ")


def headline(result: Result) -> str:
    note = ""
    if result.known and result.verdict != NOT_APPLICABLE:
        note = " (known)" if result.bad else " (listed as a known failure)"
    return in_words(result.verdict) + note


def exchange_lines(steps: Sequence[Step], most: int | None) -> list[str]:
    """The end of an exchange. A line that comes again and again is shown once, with a count."""
    lines = []
    for (actor, text), same in groupby(steps, lambda step: (step.actor, step.text)):
        times = [step.t for step in same]
        again = f"  ({len(times)} times, until {times[-1] / 1000:.3f})" if len(times) > 1 else ""
        lines.append(f"{times[0] / 1000:10.3f}  {actor}  {text[:_WIDEST_STEP]}{again}")
    if most is not None and len(lines) > most:
        return [f"({len(lines) - most} earlier lines left out)", *lines[-most:]]
    return lines


def explanation(result: Result, most_steps: int | None = SHOWN_STEPS) -> list[str]:
    """The clauses, what was expected, and the exchange that led there."""
    clauses = result.suite.clauses
    lines = [f"clause {number}: {clauses[number].title}" for number in result.case.clauses if number in clauses]
    lines += [result.case.purpose, *([result.reason] if result.reason else [])]
    return lines + exchange_lines(result.exchange, most_steps)


def summary(results: Sequence[Result]) -> str:
    counts = Counter(result.verdict for result in results)
    parts = [f"{counts[verdict]} {in_words(verdict)}" for verdict in VERDICTS if counts[verdict] or verdict == FAIL]
    text = f"{len(results)} case{'s' * (len(results) != 1)}: {', '.join(parts)}"
    if any(result.known for result in results):
        known = Counter(result.bad for result in results if result.known and result.verdict != NOT_APPLICABLE)
        new = sum(result.bad and not result.known for result in results)
        text += f". Known failures: {known[True]}; new failures: {new}; listed but now passing: {known[False]}"
    return text


def record(result: Result, seed: int) -> dict[str, Any]:
    steps = result.exchange[-_FILED_STEPS:]
    return {
        "format": FORMAT,
        "suite": result.suite.name,
        "case": result.id,
        "verdict": result.verdict,
        "clause": " ".join(result.case.clauses),
        "role": result.case.setup.role,
        "purpose": result.case.purpose,
        "seed": seed,
        "known": result.known,
        "reason": result.reason or None,
        "expected": result.expected or None,
        "exchange": [{"t": step.t, "actor": step.actor, "text": step.text[:_WIDEST_STEP]} for step in steps],
    }


def _clean(text: str) -> str:
    return _NOT_IN_MARKUP.sub("\ufffd", text)


def _junit_tag(result: Result) -> str | None:
    if result.verdict == PASS:
        return None
    return "skipped" if result.known else {FAIL: "failure", INCONCLUSIVE: "error"}.get(result.verdict, "skipped")


def _junit_counts(results: Sequence[Result]) -> dict[str, str]:
    tags = Counter(map(_junit_tag, results))
    counts = {"tests": len(results), "failures": tags["failure"], "errors": tags["error"], "skipped": tags["skipped"]}
    return {name: str(count) for name, count in counts.items()} | {"time": f"{sum(r.seconds for r in results):.3f}"}


def _properties(parent: ElementTree.Element, **values: str) -> None:
    properties = ElementTree.SubElement(parent, "properties")
    for name, value in values.items():
        ElementTree.SubElement(properties, "property", name=name, value=_clean(value))


def junit(results: Sequence[Result], device: str, seed: int) -> bytes:
    root = ElementTree.Element("testsuites", _junit_counts(results), name="tocsin conform")
    for name, group in groupby(results, lambda result: result.suite.name):
        members = list(group)
        suite = ElementTree.SubElement(root, "testsuite", _junit_counts(members), name=name)
        _properties(suite, device=device, seed=str(seed), tocsin=__version__)
        for result in members:
            names = {"classname": f"{name}.{result.case.setup.role}", "name": result.case.name}
            case = ElementTree.SubElement(suite, "testcase", names, time=f"{result.seconds:.3f}")
            _properties(case, clause=" ".join(result.case.clauses))
            if tag := _junit_tag(result):
                outcome = ElementTree.SubElement(case, tag, message=_clean(f"{headline(result)}: {result.reason}"))
                outcome.text = _clean("\n".join(explanation(result, _FILED_STEPS)))
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)) + b"\n"


_STYLE = """
:root { color-scheme: light dark; font: 15px/1.45 system-ui, sans-serif }
body { max-width: 90rem; margin: 2rem auto; padding: 0 1rem }
table { border-collapse: collapse; width: 100%; table-layout: fixed }
th, td { text-align: left; vertical-align: top; padding: .35rem .5rem; border-bottom: 1px solid #8884 }
th:not(:last-child) { width: 7.5rem }
td { overflow-wrap: anywhere }
pre { white-space: pre-wrap; padding: .6rem; background: #8882; font-size: 13px }
summary { cursor: pointer }
.pass { color: #1a8f43 } .fail { color: #e0342b; font-weight: 600 }
.inconclusive { color: #b87400; font-weight: 600 } .not_applicable { color: #808080 }
"""


def _text(text: str) -> str:
    return escape(_clean(text))


def _rows(results: Sequence[Result]) -> Iterator[str]:
    yield "<table><tr><th>Verdict</th><th>Clause</th><th>Role</th><th>Case</th></tr>"
    for result in sorted(results, key=lambda result: not result.bad):
        detail = _text("\n".join(explanation(result, _FILED_STEPS)))
        yield (
            f'<tr><td class="{result.verdict}">{headline(result)}</td><td>{_text(" ".join(result.case.clauses))}</td>'
            f"<td>{_text(result.case.setup.role)}</td><td><details{' open' * (result.verdict == FAIL)}>"
            f"<summary><code>{_text(result.case.name)}</code> {_text(result.case.purpose)}</summary>"
            f"<pre>{detail}</pre></details></td></tr>"
        )
    yield "</table>"


def html(results: Sequence[Result], device: str, seed: int) -> str:
    """A page that needs no other file. Failures come first."""
    lines = [
        '<!doctype html><html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>Conformance of {_text(device)}</title><style>{_STYLE}</style></head><body>",
        f"<h1>Conformance of {_text(device)}</h1>",
        f"<p>{summary(results)}.</p><p>Tocsin {__version__}, seed {seed}. This is not a type approval.</p>",
    ]
    for suite, group in groupby(results, lambda result: result.suite):
        members = list(group)
        lines += [f"<h2>{_text(suite.name)}: {_text(suite.title)}</h2><p>{summary(members)}.</p>", *_rows(members)]
    return "\n".join([*lines, "</body></html>\n"])
