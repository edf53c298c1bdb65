"""A dispatcher's patch from its group to the world outside the system (2.6.3, 2.6.36, 4.5.2)."""

from tocsin_firmware import console
from tocsin_firmware.console import BadLine
from tocsin_firmware.generated import trunk_traffic
from tocsin_firmware.link import DIRECT, TRAFFIC
from tocsin_firmware.role import SEND
from tocsin_firmware.trunk import codes
from tocsin_firmware.trunk.air import GROUP, classify

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.link import Frame
    from tocsin_firmware.trunk.dispatch.dispatcher import Dispatcher

_SIDES = ("off", "conventional", "tie", "outside")
_OUTSIDE_HOLD_MS = 1000  # an outside stream has no button, so this much silence ends its turn
_BACKLOG = 8


class Bridge:
    def __init__(self, position: "Dispatcher") -> None:
        self._position = position
        self.side = "off"
        kept = position.saved("bridge") or position.settings["bridge"]
        if kept == "outside" or kept in position.settings["links"]:
            self._open(kept)

    def do_bridge(self, words: "list[str]") -> None:
        console.expect(words, 1, 1, "bridge conventional|tie|outside|off")
        position, side = self._position, _SIDES[console.choice(words[0], _SIDES, "the far side")]
        if side == "tie" and side not in position.settings["links"]:
            raise BadLine("this position has no tie: add a [[line]] to the system file")
        if side == "conventional" and side not in position.settings["links"]:
            raise BadLine('this position has no conventional radio: give it bridge = "conventional" in the system file')
        self._open(side)
        position.save("bridge", side, True)
        position.report("bridged", side=side, group=position.group)

    def _open(self, side: str) -> None:
        position = self._position
        if "conventional" in (side, self.side):
            down, up = position.system["conventional"] if side == "conventional" else (0, 0)
            position.tune("conventional", down, up)
        self.side = side

    def from_outside(self, payload: bytes) -> None:
        self._position.speaker.say(payload, _OUTSIDE_HOLD_MS)

    def from_far(self, link: str, frame: "Frame") -> None:
        position = self._position
        messages = classify(frame, position.station.engine) if link == self.side and frame.kind == TRAFFIC else None
        if not messages or messages[0]["name"] != "TALK" or messages[0]["content"] != codes.VOICE:
            return
        message, guard = messages[0], position.air.guard
        if link == "conventional":
            ours = (frame.system, message["address"], message["channel"]) == (position.system["id"], position.group, 0)
            if (
                not ours
                or message["source"] == position.id
                or (guard and not guard.admits_traffic(frame, message, True))
            ):
                return
        position.speaker.say(message["payload"], 0 if message["last"] else position.timers["fade"])

    def from_group(self, message: "dict[str, Any]") -> None:
        """Encrypted speech stays inside the system."""
        position, side = self._position, self.side
        if side in ("off", "outside") or message["content"] != codes.VOICE:
            return
        if position.call.party == GROUP | position.group and position.station.unfinished.get(side, 0) < _BACKLOG:
            fields = dict(message, address=position.group, source=position.id, channel=0)
            if side == "tie":
                position.send(side, TRAFFIC, position.station.engine(trunk_traffic).build("TALK", fields))
            else:
                position.station.ask((SEND, side, position.air.traffic("TALK", fields, DIRECT)))
