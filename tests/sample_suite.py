"""A small suite, so that the framework's tests do not move with the real ones."""

from tocsin._conform import MINUTE, SECOND, Clause, Document, Setup, Suite, case, dsc, event, frame, suites

SUITE = Suite(
    "sample",
    "A sample",
    __name__,
    [Document("Rules", [Clause("1.1", "Alerts"), Clause("1.2", "Repeats"), Clause("1.21", "Answers")])],
    {"mf": "Has an MF radio."},
)
SHIP = Setup.from_system("ship", 'station = [{name = "s", role = "ship", mmsi = "232000001"}]')
ALERT = frame("distress_alert", sender="232000001")
FIELDS = {"nature": 107, "position": "9999999999", "time": "8888", "mode": 100}
ACK = dsc("distress_ack", format=116, category=112, sender="002320001", casualty="232000001", **FIELDS)


def install(monkeypatch):
    monkeypatch.setattr(suites, "load", lambda names=(): [SUITE])


def attempt(t):
    t.type("distress")
    first = t.expect(ALERT)
    t.collect(ALERT, during=10 * SECOND)
    return first


@case("1.1", SHIP)
def alerts(t):
    """A ship alerts."""
    attempt(t)


@case("1.1 1.2", SHIP, wraps_in=MINUTE)
def repeats(t):
    """It repeats <soon>."""
    t.expect(ALERT, after=210 * SECOND, within=270 * SECOND, since=attempt(t))


@case("1.21", SHIP)
def stops(t):
    """An answer stops it."""
    with t.preamble():
        attempt(t)
    t.send(ACK)
    t.expect(event("distress_acknowledged"))
    t.never(ALERT, during=10 * MINUTE)


@case("1.1", SHIP, needs="mf")
def optional(t):
    """It needs a feature."""
