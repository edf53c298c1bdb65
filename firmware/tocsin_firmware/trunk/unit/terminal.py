"""A data terminal: acknowledged text and data, each message on a traffic channel of its own (4.2)."""

import binascii

from tocsin_firmware import console
from tocsin_firmware.console import BadLine
from tocsin_firmware.generated import trunk_message
from tocsin_firmware.link import DIRECT, INBOUND, OUTBOUND
from tocsin_firmware.timer import Machine, Timer
from tocsin_firmware.trunk import codes
from tocsin_firmware.trunk.unit import outbox

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.trunk.unit.mobile import Mobile

MAX_WAITING = 16  # one more is refused with an error
_TRIES = 6
_REMEMBERED = 8  # messages received, so that one sent again is not shown again


class Terminal(Machine):
    def __init__(self, unit: "Mobile") -> None:
        super().__init__(unit, trunk_message, unit.timers)
        self._unit = unit
        self._waiting: list[tuple[int, int, int, bytes]] = []  # target, number, content, payload
        self._next = Timer(unit, self._offer)
        self._number = unit.station.chance.below(0x10000)
        self._tries = self._peer = self._channel = 0
        self._reason = "unanswered"
        self._message: dict[str, Any] = {}
        self._seen: list[tuple[int, int, int]] = []

    def do_text(self, words: "list[str]") -> None:
        console.expect(words, 2, console.MAX_LINE, "text UNIT|dispatch WORDS")
        self.post(self._target(words[0]), codes.TEXT, " ".join(words[1:]).encode())

    def do_data(self, words: "list[str]") -> None:
        console.expect(words, 2, 2, "data UNIT|dispatch HEX")
        self.post(self._target(words[0]), codes.DATA, console.octets(words[1], codes.MAX_PAYLOAD, "the data"))

    def _target(self, word: str) -> int:
        return codes.DISPATCH if console.lower(word) == "dispatch" else self._unit.menu().other_unit(word)

    def post(self, target: int, content: int, payload: bytes) -> None:
        if len(payload) > codes.MAX_PAYLOAD:
            raise BadLine(f"a message holds {codes.MAX_PAYLOAD} octets, not {len(payload)}")
        if len(self._waiting) >= MAX_WAITING:
            raise BadLine(f"{MAX_WAITING} messages are waiting already")
        self._number = (self._number + 1) & 0xFFFF
        self._waiting.append((target, self._number, content, payload))
        self._offer()

    def _offer(self) -> None:
        if self._unit.call.state in ("idle", "lent") and self._unit.service.has_control():
            self.fire("offer")
        elif self._waiting:
            self._next.start(500)

    def on_put_off(self, queued: bool, reason: int) -> None:
        if self._unit.outbox.settle("data") and not queued:
            if reason == codes.CALLED_BUSY and not self.is_hopeless():
                self.fire("timeout")
            else:
                self._reason = codes.denial(reason)
                self.fire("refused")

    def on_grant(self, message: "dict[str, Any]") -> None:
        unit = self._unit
        mine = message["source"] == unit.id
        if not mine and unit.call.state == "hanging":
            unit.call.fire("drop")
        if unit.call.state == "idle" and not unit.locked and unit.service.frequencies(message["channel"]):
            self._peer, self._channel = message["target" if mine else "source"], message["channel"]
            self.fire("assigned" if mine else "invited")

    def on_traffic(self, message: "dict[str, Any]", direction: int) -> None:
        if message["channel"] != self._channel:
            return
        if message["name"] == "END":
            if direction == OUTBOUND and message["address"] in (0, min(self._peer, self._unit.id)):
                self.fire("ended")
        elif message["individual"] and (message["source"], message["address"]) == (self._peer, self._unit.id):
            if message["content"] == codes.RECEIPT:
                if self._waiting and message["sequence"] == self._waiting[0][1]:
                    self.fire("receipt")
            elif message["content"] in (codes.TEXT, codes.DATA):
                self._message = message
                self.fire("message")

    def _send(self, number: int, content: int, payload: bytes) -> None:
        unit = self._unit
        fields = {"individual": codes.INDIVIDUAL, "address": self._peer, "source": unit.id}
        fields.update({"channel": self._channel & 0xFF, "last": 1, "content": content, "sequence": number})
        message: dict[str, Any] = dict(fields, payload=payload)
        unit.transmit(unit.air.traffic("TALK", message, DIRECT if unit.system["kit"] else INBOUND))

    # The chart's guards and actions.

    def duration(self, timer: str) -> int:
        extra = 8 * self._unit.system["reply_ms"] if timer == "receipt" else 0  # the longest message, sent and repeated
        return int(self._durations[timer] // (3 if timer == "refresh" else 1) + extra)

    def has_message(self) -> bool:
        return bool(self._waiting)

    def is_hopeless(self) -> bool:
        return self._tries >= _TRIES

    def rest(self) -> None:
        unit = self._unit
        unit.outbox.settle("data")
        if unit.call.state == "lent":
            unit.call.fire("drop")
        if self._waiting:
            self._next.start(100 + unit.station.chance.below(1 + 1500 * self._tries) + 1000 * self._tries)

    def ask(self) -> None:
        self._tries += 1
        self._unit.outbox.post(outbox.CALL, "data", "IND_DATA_REQ", {"svc": 0x13, "target": self._waiting[0][0]})

    def borrow(self) -> None:
        unit = self._unit
        unit.outbox.settle("data")
        unit.call.fire("lend")
        unit.call.pair = unit.service.frequencies(self._channel)
        unit.retune()

    def transmit(self) -> None:
        _, number, content, payload = self._waiting[0]
        self._send(number, content, payload)

    def delivered(self) -> None:
        self._finish("message_delivered", target=self._peer)
        if self._unit.system["kit"]:
            fields = {"floor": codes.RELEASED, "channel": self._channel}
            self._unit.outbox.post(outbox.CALL, "floor", "TOC_FLOOR", fields, 2)

    def give_up(self) -> None:
        self._finish("message_failed", target=self._waiting[0][0], reason=self._reason)

    def _finish(self, event: str, **fields: "Any") -> None:
        self._waiting.pop(0)
        self._tries, self._reason = 0, "unanswered"
        self._unit.report(event, **fields)

    def accept(self) -> None:
        number, payload = self._message["sequence"], self._message["payload"]
        self._send(number, codes.RECEIPT, b"")
        mark = (self._peer, number, self._unit.station.framer.crc(payload))  # a sender that restarts may reuse a number
        if mark in self._seen:
            return
        self._seen = self._seen[1 - _REMEMBERED :] + [mark]
        text = console.readable(payload) if self._message["content"] == codes.TEXT else None
        if text is None:
            self._unit.report("message", source=self._peer, data=binascii.hexlify(payload).decode())
        else:
            self._unit.report("message", source=self._peer, text=text)
