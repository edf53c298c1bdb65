"""A simulated user who says what is in a recording."""

from functools import partial
from pathlib import Path

from tocsin._sim.node import Event, Node
from tocsin._sim.world import World
from tocsin._voice.codec import PAYLOAD_MS, to_payloads

_STOPS = frozenset(("denied", "preempted", "joined", "talk_timeout", "call_ended", "power_cut"))


def speak(world: World, node: Node, path: Path) -> None:
    """Press, wait for the grant, talk and release. A user who is cut off does not try again."""
    payloads = to_payloads(path)
    started = False

    def notice(event: Event) -> None:
        nonlocal started
        if event["event"] == "granted" and not started:
            started = True
            world.clock.after(PAYLOAD_MS, partial(say, 0))
        elif event["event"] in _STOPS and (started or event["event"] != "call_ended"):
            world.clock.after(0, stop)

    def say(place: int) -> None:
        if notice in node.watchers:
            node.type(f"voice {payloads[place].hex()}")
            if place + 1 < len(payloads):
                world.clock.after(PAYLOAD_MS, partial(say, place + 1))
            else:
                stop()

    def stop() -> None:
        if notice in node.watchers:
            node.watchers.remove(notice)
            node.type("ptt off")

    node.watchers.append(notice)
    node.type("ptt on")
