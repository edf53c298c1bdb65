"""Messages on a site's wires. These are trusted, and carry no tag."""

from tocsin_firmware.generated import trunk_wiring
from tocsin_firmware.link import WIRING
from tocsin_firmware.trunk.air import classify

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.link import Frame
    from tocsin_firmware.role import Role

MAX_TEXT = 220


class Wiring:
    def __init__(self, role: "Role", direction: int) -> None:
        self._role = role
        self._direction = direction
        self._system: int = role.settings["system"]["id"]
        self._codec = role.station.engine(trunk_wiring)

    def wrap(self, name: str, **fields: "Any") -> bytes:
        return self._role.station.framer.wrap(WIRING, self._codec.build(name, fields), self._direction, self._system)

    def send(self, link: str, name: str, **fields: "Any") -> None:
        if link in self._role.settings["links"]:
            self._role.send(link, WIRING, self._codec.build(name, fields), self._direction, self._system)

    def read(self, frame: "Frame") -> "dict[str, Any] | None":
        """The message, if the frame is of this system and from the other end."""
        if frame.kind != WIRING or frame.system != self._system or frame.direction == self._direction:
            return None
        messages = classify(frame, self._role.station.engine)
        return messages[0] if messages else None
