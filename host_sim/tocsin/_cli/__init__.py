"""The `tocsin` command. Command modules import heavy libraries inside their functions, to keep start-up quick."""

import errno
import importlib
import io
import os
import sys
from typing import Annotated

import typer

from tocsin import InputError, __version__
from tocsin._cli.output import printable

# Command words, and the module and attribute in this package that serve them: a function or a Typer group.
_COMMANDS = {
    "demo": "simulate:demo",
    "run": "simulate:run",
    "report": "simulate:report",
    "init": "init:init",
    "decode dsc": "dsc:decode",
    "decode navtex": "navtex:decode",
    "decode p25": "p25:decode",
    "decode beacon": "beacon:decode",
    "decode voice": "voice:decode",
    "encode dsc": "dsc:encode",
    "encode navtex": "navtex:encode",
    "encode p25": "p25:encode",
    "encode beacon": "beacon:encode",
    "encode voice": "voice:encode",
    "conform": "conform:conform",
    "check": "check:check",
    "vectors": "vectors:app",
    "dissector": "capture:dissector",
    "flash": "boards:flash",
    "monitor": "boards:monitor",
    "live": "boards:live",
    "console": "console:console",
    "sweep": "sweep:sweep",
    "bench": "bench:bench",
    "locate": "locate:app",
    "plan": "plan:app",
    "generate": "generate:generate",
}
_GROUPS = {"decode": "Read messages from recordings, logs or typed values.", "encode": "Write messages and signals."}


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"tocsin {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Emergency-radio firmware with its own test bench. Start with: tocsin demo"""


def _build(arguments: list[str]) -> typer.Typer:
    """The application, with only the command that was asked for when that is plain."""
    asked = [words for words in _COMMANDS if words.split() == arguments[: len(words.split())]]
    if arguments == ["--version"]:
        asked = ["generate"]
    app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback()(_root)
    parents = {"": app}
    for words in asked or _COMMANDS:
        group, _, name = words.rpartition(" ")
        if group not in parents:
            parents[group] = typer.Typer(help=_GROUPS[group], no_args_is_help=True, rich_markup_mode=None)
            app.add_typer(parents[group], name=group)
        module, _, attribute = _COMMANDS[words].partition(":")
        command = getattr(importlib.import_module(f"{__name__}.{module}"), attribute)
        if isinstance(command, typer.Typer):
            parents[group].add_typer(command, name=name)
        else:
            parents[group].command(name)(command)
    return app


def main(arguments: list[str] | None = None) -> None:
    arguments = sys.argv[1:] if arguments is None else arguments
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a name that the terminal cannot show must not stop a run
    try:
        try:
            _build(arguments)(arguments, prog_name="tocsin")
        finally:
            sys.stdout.flush()  # at exit, a failure could no longer be reported
    except InputError as error:
        print(f"tocsin: {printable(str(error))}", file=sys.stderr)
        sys.exit(2)
    except BrokenPipeError:
        _drop_output()  # the reader left
        sys.exit(0)
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise
        print(f"tocsin: cannot write: {error.strerror}", file=sys.stderr)
        _drop_output()
        sys.exit(2)


def _drop_output() -> None:
    """Exit without a second error."""
    if sys.stdout is sys.__stdout__:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
