"""What the tester needs at either end of the air: frequencies, codes, frames and their seals."""

import hmac
from typing import Any

from tocsin._conform import Frame, Tester, build, checked, wrap
from tocsin._conform.apco16.system import KEY, OWN, SYSTEM
from tocsin._conform.frames import CONTROL, TRAFFIC, WIRING, Message, Seal, messages_in, read_carried

ACCESS = 500  # 2.6.9, 2.6.14 and 4.2.4
HANG = (1800, 2300)  # "approximately two seconds"

# P25's codes: the service that an answer is about, results, reasons and extended functions.
GROUP_CALL, UNIT_CALL, DATA_CALL, STATUS, ALERT, CANCEL, ALARM = 0x00, 0x04, 0x10, 0x18, 0x1F, 0x23, 0x27
ACCEPTED, DENIED, REFUSED = 0, 2, 3
NO_CHANNEL, LEAVE_QUEUE = 0x40, 0x10
NOT_ALLOWED, CALLED_BUSY, CALLED_BARRED, NO_GROUP, GROUP_BARRED = 0x11, 0x20, 0x21, 0x30, 0x31
PREEMPTED, SITE_FULL = 0x5F, 0x60
CHECK, RESTORE, LOCK, REGROUP, UNGROUP, REPLY = 0x00, 0x7E, 0x7F, 0x200, 0x201, 0x80
OPTIONS = {1: 0x87, 2: 6, 3: 5, 4: 4, 5: 3}  # by level

# Tocsin's.
FLOOR, NOTE, BAD_CHANNEL = 0x3E, 0x3F, 0x80
UNLATCH, EXCLUDE, INCLUDE = 0xE701, 0xE702, 0xE703
TALKING, FINISHED, RELEASED = 1, 2, 3
URGENT, LOW_BATTERY, SCAN_PRIORITY = 1, 2, 3
VOICE, SECRET_VOICE, TEXT, DATA, RECEIPT = range(5)
INDIVIDUAL = 3

SPEECH = bytes(range(1, 17))


def read_wiring(frame: Frame) -> list[Message]:
    """What a CARRY holds counts as messages too, with the channel in `carried`."""
    messages = read_carried(frame)
    if not messages or messages[0][0] != "CARRY":
        return messages
    fields = messages[0][1]
    inner = [(name, found | {"carried": fields["channel"]}) for name, found in messages_in(fields["frame"])[1]]
    return messages + inner if inner else []


def wired(name: str, direction: int, /, **fields: Any) -> bytes:
    return wrap(WIRING, build("trunk_wiring", name, **fields), direction, SYSTEM)


def talk(source: int, channel: int, address: int = OWN, **fields: Any) -> bytes:
    usual = {"individual": 0, "svc": OPTIONS[5], "payload": b""}
    return build("trunk_traffic", "TALK", source=source, channel=channel, address=address, **usual | fields)


def secret(purpose: str) -> bytes:
    return hmac.digest(bytes.fromhex(KEY), purpose.encode(), "sha256")[:16]


def key_of(unit: int) -> bytes:
    """A unit's own key, or for 0 the one that all share."""
    return hmac.digest(secret("units"), b"unit" + unit.to_bytes(3), "sha256")[:16] if unit else secret("shared")


def tag(key: bytes, kind: int, direction: int, stamp: bytes, nonce: int, payload: bytes) -> bytes:
    text = SYSTEM.to_bytes(2) + bytes((kind, direction)) + nonce.to_bytes(2) + stamp + payload
    return hmac.digest(key, text, "sha256")[:6]


class Network:
    def __init__(self, t: Tester) -> None:
        system = t.settings["system"]
        self.t = t
        self.kit: bool = system["kit"]
        self.channels: list[list[int]] = system["channels"]
        self.single = self.down(1) == self.down(2)
        self.control = 1
        self.keyed = "keys" in t.settings
        self.origin = 1 << 32  # of the site's time, in the controller's first start
        self._stamp = 0

    def down(self, channel: int = 0) -> int:
        """Channel 0 is wherever the control channel is."""
        return self.channels[(channel or self.control) - 1][0]

    def up(self, channel: int = 0) -> int:
        return self.channels[(channel or self.control) - 1][1]

    def sealed(self, kind: int, payload: bytes, direction: int, unit: int = 0, nonce: int = 0) -> bytes:
        """A link frame. On a keyed system it is under the key of `unit`."""
        seal: Seal | None = None
        if self.keyed:
            self._stamp = max(self._stamp + 1, self.origin + self.t.now)
            stamp = self._stamp.to_bytes(6)
            seal = (stamp, nonce, tag(key_of(unit), kind, direction, stamp, nonce, payload))
        return wrap(kind, payload, direction, SYSTEM, seal)

    def blocks(self, *blocks: bytes, direction: int, unit: int = 0, nonce: int = 0) -> bytes:
        return self.sealed(CONTROL, b"".join(map(checked, blocks)), direction, unit, nonce)

    def traffic(self, payload: bytes, direction: int) -> bytes:
        return self.sealed(TRAFFIC, payload, direction)
