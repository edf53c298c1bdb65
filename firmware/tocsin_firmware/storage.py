"""State that outlives the power, in records that survive a cut in mid-write.

Each key has two slots, `key.0` and `key.1`, written in turn. A record is one line: `FORMAT CRC SEQUENCE JSON`, with the
CRC in hex over all that follows it. The host only has to keep the slots; a torn one fails its CRC and the other serves.
"""

import json

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

FORMAT = "1"


class Storage:
    def __init__(self, slots: "dict[str, str]", crc: "Callable[[bytes], int]") -> None:
        self._crc = crc
        self._latest: dict[str, tuple[int, str]] = {}
        for slot, record in slots.items():
            words = record.strip().split(" ", 2)
            if len(words) < 3 or words[0] != FORMAT or words[1] != f"{crc(words[2].encode()):04x}":
                continue
            sequence, _, text = words[2].partition(" ")
            key = slot[:-2]
            if text and sequence.isdigit() and int(sequence) > self._latest.get(key, (0, ""))[0]:
                self._latest[key] = (int(sequence), text)

    def load(self, key: str) -> "Any":
        try:
            return json.loads(self._latest[key][1])
        except (KeyError, ValueError):
            return None

    def store(self, key: str, value: "Any") -> "tuple[str, str] | None":
        """The slot and record to write, or None if the value is stored already."""
        sequence, before = self._latest.get(key, (0, ""))
        text = json.dumps(value, separators=(",", ":"))
        if text == before:
            return None
        sequence += 1
        self._latest[key] = (sequence, text)
        body = f"{sequence} {text}"
        return f"{key}.{sequence & 1}", f"{FORMAT} {self._crc(body.encode()):04x} {body}"
