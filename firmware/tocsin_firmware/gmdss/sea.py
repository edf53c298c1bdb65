"""What all the roles at sea share: tuning, and calls as the operator sees them."""

from tocsin_firmware.console import expect
from tocsin_firmware.role import Role

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

CALLS_IN_ATTEMPT = 5


class SeaRole(Role):
    ashore = False
    bands: "list[str]" = []

    def has(self, link: str) -> bool:
        return link in self.settings.get("links", ("radio",))

    def tune(self, link: str, receive_hz: int, transmit_hz: int) -> None:
        """The setting `frequencies` pins a link elsewhere, since a test on a distress frequency is a real alert."""
        if self.has(link):
            pinned = self.settings.get("frequencies", {}).get(link)
            if pinned:
                receive_hz, transmit_hz = (pinned, pinned) if isinstance(pinned, int) else pinned
            super().tune(link, receive_hz, transmit_hz)

    def sentence(self, fields: "list[str]") -> None:
        """An NMEA sentence has come on the console."""

    def sound(self, tone: "str | None") -> None:
        self.report("alarm", tone=tone)

    def do_mute(self, words: "list[str]") -> None:
        expect(words, 0, 0, "mute")
        self.sound(None)

    def minute_of_day(self) -> "int | None":
        utc = self.station.utc()
        return None if utc is None else utc // 60 % 1440


def first(found: "list[Any]", otherwise: "Any" = None) -> "Any":
    """A Pico's `next` takes no default."""
    return found[0] if found else otherwise


def shown(call: "dict[str, Any]") -> "dict[str, Any]":
    """The fields of an event about a call."""
    fields: dict[str, Any] = {}
    for key in ("kind", "sender", "address", "casualty", "nature", "mode", "remark", "channel", "frequency", "damaged"):
        if key in call:
            fields[key] = call[key]
    if "position" in call:
        position, time = call["position"], call.get("time")
        fields["lat"], fields["lon"] = [(part + 3) // 6 / 100_000 for part in position] if position else (None, None)
        fields["time"] = None if time is None else f"{time // 60:02}:{time % 60:02}"
    return fields
