"""Authentication and the refusal of replays. docs/security.md has the threat model.

A stamp is the site's time: the count of the controller's starts, then 32 bits of milliseconds. Each sender's stamps
only ever rise.
"""

import binascii
import hashlib

from tocsin_firmware.link import CONTROL, OUTBOUND
from tocsin_firmware.ticks import diff

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.link import Frame
    from tocsin_firmware.role import Role

REFUSED, HINT, GENUINE = 0, 1, 2

_WINDOW_MS = 3000
_REMEMBERED = 512  # senders in each of two generations; when one is full, newcomers are refused until it ages
_UNASKED = 1  # the nonce of a frame to one unit that answers nothing
_LAST_STAMP = (1 << 48) - 1


class Key:
    """HMAC-SHA256 (RFC 2104), which MicroPython lacks."""

    def __init__(self, secret: bytes) -> None:
        padded = secret + bytes(64 - len(secret))
        self._inner = bytes(octet ^ 0x36 for octet in padded)
        self._outer = bytes(octet ^ 0x5C for octet in padded)

    def digest(self, text: bytes) -> bytes:
        return hashlib.sha256(self._outer + hashlib.sha256(self._inner + text).digest()).digest()

    def for_unit(self, unit: int) -> bytes:
        return self.digest(b"unit" + unit.to_bytes(3, "big"))[:16]


class _Guard:
    def __init__(self, role: "Role") -> None:
        self._role = role
        self._station = role.station
        self._system = role.settings["system"]["id"].to_bytes(2, "big")
        self._shared = self._key("shared")
        self._stamp = self._sent = 0
        self._stamp_at = self._aged_at = role.station.now
        self._recent: dict[int, int] = {}
        self._older: dict[int, int] = {}

    def _key(self, name: str) -> Key:
        return Key(binascii.unhexlify(self._role.settings["keys"][name]))

    def site_time(self) -> int:
        return self._stamp + max(0, diff(self._station.now, self._stamp_at))

    def next_stamp(self) -> bytes:
        self._sent = min(max(self._sent + 1, self.site_time()), _LAST_STAMP)
        return self._sent.to_bytes(6, "big")

    def _tag(self, key: Key, kind: int, direction: int, stamp: bytes, nonce: int, payload: bytes) -> bytes:
        return key.digest(self._system + bytes((kind, direction, nonce >> 8, nonce & 255)) + stamp + payload)[:6]

    def _seal(self, key: Key, kind: int, direction: int, payload: bytes, nonce: int) -> "tuple[bytes, int, bytes]":
        stamp = self.next_stamp()
        return stamp, nonce, self._tag(key, kind, direction, stamp, nonce, payload)

    def _opened(self, key: Key, frame: "Frame") -> int:
        """The frame's stamp, or 0 if its tag is wrong."""
        if not frame.seal:
            return 0
        stamp, nonce, tag = frame.seal
        wanted = self._tag(key, frame.kind, frame.direction, stamp, nonce, frame.payload)
        wrong = int.from_bytes(tag, "big") ^ int.from_bytes(wanted, "big")  # no early exit to time
        return 0 if wrong else int.from_bytes(stamp, "big")

    def _is_fresh(self, stamp: int) -> bool:
        return abs(stamp - self.site_time()) <= _WINDOW_MS

    def _is_new(self, sender: int, stamp: int) -> bool:
        """A sender is remembered for as long as one of its frames could pass as fresh."""
        age = diff(self._station.now, self._aged_at)
        if not 0 <= age <= 2 * _WINDOW_MS:
            self._older = self._recent if 0 <= age <= 4 * _WINDOW_MS else {}
            self._recent, self._aged_at = {}, self._station.now
        if stamp <= (self._recent.get(sender) or self._older.get(sender, 0)):
            return False
        if sender not in self._recent and len(self._recent) >= _REMEMBERED:
            return False
        self._recent[sender] = stamp
        return True


class SiteGuard(_Guard):
    def __init__(self, role: "Role") -> None:
        super().__init__(role)
        self._master = self._key("master")
        self._asker = (0, 0)  # the unit last heard, and its nonce
        self._unit_key = (0, self._master)

    def start(self, epoch: int) -> None:
        self._stamp = epoch << 32

    def epoch(self) -> int:
        """Call this often. The milliseconds carry into the epoch after 49 days, and the new one must be saved."""
        self._stamp, self._stamp_at = self.site_time(), self._station.now
        return (self._stamp + 60_000) >> 32

    def _of(self, unit: int) -> Key:
        if self._unit_key[0] != unit or not unit:
            self._unit_key = (unit, Key(self._master.for_unit(unit)))
        return self._unit_key[1]

    def nonce_of(self, unit: int) -> int:
        return self._asker[1] if self._asker[0] == unit else _UNASKED

    def seal(self, kind: int, direction: int, payload: bytes, unit: int) -> "tuple[bytes, int, bytes]":
        """`unit` carries the nonce to echo in its bits above 24."""
        key = self._of(unit & 0xFFFFFF) if unit else self._shared
        return self._seal(key, kind, direction, payload, unit >> 24)

    def admits(self, frame: "Frame", source: int) -> bool:
        control = frame.kind == CONTROL
        stamp = self._opened(self._of(source) if control else self._shared, frame)
        if not (stamp and self._is_fresh(stamp) and self._is_new(source << 1 | control, stamp)):
            return False
        if control and frame.seal:
            self._asker = (source, frame.seal[1] or _UNASKED)
        return True


class UnitGuard(_Guard):
    """A unit has no clock. It trusts the site's only after an answer that echoes a nonce it has never used before."""

    def __init__(self, role: "Role") -> None:
        super().__init__(role)
        self._own = self._key("own")
        self.synced = False
        self.broadcast_at = role.station.now
        last = role.saved("nonce")
        self.nonce: int = last + 1 if isinstance(last, int) and 1 < last < 0xFFFF else 2
        role.save("nonce", self.nonce, True)

    def seal(self, kind: int, direction: int, payload: bytes, unit: int) -> "tuple[bytes, int, bytes]":
        if kind == CONTROL:
            return self._seal(self._own, kind, direction, payload, self.nonce)
        return self._seal(self._shared, kind, direction, payload, 0)

    def wait_for_site(self, period_ms: int) -> int:
        """How long to hold a request, so that a kit's controller is not deaf to it while it broadcasts.

        Sealed frames are long enough for a second try to miss the 500 ms limit, and a keyed unit hears every broadcast.
        """
        system = self._role.settings["system"]
        slot: int = system["slot_ms"]
        serial: int = (system["turn_ms"] - slot) // 2  # a module is deaf while it is being handed a frame, too
        late: int = (diff(self._station.now, self.broadcast_at) + system["turn_ms"] + slot + serial) % period_ms
        return max(0, 5 * slot // 2 + serial - late) if system["kit"] else 0

    def is_private(self, frame: "Frame") -> bool:
        return bool(frame.seal and frame.seal[1])

    def judge_control(self, frame: "Frame") -> int:
        private = self.is_private(frame)
        stamp = self._opened(self._own if private else self._shared, frame)
        if not stamp:
            return REFUSED
        if self.synced:
            drift = max(0, diff(self._station.now, self._stamp_at)) >> 12  # 244 parts in a million
            if stamp <= self._stamp or stamp < self.site_time() - _WINDOW_MS - drift:
                return REFUSED
        elif private:
            if not frame.seal or frame.seal[1] != self.nonce:
                return REFUSED
            self.synced = True
        if stamp + _WINDOW_MS < self._sent:
            self._sent = 0  # it had run ahead of the site
        self._stamp, self._stamp_at = stamp, self._station.now
        return GENUINE if self.synced else HINT

    def admits_traffic(self, frame: "Frame", message: "dict[str, Any]", direct: bool) -> bool:
        """Conventional working has no shared time, so there only recent replays are caught."""
        stamp = self._opened(self._shared, frame)
        if not stamp or not (direct or (self.synced and self._is_fresh(stamp))):
            return False
        return self._is_new(0 if frame.direction == OUTBOUND else message.get("source", 0), stamp)
