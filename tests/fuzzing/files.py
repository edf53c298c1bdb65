"""Targets for what the `tocsin` command reads. Any file must get a result or a message, and never a traceback."""

import io
import re
import tempfile
from contextlib import redirect_stderr, redirect_stdout, suppress
from functools import cache
from pathlib import Path

from tocsin import InputError, _quantities
from tocsin._cli import main
from tocsin._files import bundled
from tocsin._system.system import load
from tocsin._system.values import parse_time

_ALERT = "distress_alert sender=232000001 nature=fire position=50.4512,-3.5234"
_CALLS = [_ALERT, "individual sender=232000001 address=002320001", "test sender=232000001 address=002320001"]
_STEERING = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]|\r(?!\n)")


@cache
def _scratch():
    return tempfile.TemporaryDirectory()


def _file(name, data=b""):
    path = Path(_scratch().name) / name
    path.write_bytes(data)
    return path


def _tocsin(words, *more):
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        try:
            main([*words.split(), *map(str, more)])
        except SystemExit as stopped:
            assert stopped.code in (0, 1, 2, None)
    assert not _STEERING.search(out.getvalue() + err.getvalue())
    return out.getvalue().encode()


def _written(words, *more):
    path = _file("written" + (".wav" if "--wav" in words else ""))
    _tocsin(words, path, *more)
    return path.read_bytes()


def _decoding(kind, *ways):
    return lambda data: _tocsin(f"decode {kind} {ways[len(data) % len(ways)]}", _file("input", data))


dsc = _decoding("dsc", "", "--json", "--nmea")
navtex = _decoding("navtex", "", "--json")
p25 = _decoding("p25", "", "--json", "--inbound", "--link-control")
beacon = _decoding("beacon", "", "--json")


def dsc_seeds():
    forms = ("symbols", "hex", "slots", "bits", "nmea")
    texts = [_tocsin(f"encode dsc {call} --as {form}") for call in _CALLS for form in forms]
    return [*texts, *(re.sub(rb"\*..", b"", text) for text in texts if b"*" in text)]


def navtex_seeds():
    return [
        b"ZCZC EA39\r\nGALE\r\nNNNN\r\n",
        *(_tocsin(f"encode navtex EA39 GALE 8 --as {to}") for to in ("hex", "bits")),
    ]


def p25_seeds():
    grant = "encode p25 GRP_V_CH_GRANT svc=0 channel=2 group=101 source=1001"
    return [_tocsin(grant), _tocsin(grant + " --frame"), _written(grant + " --dibits"), b"00 00 03 00 00 65 00 03 e9"]


def beacon_seeds():
    message = "encode beacon standard-epirb-mmsi mmsi=232000001"
    return [_tocsin(message), _tocsin(message + " --position 50.4,-3.5"), b"ADCD00800440401"]


def audio(data):
    """Headers, more than signals: a whole recording is too long for the fuzzer."""
    _tocsin("decode " + ("dsc", "navtex", "beacon")[len(data) % 3], _file("input.wav", data))


def audio_seeds():
    return [_written(f"encode dsc {_ALERT} --rate 8000 --wav")[:1500]]


def trace(data):
    path = _file("input", data)
    if len(data) % 2:
        _tocsin("check", path)
    else:
        _tocsin("report --report", _file("report.html"), "--csv", _file("report.csv"), path)


def trace_seeds():
    lines = _written("run demo --trace").splitlines(keepends=True)
    capture = _written("run demo --duration 5s --pcap")
    return [capture[:2000], *(b"".join(lines[start : start + 12]) for start in range(0, len(lines), 12))]


def system(data):
    """A system file, down to the settings of its stations."""
    with suppress(InputError):
        assert load(_file("system.toml", data)).plans is not None


def system_seeds():
    texts = [path.read_bytes() for path in sorted(bundled("examples").rglob("*.toml")) if path.parent.name != "plan"]
    return [re.sub(rb"count = \d+", b"count = 2", re.sub(rb"#.*", b"", text)) for text in texts]


def quantities(data):
    readers = ("frequency", "bandwidth", "power", "length", "latitude", "longitude", "position")
    for read in (parse_time, *(getattr(_quantities, "parse_" + name) for name in readers)):
        with suppress(InputError):
            assert "nan" not in str(value := read(data.decode(errors="replace"))) and "inf" not in str(value)


def quantities_seeds():
    texts = ["156.525 MHz", "12k5", "25 W", "-3 dBm", "1e3 km", "50°27.1'N 003°31'12\"W", "50.45, -3.52", "1h 2.5min"]
    return [text.encode() for text in texts]
