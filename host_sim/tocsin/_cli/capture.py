"""`tocsin dissector`"""

from pathlib import Path
from typing import Annotated

import typer

from tocsin._files import write_file


def dissector(
    file: Annotated[Path | None, typer.Argument(metavar="[FILE.lua]", help="Default: standard output.")] = None,
) -> None:
    """Write the Wireshark dissector for the captures of tocsin run --pcap."""
    from tocsin._capture.dissector import dissector

    if file is None or str(file) == "-":
        print(dissector(), end="")
    else:
        write_file(file, dissector())
