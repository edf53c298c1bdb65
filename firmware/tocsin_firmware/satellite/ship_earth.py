"""A ship earth station: it alerts with absolute priority, and yields its channel to more urgent traffic."""

from tocsin_firmware import console
from tocsin_firmware.console import BadLine
from tocsin_firmware.dsc import area
from tocsin_firmware.dsc.calls import length
from tocsin_firmware.generated import gmdss_ship_earth
from tocsin_firmware.gmdss import options
from tocsin_firmware.gmdss.sea import shown
from tocsin_firmware.link import INBOUND, OUTBOUND, SATELLITE
from tocsin_firmware.satellite.earth import DISTRESS, EarthStation
from tocsin_firmware.timer import Machine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.link import Frame
    from tocsin_firmware.station import Station

TRIES = 4  # unanswered; then a call is given up, and an alert goes to the next coast earth station
KNOWN = 8  # relays remembered, so that each raises one alarm; the oldest gives way


class Access(Machine):
    def __init__(self, ship: "ShipEarth") -> None:
        self._ship = ship
        self.call: dict[str, Any] = {}  # the alert, relay or cancellation that waits for a receipt
        self.priority = DISTRESS
        self.tries = 0
        self.channel = 0
        self.check = 0
        super().__init__(ship, gmdss_ship_earth, ship.times)

    def duration(self, timer: str) -> int:
        time = self._durations[timer]
        spread = time * min(self.tries + 1, TRIES) if timer == "retry" else time // 10
        return time + self._ship.station.chance.below(spread + 1)

    def in_distress(self) -> bool:
        return bool(self.call["kind"] == "distress_alert")

    def is_tired(self) -> bool:
        return self.tries >= TRIES

    def _send(self, name: str, **fields: "Any") -> None:
        self.tries += 1
        self._ship.transmit(name, fields)

    def send_alert(self) -> None:
        ship, call = self._ship, self.call
        if self.tries and not self.tries % TRIES:
            ship.try_next_coast()
        if self.in_distress():
            call.update(ship.position.fields())
            ship.report("distress_sent", attempt=self.tries + 1, coast_earth=ship.coast, **shown(call))
        symbols = ship.symbols(call)
        self.check = symbols[length(symbols) - 1]
        self._send("alert", symbols=symbols)

    def send_request(self) -> None:
        self._send("request", priority=self.priority)

    def send_renew(self) -> None:
        self._send("renew")

    def send_release(self) -> None:
        self._send("release")
        self._ship.report("call_ended")

    def give_up(self) -> None:
        self._ship.report("out_of_range", coast_earth=self._ship.coast)
        self._ship.try_next_coast()

    def show_queued(self) -> None:
        self._ship.report("queued")

    def show_granted(self) -> None:
        self._ship.report("granted", channel=self.channel, category=self._ship.band.PRIORITIES[self.priority])

    def show_preempted(self) -> None:
        self._ship.report("preempted", channel=self.channel)

    def show_denied(self) -> None:
        self._ship.report("denied", reason="queue_full")


class ShipEarth(EarthStation):
    """An alert that has had no receipt goes on after a power cut."""

    def __init__(self, station: "Station") -> None:
        super().__init__(station)
        self._coasts: list[int] = self.settings.get("coast_earth", [1])
        self.coast = self._coasts[-1]
        self.try_next_coast()
        self._known: list[dict[str, Any]] = []
        self._nature: str | None = self.saved("distress")
        self._access = Access(self)
        if self._nature:
            self._alert({"kind": "distress_alert", "casualty": self.mmsi, "nature": self._nature})

    def try_next_coast(self) -> None:
        self.coast = self._coasts[(self._coasts.index(self.coast) + 1) % len(self._coasts)]
        self.tune("radio", self.downlink(self.coast), self.band.TO_SHORE)

    def transmit(self, name: str, fields: "dict[str, Any]") -> None:
        fields["station"] = self.coast
        if name != "alert":
            fields["ship"] = int(self.mmsi)
        self.send("radio", SATELLITE, self.messages.build(name, fields), INBOUND)

    def heard(self, link: str, frame: "Frame", strength: int) -> None:
        message = frame.kind == SATELLITE and frame.direction == OUTBOUND and self.messages.parse(frame.payload)
        if not message or message["station"] != self.coast:
            return
        name, access = message["name"], self._access
        if name == "relay":
            self._take_relay(self.distress_call(message["symbols"]))
        elif name == "notice":
            text = "".join(chr(octet) if 32 <= octet < 127 else "*" for octet in message["text"])
            self.report("notice", category=self.band.PRIORITIES[message["priority"]], text=text)
        elif message.get("ship") != int(self.mmsi):
            return
        elif name == "receipt" and access.state == "alerting" and message["check"] == access.check:
            self._take_receipt(access.call)
        elif name in ("assign", "wait", "clear") and access.state != "alerting":
            access.tries, access.channel = 0, message.get("channel", access.channel)
            access.fire(name)

    def _take_receipt(self, call: "dict[str, Any]") -> None:
        events = {"distress_alert": "distress_acknowledged", "distress_relay": "relay_acknowledged"}
        self.report(events.get(call["kind"], "cancel_acknowledged"), coast_earth=self.coast, **shown(call))
        if call["kind"] == "distress_alert":
            self.sound("distress_ack")
            self.save("distress", None, True)
        self._access.tries, self._access.priority = 0, DISTRESS
        self._access.fire("receipt")

    def _take_relay(self, call: "dict[str, Any] | None") -> None:
        place = self.position.place
        if not call or call["casualty"] == self.mmsi or call.get("address", self.mmsi) != self.mmsi:
            return
        if place and call.get("area") and not area.contains(call["area"], place):
            return
        others = [old for old in self._known if (old["casualty"], old["nature"]) != (call["casualty"], call["nature"])]
        if len(others) == len(self._known):
            self.report("distress_received", **shown(call))
            self.sound("distress")
        self._known = others[1 - KNOWN :] + [call]

    def _alert(self, call: "dict[str, Any]") -> None:
        self._access.call, self._access.tries = call, 0
        self._access.fire("alert")

    def do_distress(self, words: "list[str]") -> None:
        self._nature = options.read(self, words, "distress [NATURE]").get("NATURE", "undesignated")
        self.save("distress", self._nature, True)
        self._alert({"kind": "distress_alert", "casualty": self.mmsi, "nature": self._nature})

    def do_cancel(self, words: "list[str]") -> None:
        console.expect(words, 0, 0, "cancel")
        if not self._nature:
            raise BadLine("this ship has sent no alert")
        call = {"kind": "distress_cancel", "casualty": self.mmsi, "nature": self._nature}
        call.update(self.position.fields())
        self._nature = None
        self.save("distress", None, True)
        self.report("distress_cancelled", **shown(call))
        self._alert(call)

    def do_relay(self, words: "list[str]") -> None:
        given = options.read(self, words, "relay [MMSI|unknown] [NATURE] [at LAT LON]")
        call, _ = options.relay(self, given, self._known)
        if self._access.state == "alerting" and self._access.call["kind"] != "distress_relay":
            raise BadLine("this ship's own alert has had no receipt yet")
        self.report("distress_relayed", coast_earth=self.coast, **shown(call))
        self._alert(call)

    def do_call(self, words: "list[str]") -> None:
        console.expect(words, 0, 1, "call [distress|urgency|safety|routine]")
        priority = console.choice(words[0] if words else "routine", self.band.PRIORITIES, "the priority")
        if self._access.state != "idle":
            raise BadLine("a call or an alert is under way")
        if priority == DISTRESS and not (self._nature or self._known):
            raise BadLine("distress priority is for distress traffic: to send an alert, type distress")
        self._access.priority, self._access.tries = priority, 0
        self._access.fire("call")

    def do_hangup(self, words: "list[str]") -> None:
        console.expect(words, 0, 0, "hangup")
        if not self._access.fire("hangup"):
            raise BadLine("no call is under way")
