"""The tester's judgements, on a device that does as a script says."""

import dataclasses

import pytest

import sample_suite
from sample_suite import ACK, SUITE
from tocsin._conform import Clause, Document, Link, Setup, block, case, checked, control, event, frame, tuned, wrap
from tocsin._conform.devices import Device
from tocsin._conform.frames import CONTROL, DSC, OUTBOUND, dsc_symbols, messages_in
from tocsin._conform.runner import run_case

SETUP = Setup.direct("ship", {}, {"radio": Link(air_time=lambda data: 100, retune=0, sense=True)})


class Scripted(Device):
    """Tunes at power-on, and writes each output at its time."""

    def __init__(self, *outputs):
        self.outputs = [(0, "tune radio 5 5"), *outputs]
        self.told = []

    def exchange(self, line):
        self.told.append(line)
        now = int(line.split()[0]) if line[0].isdigit() else -1
        due = [text for at, text in self.outputs if at <= now]
        del self.outputs[: len(due)]
        return [*due, f"wake {self.outputs[0][0] if self.outputs else 'never'}"]


def judge(script, device):
    script.__doc__ = "A case."
    return run_case(SUITE, case("1.1", SETUP)(script).cases[0], device)


@pytest.mark.parametrize(("at", "verdict"), [(999, "fail"), (1000, "pass"), (2000, "pass"), (2001, "fail")])
def test_a_window_is_checked_at_both_ends(at, verdict):
    result = judge(lambda t: t.expect(event("rang"), after=1000, within=2000), Scripted((at, "event rang")))
    assert result.verdict == verdict
    assert verdict == "pass" or result.expected == "event rang from 1 s to 2 s after power-on"


@pytest.mark.parametrize(("at", "verdict"), [(0, "fail"), (500, "fail"), (501, "pass")])
def test_never_covers_its_whole_time(at, verdict):
    assert judge(lambda t: t.never(event("rang"), during=500), Scripted((at, "event rang"))).verdict == verdict


def test_one_output_meets_one_expectation():
    def twice(t):
        t.expect(event("rang"))
        t.expect(event("rang"))

    assert judge(twice, Scripted((5, "event rang"))).verdict == "fail"
    assert judge(twice, Scripted((5, "event rang"), (5, "event rang"))).verdict == "pass"


def test_a_near_miss_names_the_field():
    result = judge(lambda t: t.expect(event("rang", n=range(3))), Scripted((5, 'event rang {"n": "x"}')))
    assert result.reason.endswith("the rang after 0.005 s had n=x")


def test_a_failure_in_the_preamble_is_inconclusive():
    def script(t):
        with t.preamble():
            t.expect(tuned(6))

    assert judge(script, Scripted()).verdict == "inconclusive"


@pytest.mark.parametrize(
    ("output", "reason"),
    [
        ("event error {}", "no error event"),
        (f"send radio {ACK[:-1].hex()}00", "wrong header, length or CRC"),
        (f"send radio {wrap(DSC, ACK[5:-3] + bytes(1)).hex()}", "breaks its format"),
        (f"send other {ACK.hex()}", "has only radio"),
        ("event rang [1]", "JSON object"),
        ("tune radio -1 5", "RECEIVE_HZ"),
        ("refused no", "refused"),
    ],
)
def test_a_bad_output_fails_any_case(output, reason):
    result = judge(lambda t: t.wait(10), Scripted((5, output)))
    assert (result.verdict, reason in result.reason) == ("fail", True)


def test_the_tester_waits_until_a_half_duplex_device_can_hear():
    def script(t):
        t.wait(20)
        t.check(t.send(ACK), "to be heard")
        t.check(not t.send(ACK, hz=6), "not to be heard elsewhere")
        t.expect(frame("distress_ack", hz=5, casualty="232000001"), since=0)

    device = Scripted((10, f"send radio {ACK.hex()}"))
    assert judge(script, device).verdict == "pass"
    assert [line for line in device.told if "heard" in line] == [f"210 heard radio {ACK.hex()} -70"]
    assert [line for line in device.told if "carrier" in line] == ["110 carrier radio 1", "210 carrier radio 0"]


def test_a_restart_gives_back_what_was_saved():
    device = Scripted((1, "save a.0 1 one two"))
    judge(lambda t: (t.wait(5), t.restart(off=10)), device)
    assert device.told[-3:-1] == ["stored a.0 one two", "15 start"]


def test_frames_match_the_air():
    """A published alert, and a grant recorded from a P25 site."""
    fields = {"sender": "235902844", "nature": 101, "position": "0" * 10, "time": "0000", "mode": 100}
    assert list(dsc_symbols("distress_alert", format=112, **fields)) == [
        *(112, 112, 23, 59, 2, 84, 40, 101, 0, 0, 0, 0, 0, 0, 0, 100, 127, 92)
    ]
    recorded = bytes.fromhex("02000191253101912531742F")
    pairs = {"channel_a": 0x191, "group_a": 0x2531, "channel_b": 0x191, "group_b": 0x2531}
    update = block("GRP_V_CH_GRANT_UPDT", last_block=0, **pairs)
    assert checked(update) == recorded
    assert messages_in(control(update, direction=OUTBOUND, system=1))[1][0][1].items() >= pairs.items()
    assert messages_in(wrap(CONTROL, recorded[:-1] + b"\0", OUTBOUND))[1] == []


def test_a_clause_needs_a_case_or_a_reason():
    clauses = [Clause("1.1", "A"), Clause("1.2", "B"), Clause("2", "C"), Clause("3", "D", "Not software.")]
    assert list(sample_suite.SUITE.faults()) == []
    assert list(dataclasses.replace(SUITE, documents=[Document("Rules", clauses)]).faults()) == [
        "clause 2 has neither a case nor a reason",
        "stops cites 1.21, which is not listed",
    ]
