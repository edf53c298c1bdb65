"""The DSC and NAVTEX receivers on bad channels, and the modulators against minimodem."""

import json
import subprocess
from dataclasses import replace

import numpy as np
import pytest
import soundfile
from scipy import signal

from outside import program
from tocsin._audio import dsc, navtex
from tocsin._audio.fsk import SITOR, modulate
from tocsin._audio.source import Recording, open_recording
from tocsin._marine.dsc_composing import compose
from tocsin._marine.navtex import transmission
from tocsin_firmware.dsc import wire
from tocsin_firmware.navtex import sitor

FIELDS = ["sender=232000001", "nature=sinking", "position=50.4608,-3.5256", "time=08:29", "precise=yes"]
ALERT = compose("distress_alert", FIELDS, "vhf")
TEXT = "GALE 8 IN SOLE (LATER).\nBUOY 50-27N 003-31W UNLIT"
KEYINGS = dsc.KEYINGS | {"navtex": SITOR}
TONES = {
    "vhf": ["-M", "1300", "-S", "2100"],
    "hf": ["-M", "1615", "-S", "1785"],
    "navtex": ["-M", "1785", "-S", "1615"],
}
SYNCHRONOUS = ["--startbits", "0", "--stopbits", "0"]


def recording(audio, rate=8000, cuts=1):
    frames = audio.astype(np.float32).reshape(len(audio), -1)
    return Recording("test", rate, len(frames), iter(np.array_split(frames, cuts)))


def bits_of(service):
    return sitor.bits(transmission("EA39", TEXT))[-1700:] if service == "navtex" else wire.bits(ALERT, service)


def is_read(service, source):
    if service == "navtex":
        return f"ZCZC EA39\n{TEXT}\nNNNN" in "".join(text for _, text in navtex.receive(source)).replace("\r", "")
    return [(call.band, call.symbols) for call in dsc.receive(source)] == [(service, ALERT)]


def noisy(audio, keying, level, rate=8000):
    """`level` is Eb/N0 in dB."""
    deviation = np.sqrt(rate / (4 * keying.baud * 10 ** (level / 10)))
    return audio + deviation * np.random.default_rng(1).standard_normal(len(audio))


def tone(hertz, count):
    return np.sin(2 * np.pi * hertz / 8000 * np.arange(count))


def with_static(audio):
    return audio + 60 * np.random.default_rng(2).standard_normal(len(audio)) * (np.arange(len(audio)) % 3001 < 20)


CHANNELS = {
    "1 % slow": {"clock": 0.99},
    "1 % fast and inverted": {"clock": 1.01, "polarity": -1},
    "tuned high at 44.1 kHz": {"tuning": 1, "rate": 44_100},
    "tuned low at an odd rate": {"tuning": -1, "rate": 11_111},
    "faint on a steady voltage": {"after": lambda audio: audio * 1e-4 + 0.3},
    "clipped": {"after": np.sign, "level": 16},
    "de-emphasised": {"after": lambda audio: signal.lfilter([1], [1, -0.95], audio)},
    "hum and a whistle": {"after": lambda audio: audio + 30 * tone(50, len(audio)) + 8 * tone(2400, len(audio))},
    "static": {"after": with_static, "level": 11},
    "one channel of two": {
        "after": lambda audio: np.stack([20 * np.random.default_rng(2).permutation(audio), audio], axis=1)
    },
    "channels in antiphase": {"after": lambda audio: np.stack([audio, -audio], axis=1)},
}


@pytest.mark.parametrize("service", KEYINGS)
@pytest.mark.parametrize("channel", CHANNELS.values(), ids=CHANNELS)
def test_a_weak_signal_is_read_with_no_options(service, channel):
    keying, clock, rate = KEYINGS[service], channel.get("clock", 1), channel.get("rate", 8000)
    centre = keying.centre * clock + channel.get("tuning", 0) * (100 if service == "vhf" else 1213)
    keying = replace(keying, baud=keying.baud * clock, centre=centre, shift=keying.shift * channel.get("polarity", 1))
    audio = noisy(np.pad(modulate(bits_of(service), keying, rate), rate // 3), keying, channel.get("level", 8), rate)
    assert is_read(service, recording(channel.get("after", np.array)(audio), rate, cuts=7))


@pytest.mark.parametrize("service", KEYINGS)
def test_a_transmitter_that_restarts_its_phase_at_each_bit_is_read(service):
    audio = np.concatenate([modulate(bytes([bit]), KEYINGS[service], 9600) for bit in bits_of(service)])
    assert is_read(service, recording(audio, 9600))


@pytest.mark.parametrize("band", dsc.KEYINGS)
def test_a_call_needs_no_dots_and_only_half_its_phasing(band):
    bits = b"".join(map(wire.word, wire.slots(ALERT)[8:]))
    assert is_read(band, recording(modulate(bits, KEYINGS[band], 8000)))


@pytest.mark.parametrize("band", dsc.KEYINGS)
def test_a_long_call_with_a_long_expansion_is_read_whole(band):
    items = ["address=002320011", "source=2", "speed=9", "course=270", "station=MARY-ANN 2", "persons=7"]
    relay = compose("distress_relay", FIELDS + items, band)
    audio = noisy(
        modulate(wire.bits(relay, band), replace(KEYINGS[band], baud=0.99 * KEYINGS[band].baud), 8000), KEYINGS[band], 9
    )
    assert [call.symbols for call in dsc.receive(recording(audio))] == [relay]


def test_calls_are_found_once_wherever_the_blocks_are_cut():
    one = np.pad(modulate(bits_of("vhf"), KEYINGS["vhf"], 8000), (0, 137))
    calls = list(dsc.receive(recording(np.tile(one, 40), cuts=53), ["vhf"]))
    assert [call.symbols for call in calls] == [ALERT] * 40
    assert [call.start for call in calls] == pytest.approx(np.arange(40) * len(one) / 8000 + 20 / 1200, abs=0.001)


def test_two_mf_calls_at_once_are_both_read():
    other = compose("distress_alert", ["sender=232000002"], "hf")
    first = modulate(bits_of("hf"), replace(KEYINGS["hf"], centre=1000), 8000)
    second = modulate(wire.bits(other, "hf"), replace(KEYINGS["hf"], centre=1500), 8000)
    first[4000 : 4000 + len(second)] += second / 2
    assert [call.symbols for call in dsc.receive(recording(first))] == [ALERT, other]


def test_a_call_is_given_when_the_source_goes_quiet_and_survives_a_pause_in_its_middle():
    audio = modulate(bits_of("vhf"), KEYINGS["vhf"], 8000)[:, None]
    blocks = iter([audio[:1000], audio[:0], audio[1000:], audio[:0], 0 * audio])
    calls = dsc.receive(Recording("live", 8000, None, blocks))
    assert next(call for call in calls if call.checked).symbols == ALERT
    assert len(list(blocks)) == 1
    assert not list(calls)


def test_a_call_that_is_cut_short_is_damaged():
    (call,) = dsc.receive(recording(modulate(bits_of("vhf")[:400], KEYINGS["vhf"], 8000)))
    assert not call.checked and call.symbols[:8] == ALERT[:8]


def test_noise_buzz_and_other_data_give_nothing():
    random = np.random.default_rng(3)
    pitch = np.cumsum(signal.resample(random.uniform(90, 260, 60), 160_000)) / 8000
    formants = [signal.iirpeak(hertz, 6, fs=8000) for hertz in random.uniform(300, 2800, 100)]
    voiced = [signal.lfilter(*formant, part) for formant, part in zip(formants, np.split(pitch % 1, 100), strict=True)]
    keyed = [modulate(bytes(random.integers(2, size=20 * int(k.baud)).tolist()), k, 8000) for k in dsc.KEYINGS.values()]
    audio = np.concatenate([random.standard_normal(160_000), *voiced, np.zeros(40_000), *keyed])
    assert not list(dsc.receive(recording(audio)))
    assert len("".join(text for _, text in navtex.receive(recording(audio)))) <= 3


def test_real_calls_with_added_noise_and_a_wrong_clock_are_never_misread(data):
    random = np.random.default_rng(4)
    right = total = 0
    for entry in json.loads((data / "dsc/recordings.json").read_text())[3::6]:
        sent = [call["symbols"] for call in entry["calls"] if call["grade"] == "A"]
        if sent and len(sent) == len(entry["calls"]):
            with open_recording(data / "dsc" / entry["file"]) as source:
                audio = np.concatenate(list(source.mono()))
            audio = audio + 0.4 * audio.std() * random.standard_normal(len(audio))
            heard = [call for call in dsc.receive(recording(audio, random.choice([7920, 8080]))) if call.checked]
            assert all(any(call.symbols.startswith(bytes(each)) for each in sent) for call in heard)
            right, total = right + len(heard), total + len(sent)
    assert right >= 0.9 * total > 20


def test_navtex_marks_a_fade_and_carries_on():
    audio = modulate(sitor.bits(transmission("EA39", "ABCDEFGHIJ" * 8)), SITOR, 8000)[70_000:]
    audio[60_000:72_000] = 0
    text = "".join(text for _, text in navtex.receive(recording(noisy(audio, SITOR, 15))))
    line = text.split()[2]
    assert len(line) == 80 and 6 <= line.count("*") <= 12
    assert all(got in ("*", sent) for got, sent in zip(line, "ABCDEFGHIJ" * 8, strict=True))


@pytest.mark.parametrize(("service", "minute"), [("hf", 0), ("navtex", 0), *(("vhf", minute) for minute in range(16))])
def test_minimodem_demodulates_our_audio_bit_for_bit(cli, tmp_path, service, minute):
    path = tmp_path / "sent.wav"
    fields = [*FIELDS[:3], f"time=08:{minute:02}", "precise=yes"]
    what = ["navtex", "EA39", TEXT] if service == "navtex" else ["dsc", "distress_alert", *fields, "--band", service]
    sent = cli("encode", *what, "--wav", path, "--as", "bits").out.strip()
    command = [program("minimodem"), "--rx", "-q", "-f", path, *TONES[service], *SYNCHRONOUS, "--binary-raw", "10"]
    heard = subprocess.check_output([*command, "-c", "0.5", str(KEYINGS[service].baud)], text=True)
    assert sent in "".join(heard.split())


@pytest.mark.parametrize("service", KEYINGS)
def test_we_read_what_minimodem_modulates(tmp_path, service):
    path = tmp_path / "theirs.wav"
    octets = np.packbits(np.frombuffer(bits_of(service), np.uint8), bitorder="little").tobytes()
    command = [program("minimodem"), "--tx", "-f", path, *TONES[service], *SYNCHRONOUS, str(KEYINGS[service].baud)]
    subprocess.run(command, input=octets, check=True)
    assert is_read(service, recording(*soundfile.read(path)))
