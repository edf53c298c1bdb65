"""`tocsin generate`"""

from typing import Annotated

import typer

from tocsin._errors import InputError, suggest
from tocsin._files import write_file


def generate(
    names: Annotated[
        list[str] | None, typer.Argument(metavar="[NAME]...", help="Only these formats, checks, charts or timers.")
    ] = None,
    check: Annotated[bool, typer.Option("--check", help="Write nothing; exit with 1 if a file is stale.")] = False,
) -> None:
    """Compile the protocol for the boards, and write its reference pages."""
    from tocsin_protocol.catalogue import discover
    from tocsin_protocol.compiler.outputs import changes, checkout
    from tocsin_protocol.spec import SpecError

    root = checkout()
    if root is None:
        raise InputError(
            "generate rewrites Tocsin's own source, and this copy was installed without it: "
            "clone the repository and run pip install -e . there"
        )
    try:
        catalogue = discover()
        for name in names or ():
            if name not in catalogue.specs and not catalogue.failures:
                raise InputError(f"nothing in the protocol is named '{name}'; {suggest(name, catalogue.specs)}")
        stale = changes(root, catalogue, names or ())
    except SpecError as error:
        raise InputError(str(error)) from error

    for path, text in stale.items():
        if check:
            print(f"{path} {'is stale' if text else 'has no declaration'}")
        elif text is None:
            (root / path).unlink()
            print(f"removed {path}")
        else:
            (root / path).parent.mkdir(parents=True, exist_ok=True)
            write_file(root / path, text)
            print(f"wrote {path}")
    if not stale:
        print("Everything is up to date.")
    elif check:
        print("Run tocsin generate.")
        raise typer.Exit(1)
