"""Firmware passes each generated module through an engine, so that the host can put the libraries in its place."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from types import ModuleType
    from typing import Any, TypeAlias

    Engine: TypeAlias = Callable[[ModuleType], Any]


def compiled(module: "ModuleType") -> "Any":
    """The engine that boards use: the generated module itself."""
    return module
