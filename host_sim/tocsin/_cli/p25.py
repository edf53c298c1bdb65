"""`tocsin decode p25` and `tocsin encode p25`"""

import sys
from typing import Annotated

import typer

from tocsin._cli.output import JsonOption, print_json, printable, warn
from tocsin._errors import InputError
from tocsin._files import write_file

_Inbound = Annotated[bool, typer.Option("--inbound", help="Blocks from a unit to the controller.")]
_LinkControl = Annotated[bool, typer.Option("--link-control", help="Only nine-octet link control words.")]


def _refuse_both(inbound: bool, link_control: bool) -> None:
    if inbound and link_control:
        raise InputError("a link control word has no direction: give --inbound or --link-control, not both")


def decode(
    inputs: Annotated[
        list[str], typer.Argument(metavar="INPUT...", help="A dibit file, a text file, a block in hex, or -.")
    ],
    inbound: _Inbound = False,
    link_control: _LinkControl = False,
    as_json: JsonOption = False,
) -> None:
    """Read P25 control blocks and link control words."""
    from tocsin._p25 import families, records, text
    from tocsin._p25.inputs import read_inputs

    _refuse_both(inbound, link_control)
    complaints = usable = 0

    def complain(message: str) -> None:
        nonlocal complaints
        complaints += 1
        warn(message)

    for batch in read_inputs(inputs, link_control, complain):
        if batch and batch[0].place and len(inputs) > 1 and not as_json:
            print(printable(f"{batch[0].source}:"))
        for record, message in records.decode(batch, families.INBOUND if inbound else families.OUTBOUND):
            usable += record["crc_ok"] is not False
            if as_json:
                print_json(record)
            else:
                print(text.describe(record, message))
    if complaints or not usable:
        raise typer.Exit(2 if complaints else 1)


def encode(
    name: Annotated[str, typer.Argument(metavar="NAME", help="The message, such as GRP_V_CH_GRANT.")],
    pairs: Annotated[
        list[str] | None, typer.Argument(metavar="[FIELD=VALUE]...", help="Decimal, or hexadecimal with 0x.")
    ] = None,
    inbound: _Inbound = False,
    link_control: _LinkControl = False,
    frame: Annotated[bool, typer.Option("--frame", help="Print the whole frame, four dibits to an octet.")] = False,
    dibits: Annotated[
        str | None, typer.Option("--dibits", metavar="FILE", help="Write the frame, a dibit to a byte, to FILE or -.")
    ] = None,
    nac: Annotated[
        str | None, typer.Option("--nac", metavar="HEX", help="The frame's network access code.  [default: 293]")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Write a P25 control block or link control word."""
    from tocsin._p25.compose import compose, read_nac
    from tocsin._p25.families import INBOUND, LINK_CONTROL, OUTBOUND
    from tocsin_firmware.p25 import physical, trellis

    _refuse_both(inbound, link_control)
    if nac is not None and not frame and dibits is None:
        raise InputError("a block alone has no access code: give --frame or --dibits with --nac")
    if dibits == "-" and (frame or as_json):
        raise InputError("--dibits - takes standard output for itself: leave out --frame and --json")
    families = [INBOUND] if inbound else [LINK_CONTROL] if link_control else [OUTBOUND, INBOUND, LINK_CONTROL]
    family, octets = compose(name, pairs or [], families)
    result = {"kind": family.kind, "hex": octets.hex().upper()}

    if frame or dibits is not None:
        if family is LINK_CONTROL:
            raise InputError("link control travels in voice frames, which Tocsin does not build")
        symbols = physical.build_frame(physical.DEFAULT_NAC if nac is None else read_nac(nac), [octets])
        result["frame"] = trellis.pack(symbols).hex().upper()
        if dibits == "-":
            sys.stdout.buffer.write(symbols)
            return
        if dibits is not None:
            write_file(dibits, symbols)
    if as_json:
        print_json(result)
    else:
        print(result["frame" if frame else "hex"])
