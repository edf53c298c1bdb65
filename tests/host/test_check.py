import io
import json

import pytest

from tocsin._capture.pcapng import Capture
from tocsin._check.rules import RULES
from tocsin._conform import block, control, dsc
from tocsin._files import bundled

VHF, HF = 156_525_000, 8_414_500
SHIP, COAST = "232000001", "002320001"
INFORMATION = {"nature": 100, "position": "1502700331", "time": "1200", "mode": 100}


def attempt(start, hz=VHF, count=5, **fields):
    alert = dsc("distress_alert", **{"format": 112, "sender": SHIP} | INFORMATION | fields)
    return [(start + n * 0.45, hz, alert) for n in range(count)]


def ack(at, hz=VHF, **fields):
    fields = {"format": 116, "category": 112, "sender": COAST, "casualty": SHIP} | INFORMATION | fields
    return [(at, hz, dsc("distress_ack", **fields))]


def site(*blocks):
    return [(20 * n, 851_000_000, control(each, direction=0, system=1)) for n, each in enumerate(blocks)]


def told(*lines):
    return [{"t": at * 1000, "station": "a", "event": name} | dict(*fields) for at, name, *fields in lines]


def bursts(*times):
    fields = {"nature": "epirb", "mode": None}
    return told(*((at, "distress_sent", fields | {"attempt": n}) for n, at in enumerate(times, 1)))


def update(group):
    return block("GRP_V_CH_GRANT_UPDT", channel_a=2, group_a=group, channel_b=2, group_b=group)


GRANT = block("GRP_V_CH_GRANT", channel=2, group=101)
PLAN, STATUS = block("IDEN_UP"), block("RFSS_STS_BCST", system=1, channel=1)
SENT, ANSWERED = (0, "distress_sent"), (9, "distress_acknowledged")
OWN = {"casualty": SHIP}

# For each rule, something that keeps it and something that breaks it.
PAIRS = [
    ("call_format", attempt(0), attempt(0, end=117)),
    ("call_format", attempt(0), attempt(0, nature=111)),
    ("identities", attempt(0), attempt(0, sender="023200001")),
    ("distress_information", attempt(0, position="9" * 10), attempt(0, position="1506100331")),
    ("distress_information", attempt(0, time="8888"), attempt(0, time="2400")),
    ("attempt_length", attempt(0), attempt(0, count=6)),
    ("repeat_interval", attempt(0) + attempt(210), attempt(0) + attempt(208)),
    ("repeat_interval", attempt(0) + attempt(270), attempt(0) + attempt(272)),
    ("repeat_interval", told(SENT, (240, "distress_sent")), told(SENT, (105, "distress_sent"))),
    ("repeat_interval", told(SENT, (240, "distress_sent"), (400, "x")), told(SENT, (400, "x"))),
    ("epirb_interval", bursts(0, 240, 502), bursts(0, 240, 503)),
    ("repeats_stop", told(SENT, ANSWERED), told(SENT, ANSWERED, (240, "distress_sent"))),
    ("acknowledgement_copies_alert", attempt(0) + ack(9), attempt(0) + ack(9, nature=101)),
    ("coast_lets_attempt_end", attempt(0, HF) + ack(60, HF), attempt(0, HF) + ack(40, HF)),
    ("ships_leave_hf_to_the_coast", ack(0, HF), ack(0, HF, sender="232000002")),
    (
        "one_alarm_for_one_distress",
        told((0, "distress_received", OWN), (5, "distress_cancelled", OWN), (9, "distress_received", OWN)),
        told((0, "distress_received", OWN), (240, "distress_received", OWN)),
    ),
    ("granted_channels_have_a_band_plan", site(GRANT, STATUS, PLAN), site(GRANT, STATUS, block("IDEN_UP", iden=1))),
    (
        "control_channel_is_not_granted",
        site(PLAN, STATUS, GRANT, STATUS),
        site(PLAN, STATUS, block("UU_V_CH_GRANT", channel=1), STATUS),
    ),
    (
        "one_call_on_a_channel",
        site(PLAN, GRANT, update(102), update(102)),
        site(PLAN, GRANT, *map(update, (102, 101, 102))),
    ),
    (
        "one_call_on_a_channel",
        told(*((0, name, {"channel": 2}) for name in ("call_started", "call_finished", "call_started"))),
        told(*[(0, "call_started", {"channel": 2})] * 2),
    ),
    ("site_keeps_its_identity", site(STATUS, block("NET_STS_BCST", system=1)), site(STATUS, block("NET_STS_BCST"))),
    ("lost_units_fall_back", told((0, "out_of_range"), (60, "failsoft")), told((0, "out_of_range"), (61, "failsoft"))),
]


def content(items):
    if isinstance(items[0], dict):
        return "".join(json.dumps(each) + "\n" for each in items).encode()
    capture = Capture(file := io.BytesIO())
    for at, hz, data in items:
        capture.frame(round(at * 1000), "a", "radio", hz, data)
    return file.getvalue()


def verdicts(outcome):
    return {each["case"].partition("/")[2]: each["verdict"] for each in outcome.records}


def failed(outcome):
    return [name for name, verdict in verdicts(outcome).items() if verdict == "fail"]


@pytest.mark.parametrize(("rule", "kept", "broken"), PAIRS, ids=[pair[0] for pair in PAIRS])
def test_each_rule_tells_kept_from_broken(cli, tmp_path, rule, kept, broken):
    (tmp_path / "kept").write_bytes(content(kept))
    (tmp_path / "broken").write_bytes(content(broken))
    good, bad = (cli("check", tmp_path / name, "--json") for name in ("kept", "broken"))
    assert (good.status, verdicts(good)[rule]) == (0, "pass")
    assert (bad.status, failed(bad)) == (1, [rule])


def test_every_rule_has_a_pair():
    assert {pair[0] for pair in PAIRS} == {rule.name for rule in RULES.values()}


def test_a_short_recording_without_its_band_plan_is_inconclusive(cli, tmp_path):
    (tmp_path / "short").write_bytes(content(site(GRANT, block("IDEN_UP", iden=1))))
    outcome = cli("check", tmp_path / "short", "--json")
    assert (outcome.status, verdicts(outcome)["granted_channels_have_a_band_plan"]) == (0, "inconclusive")


@pytest.mark.parametrize("name", ["epirb", "hf-relay", "calls"])
def test_our_own_stations_keep_the_rules(cli, tmp_path, name):
    cli("run", bundled("examples") / "sea" / f"{name}.toml", "--trace", tmp_path / "t", "--pcap", tmp_path / "p")
    assert cli("check", tmp_path / "t", tmp_path / "p").status == 0


def test_real_p25_sites_keep_the_rules(cli, data):
    outcome = cli("check", *(data / "p25").glob("*.dibits.bin"), "--json")
    assert (outcome.status, verdicts(outcome)["site_keeps_its_identity"]) == (0, "pass")


def test_a_real_radio_is_caught_sending_zeros_for_no_position(cli, data):
    outcome = cli("check", data / "dsc" / "vhf_distress_x5.wav", "--json")
    assert (failed(outcome), verdicts(outcome)["attempt_length"]) == (["distress_information"], "pass")


def test_decoded_calls_come_through_a_pipe(cli, monkeypatch):
    symbols = " ".join(map(str, attempt(0, time="2460")[0][2][5:-2]))
    decoded = cli("decode", "dsc", symbols, "--json").out + "{oops\n"
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(decoded.encode("utf-16"))))
    outcome = cli("check", "-")
    assert (outcome.status, "neither a time of day" in outcome.out) == (1, True)
    assert "tocsin: -, line 2: not a JSON object" in outcome.err


@pytest.mark.parametrize(
    ("given", "message"),
    [(b"", "not a trace"), (b"hello\n", "not a trace"), (b"{}", "no event"), (content(ack(0))[:-9], "cut short")],
)
def test_bad_input(cli, tmp_path, given, message):
    (tmp_path / "bad").write_bytes(given)
    outcome = cli("check", tmp_path / "bad")
    assert (outcome.status, outcome.out, message in outcome.err) == (2, "", True)
