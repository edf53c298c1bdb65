"""`tocsin decode dsc` and `tocsin encode dsc`"""

from enum import StrEnum
from typing import Annotated, Any

import typer

from tocsin._cli.audio import Centre, Complaints, RawRate, WavFile, WavRate, check_wav_options, write_wav
from tocsin._cli.output import JsonOption, print_json, printable, warn
from tocsin._errors import InputError


class Band(StrEnum):
    VHF = "vhf"
    MF = "mf"
    HF = "hf"

    @property
    def keying(self) -> str:
        return "vhf" if self is Band.VHF else "hf"


class Form(StrEnum):
    SYMBOLS = "symbols"
    HEX = "hex"
    SLOTS = "slots"
    BITS = "bits"
    NMEA = "nmea"


def decode(
    inputs: Annotated[
        list[str],
        typer.Argument(metavar="INPUT...", help="WAV, FLAC or MP3; a log; symbols or an NMEA sentence; or -."),
    ],
    rate: RawRate = None,
    band: Annotated[Band | None, typer.Option(case_sensitive=False, help="Listen to one band only.")] = None,
    nmea: Annotated[bool, typer.Option("--nmea", help="Print $CDDSC and $CDDSE sentences for a plotter.")] = False,
    as_json: JsonOption = False,
) -> None:
    """Read digital selective calls, on VHF and MF/HF."""
    from tocsin._marine.dsc_reading import read_inputs
    from tocsin._marine.dsc_showing import describe, record
    from tocsin_firmware.dsc import sentences

    if nmea and as_json:
        raise InputError("give --nmea or --json, not both")
    complain = Complaints()
    count = failed = 0
    heading = None
    for found in read_inputs(inputs, rate, band and band.keying, complain):
        count += 1
        failed += found.call["damaged"] and "t" not in found.place
        if as_json:
            print_json(record(found))
        elif not nmea:
            if found.place and len(inputs) > 1 and heading != found.source:
                heading = found.source
                print(printable(f"{heading}:"))
            print(describe(record(found)), flush=True)
        elif found.symbols is None:
            raise InputError(f"{found.source}: this is NMEA already; leave out --nmea")
        elif found.call["damaged"]:  # a sentence has no way to say so
            warn(describe(record(found)))
        else:
            print(*sentences.write(found.symbols), sep="\r\n", end="\r\n", flush=True)
    if not count and not complain.count:
        warn("no DSC call was found")
    if complain.count or 0 < count == failed:
        raise typer.Exit(2 if complain.count else 1)


def encode(
    kind: Annotated[str, typer.Argument(metavar="KIND", help="Such as distress_alert, individual, all_ships or test.")],
    words: Annotated[
        list[str] | None,
        typer.Argument(metavar="FIELD=VALUE...", help="Such as sender=232000001 nature=fire position=50.45,-3.52."),
    ] = None,
    band: Annotated[Band, typer.Option(case_sensitive=False, help="MF and HF are keyed alike.")] = Band.VHF,
    form: Annotated[Form | None, typer.Option("--as", help="What to print.  [default: symbols]")] = None,
    wav: WavFile = None,
    rate: WavRate = None,
    centre: Centre = None,
    repeat: Annotated[
        int | None, typer.Option(min=1, max=20, help="Calls in the audio. An expansion follows the last.")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Write a digital selective call as symbols, NMEA sentences or audio."""
    from tocsin._audio.dsc import KEYINGS
    from tocsin._marine.dsc_composing import compose
    from tocsin_firmware.dsc import calls, sentences, wire

    check_wav_options(wav, as_json or form is not None, rate=rate, centre=centre, repeat=repeat)
    if form and as_json:
        raise InputError("--json prints every form: leave out --as")
    if centre is not None and band is Band.VHF:
        raise InputError("the tones of VHF are fixed: --centre is for --band mf and hf")
    symbols = compose(kind, words or [], band.keying)
    bits = wire.bits(symbols, band.keying)
    if wav is not None:
        earlier = wire.bits(symbols[: calls.length(symbols)], band.keying) * ((repeat or 1) - 1)
        write_wav(wav, earlier + bits, KEYINGS[band.keying], rate, centre)
        if kind.lower().startswith("distress"):
            warn("warning: this is real distress audio. Never transmit it, or play it near a radio's microphone")
    lists: dict[Form, list[Any]] = {Form.SYMBOLS: list(symbols), Form.SLOTS: list(wire.slots(symbols))}
    lists[Form.NMEA] = sentences.write(symbols)
    texts = {Form.HEX: symbols.hex().upper(), Form.BITS: "".join(map(str, bits))}
    if as_json:
        print_json({str(name): value for name, value in (lists | texts).items()})
    elif form in texts:
        print(texts[form])
    elif wav != "-":
        print(*lists[form or Form.SYMBOLS], sep="\n" if form is Form.NMEA else " ")
