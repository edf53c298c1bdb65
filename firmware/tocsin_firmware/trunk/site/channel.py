"""One channel at the controller, and the call on it."""

import binascii

from tocsin_firmware.generated import trunk_channel
from tocsin_firmware.link import OUTBOUND
from tocsin_firmware.ticks import diff
from tocsin_firmware.timer import Machine, Timer
from tocsin_firmware.trunk import codes
from tocsin_firmware.trunk.air import GROUP, party

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.link import Frame
    from tocsin_firmware.trunk.site.controller import Controller

_REPEATS = 2
_REPEAT_MS = 120  # portables that save their battery count on this


class Request:
    """`address` is a unit's ID, or a group's with the GROUP bit."""

    def __init__(self, service: int, source: int, address: int, now: int) -> None:
        self.service = service
        self.source = source
        self.address = address
        self.level = 5
        self.agency: str | None = None
        self.groups: list[int] = []
        self.made_at = self.renewed_at = now

    def tag(self) -> int:
        return self.address ^ GROUP if self.address & GROUP else min(self.address, self.source)

    def is_for(self, other: "Request") -> bool:
        """Whether `other` asks for this same call."""
        if other.address & GROUP:
            return other.address ^ GROUP in self.groups
        pair = (self.source, self.address)
        return self.service == other.service and other.source in pair and other.address in pair


class Channel(Machine):
    call: Request  # while the state is talking or hanging

    def __init__(self, site: "Controller", number: int) -> None:
        super().__init__(site, trunk_channel, site.timers)
        self._site = site
        self.number = number
        self.talker = 0
        self.spoken = False  # whether the talker has shown that it got the grant
        self.faults: list[str] = []
        self._started_at = self._repeats = self._evicted = 0
        self._repeat = Timer(site, self._say_again)

    def in_use(self) -> bool:
        return self.state in ("talking", "hanging")

    def _report(self, event: str, **fields: "Any") -> None:
        fields.update(party(self.call.address))
        self._site.report(event, channel=self.number, priority=self.call.level, **fields)

    def set_level(self, level: int) -> None:
        if level != self.call.level:
            self.call.level = level
            self._report("call_priority")

    def give_floor(self, unit: int) -> None:
        if self.state == "talking" and unit != self.talker:
            self._site.downlink.end(self.number, {"address": self.call.tag(), "floor": unit})
        if self.in_use() and (unit != self.talker or self.state == "hanging"):
            self._report("call_talker", source=unit)
        self.talker, self.spoken = unit, False
        self.fire("assign")

    def say_grant(self, channel: int = 0) -> None:
        """On the control channel, or on that of another call whose users may want this one more."""
        site, call = self._site, self.call
        fields = {"channel": self.number, "source": self.talker, "svc": codes.service_options(call.level)}
        if not call.groups:
            fields["target"] = call.source + call.address - self.talker
            name = "IND_DATA_CH_GRANT" if call.service == codes.DATA_CALL else "UU_V_CH_GRANT"
            site.downlink.say(site.air.block(name, fields), channel)
        for group in call.groups:
            fields["group"], fields["lead"] = group, call.groups[0]
            name = "GRP_V_CH_GRANT" if group == call.groups[0] else "TOC_JOIN"
            site.downlink.say(site.air.block(name, fields), channel)

    def _say_again(self) -> None:
        site = self._site
        if self._evicted and not (self.in_use() and self.call.tag() == self._evicted):
            site.downlink.end(self.number, {"address": self._evicted, "reason": codes.PREEMPTED})
        if self.state == "talking" and not site.system["kit"]:
            self.say_grant()
        self._repeats -= 1
        if self._repeats:
            self._repeat.start(self._gap())
        else:
            self._evicted = 0
        site.downlink.flush()

    def _gap(self) -> int:
        return 2 * int(self._site.system["reply_ms"]) if self._site.system["kit"] else _REPEAT_MS

    def on_floor(self, unit: int, floor: int) -> bool:
        """Returns whether the unit is right to think that it has, or last had, the floor."""
        if not self.in_use() or unit != self.talker:
            return False
        self.spoken = True
        self.fire("voice" if floor == codes.TALKING else "over" if floor == codes.FINISHED else "end")
        if floor == codes.FINISHED:
            self._site.switch.catch_up(self)
        return True

    def stop(self, tag: int) -> None:
        """Tell a unit that talks here without a grant."""
        if self.in_use() and tag == self.call.tag():
            self._site.downlink.end(self.number, {"address": tag, "floor": self.talker})
        else:
            self._site.downlink.end(self.number, {"address": tag, "reason": codes.PREEMPTED if self.in_use() else 0})

    def on_traffic(self, message: "dict[str, Any]", frame: "Frame") -> None:
        source = message["source"]
        tag = min(source, message["address"]) if message["individual"] else message["address"]
        if not self.in_use() or tag != self.call.tag() or bool(message["individual"]) == bool(self.call.groups):
            self.stop(tag)
        elif self.call.service == codes.DATA_CALL:
            self._repeat_frame(frame)
            if message["content"] == codes.RECEIPT:
                self.fire("end")
        elif not self.on_floor(source, codes.FINISHED if message["last"] else codes.TALKING):
            self.stop(tag)
        elif message["payload"] and message["content"] <= codes.SECRET_VOICE:
            self._pass_speech(message, frame)
        else:
            self._repeat_frame(frame)

    def _repeat_frame(self, frame: "Frame") -> None:
        if not self._site.system["kit"]:
            self._site.downlink.carry(self.number, self._site.air.repeat(frame))

    def _pass_speech(self, message: "dict[str, Any]", frame: "Frame") -> None:
        site, groups = self._site, self.call.groups
        data, secret = binascii.hexlify(message["payload"]).decode(), message["content"] == codes.SECRET_VOICE
        if secret or message["content"] == codes.VOICE:  # 4.8.2
            self._report("traffic", source=self.talker, sequence=message["sequence"], data=data, encrypted=secret)
        withheld = bool(groups) and not site.directory.get("groups", groups[0], "rebroadcast", True)
        if withheld and site.directory.get("units", self.talker, "position") is None:  # 4.3.1
            site.downlink.carry(self.number, site.air.traffic("TALK", dict(message, payload=b""), OUTBOUND))
        else:
            withheld = False
            self._repeat_frame(frame)
        site.desk.pass_speech(groups, frame, withheld)

    # The chart's actions.

    def duration(self, timer: str) -> int:
        if timer == "fade" and self._site.system["kit"] and self.call.service != codes.DATA_CALL:
            return self._durations["lease"] + 1000
        # Units count the hang time from a little later than the controller, and must be gone when it ends.
        return self._durations[timer] + (int(self._site.system["reply_ms"]) if timer == "hang" else 0)

    def begin(self) -> None:
        now = self._started_at = self._site.station.now
        self._report("call_started", source=self.talker, waited_ms=diff(now, self.call.made_at))

    def grant(self) -> None:
        self.say_grant()
        self._site.switch.spread(self)
        self._repeats = _REPEATS
        self._repeat.start(self._gap())

    def finish(self) -> None:
        self._report("call_finished", source=self.call.source, held_ms=diff(self._site.station.now, self._started_at))
        self._site.switch.retire(self)

    def offer(self) -> None:
        self._site.switch.serve_queue()
        self._site.downlink.flush()

    def clear_down(self) -> None:
        self._site.downlink.retract()
        self._site.downlink.end(self.number, {"address": self.call.tag()})

    def evict(self) -> None:
        self._report("call_preempted", source=self.call.source)
        self._evicted = self.call.tag()
        self._site.downlink.retract()
        self._site.downlink.end(self.number, {"address": self._evicted, "reason": codes.PREEMPTED})

    def announce_failure(self) -> None:
        self._site.announce("channel_failed", channel=self.number, reason=self.faults[0])

    def announce_repair(self) -> None:
        self._site.announce("channel_restored", channel=self.number)
