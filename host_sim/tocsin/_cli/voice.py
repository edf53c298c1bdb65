"""`tocsin encode voice` and `tocsin decode voice`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from tocsin._cli.output import JsonOption, print_json, printable, warn
from tocsin._errors import InputError, suggest
from tocsin._files import check_output, write_file

_CARRIERS = ("audio", "monitored", "traffic")


def encode(
    recording: Annotated[str, typer.Argument(metavar="FILE.wav", help="Speech, or - for standard input.")],
    as_json: JsonOption = False,
) -> None:
    """Turn speech into `voice` console lines, one for each 360 ms."""
    from tocsin._voice import to_payloads

    for payload in to_payloads(recording):
        if as_json:
            print_json({"data": payload.hex()})
        else:
            print(f"voice {payload.hex()}")


def _is_speech(event: dict[str, Any]) -> bool:
    data = event.get("data")
    whole = isinstance(data, str) and len(data) % 2 == 0 and not data.strip("0123456789abcdef")
    numbered = isinstance(event.get("sequence"), int) and "source" in event
    return event["event"] in _CARRIERS and whole and numbered and not event.get("encrypted")


def decode(
    trace: Annotated[str, typer.Argument(metavar="TRACE", help="A trace or a board's log, or -.")],
    out: Annotated[str, typer.Option(metavar="FILE.wav", help="Where to write the sound.")],
    station: Annotated[str | None, typer.Option(metavar="NAME", help="Whose ears, if several heard speech.")] = None,
    group: Annotated[int | None, typer.Option(metavar="N", help="Only this group.")] = None,
    channel: Annotated[int | None, typer.Option(metavar="N", help="Only this channel.")] = None,
    as_json: JsonOption = False,
) -> None:
    """Hear what a station heard, with its losses."""
    from tocsin._report.trace import read_trace
    from tocsin._voice import heard_wav

    check_output(out, {Path(trace).resolve()})
    heard: dict[str, list[dict[str, Any]]] = {}
    for event in read_trace(trace, warn):
        if _is_speech(event) and group in (None, event.get("group")) and channel in (None, event.get("channel")):
            events = heard.setdefault(event["station"], [])
            if station in (None, event["station"]):
                events.append(event)
    if not heard:
        raise InputError(f'{trace}: no station heard such speech; a scenario makes some with speak = "FILE.wav"')
    if station is None and len(heard) > 1:
        raise InputError(f"{trace}: several stations heard speech; give --station and {suggest('', heard)}")
    station = station or next(iter(heard))
    if station not in heard:
        raise InputError(f"{trace}: '{station}' heard no speech; {suggest(station, heard)}")
    write_file(out, heard_wav(heard[station]))
    if as_json:
        print_json({"source": trace, "station": station, "frames": len(heard[station]), "file": out})
    else:
        print(printable(f"wrote {out}: {len(heard[station])} frames heard by {station}"))
