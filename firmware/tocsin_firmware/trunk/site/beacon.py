"""What the control channel repeats: who the site is, and which calls are in progress."""

from tocsin_firmware.timer import Timer
from tocsin_firmware.trunk import codes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tocsin_firmware.trunk.site.controller import Controller

_ACTIVE_CONTROL = 0x70
_RESTART_NOTICES = 3
_NARROWEST, _WIDEST = 8, 4096
_USUAL_PERIOD_MS = 500
# Slotted ALOHA carries most with 63 % of its slots in use. Less leaves better odds for calls and emergencies.
_BUSY_PERCENT = 54


class Beacon:
    def __init__(self, site: "Controller") -> None:
        self._site = site
        self._period = site.timers["beacon"] * (2 if site.system["kit"] else 1)
        self._timer = Timer(site, self._send)
        self._count = 0
        self.crowded = False
        self._window = 0  # in sixteenths of a slot; 0 until a carrier has been sensed
        self._timer.start(0)

    def sample(self, bursts: int, milliseconds: int) -> None:
        """Widen or narrow the spread of registrations, by the share of slots that had a carrier in them."""
        if not bursts and not self._window:
            return
        percent = min(100, 100 * bursts * self._site.system["slot_ms"] // milliseconds)
        self.crowded = percent > _BUSY_PERCENT
        # Any narrower, and a crowd could jam all its slots while most of a long period lay idle.
        narrowest = 16 * _NARROWEST * max(self._period, _USUAL_PERIOD_MS) // _USUAL_PERIOD_MS
        window = self._window or narrowest
        for _ in range(max(1, milliseconds // self._period)):
            window = 2 * window if percent > 90 else window * (250 + percent - _BUSY_PERCENT) // 250
        self._window = max(narrowest, min(16 * _WIDEST, window))

    def _send(self) -> None:
        site = self._site
        system, broadcast = site.system, site.downlink.broadcast
        self._timer.start(self._period)
        site.keep_house(self._period)
        if self._count < _RESTART_NOTICES and site.epoch > 1:
            broadcast("TOC_RESTART", ("epoch", site.epoch))
        here = (("lra", 0), ("system", system["id"]), ("channel", site.control), ("class", _ACTIVE_CONTROL))
        broadcast("RFSS_STS_BCST", ("networked", 0), ("rfss", 1), ("site", system["site"]), *here)
        if not system["kit"]:
            broadcast("TOC_SITE", ("epoch", site.epoch), ("window", self._window // 16))
        if self._count % 8 == 4:
            broadcast("NET_STS_BCST", ("wacn", system["wacn"]), *here)
        elif self._count % 4 == 2 and system["band_plan"]:
            broadcast(system["band_plan"][0], *sorted(system["band_plan"][1].items()))
        self._count = self._count + 1 if self._count < 15 else 8
        self._send_updates()
        site.downlink.flush()

    def _send_updates(self) -> None:
        broadcast, entries = self._site.downlink.broadcast, []
        for channel in self._site.switch.channels:
            if channel.state != "talking":
                continue
            call, here = channel.call, ("channel", channel.number)
            if call.groups:
                entries.append((channel.number, call.groups[0]))
                for group in call.groups[1:]:
                    broadcast("TOC_JOIN", here, ("group", group), ("lead", call.groups[0]), ("source", channel.talker))
            elif call.service == codes.UNIT_CALL:
                target = call.source + call.address - channel.talker
                broadcast("UU_V_CH_GRANT_UPDT", here, ("target", target), ("source", channel.talker))
        if not entries:
            self._site.downlink.tidy()
        for place in range(0, len(entries), 2):
            a, b = entries[place], entries[min(place + 1, len(entries) - 1)]  # a lone entry fills both halves
            broadcast(
                "GRP_V_CH_GRANT_UPDT", ("channel_a", a[0]), ("group_a", a[1]), ("channel_b", b[0]), ("group_b", b[1])
            )
