"""Writes docs/conformance.md from the suites: `python -m tocsin._conform.page`."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from tocsin._conform import suites
from tocsin._conform.model import Case, Document, Suite
from tocsin._files import write_file
from tocsin_protocol.compiler.outputs import checkout

PATH = Path("docs/conformance.md")

_OPENING = """# Conformance

<!-- Written by `python -m tocsin._conform.page` from the suites. Do not edit. -->

Every clause is listed with the cases that test it, or with the reason that it has none. A name stands for all its
variants: `tocsin conform --list` shows those, and `tocsin conform SUITE --clause NUMBER` runs one clause's cases.
[Testing](testing.md) explains the command. Passing the suites is not a type approval.
"""


def _table(heads: Sequence[str], rows: Iterable[Sequence[str]]) -> Iterator[str]:
    for row in (heads, ["---"] * len(heads), *rows):
        yield "| " + " | ".join(" ".join(cell.split()).replace("|", "\\|") for cell in row) + " |"
    yield ""


def _stem(case: Case) -> str:
    return case.name.partition("-")[0]


def _document(document: Document, suite: Suite) -> Iterator[str]:
    yield from (f"### {document.title}", "", *([document.note, ""] if document.note else []))
    rows = []
    for clause in document.clauses:
        names = dict.fromkeys(f"`{_stem(case)}`" for case in suite.cases if clause.number in case.clauses)
        rows.append((clause.number, clause.title, ". ".join(filter(None, (", ".join(names), clause.reason)))))
    yield from _table(("Clause", "Subject", "Cases, or the reason for none"), rows)


def _suite(suite: Suite) -> Iterator[str]:
    yield from (f"## {suite.name}", "", f"{suite.title}. {suite.note}".strip(), "")
    for document in suite.documents:
        yield from _document(document, suite)
    if suite.features:
        yield from (f"### Optional features of {suite.name}", "")
        yield from _table(("Feature", "Meaning"), ((f"`{name}`", text) for name, text in suite.features.items()))


def _totals(suite: Suite) -> list[str]:
    cited = {number for case in suite.cases for number in case.clauses}
    roles = ", ".join(sorted({case.setup.role for case in suite.cases}))
    counts = (len(suite.cases), len(cited), len(suite.clauses.keys() - cited))
    return [f"[{suite.name}](#{suite.name})", roles, *map(str, counts)]


def text(loaded: Sequence[Suite]) -> str:
    totals = _table(("Suite", "Roles", "Cases", "Clauses with cases", "Clauses without"), map(_totals, loaded))
    return "\n".join([_OPENING, *totals, *(line for suite in loaded for line in _suite(suite))])


def main() -> int:
    root = checkout()
    if root is None:
        sys.exit("this copy of Tocsin was installed without its source, so it has no docs to write")
    loaded = suites.load()
    (root / PATH).parent.mkdir(exist_ok=True)
    write_file(root / PATH, text(loaded))
    print(f"wrote {PATH}")
    faults = [f"{suite.name}: {fault}" for suite in loaded for fault in suite.faults()]
    for fault in faults:
        print(fault, file=sys.stderr)
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main())
