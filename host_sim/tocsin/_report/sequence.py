"""A message sequence chart of the first signalling on the air."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from tocsin._report.cast import Cast
from tocsin._report.markup import Markup, clock_time, drawing, shortened, tag
from tocsin_firmware.dsc.calls import Codec
from tocsin_firmware.engine import compiled
from tocsin_firmware.link import CONTROL, DSC, INBOUND

if TYPE_CHECKING:
    from tocsin._sim.propagation import Transmission

MOST_ARROWS = 60

_MOST_LANES = 14
_REPEAT_MS = 1500
_ROUTINE = ("IDEN_UP", "SCCB", "_BCST", "GRANT_UPDT", "_REG_", "_AFF_", "UNKNOWN")
_URGENT = ("EMRG", "distress")
_WIDTH, _MARGIN, _HEAD, _ROW = 1100, 60, 44, 26


@dataclass
class _Arrow:
    time: int
    sender: str
    receiver: str | None  # None for all who can hear
    label: str
    meaning: str
    last: int
    copies: int = 1


class Sequence:
    """Give `tap` every transmission. Broadcasts, registration and voice are left out."""

    def __init__(self, cast: Cast) -> None:
        self.arrows: list[_Arrow] = []
        self._cast = cast
        self._sites = {self._cast.prefix(site): site for site in cast.channels}
        self._dsc = Codec(compiled)
        self._read: dict[tuple[str, bytes], list[tuple[str | None, str, str]]] = {}

    def tap(self, sent: "Transmission") -> None:
        frame = sent.frame
        if len(self.arrows) >= MOST_ARROWS or sent.bus or not frame or frame.kind not in (CONTROL, DSC):
            return
        sender = sent.station or "recording"
        key = sender, frame.payload
        if key not in self._read:
            if len(self._read) > 1000:
                self._read.clear()
            messages = self._calls(*key) if frame.kind == DSC else self._blocks(*key, frame.direction == INBOUND)
            self._read[key] = list(messages)
        for message in self._read[key]:
            self._add(sent, sender, *message)

    def _add(self, sent: "Transmission", sender: str, receiver: str | None, label: str, meaning: str) -> None:
        for arrow in self.arrows[-6:]:
            same = (arrow.sender, arrow.receiver, arrow.label) == (sender, receiver, label)
            if same and sent.start - arrow.last < _REPEAT_MS:
                arrow.copies, arrow.last = arrow.copies + 1, sent.end
                return
        self.arrows.append(_Arrow(sent.start, sender, receiver, label, meaning, sent.end))

    def _calls(self, sender: str, symbols: bytes) -> Iterator[tuple[str | None, str, str]]:
        if call := self._dsc.decode(symbols):
            receiver = self._cast.vessel(call.get("address"))
            yield self._known(receiver), "DSC " + call["kind"].replace("_", " "), "Digital selective call"

    def _blocks(self, sender: str, payload: bytes, inbound: bool) -> Iterator[tuple[str | None, str, str]]:
        from tocsin._p25 import families

        family = families.INBOUND if inbound else families.OUTBOUND
        for start in range(0, len(payload), families.BLOCK_OCTETS):
            block: dict[str, Any] | None = family.codec.parse(payload[start : start + families.MESSAGE_OCTETS])
            if not block or any(word in block["name"] for word in _ROUTINE):
                continue
            asker = self._cast.unit(sender, block.get("target", block.get("source")))
            receiver = self._sites.get(self._cast.prefix(sender)) if inbound else self._known(asker)
            label = families.shown_name(block["name"]) + (f" {block['group']}" if "group" in block else "")
            if receiver:
                yield receiver, label, family.descriptions[block["name"]]

    def _known(self, name: str) -> str | None:
        return name if name in self._cast.roles else None

    def draw(self) -> Markup:
        names = list(dict.fromkeys(name for arrow in self.arrows for name in (arrow.sender, arrow.receiver) if name))
        lanes = names if len(names) <= _MOST_LANES else [*names[: _MOST_LANES - 1], "others"]
        pitch = (_WIDTH - _MARGIN) / len(lanes)
        place = {name: _MARGIN + pitch * (min(number, len(lanes) - 1) + 0.5) for number, name in enumerate(names)}
        height = _HEAD + _ROW * len(self.arrows)
        shapes = []
        for number, name in enumerate(lanes):
            x = _MARGIN + pitch * (number + 0.5)
            shapes.append(tag("text", shortened(name, int(pitch / 6.5)), x=x, y=16, class_="middle"))
            shapes.append(tag("line", x1=x, x2=x, y1=24, y2=height, class_="grid"))
        for row, arrow in enumerate(self.arrows):
            y, start = _HEAD + _ROW * row + 6, place[arrow.sender]
            shapes.append(tag("text", clock_time(arrow.time), x=0, y=y + 4, class_="faint"))
            shapes.append(_draw_arrow(arrow, start, place[arrow.receiver] if arrow.receiver else None, y))
        return drawing("Message sequence chart", _WIDTH, height, shapes)


def _draw_arrow(arrow: _Arrow, start: float, end: float | None, y: int) -> Markup:
    """A call to all stations has a head on each side."""
    ends = [start - 26, start + 26] if end is None else [end]
    path = "".join(
        f"M{start:.0f} {y}H{tip:.0f}m{back} -4L{tip:.0f} {y}l{back} 4"
        for tip in ends
        for back in [-7 if tip > start else 7]
    )
    leftwards = end is not None and end < start
    label = arrow.label + (" to all" if end is None else "") + (f" ×{arrow.copies}" if arrow.copies > 1 else "")
    return tag(
        "g",
        tag("title", f"{arrow.meaning}: {arrow.sender} to {arrow.receiver or 'all'}"),
        tag("path", d=path),
        tag("circle", cx=start, cy=y, r=2.5),
        tag("text", label, x=start + (-8 if leftwards else 8), y=y - 7, class_="end" if leftwards else "start"),
        class_="arrow urgent" if any(word in arrow.label for word in _URGENT) else "arrow",
    )
