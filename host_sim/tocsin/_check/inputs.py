"""Reads evidence from a trace, a capture, DSC audio, P25 dibits or hex, or the output of `tocsin decode --json`."""

import json
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import reduce
from operator import xor
from pathlib import Path
from typing import Any

from tocsin._audio import dsc_calls
from tocsin._audio.source import is_audio, open_stream
from tocsin._capture import pcapng
from tocsin._check.model import Evidence, Observed
from tocsin._conform import frames
from tocsin._errors import InputError
from tocsin._files import decode_text, read_bytes, read_text
from tocsin._p25.capture import is_capture
from tocsin._p25.inputs import read_inputs
from tocsin._report.trace import read_trace
from tocsin_firmware.dsc.calls import SHORTEST, length

Complain = Callable[[str], None]

_HEAD_BYTES = 1 << 16
_MOST_CAPTURE_BYTES = 1 << 30
_SEA_BANDS = ((30_000_000, "vhf"), (4_000_000, "hf"), (0, "mf"))


def read_evidence(source: str, complain: Complain) -> Evidence:
    evidence = Evidence()
    with _as_file(source) as path:
        try:
            _read(evidence, path, lambda message: complain(message.replace(path, source)))
        except InputError as error:
            raise InputError(str(error).replace(path, source)) from error
    if not (evidence.calls or evidence.blocks or evidence.events):
        raise InputError(f"{source}: no event, sound DSC call or outbound P25 block was found in it")
    return evidence


@contextmanager
def _as_file(source: str) -> Iterator[str]:
    """The readers each open the input themselves, which a pipe would not survive."""
    if source != "-" and Path(source).is_file():
        yield source
        return
    with open_stream(source) as stream, tempfile.TemporaryDirectory() as folder:
        with open(path := Path(folder, "input"), "wb") as copy:
            shutil.copyfileobj(stream, copy)
        yield str(path)


def _read(evidence: Evidence, path: str, complain: Complain) -> None:
    with open_stream(path) as stream:
        head = stream.read(_HEAD_BYTES)
    if head.startswith(pcapng.MAGIC):
        _read_capture(evidence, path)
    elif is_audio(head):
        for t, band, symbols in dsc_calls(path):
            _add_call(evidence, t, "vhf" if band == "vhf" else "mf/hf", symbols)
    elif is_capture(head) or "{" not in (text := decode_text(head, path)):
        _read_blocks(evidence, path, complain)
    elif '"event"' in text:
        evidence.events += (
            Observed(each["t"], each["station"], each["event"], each) for each in read_trace(path, complain)
        )
    else:
        _read_decoded(evidence, path, complain)


def _read_capture(evidence: Evidence, path: str) -> None:
    packets = sorted(pcapng.read_capture(read_bytes(path, _MOST_CAPTURE_BYTES), path), key=lambda packet: packet.t)
    for packet in packets:
        frame, t = frames.unwrap(packet.data), packet.t - packets[0].t
        if frame is None:
            evidence.damaged += 1
        elif frame.kind == frames.DSC and packet.hz:
            _add_call(evidence, t, next(band for least, band in _SEA_BANDS if packet.hz >= least), frame.payload)
        elif frame.kind == frames.CONTROL and frame.direction == frames.OUTBOUND and packet.hz:
            site = f"system {frame.system}"
            evidence.blocks += (Observed(t, site, *message) for message in frames.read_control(frame))


def _read_blocks(evidence: Evidence, path: str, complain: Complain) -> None:
    complaints: list[str] = []
    for batch in read_inputs([path], False, complaints.append):
        for heard in batch:
            _add_block(evidence, heard.place.get("t"), heard.place.get("nac"), heard.octets)
    if not evidence.blocks and not evidence.damaged:
        raise InputError(
            f"{path}: not a trace, a pcapng capture, DSC audio, or P25 dibits or hex; "
            "for a log of DSC calls, check the output of tocsin decode dsc --json"
        )
    for complaint in complaints:
        complain(complaint)


def _read_decoded(evidence: Evidence, path: str, complain: Complain) -> None:
    for number, line in enumerate(read_text(path).split("\n"), start=1):
        try:
            if line.strip():
                _add_decoded(evidence, json.loads(line))
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            complain(f"{path}, line {number}: not a JSON object with DSC symbols or P25 hex; skipped")


def _add_decoded(evidence: Evidence, record: Any) -> None:
    """Its times are not used, since the lines may come from several recordings."""
    if isinstance(record.get("symbols"), list):
        _add_call(evidence, None, "", bytes(255 if symbol in (None, -1) else symbol for symbol in record["symbols"]))
    elif "crc_ok" not in record:
        raise ValueError
    elif record.get("kind") != "inbound":
        _add_block(evidence, None, record.get("nac"), bytes.fromhex(record["hex"]))


def _add_call(evidence: Evidence, t: int | None, band: str, symbols: bytes) -> None:
    call = symbols[: length(symbols)] if len(symbols) >= SHORTEST else b""
    if not call or max(call) > frames.END or call[0] != call[1] or reduce(xor, call[1:]):
        evidence.damaged += 1
    else:
        evidence.calls.append(Observed(t, band, *frames.call_in(call) or ("", {"symbols": list(call)})))


def _add_block(evidence: Evidence, t: int | None, nac: int | None, octets: bytes) -> None:
    body = octets[:10]
    if (
        len(body) == 10
        and octets in (body, frames.checked(body))
        and (message := frames.parse("p25_all_outbound", body))
    ):
        evidence.blocks.append(Observed(t, "" if nac is None else f"NAC {nac:03X}", *message))
    elif len(body) == 10:
        evidence.damaged += 1
