"""A mobile: one half-duplex radio, shared by its service, its call and its requests."""

from tocsin_firmware.generated import trunk_timers
from tocsin_firmware.link import CONTROL, INBOUND, OUTBOUND, TRAFFIC
from tocsin_firmware.role import FILTER, SEND, Role, unload
from tocsin_firmware.trunk import codes
from tocsin_firmware.trunk.air import BROADCASTS, GROUP, Air, classify
from tocsin_firmware.trunk.unit.call import Call
from tocsin_firmware.trunk.unit.orders import Orders
from tocsin_firmware.trunk.unit.outbox import Outbox
from tocsin_firmware.trunk.unit.panel import Panel
from tocsin_firmware.trunk.unit.service import Service

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.link import Frame
    from tocsin_firmware.station import Station

_GENUINE = 2  # as in `keys`, which a system without keys never loads


class Mobile(Role):
    def __init__(self, station: "Station") -> None:
        super().__init__(station)
        settings = self.settings
        self.id: int = settings["id"]
        self.system: dict[str, Any] = settings["system"]
        self.timers = self.durations(trunk_timers)
        self.group: int = settings["groups"][0]
        self.chosen = self.group  # by the user; a dispatcher may have put the unit in another
        self.regrouped = False
        self.scanned: list[int] = []  # the first has priority
        self.barred: list[int] = []
        self.status = 0
        kept = self.saved("unit") or (False, 0, None)
        self.locked: bool = kept[0]
        self.latched: int = kept[1]  # priority 1 or 2, or 0
        self.alarm: Any = kept[2]  # the group and man-down flag of an alarm that is yet to be acknowledged
        self._aimed = (0, 0)
        self._filter: tuple[int, ...] | None = None
        self._ciphers: dict[int, Any] = {}

        self.air = Air(self, False)
        self.outbox = Outbox(self)
        self.service = Service(self)
        self.call = Call(self)
        self.orders = Orders(self)
        self.panel = Panel(self)
        self.operated.append(self.panel)
        self.terminal: Any = None
        if settings.get("terminal"):
            from tocsin_firmware.trunk.unit.terminal import Terminal

            self.terminal = Terminal(self)
            self.operated.append(self.terminal)
        self.service.fire("start")
        self.panel.start()

    def menu(self) -> "Any":
        from tocsin_firmware.trunk.unit.menu import Menu

        unload("tocsin_firmware.trunk.unit.menu")
        return Menu(self)

    def remember(self) -> None:
        self.save("unit", [self.locked, self.latched, self.alarm], True)

    def level(self) -> int:
        """What the unit believes its priority to be. It matters for contention; the controller decides the rest."""
        return int(self.latched or self.settings.get("priority") or self.settings["levels"].get(str(self.group), 5))

    def interest(self, address: int) -> int:
        """How much it wants to hear a call. It leaves one call for another that it wants more (3.6.5)."""
        if not address & GROUP:
            return 4 if address else 0
        group = address ^ GROUP
        if group in self.barred:
            return 0
        if group == codes.EVERYBODY:
            return 5
        if self.scanned and group == self.scanned[0]:
            return 3
        return 2 if group == self.group else 1 if group in self.scanned else 0

    def key(self, address: int) -> "str | None":
        """None for a group in the clear, and empty for an encrypted one whose key this unit lacks."""
        return self.settings["keys"]["groups"].get(str(address ^ GROUP)) if self.air.guard else None

    def cipher(self, address: int) -> "Any":
        key = self.key(address)
        if key and address not in self._ciphers:
            from tocsin_firmware.trunk.cipher import Cipher

            self._ciphers[address] = Cipher(self.station, key)
        return self._ciphers.get(address)

    # The radio.

    def aim(self, receive_hz: int, transmit_hz: int) -> None:
        if (receive_hz, transmit_hz) != self._aimed:
            self._aimed = (receive_hz, transmit_hz)
            self.tune("radio", receive_hz, transmit_hz)

    def retune(self) -> None:
        down, up = self.call.pair or self.service.home()
        self.aim(down, up)

    def transmit(self, frame: bytes) -> None:
        self.station.ask((SEND, "radio", frame))

    def signal(self, block: bytes) -> None:
        """Send to the controller. In a call the receiver stays where it is, and the answer comes there."""
        control = self.service.home()
        self.aim((self.call.pair or control)[0], control[1])
        self.transmit(self.air.control(block))
        self.retune()

    def follow(self, channel: int) -> None:
        """Put the analogue voice radio, if there is one, on a call's channel."""
        voice = self.settings.get("voice")
        if voice:
            hertz = voice[channel - 2] if 1 < channel < len(voice) + 2 else 0
            self.tune("voice", hertz, hertz)

    def refilter(self) -> None:
        """Tell the host which control blocks can matter. A keyed unit needs them all, for the site's time."""
        service, wanted = self.service, None
        if service.has_control() and not self.air.guard:
            groups = [self.group, codes.EVERYBODY] + self.scanned
            for address in (self.call.tag, self.call.wanted):
                if address & GROUP and address ^ GROUP not in groups:
                    groups.append(address ^ GROUP)
            wanted = (self.id,) + tuple(GROUP | group for group in groups)
            if service.state == "registering" or service.wants_plan or self.outbox.is_struggling():
                wanted += (BROADCASTS,)
        if wanted != self._filter:
            self._filter = wanted
            self.station.out.append((FILTER, "radio", wanted))

    def done(self, link: str) -> None:
        if link == "radio":
            self.outbox.done()
        if self.call.state == "tuning":
            self.call.check_tuned()

    def overhear(self, message: "dict[str, Any]") -> None:
        """Each frame of the talker that it listens to, for a role that passes calls on."""

    def unanswered(self, topic: str) -> None:
        if topic in ("status", "alert"):
            self.report("unanswered", request=topic)

    def heard(self, link: str, frame: "Frame", strength: int) -> None:
        if frame.system != self.system["id"] or frame.kind > TRAFFIC or frame.direction == INBOUND or link != "radio":
            return
        messages = frame.messages or classify(frame, self.station.engine)
        guard = self.air.guard
        if frame.kind == TRAFFIC:
            if messages and (not guard or guard.admits_traffic(frame, messages[0], self.service.is_direct())):
                if self.call.state == "lent":
                    self.terminal.on_traffic(messages[0], frame.direction)
                else:
                    self.call.on_traffic(messages[0], frame.direction)
        elif frame.kind == CONTROL and frame.direction == OUTBOUND:
            verdict = guard.judge_control(frame) if guard else _GENUINE
            if verdict:
                self.service.note_site()
                private = not guard or guard.is_private(frame)
                for message in messages:
                    self._on_block(message, verdict == _GENUINE, private)

    def _on_block(self, message: "dict[str, Any]", genuine: bool, private: bool) -> None:
        name, call = message["name"], self.call
        if "iden" in message or name in ("RFSS_STS_BCST", "TOC_SITE"):
            self.service.on_broadcast(message)
        elif not genuine:
            return
        elif name == "GRP_V_CH_GRANT":
            call.on_grant(GROUP | message["group"], GROUP | message["group"], message["channel"], message["source"])
        elif name == "GRP_V_CH_GRANT_UPDT":
            for group, channel in (("group_a", "channel_a"), ("group_b", "channel_b")):
                call.on_update(GROUP | message[group], message[channel])
        elif name == "TOC_JOIN":
            call.on_grant(GROUP | message["group"], GROUP | message["lead"], message["channel"], message["source"])
        elif name in ("UU_V_CH_GRANT", "UU_V_CH_GRANT_UPDT"):
            source, target = message["source"], message["target"]
            if self.id in (source, target):
                call.on_grant(source + target - self.id, min(source, target), message["channel"], source)
        elif name == "IND_DATA_CH_GRANT":
            if self.terminal and self.id in (message["source"], message["target"]):
                self.terminal.on_grant(message)
        elif name == "TOC_RESTART":
            self.service.on_restart(message["epoch"])
        elif name == "TOC_MOVE":
            self.service.on_move(message["channel"])
        elif private and message.get("target") == self.id and self.service.has_control():
            self.orders.obey(message)

    def select(self, group: int) -> None:
        if group == self.group:
            return
        if self.call.state != "lent" and not self.outbox.has("alarm"):
            self.call.fire("cancel")
        self.group = group
        self.report("group_selected", group=group, regrouped=self.regrouped)
        self.refilter()
        self.retune()
        self.orders.affiliate()

    def switching_off(self) -> None:
        self.call.fire("release")
        if self.service.state == "in_service" and not self.locked:
            fields = {"wacn": self.system["wacn"], "system": self.system["id"], "source": self.id}
            self.signal(self.air.block("U_DE_REG_REQ", fields))
