"""A coast earth station: it acknowledges and routes alerts at once, and shares out its channels by priority."""

import binascii

from tocsin_firmware import console
from tocsin_firmware.console import BadLine
from tocsin_firmware.dsc.calls import length
from tocsin_firmware.generated import gmdss_coast_earth
from tocsin_firmware.gmdss import options
from tocsin_firmware.gmdss.sea import first, shown
from tocsin_firmware.link import DSC, INBOUND, OUTBOUND, SATELLITE
from tocsin_firmware.satellite.earth import EarthStation
from tocsin_firmware.timer import Machine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.link import Frame
    from tocsin_firmware.station import Station

WAITING = 16  # requests; the least urgent and newest is refused
OUTGOING = 16  # messages; the least urgent and newest is dropped, and its ship asks again
INCIDENTS = 32  # the oldest gives way
LONGEST_NOTICE = 200
_RANKS = ("receipt", "relay", "clear", "assign", "wait", "notice")
_RELAY = "relay [MMSI|unknown] [NATURE] [at LAT LON] [to MMSI|all] [within MILES]"


class Call(Machine):
    def __init__(self, coast: "CoastEarth", ship: int) -> None:
        self._coast = coast
        self.ship = ship
        self.priority = 0
        self.channel = 0
        super().__init__(coast, gmdss_coast_earth, coast.times)

    def tell(self, event: str) -> None:
        category = self._coast.band.PRIORITIES[self.priority]
        self._coast.report(event, mmsi=f"{self.ship:09}", category=category, channel=self.channel or None)

    def has_way(self) -> bool:
        coast = self._coast
        return (
            bool(coast.free_channels())
            or _least([call for call in coast.calls if call.channel]).priority > self.priority
        )

    def take_channel(self) -> None:
        coast = self._coast
        if not coast.free_channels():
            coast.turn_out(_least([call for call in coast.calls if call.channel]), "channel_preempted", self)
        self.channel = self.channel or coast.free_channels()[0]
        self.tell("channel_assigned")

    def send_wait(self) -> None:
        self._coast.transmit("wait", ship=self.ship)

    def send_assign(self) -> None:
        self._coast.transmit("assign", ship=self.ship, channel=self.channel)

    def forget(self) -> None:
        coast = self._coast
        coast.calls.remove(self)
        if self.channel:
            self.tell("channel_released")
            waiting = [call for call in coast.calls if not call.channel]
            if waiting:
                min(waiting, key=lambda call: call.priority).fire("request")


def _least(calls: "list[Call]") -> Call:
    return max(calls[::-1], key=lambda call: call.priority)


class CoastEarth(EarthStation):
    """With the setting `forwards`, its rescue centre is reached through another, on the link "tie" (M.830)."""

    ashore = True

    def __init__(self, station: "Station") -> None:
        super().__init__(station)
        self._number: int = self.settings.get("number", 1)
        self.calls: list[Call] = []
        self._outgoing: list[tuple[int, bytes]] = []
        self._incidents: list[tuple[dict[str, Any], str]] = []
        self.tune("radio", self.band.TO_SHORE, self.downlink(self._number))
        for text in self.saved("incidents") or ():
            call = self.distress_call(binascii.unhexlify(text))
            if call:
                self._incidents.append((call, text))
                self.report("incident_restored", **shown(call))

    def transmit(self, name: str, **fields: "Any") -> None:
        fields["station"] = self._number
        rank = _RANKS.index(name)
        place = sum(1 for waiting in self._outgoing if waiting[0] <= rank)
        self._outgoing.insert(place, (rank, self.messages.build(name, fields)))
        del self._outgoing[OUTGOING:]
        if not self.station.unfinished.get("radio"):
            self.done("radio")

    def done(self, link: str) -> None:
        if link == "radio" and self._outgoing:
            self.send("radio", SATELLITE, self._outgoing.pop(0)[1], OUTBOUND)

    def heard(self, link: str, frame: "Frame", strength: int) -> None:
        if link == "tie" and frame.kind == DSC:
            call = self.distress_call(frame.payload)
            if call:
                self._take(call, frame.payload)
            return
        inbound = link == "radio" and frame.kind == SATELLITE and frame.direction == INBOUND
        message = inbound and self.messages.parse(frame.payload)
        if not message or message["station"] != self._number:
            return
        if message["name"] == "alert":
            symbols = message["symbols"]
            call = self.distress_call(symbols)
            if call and call["kind"] in ("distress_alert", "distress_relay", "distress_cancel"):
                self.transmit("receipt", ship=int(call["sender"]), check=symbols[length(symbols) - 1])
                self._take(call, symbols)
        elif message["name"] in ("request", "renew", "release"):
            self._serve(message["name"], message["ship"], message.get("priority", 0))

    # Distress.

    def _take(self, call: "dict[str, Any]", symbols: bytes) -> None:
        forwards = self.settings.get("forwards")
        if forwards:  # every copy, since the other station may have missed one
            self.send("tie", DSC, symbols)
        if call["kind"] == "distress_cancel":
            self._close(call["casualty"], "distress_cancelled")
            return
        key = call["casualty"], call["nature"]
        others = [old for old in self._incidents if (old[0]["casualty"], old[0]["nature"]) != key]
        if len(others) == len(self._incidents):
            self.report("distress_received", **shown(call))
            self.sound("distress")
            self.report("distress_forwarded" if forwards else "rescue_notified", **shown(call))
            if self.has("rescue") and not forwards:
                self.send("rescue", DSC, symbols)
        self._incidents = others[1 - INCIDENTS :] + [(call, binascii.hexlify(symbols).decode())]
        self._save()

    def _close(self, casualty: "str | None", event: str) -> None:
        for call, _ in self._incidents:
            if call["casualty"] == casualty:
                self.report(event, **shown(call))
        self._incidents = [old for old in self._incidents if old[0]["casualty"] != casualty]
        self._save()

    def _save(self) -> None:
        self.save("incidents", [text for _, text in self._incidents], True)

    # Channels.

    def free_channels(self) -> "list[int]":
        taken = [call.channel for call in self.calls]
        return [channel for channel in range(1, self.settings.get("channels", 4) + 1) if channel not in taken]

    def turn_out(self, call: Call, event: str, heir: "Call | None" = None) -> None:
        call.tell(event)
        self.transmit("clear", ship=call.ship)
        if heir:
            heir.channel, call.channel = call.channel, 0
        call.fire("close")

    def _serve(self, name: str, ship: int, priority: int) -> None:
        call = first([call for call in self.calls if call.ship == ship])
        if name == "request":
            if not call:
                call = Call(self, ship)
                self.calls.append(call)
            call.priority = priority
            call.fire("request")
            waiting = [call for call in self.calls if not call.channel]
            if len(waiting) > WAITING:
                self.turn_out(_least(waiting), "request_refused")
        elif name == "renew" and not (call and call.channel):
            self.transmit("clear", ship=ship)
        elif call:
            call.fire("request" if name == "renew" else "close")

    # Console lines.

    def do_relay(self, words: "list[str]") -> None:
        given = options.read(self, words, _RELAY)
        call, _ = options.relay(self, given, [call for call, _ in self._incidents])
        options.address(call, given, "satellite", call["position"] if "within" in given else None)
        self.transmit("relay", symbols=self.symbols(call))
        self.report("distress_relayed", to=call.get("address"), **shown(call))

    def do_finish(self, words: "list[str]") -> None:
        named = options.read(self, words, "finish [MMSI]").get("MMSI")
        found = [call["casualty"] for call, _ in self._incidents if named in (None, call["casualty"])]
        if len(set(found)) != 1:
            raise BadLine("more than one distress is known: name the MMSI" if found else "no such distress is known")
        self._close(found[0], "distress_finished")

    def do_incidents(self, words: "list[str]") -> None:
        console.expect(words, 0, 0, "incidents")
        for call, _ in self._incidents:
            self.report("incident", acknowledged=True, **shown(call))
        self.report("incidents", count=len(self._incidents))

    def do_notice(self, words: "list[str]") -> None:
        console.expect(words, 2, console.MAX_LINE, "notice urgency|safety|routine TEXT")
        priority = 1 + console.choice(words[0], self.band.PRIORITIES[1:], "the priority")
        text = " ".join(words[1:]).encode()
        if len(text) > LONGEST_NOTICE or max(text) > 126:
            raise BadLine(f"a notice is {LONGEST_NOTICE} ASCII characters at most")
        if len(self._outgoing) >= OUTGOING // 2:
            raise BadLine("too many messages are waiting to be sent")
        self.transmit("notice", priority=priority, text=text)
