"""`tocsin vectors`"""

import sys
from collections import Counter, defaultdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tocsin._cli.conform import check_seconds, split_words
from tocsin._cli.output import JsonOption, print_json, printable, warn
from tocsin._errors import InputError, suggest

if TYPE_CHECKING:
    from tocsin._vectors.scoring import Score

app = typer.Typer(help="Test a program that only decodes.", no_args_is_help=True, rich_markup_mode=None)

_KINDS = ("dsc", "p25", "navtex", "beacon")
_Folder = Annotated[Path, typer.Argument(metavar="FOLDER", help="Of the vectors.")]
_Kinds = Annotated[list[str] | None, typer.Option("--kind", help="Only dsc, p25, navtex or beacon.")]


def _chosen(typed: list[str] | None, known: list[str], what: str) -> list[str]:
    words = list(dict.fromkeys(word.lower() for word in split_words(typed)))
    for word in words:
        if word not in known:
            raise InputError(f"no vector has the {what} '{word}'; {suggest(word, known)}")
    return words


@app.command()
def export(
    folder: _Folder,
    kind: _Kinds = None,
    trials: Annotated[int, typer.Option(min=0, max=1000, help="Noisy files for each signal and level.")] = 4,
    audio: Annotated[bool, typer.Option(help="Write the WAV files too.")] = True,
) -> None:
    """Write valid, edge and damaged messages, with what a decoder should make of each."""
    from tocsin._vectors.catalogue import vectors
    from tocsin._vectors.model import INDEX, write_set

    kinds = _chosen(kind, list(_KINDS), "kind") or _KINDS
    count = write_set(folder, vectors(kinds, trials, audio))
    if audio and {"dsc", "beacon"} & set(kinds):
        warn("the audio holds distress signals: never play it into a transmitter")
    print(f"wrote {count} vectors, listed in {printable(str(folder / INDEX))}")


@app.command()
def score(
    folder: _Folder,
    answers: Annotated[
        str | None, typer.Argument(metavar="[ANSWERS]", help="JSON Lines as from tocsin decode --json, or -.")
    ] = None,
    decoder: Annotated[
        str | None, typer.Option(metavar="COMMAND", help="Run this on each vector. It may hold {file} and {kind}.")
    ] = None,
    kind: _Kinds = None,
    form: Annotated[list[str] | None, typer.Option(help="Only text, audio or dibits.")] = None,
    key: Annotated[list[str] | None, typer.Option(help="Compare only these keys.")] = None,
    timeout: Annotated[float, typer.Option(metavar="SECONDS", help="For one run of the decoder.")] = 30,
    as_json: JsonOption = False,
) -> None:
    """Score a decoder. Noisy vectors are counted, and any other that is not right fails."""
    from tocsin._conform.channels import exiting_on_signals
    from tocsin._vectors import scoring
    from tocsin._vectors.model import NOISY, read_set

    if (answers is None) == (decoder is None):
        raise InputError("give either a file of answers or --decoder")
    check_seconds(timeout, "--timeout")
    everything = entries = read_set(folder)
    keys = _chosen(key, [name for entry in everything for name in entry["expected"] or ()], "key")
    for what, typed in (("kind", kind), ("form", form)):
        if wanted := _chosen(typed, [entry[what] for entry in entries], what):
            entries = [entry for entry in entries if entry[what] in wanted]
    if answers is None:
        with exiting_on_signals():
            scores = [scoring.score_decoder(decoder or "", folder, entry, timeout, keys) for entry in entries]
    else:
        given = scoring.read_answers(answers, {entry["id"] for entry in everything}, warn)
        # Whatever was not asked for by name is scored only if the decoder tried it.
        tried = {(entry["kind"], entry["form"]) for entry in entries if entry["id"] in given}
        kinds, forms = {each for each, _ in tried}, {each for _, each in tried}
        entries = [each for each in entries if (kind or each["kind"] in kinds) and (form or each["form"] in forms)]
        scores = [scoring.score(entry, given.get(entry["id"], ()), keys) for entry in entries]
    if not scores:
        raise InputError(f"{answers or folder}: there is nothing to score")
    failed = [each for each in scores if each.verdict != scoring.RIGHT and each.entry["grade"] != NOISY]
    if as_json:
        for each in scores:
            about = {name: each.entry[name] for name in ("kind", "form", "grade", "group")}
            print_json({"vector": each.entry["id"], "verdict": each.verdict, "reason": each.reason or None} | about)
    else:
        for each in failed:
            print(printable(f"{each.verdict:7}{each.entry['id']}: {each.reason}"))
        _tabulate(scores)
    print(f"{len(scores)} vectors, {len(failed)} failed", file=sys.stderr if as_json else sys.stdout)
    if failed:
        raise typer.Exit(1)


def _tabulate(scores: "list[Score]") -> None:
    groups: dict[str, Counter[str]] = defaultdict(Counter)
    for each in scores:
        groups["{kind} {form}, {group}".format(**each.entry)][each.verdict] += 1
    print(f"{'':40} right missed  wrong")
    for name, counts in groups.items():
        print(f"{printable(name):40}{counts['right']:6} {counts['missed']:6} {counts['wrong']:6}")
