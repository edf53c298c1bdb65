"""All that the controller transmits. Answers go before broadcasts, and blocks that can share a frame do."""

from tocsin_firmware.link import OUTBOUND
from tocsin_firmware.role import SEND
from tocsin_firmware.timer import Timer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.trunk.site.controller import Controller

MAX_WAITING = 64  # of each kind; one more is dropped, and whoever needed it asks again
_BLOCKS_IN_FRAME = 3
_REMEMBERED = 40  # broadcast blocks, which seldom change
_STANDING = 4  # those of a site with no calls


class Downlink:
    def __init__(self, site: "Controller") -> None:
        self._site = site
        self._kit: bool = site.system["kit"]
        self._answers: list[
            tuple[int, int, Any]
        ] = []  # channel (0: control), unit to seal for, a block or END's fields
        self._broadcasts: list[tuple[int, int, Any]] = []
        self._known: dict[tuple[Any, ...], bytes] = {}
        self._pause = Timer(site, self.flush)
        self._aimed = (0, 0)

    def listen(self) -> None:
        """The controller's own radio is channel 1's. On a field kit it is wherever the control channel is."""
        down, up = self._site.pair(self._site.control if self._kit else 1)
        self._aim(up, down)

    def _aim(self, receive_hz: int, transmit_hz: int) -> None:
        if (receive_hz, transmit_hz) != self._aimed:
            self._aimed = (receive_hz, transmit_hz)
            self._site.tune("radio", receive_hz, transmit_hz)

    def say(self, block: bytes, channel: int = 0, unit: int = 0) -> None:
        """With a `unit`, a keyed system seals it for that unit alone."""
        site, guard = self._site, self._site.air.guard
        unit = unit | guard.nonce_of(unit) << 24 if guard and unit else 0
        if channel and not self._kit:
            self.carry(channel, site.air.control(block, unit))
        else:
            self._add(self._answers, (channel if channel and not site.hears(channel) else 0, unit, block))

    def end(self, channel: int, fields: "dict[str, int]") -> None:
        fields["channel"] = channel
        if self._kit:
            self._add(self._answers, (channel, 0, fields))
        else:
            self.carry(channel, self._site.air.traffic("END", fields, OUTBOUND))

    def broadcast(self, name: str, *pairs: "tuple[str, int]") -> None:
        key = (name,) + pairs
        block = self._known.get(key)
        if not block:
            if len(self._known) >= _REMEMBERED:
                self._known.clear()
            block = self._known[key] = self._site.air.block(name, dict(pairs))
        self._add(self._broadcasts, (0, 0, block))

    def tidy(self) -> None:
        """Give back the memory of the updates of calls that are over."""
        if len(self._known) > _STANDING:
            self._known.clear()

    def retract(self) -> None:
        """A call was cut short, so the updates that wait would call its units back to it."""
        del self._broadcasts[:]

    def _add(self, items: "list[tuple[int, int, Any]]", item: "tuple[int, int, Any]") -> None:
        if len(items) < MAX_WAITING and item not in items:
            items.append(item)

    def carry(self, channel: int, frame: bytes) -> None:
        """Put a frame on a channel now."""
        site = self._site
        if self._kit:
            self._aim(self._aimed[0], site.pair(channel)[0])
        if self._kit or channel == 1:
            site.station.ask((SEND, "radio", frame))
        else:
            site.wiring.send("wire", "CARRY", channel=channel, frame=frame)

    def flush(self) -> None:
        """Send the next frame, unless one is on its way. Call it after every input."""
        site = self._site
        items = self._answers or self._broadcasts
        wired = site.control != 1 and not self._kit
        if not items or self._pause.running or (not wired and site.station.unfinished.get("radio")):
            return
        channel, unit, content = items.pop(0)
        if isinstance(content, dict):
            frame = site.air.traffic("END", content, OUTBOUND)
        else:
            for _ in range(_BLOCKS_IN_FRAME - 1):
                if not items or items[0][:2] != (channel, unit) or isinstance(items[0][2], dict):
                    break
                content += items.pop(0)[2]
            frame = site.air.control(content, unit)
        self.carry(channel or site.control, frame)
        if wired:  # a repeater does not say when it has finished
            self._pause.start((len(frame) + 8) * site.system["octet_us"] // 1000)
