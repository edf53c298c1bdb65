"""Code that a board holds only while it runs. It serves the operator, who can wait for it to load."""

from tocsin_firmware.role import unload

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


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
    for name in ("commands", "ship_commands", "traffic", "options", "words"):
        unload("tocsin_firmware.gmdss." + name)
