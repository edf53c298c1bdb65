"""`tocsin decode beacon` and `tocsin encode beacon`"""

import io
import sys
from typing import Annotated

import typer

from tocsin._cli.output import JsonOption, print_json, printable, warn
from tocsin._errors import InputError
from tocsin._files import write_file
from tocsin._quantities import parse_position

_WAV_RATE = 48_000


def decode(
    inputs: Annotated[
        list[str], typer.Argument(metavar="INPUT...", help="Receiver audio, a text file, a message or ID in hex, or -.")
    ],
    rate: Annotated[
        int | None, typer.Option(metavar="HZ", min=1, help="Input without a header is 16-bit samples at this rate.")
    ] = None,
    as_received: Annotated[bool, typer.Option("--no-correct", help="Take the bits as they came.")] = False,
    as_json: JsonOption = False,
) -> None:
    """Read 406 MHz beacon messages and 15-hex IDs."""
    from tocsin._beacon.inputs import read_inputs
    from tocsin._beacon.records import describe

    complaints: list[str] = []

    def complain(message: str) -> None:
        complaints.append(message)
        warn(message)

    source, usable = None, 0
    for record in read_inputs(inputs, rate, not as_received, complain):
        usable += record["valid"] is not False
        if as_json:
            print_json(record)
            continue
        if len(inputs) > 1 and record["source"] != source and record.keys() & {"t", "line"}:
            print(printable(f"{record['source']}:"))
        source = record["source"]
        print(describe(record), flush=True)
    if complaints:
        raise typer.Exit(2)
    if not usable:
        warn("no beacon message passed its check")
        raise typer.Exit(1)


def encode(
    words: Annotated[
        list[str] | None,
        typer.Argument(metavar="PROTOCOL|ID [FIELD=VALUE]...", help="Such as: standard-epirb-mmsi mmsi=232000001"),
    ] = None,
    position: Annotated[str | None, typer.Option(metavar="LAT,LON", help="The position to carry.")] = None,
    distress: Annotated[bool, typer.Option("--distress", help="A real alert, in place of a self-test.")] = False,
    wav: Annotated[str | None, typer.Option(metavar="FILE", help="Write an FM receiver's audio to FILE or -.")] = None,
    list_protocols: Annotated[bool, typer.Option("--list", help="List the protocols and their fields.")] = False,
    as_json: JsonOption = False,
) -> None:
    """Write a 406 MHz beacon message. It is a self-test unless you give --distress."""
    from tocsin._beacon import compose, inputs

    if list_protocols:
        for protocol, layout in compose.PROTOCOLS.items():
            keys = compose.keys_of(layout)
            print_json({"protocol": protocol, "fields": keys}) if as_json else print(f"{protocol:<24}{' '.join(keys)}")
        return
    if not words:
        raise InputError("name a protocol or a 15-hex ID, as in: standard-plb country=232 tac=1 serial=7; see --list")
    if wav == "-" and as_json:
        raise InputError("--wav - takes standard output for itself: leave out --json")
    beacon = compose.compose(words[0], _pairs(words[1:]))
    frame = beacon.frame(None if position is None else parse_position(position), self_test=not distress)
    if distress:
        warn("this is a real distress message: never feed it to a transmitter")
    if wav is not None:
        _write_audio(frame, wav)
    if as_json:
        print_json(inputs.read_hex(frame.hex()))
    elif wav != "-":
        print(frame.hex().upper())


def _pairs(words: list[str]) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for word in words:
        key, equals, value = word.partition("=")
        if not equals:
            raise InputError(f"'{word[:40]}' is not FIELD=VALUE")
        if key.lower() in pairs:
            raise InputError(f"{key} is given twice")
        pairs[key.lower()] = value
    return pairs


def _write_audio(frame: bytes, path: str) -> None:
    import soundfile

    from tocsin._beacon.signal import discriminator_audio

    warn("this audio is for testing decoders: never transmit in 406.0-406.1 MHz")
    content = io.BytesIO()
    soundfile.write(content, discriminator_audio(frame, _WAV_RATE), _WAV_RATE, "PCM_16", format="WAV")
    if path == "-":
        sys.stdout.buffer.write(content.getvalue())
    else:
        write_file(path, content.getvalue())
