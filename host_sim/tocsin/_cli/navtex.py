"""`tocsin decode navtex` and `tocsin encode navtex`"""

import os
import re
from enum import StrEnum
from typing import Annotated, Any

import typer

from tocsin._cli.audio import Centre, Complaints, RawRate, WavFile, WavRate, check_wav_options, write_wav
from tocsin._cli.output import JsonOption, print_json, printable, warn
from tocsin._errors import InputError
from tocsin._files import read_text


class Form(StrEnum):
    HEX = "hex"
    BITS = "bits"


def decode(
    inputs: Annotated[
        list[str], typer.Argument(metavar="INPUT...", help="WAV, FLAC or MP3; text, bits or slots in hex; or -.")
    ],
    rate: RawRate = None,
    as_json: JsonOption = False,
) -> None:
    """Read NAVTEX messages and other SITOR-B text."""
    from tocsin._marine.navtex import read

    complain = Complaints()
    count = 0
    for source in inputs:
        try:
            for record in read(source, rate):
                count += 1
                if as_json:
                    print_json(record)
                else:
                    print(printable(_describe(record, len(inputs) > 1)), end="\n\n", flush=True)
        except InputError as error:
            complain(str(error))
    if complain.count:
        raise typer.Exit(2)
    if not count:
        warn("no NAVTEX message was found")


def _describe(record: dict[str, Any], several: bool) -> str:
    notes = [record["subject"], record["errors"] and f"characters lost: {record['errors']}"]
    notes += [record["id"] and not record["complete"] and "cut short"]
    notes += [several and os.path.exists(record["source"]) and record["source"]]
    remarks = ", ".join(filter(None, notes))
    heading = f"ZCZC {record['id']}" if record["id"] else "No header"
    return f"{heading}{f' ({remarks})' if remarks else ''}\n{record['text']}"


def encode(
    identity: Annotated[
        str, typer.Argument(metavar="ID", help="Station, subject and serial, such as EA39; or none for no header.")
    ],
    words: Annotated[list[str] | None, typer.Argument(metavar="[TEXT]...", help="The text.")] = None,
    file: Annotated[str | None, typer.Option("--file", metavar="FILE", help="Take the text from FILE or -.")] = None,
    form: Annotated[Form | None, typer.Option("--as", help="What to print.  [default: hex]")] = None,
    wav: WavFile = None,
    rate: WavRate = None,
    centre: Centre = None,
    as_json: JsonOption = False,
) -> None:
    """Write a NAVTEX transmission as SITOR-B slots, bits or audio."""
    from tocsin._audio.fsk import SITOR
    from tocsin._marine.navtex import transmission
    from tocsin_firmware.navtex import sitor

    check_wav_options(wav, as_json or form is not None, rate=rate, centre=centre)
    if form and as_json:
        raise InputError("--json prints every form: leave out --as")
    if bool(words) == (file is not None):
        raise InputError("give the text after the identity, or --file FILE, and not both")
    text = " ".join(words or []) if file is None else read_text(file)
    slots = transmission(None if identity.lower() == "none" else identity, text)
    bits = sitor.bits(slots)
    if wav is not None:
        write_wav(wav, bits, SITOR, rate, centre)
        if identity[1].upper() == "D" or re.search("MAYDAY", text, re.IGNORECASE):
            warn("warning: this audio sets off the alarm of a real receiver. Never transmit it")
    forms = {"hex": slots.hex().upper(), "bits": "".join(map(str, bits))}
    if as_json:
        print_json(forms)
    elif form or wav is None:
        print(forms[form or Form.HEX])
