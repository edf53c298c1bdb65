"""`tocsin bench`"""

from dataclasses import asdict
from typing import Annotated

import typer

from tocsin._cli.output import JsonOption, print_json
from tocsin._errors import InputError, suggest


def bench(
    parts: Annotated[
        list[str] | None,
        typer.Argument(metavar="[PART]...", help="libraries, start, minute (the default three), hour, scale, or all."),
    ] = None,
    units: Annotated[int, typer.Option(metavar="N", min=1, max=4000, help="In each system.")] = 1600,
    as_json: JsonOption = False,
) -> None:
    """Measure the simulator's speed beside its baselines."""
    from tocsin._bench.city import Trial
    from tocsin._bench.parts import PARTS, USUAL

    names = [name.lower() for name in parts or USUAL]
    for name in names:
        if name not in (known := [*PARTS, "all"]):
            raise InputError(f"there is no part '{name}'; {suggest(name, known)}")
    for name in PARTS if "all" in names else dict.fromkeys(names):
        for result in PARTS[name](Trial(units=units)):
            if as_json:
                print_json(asdict(result))
                continue
            bounds = (("at least", result.at_least), ("at most", result.at_most))
            target = "".join(f"target {words} {bound:g}" for words, bound in bounds if bound)
            line = f"{result.name:36}{result.value:7.2f} {result.unit:7}{target:21}{result.detail}"
            print(line.rstrip(), flush=True)
