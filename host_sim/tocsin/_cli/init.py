"""`tocsin init`."""

import os
import secrets
from typing import Annotated

import typer

from tocsin._cli.output import JsonOption, print_json, printable
from tocsin._errors import InputError, suggest

_STARTER = """\
# A Tocsin system. Try it with `tocsin run`, and put each station on a board with `tocsin flash`.
format = 1
duration = "30s"

[system]
id = {number}
channels = {channels}  # the control channel included
radio = "{radio}"
{key}
[[group]]
id = 101
name = "operations"

[[station]]
name = "site"
role = "controller"

[[station]]
name = "unit-1"
role = "mobile"
id = 1001
groups = [101]

[[station]]
name = "unit-2"
role = "portable"
id = 1002
groups = [101]
{events}"""
_KEY = 'key = "{}"  # every station\'s keys come from this one: keep the file private\n'
_EVENTS = (("10s", "unit-1", "ptt on"), ("14s", "unit-1", "ptt off"), ("20s", "unit-2", "emergency"))


def init(
    file: Annotated[str, typer.Argument(metavar="FILE", help="It must not exist yet.")] = "system.toml",
    radio: Annotated[str, typer.Option(metavar="NAME", help="e22, rylr998, hc12, duplex-9600 and others.")] = "e22",
    channels: Annotated[int, typer.Option(metavar="N", min=2, max=20, help="The control channel included.")] = 3,
    key: Annotated[bool, typer.Option("--key/--no-key", help="Authenticate every frame.")] = True,
    as_json: JsonOption = False,
) -> None:
    """Write a starter system file, with a new key."""
    from tocsin._system.radios import RADIOS

    radio = radio.strip().lower()
    if radio not in RADIOS:
        raise InputError(f"--radio: there is no '{radio}'; {suggest(radio, RADIOS)}")
    text = _STARTER.format(
        number=2 + secrets.randbelow(0xFFD),  # so that neighbours who both use this command differ
        channels=channels,
        radio=radio,
        key=_KEY.format(secrets.token_hex(16)) if key else "",
        events="".join(f'\n[[event]]\nat = "{at}"\nstation = "{who}"\ndo = "{line}"\n' for at, who, line in _EVENTS),
    )
    _create(file, text)
    if as_json:
        print_json({"file": file, "radio": radio, "channels": channels, "keyed": key})
    else:
        print(printable(f"wrote {file}\nnext: tocsin run {file}, then tocsin flash {file} site"))


def _create(file: str, text: str) -> None:
    """Never over an old file, whose key may be the only copy. Only its owner may read the new one."""
    try:
        descriptor = os.open(file, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600)
    except FileExistsError:
        raise InputError(f"{file}: exists already, and may hold a key; name another file") from None
    except OSError as error:
        raise InputError(f"{file}: {error.strerror}") from None
    try:
        with open(descriptor, "w", encoding="utf-8") as stream:
            stream.write(text)
    except OSError as error:
        os.unlink(file)
        raise InputError(f"{file}: {error.strerror}") from None
