"""A unit's part in a call: asking for it, talking in it and listening to it."""

import binascii

from tocsin_firmware.console import readable
from tocsin_firmware.generated import trunk_call
from tocsin_firmware.link import DIRECT, INBOUND, OUTBOUND
from tocsin_firmware.ticks import diff
from tocsin_firmware.timer import Machine, Timer
from tocsin_firmware.trunk import codes
from tocsin_firmware.trunk.air import GROUP, party
from tocsin_firmware.trunk.unit import outbox

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.trunk.unit.mobile import Mobile

_FLOOR = ("tuning", "holding", "talking")
_AUDIENCE = ("listening", "hanging")
_WAITING = ("requesting", "queued")
# A larger kit has a longer lease. Its higher channels renew early at first, so that calls begun together draw apart.
_FEW_CHANNELS, _STAGGER_MS = 6, 500


class Call(Machine):
    """An address here is a unit's ID, or a group's with the GROUP bit."""

    def __init__(self, unit: "Mobile") -> None:
        super().__init__(unit, trunk_call, unit.timers)
        self._unit = unit
        self._keepalive = Timer(unit, self._keep_alive)
        self.pressed = False
        self.wanted = 0  # the address that it asks for
        self.party = 0  # the address that the user is in a call with, or 0
        self.tag = 0  # the address on the call's frames: in a patch the lead's, between two units the lower
        self.channel = 0
        self.pair: tuple[int, int] | None = None  # its frequencies, while it is on a traffic channel
        self.direct = False  # a conventional call
        self._offer: tuple[int, int, int, tuple[int, int] | None, int] = (0, 0, 0, None, 0)
        self._talker = self._shunned = self._sequence = self._alarmed = 0
        self._heard = -1
        self._shown = ""
        self._shunned_at = self._confirmed_at = self._renewed_at = 0
        self._confirmed = False
        self._owed = False  # it was queued when a system-wide call took it away

    def _report(self, event: str, **fields: "Any") -> None:
        fields.update(party(self.party))
        if self.channel:
            fields["channel"] = self.channel
        self._unit.report(event, **fields)

    # From the user.

    def press(self, address: int) -> None:
        unit = self._unit
        if not unit.locked:  # or its presses would cut short every look for the site
            unit.service.fire("need")
        if self.state in ("idle", "hanging"):
            self.wanted = address
            if unit.locked or (unit.service.state == "out_of_range" and not unit.outbox.has("alarm")):
                unit.report("denied", reason="locked" if unit.locked else "out_of_range", **party(address))
                return
            if not self.is_direct():
                unit.report("requested", **party(address))
        elif self.state == "lent":
            unit.report("denied", reason="busy", **party(address))
        self.fire("press")

    def speak(self, payload: bytes, content: int = codes.VOICE) -> bool:
        if self.state != "talking" or self._unit.key(self.tag) == "":
            return False
        if self._unit.station.unfinished.get("radio", 0) < 6:  # speech that the radio cannot keep up with is dropped
            self._send(0, payload, content)
        self._sequence = (self._sequence + 1) & 0xFFFF
        return True

    # From the control channel.

    def on_grant(self, address: int, tag: int, channel: int, source: int) -> None:
        """`source` is 0 in an update."""
        unit, state = self._unit, self.state
        mine = source == unit.id and (address == self.wanted or state not in _WAITING)
        if unit.locked or not unit.service.has_control() or not (mine or self._is_wanted(address, channel, source)):
            return
        if mine and state not in _WAITING:  # a repeat, or a callback that it has given up
            if channel == self.channel:
                self.confirm()
            return
        pair = unit.service.frequencies(channel)
        if pair:
            self._offer = (address, tag, channel, pair, source)
            self._owed = self._owed or (state == "queued" and address != self.wanted)
            self.fire("assigned" if mine else "invited")

    def _is_wanted(self, address: int, channel: int, source: int) -> bool:
        unit = self._unit
        rank = unit.interest(address)
        if self.state in _WAITING:
            if self.state == "queued" and address == GROUP | codes.EVERYBODY != self.wanted:
                return True
            # An update names no talker, so it may be of this unit's own grant, which it missed.
            return address == self.wanted and source != 0 and not unit.outbox.has("alarm")
        if address == self._shunned and 0 <= diff(unit.station.now, self._shunned_at) < self._durations["fade"]:
            self._shunned_at = unit.station.now
            return False
        if self.state in _AUDIENCE:
            return (address, channel) != (self.party, self.channel) and rank > unit.interest(self.party)
        return rank > 0

    def on_denial(self, reason: int) -> None:
        if self.state in _WAITING:
            wanted = self.wanted
            self.fire("drop")
            self._unit.report("denied", reason=codes.denial(reason), **party(wanted))

    def on_queued(self) -> None:
        if self._unit.outbox.settle("call") or self.state == "requesting":
            self.fire("wait")

    def restate(self) -> None:
        """The controller has lost its queue. Many may be in it, so they do not all ask at once."""
        if self.state == "queued":
            self.request()
            self._unit.outbox.resume(128)

    def abandon(self) -> None:
        self.on_denial(codes.TIMED_OUT)
        self.fire("drop")

    # From the traffic channel.

    def on_traffic(self, message: "dict[str, Any]", direction: int) -> None:
        unit = self._unit
        if message["name"] == "END":
            if self.pair and message["channel"] == self.channel and direction == OUTBOUND:
                self._on_end(message)
            return
        source = message["source"]
        tag = min(source, message["address"]) if message["individual"] else GROUP | message["address"]
        if message["content"] > (codes.SECRET_VOICE if message["individual"] else codes.TEXT):
            return
        if not message["channel"] and unit.service.is_direct() and self.state == "idle":
            address = tag if tag & GROUP else source if message["address"] == unit.id else 0
            if source != unit.id and not unit.locked and self._is_wanted(address, 0, source):
                unit.service.fire("need")
                self._offer = (address, tag, 0, None, source)
                self.fire("invited")
        if message["channel"] != self.channel or not (self.pair or self.direct):
            return
        if self.direct and tag == self.tag and message["svc"] & 0x80 and source not in (unit.id, self._alarmed):
            self._alarmed = source
            self._report("emergency_heard", unit=source)
        if tag != self.tag:
            if direction == OUTBOUND and self.pair:  # the channel has gone to another call, and it missed the word
                self.lose(codes.PREEMPTED if self.state in _FLOOR else 0)
        elif source == unit.id:
            self.confirm()
        elif self.state in _AUDIENCE:
            if source != self._talker:
                self._talker, self._heard = source, -1
                self._report("talker", source=source)
            self.fire("over" if message["last"] else "voice")
            if not message["payload"]:
                unit.overhear(message)
            elif message["sequence"] != self._heard:
                self._heard = message["sequence"]
                self._play(message)
                unit.overhear(message)

    def _on_end(self, message: "dict[str, Any]") -> None:
        if message["address"] in (0, self.tag & 0xFFFFFF):
            if not message["floor"]:
                self.lose(message["reason"])
            elif message["floor"] != self._unit.id:
                self.fire("overruled")

    def lose(self, reason: int) -> None:
        if reason == codes.PREEMPTED:
            self._report("preempted")
        self.fire("drop")

    def _play(self, message: "dict[str, Any]") -> None:
        payload = message["payload"]
        if message["content"] == codes.TEXT:  # an announcement, which is sent several times
            text = readable(payload)
            if text and text != self._shown:
                self._shown = text
                self._report("message", source=message["source"], text=text)
            return
        cipher = self._unit.cipher(self.tag)
        if bool(cipher) != (message["content"] == codes.SECRET_VOICE):
            return
        if cipher:
            payload = cipher.apply(payload[:8], message["source"], payload[8:])
        data = binascii.hexlify(payload).decode()
        self._report("audio", source=message["source"], sequence=message["sequence"], data=data)

    def on_update(self, address: int, channel: int) -> None:
        if channel == self.channel and address == self.tag:
            self.confirm()
            if self.state == "listening":
                self.fire("voice")
        elif self.state == "queued" and address == self.wanted:  # it missed its callback, or another's grant
            if not self._unit.outbox.has("call"):
                self.request()
        else:
            self.on_grant(address, address, channel, 0)

    def confirm(self) -> None:
        """The site has shown that this unit still has the floor."""
        self._confirmed = True
        self._confirmed_at = self._unit.station.now

    def on_floor_answer(self) -> None:
        self.confirm()
        if self.state == "hanging" and self._talker == self._unit.id and self.pair and not self._is_unheard():
            self._send(1)  # on one frequency a broadcast may have drowned the first, and now the air is clear

    def _send(self, last: int, payload: bytes = b"", content: int = codes.VOICE) -> None:
        unit = self._unit
        cipher = unit.cipher(self.tag) if payload and content == codes.VOICE else None
        if cipher:
            prefix = unit.air.guard.next_stamp() + unit.air.guard.nonce.to_bytes(2, "big")
            payload, content = prefix + cipher.apply(prefix, unit.id, payload), codes.SECRET_VOICE
        fields = {
            "individual": 0 if self.tag & GROUP else codes.INDIVIDUAL,
            "svc": codes.service_options(unit.level()) | (0x40 if cipher else 0),
            "address": self.tag ^ GROUP if self.tag & GROUP else self.party,
            "source": unit.id,
            "channel": self.channel & 0xFF,
            "last": last,
            "content": content,
            "sequence": self._sequence if payload else 0,
            "payload": payload,
        }
        unit.transmit(unit.air.traffic("TALK", fields, DIRECT if self.direct or unit.system["kit"] else INBOUND))

    def _keep_alive(self) -> None:
        unit, now = self._unit, self._unit.station.now
        if not self.direct and diff(now, self._confirmed_at) > self._durations["lease"]:
            self._complain()
            self.fire("drop")
            return
        self._send(0)
        gap = self._durations["keepalive"]
        if unit.system["kit"]:
            if self.pair and not self._is_unheard():  # on one frequency, the controller's updates hold the listeners
                gap = self._durations["renew"]
            gap -= unit.station.chance.below(gap // 4 + 1)  # talkers that share a frequency must not stay in step
            if self._is_unheard() and diff(now, self._renewed_at) >= self._durations["renew"]:
                self._renewed_at = now
                self._tell_floor(codes.TALKING, 4)
        self._keepalive.start(gap)

    def _is_unheard(self) -> bool:
        """Whether the controller is deaf to this channel, as it is on a field kit with several frequencies."""
        return bool(self.pair and self._unit.system["kit"] and self.pair[0] != self._unit.service.home()[0])

    def _tell_floor(self, floor: int, tries: int) -> None:
        self._unit.outbox.post(outbox.CALL, "floor", "TOC_FLOOR", {"floor": floor, "channel": self.channel}, tries)

    def _complain(self) -> None:
        if not self._confirmed:
            self._cancel(codes.BAD_CHANNEL, self.channel)

    def _cancel(self, reason: int, info: int) -> None:
        fields = {"aiv": 1, "service": codes.GROUP_CALL, "reason": reason, "info": info}
        self._unit.outbox.post(outbox.CALL, "cancel", "CAN_SRV_REQ", fields, 6)

    # The chart's guards and actions.

    def duration(self, timer: str) -> int:
        length = self._durations[timer]
        return length + self._unit.station.chance.below(length // 3 + 1) if timer == "refresh" else length

    def is_direct(self) -> bool:
        return self._unit.service.is_direct()

    def is_pressed(self) -> bool:
        return self.pressed

    def rest(self) -> None:
        self._unit.outbox.settle("call")
        self._close()
        self._leave()
        owed, self._owed = self._owed, False
        if owed and self._unit.service.has_control() and not self._unit.locked:
            self.fire("resume")

    def _close(self) -> None:
        if self.party:
            self._report("call_ended")
            self.party = self.channel = self._alarmed = 0
            self._shown = ""
            self._unit.follow(0)

    def _leave(self) -> None:
        self._keepalive.stop()
        if self.pair:
            self._unit.service.heard_at = self._unit.station.now
        self.pair, self.direct = None, False
        self._unit.retune()

    def request(self) -> None:
        unit, wanted, self._owed = self._unit, self.wanted, False
        if self.state == "requesting":
            if wanted != self.party:
                self._close()
            self._leave()
        unit.outbox.settle("floor")
        unit.outbox.settle("cancel")
        if wanted != GROUP | unit.group:
            unit.refilter()
        level = unit.level()
        rank = outbox.EMERGENCY if level == 1 else outbox.PRIORITY if level < 4 else outbox.CALL
        fields = party(wanted)
        fields["svc"] = codes.service_options(level)
        name = "GRP_V_REQ" if wanted & GROUP else "UU_V_REQ"
        unit.outbox.post(outbox.ROUTINE if self.state == "queued" else rank, "call", name, fields)

    def announce_queued(self) -> None:
        self._close()
        self._unit.report("queued", **party(self.wanted))

    def assign_direct(self) -> None:
        wanted = self.wanted
        self._offer = (wanted, wanted if wanted & GROUP else min(wanted, self._unit.id), 0, None, 0)

    def _take_offer(self) -> bool:
        """Returns whether the call is another than the one it was in."""
        unit = self._unit
        address, self.tag, channel, pair, source = self._offer
        other = (address, channel) != (self.party, self.channel)
        if other:
            self._close()
        self.party, self.channel, self.pair, self.direct = address, channel, pair, not pair
        self._talker, self._heard, self._shunned = source, -1, 0
        unit.outbox.settle("call")
        unit.retune()
        if self.tag & GROUP and self.tag != GROUP | unit.group:
            unit.refilter()
        if other:
            unit.follow(channel)
        return other

    def go_to_channel(self) -> None:
        self._take_offer()
        self.check_tuned()

    def check_tuned(self) -> None:
        unfinished = self._unit.station.unfinished
        if not unfinished.get("radio") and not unfinished.get("voice"):
            self.fire("tuned")

    def take_floor(self) -> None:
        self._report("granted")
        if not self._keepalive.running:
            self._confirmed_at = now = self._unit.station.now
            self._renewed_at = now - max(0, self.channel - _FEW_CHANNELS) * _STAGGER_MS
            self._confirmed = False
            self._keep_alive()

    def join(self) -> None:
        self._take_offer()
        self._report("joined", source=self._talker or None)

    def yield_floor(self) -> None:
        self._keepalive.stop()
        self._send(1)
        if self.pair and self._unit.system["kit"]:
            self._tell_floor(codes.FINISHED, 4)
        self._report("released")

    def free_channel(self) -> None:
        if self.pair and self._talker == self._unit.id:
            self._tell_floor(codes.RELEASED, 1)
        else:
            self.shun()

    def shun(self) -> None:
        """Stay out of this call for as long as updates of it keep coming."""
        self._owed = False
        if self.state == "listening":
            self._shunned, self._shunned_at = self.party, self._unit.station.now

    def review(self) -> None:
        """On a field kit only a talker can tell that its channel is dead, however brief it was (2.6.22)."""
        if self._talker == self._unit.id and self._is_unheard():
            self._complain()

    def withdraw(self) -> None:
        self._cancel(codes.LEAVE_QUEUE, self.wanted & 0xFFFFFF)
        self._unit.report("cancelled", **party(self.wanted))

    def refuse_busy(self) -> None:
        self._report("denied", reason="busy")

    def announce_limit(self) -> None:
        self._report("talk_timeout")

    def announce_overruled(self) -> None:
        self._keepalive.stop()
        self._unit.outbox.settle("floor")
        self._report("preempted")
