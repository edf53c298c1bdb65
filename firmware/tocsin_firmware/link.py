"""Link frames: wrapping a payload, reading one back, and finding frames in a damaged byte stream."""

from tocsin_firmware.generated import link_crc, link_frame

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.engine import Engine

OUTBOUND, INBOUND, DIRECT = 0, 1, 2
CONTROL, TRAFFIC, DSC, PRINTING, BEACON, WIRING, SATELLITE = 0, 1, 2, 3, 4, 5, 6

OVERHEAD = 7
SEAL_SIZE = 14
MAX_FRAME = 240  # the smallest packet limit among the radio modules that keep packets whole
_SYNC = b"\xb5"


class Frame:
    """A frame with a good CRC. The simulator gives one object to all who hear it, so receivers must not alter it."""

    def __init__(self, data: bytes, fields: "dict[str, Any]") -> None:
        self.data = data
        self.direction: int = fields["direction"]
        self.kind: int = fields["kind"]
        self.system: int = fields["system"]
        self.payload: bytes = fields["payload"]
        self.seal: tuple[bytes, int, bytes] | None = (
            (fields["stamp"], fields["nonce"], fields["tag"]) if "tag" in fields else None
        )
        # Filled in by the first to read the payload. No addresses means that it concerns everyone.
        self.messages: Any = None
        self.addresses: tuple[int, ...] | None = None


class Framer:
    def __init__(self, engine: "Engine") -> None:
        self._codec = engine(link_frame)
        self.crc = engine(link_crc).crc

    def wrap(
        self,
        kind: int,
        payload: bytes,
        direction: int = DIRECT,
        system: int = 0,
        seal: "tuple[bytes, int, bytes] | None" = None,
    ) -> bytes:
        length = OVERHEAD + len(payload) + (SEAL_SIZE if seal else 0)
        if length > MAX_FRAME:
            raise ValueError(f"a frame holds {MAX_FRAME} octets, not {length}")
        fields = {"length": length, "direction": direction, "kind": kind, "system": system, "payload": payload}
        if seal:
            fields["stamp"], fields["nonce"], fields["tag"] = seal
        body: bytes = self._codec.build("KEYED" if seal else "PLAIN", fields)
        check: int = self.crc(body)
        return body + check.to_bytes(2, "big")

    def read(self, data: bytes) -> "Frame | None":
        """The frame that is exactly `data`, if it is one."""
        if not OVERHEAD <= len(data) <= MAX_FRAME or data[1] != len(data):
            return None
        body = data[:-2]
        if self.crc(body) != data[-2] << 8 | data[-1]:
            return None
        fields = self._codec.parse(body)
        return Frame(data, fields) if fields else None


class Deframer:
    """Cuts a byte stream into frames. Between calls it holds less than one frame."""

    def __init__(self, framer: Framer) -> None:
        self._framer = framer
        self._held = b""

    def feed(self, data: bytes) -> "list[Frame]":
        self._held += data
        return self._scan(False)

    def flush(self) -> "list[Frame]":
        """Call when the line has gone idle: a frame cut short then gives up the whole ones behind it."""
        return self._scan(True)

    def _scan(self, finished: bool) -> "list[Frame]":
        frames = []
        held = self._held
        start = held.find(_SYNC)
        while start >= 0:
            length = held[start + 1] if start + 1 < len(held) else MAX_FRAME
            if length <= MAX_FRAME and start + length > len(held) and not finished:
                break
            frame = self._framer.read(held[start : start + length])
            if frame:
                frames.append(frame)
            start = held.find(_SYNC, start + (length if frame else 1))
        self._held = held[start:] if start >= 0 else b""
        return frames
