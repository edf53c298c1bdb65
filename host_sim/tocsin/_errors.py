"""The one exception that bad input raises, and the wording that goes with it."""

import difflib
import importlib
from collections.abc import Iterable
from types import ModuleType


class InputError(ValueError):
    """Bad usage or input. The message names the file, the place and the cause."""


def suggest(word: str, choices: Iterable[str]) -> str:
    """Say which choice was probably meant, or list them."""
    known = sorted(set(choices))
    close = difflib.get_close_matches(word.lower(), known, n=1)
    if close:
        return f"did you mean '{close[0]}'?"
    if not known:
        return "none is defined"
    return "choose from " + ", ".join(known[:12]) + (", ..." if len(known) > 12 else "")


def require(module: str, extra: str) -> ModuleType:
    """Import a library that comes with an extra, or say how to get it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise InputError(
            f"this needs {module.partition('.')[0]}, which comes with Tocsin's '{extra}' extra: "
            f"run pip install '.[{extra}]' in Tocsin's folder"
        ) from error
