"""Distress, urgency and safety messages by direct printing."""

from tocsin._conform import MINUTE, SECOND, Tester, case, event, frame
from tocsin._conform.gmdss import sea, telex
from tocsin._conform.gmdss.sea import COAST, FEC, MF_PRINTING, OTHER, OWN, TELEX_COAST, TELEX_SHIP

_PRINTED = frame("printing", hz=MF_PRINTING)


def _printed(t: Tester, opening: str, during: int = MINUTE) -> str:
    frames = t.collect(_PRINTED, during)
    text = telex.read(t, frames)
    t.check(text.startswith("~" * 16), "phasing first", text[:30])
    t.check(text.lstrip("~").startswith("\r\n<" + opening), f"CR, LF, a letter shift and {opening} first", text)
    return telex.words(t, frames)


@case("32.38", TELEX_SHIP, TELEX_COAST, needs="watch")
def alert_asks_for_printing(t: Tester) -> None:
    """An alert that names direct printing sets a watch there and on the telephone, and what comes is printed."""
    sea.hear_alert(t, mode=FEC)
    sea.watching(t, 2_182_000)
    telex.send(t, f"\nMAYDAY DE {OTHER} 6 PERSONS\n", MF_PRINTING, "telex")
    t.expect(event("printed", category="distress", text=f"MAYDAY DE {OTHER} 6 PERSONS"))


@case("32.43 32.44 32.57", TELEX_SHIP)
def casualty_opens_the_printing(t: Tester) -> None:
    """Once acknowledged, the ship broadcasts its message. Each message starts CR, LF, letter shift, MAYDAY."""
    t.equal(sea.attempt(t, "distress fire fec")[0]["mode"], FEC, "the alert's mode")
    t.send(sea.ack(t, OWN, nature=sea.FIRE, mode=FEC))
    text = _printed(t, "MAYDAY")
    t.check(sea.holding(f"DE {OWN}", "50 DEGREES 27.6", "FIRE")(text), "identity, position and nature", text)
    t.type("print taking to the raft")
    t.equal(_printed(t, "MAYDAY"), f"MAYDAY DE {OWN} TAKING TO THE RAFT", "the message")


@case("32.24 32.48 32.53", TELEX_COAST)
def coast_prints_the_set_forms(t: Tester) -> None:
    """The acknowledgement, the call for silence and the end of the traffic each have their form."""
    sea.hear_alert(t, mode=FEC)
    t.type("ack")
    t.equal(_printed(t, "MAYDAY", 3 * MINUTE), f"MAYDAY {OTHER} DE {COAST} RRR MAYDAY", "the acknowledgement")
    t.type("silence")
    t.check(_printed(t, "MAYDAY").endswith("SILENCE MAYDAY"), "SILENCE MAYDAY")
    t.type("finish")
    t.equal(_printed(t, "MAYDAY"), f"MAYDAY CQ DE {COAST} 1204 UTC {OTHER} SILENCE FINI", "the last message")


@case("32.4 32.49 32.53", TELEX_SHIP, needs="watch")
def printing_stops_for_distress(t: Tester) -> None:
    """An alert cuts short other printing on its traffic frequency, which stays closed until SILENCE FINI."""
    t.type("print " + "a long story " * 20)
    sea.hear_alert(t, mode=FEC)
    t.never(telex.PRINTED, MINUTE, since=t.now + 1)
    sea.refused(t, "print the rest")
    telex.send(t, f"\nMAYDAY CQ DE {COAST} 1204 UTC {OTHER} SILENCE FINI\n", MF_PRINTING, "telex")
    t.expect(event("distress_finished", casualty=OTHER))
    t.type("print the rest")
    t.expect(_PRINTED, 3 * SECOND)


@case("31.4 32.44", TELEX_COAST)
def printing_waits_for_a_free_channel(t: Tester) -> None:
    """A station that is not in distress listens before it prints."""
    t.occupy(MINUTE, link="telex")
    t.type("print a routine word")
    t.expect(_PRINTED, MINUTE + 3 * SECOND, MINUTE)


@case(
    "33.13 33.17 33.18 33.20 33.36 33.37 33.38",
    TELEX_SHIP,
    needs="calling",
    each={
        "urgency": ("urgency", "PAN PAN"),
        "medical": ("urgency medical", "PAN PAN MEDICAL"),
        "safety": ("safety", "SECURITE"),
    },
)
def announced_message_is_printed(t: Tester, kind: tuple[str, str]) -> None:
    """The call names the printing frequency, and the message starts CR, LF, letter shift, its signal, then identity."""
    t.type(f"{kind[0]} fec text ice ahead")
    t.expect(frame("addressed", mode=FEC, message=bytes([2, 17, 45] * 2)), SECOND)
    text = _printed(t, kind[1])
    t.check(sea.holding(f"DE {OWN}", "ICE AHEAD")(text), "the identity and then the message", text)
