"""Code that a board holds only while it runs. It serves the operator, who can wait for it to load."""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_PACKAGE = "tocsin_firmware.gmdss"


def commands(role_class: type, names: str) -> None:
    """Give a role these console lines, which are functions in `ship_commands`, `commands` or `traffic`."""
    for name in names.split():
        setattr(role_class, "do_" + name, lambda role, words, name=name: _obey(role, name, words))


def _obey(role: "Any", name: str, words: "list[str]") -> None:
    from tocsin_firmware.gmdss.commands import obey

    try:
        obey(role, name, words)
    finally:
        release()


def release() -> None:
    """A module that is still in use lives on through its users. Source is kept, since it is slow to compile."""
    if __file__.endswith(".mpy"):
        for name in ("commands", "ship_commands", "traffic", "options", "words"):
            if sys.modules.pop(_PACKAGE + "." + name, None):
                delattr(sys.modules[_PACKAGE], name)
