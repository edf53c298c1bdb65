"""The tester as a site and its other users, around a unit."""

from collections.abc import Callable
from typing import Any

from tocsin._conform import SECOND, Seen, Tester, block, build, event, frame
from tocsin._conform.apco16.network import (
    ACCEPTED,
    ACCESS,
    FLOOR,
    GROUP_CALL,
    NO_CHANNEL,
    OPTIONS,
    SPEECH,
    Network,
    talk,
)
from tocsin._conform.apco16.system import CONTROLLER, MATE, OWN, SYSTEM
from tocsin._conform.frames import DIRECT, OUTBOUND
from tocsin._conform.tester import Task

CHANNEL = 3  # where calls go, unless a case says otherwise
ACTIVE = 0x70
_UNASKED = 1


def status(channel: int, system: int = SYSTEM, service_class: int = ACTIVE) -> bytes:
    return block("RFSS_STS_BCST", system=system, rfss=1, site=1, channel=channel, **{"class": service_class})


class Site(Network):
    """By itself it broadcasts, registers the unit, and shows a talker that it is heard."""

    def __init__(self, t: Tester, control: int = 1) -> None:
        super().__init__(t)
        self.control = control
        self.unit: int = t.settings["id"]
        self.on_air = True
        self.last_broadcast = 0
        self.result = ACCEPTED
        self.nonce = _UNASKED
        self._speaking = False
        self._sequence = 0
        t.every(SECOND if self.kit else SECOND // 2, self._broadcast, first=250)
        self.registrar = t.on(frame("LOC_REG_REQ", "GRP_AFF_REQ"), self._register, delay=25)
        self.confirming = t.on(frame("TALK", "TOC_FLOOR", link="radio", channel=bool), self._confirm, delay=25)

    def _broadcast(self) -> None:
        if self.on_air and not self._speaking:
            self.last_broadcast = self.t.transmit(self.blocks(status(self.control), direction=OUTBOUND), self.down())

    def _register(self, request: Seen) -> None:
        if request.frame and request.frame.seal:
            self.nonce = request.frame.seal[1]
        if self.on_air and request["hz"] == self.up():
            name = request.name.replace("REQ", "RSP")
            self.t.transmit(self.private(name, result=self.result, group=request["group"]), self.down())

    def _confirm(self, seen: Seen) -> None:
        channel = seen["channel"]
        if seen.name == "TOC_FLOOR":
            self.t.transmit(self.private("ACK_RSP_FNE", aiv=1, service=FLOOR, source=channel))
        elif not self.kit and seen.frame:
            self.t.transmit(self.traffic(seen.frame.payload, OUTBOUND), seen["hz"] - self.up() + self.down())
        elif self.single and not seen["last"] and not seen["individual"]:
            self.t.transmit(self.blocks(update(seen["address"], channel), direction=OUTBOUND))

    def private(self, name: str, /, **fields: Any) -> bytes:
        answer = block(name, **{"target": self.unit} | fields)
        return self.blocks(answer, direction=OUTBOUND, unit=self.unit, nonce=self.nonce)

    def send(self, data: bytes, on: int = 0) -> bool:
        """No broadcast starts meanwhile, so that stamps arrive in their order."""
        self._speaking = True
        heard = self.t.send(data, self.down(on))
        self._speaking = False
        return heard

    def say(self, *blocks: bytes, on: int = 0) -> bool:
        return self.send(self.blocks(*blocks, direction=OUTBOUND), on)

    def tell(self, name: str, /, on: int = 0, **fields: Any) -> None:
        self.send(self.private(name, **fields), on)

    def acknowledge(self, service: int, source: int = CONTROLLER, on: int = 0) -> None:
        self.tell("ACK_RSP_FNE", on, aiv=1, service=service, source=source)

    def order(self, function: int, argument: int = CONTROLLER, on: int = 0) -> None:
        self.tell("EXT_FNCT_CMD", on, function=function, argument=argument)

    def grant(self, source: int, group: int = OWN, channel: int = CHANNEL, on: int = 0) -> None:
        self.say(grant(source, group, channel), on=on)

    def end(self, address: int = OWN, channel: int = CHANNEL, **fields: int) -> None:
        ending = build("trunk_traffic", "END", address=address, channel=channel, **fields)
        self.send(self.traffic(ending, OUTBOUND), channel)

    def speech(self, source: int = MATE, channel: int = CHANNEL, **fields: Any) -> bytes:
        """Another unit's next frame, as this one would hear it."""
        self._sequence += 1
        usual: dict[str, Any] = {"sequence": self._sequence, "payload": SPEECH}
        payload = talk(source, channel, **usual | fields)
        return self.traffic(payload, DIRECT if self.kit or not channel else OUTBOUND)

    def speak(self, source: int = MATE, channel: int = CHANNEL, **fields: Any) -> None:
        self.send(self.speech(source, channel, **fields), channel)

    def keep_speaking(self, source: int = MATE, channel: int = CHANNEL, **fields: Any) -> Task:
        return self.t.every(710, lambda: self.t.transmit(self.speech(source, channel, **fields), self.down(channel)))

    def is_on(self, channel: int = 0) -> None:
        where = f"channel {channel}" if channel else "the control channel"
        self.t.equal(self.t.listening(), self.down(channel), f"the receiver, which belongs on {where},")

    def press(self, group: int = OWN) -> Seen:
        self.t.type("ptt on")
        return self.t.expect(frame("GRP_V_REQ", group=group, source=self.unit, hz=self.up()), within=ACCESS)

    def take_floor(self, group: int = OWN) -> Seen:
        self.press(group)
        self.grant(self.unit, group)
        return self.t.expect(event("granted", group=group, channel=CHANNEL), within=300)

    def invite(self, group: int = OWN, channel: int = CHANNEL, on: int = 0) -> None:
        self.grant(MATE, group, channel, on)
        self.t.expect(event("joined", group=group, channel=channel), within=300)

    def queue(self, address: int = OWN, service: int = GROUP_CALL) -> None:
        self.tell("QUE_RSP", aiv=1, service=service, reason=NO_CHANNEL, info=address)


def grant(source: int, group: int = OWN, channel: int = CHANNEL) -> bytes:
    return block("GRP_V_CH_GRANT", svc=OPTIONS[5], channel=channel, group=group, source=source)


def update(group: int = OWN, channel: int = CHANNEL) -> bytes:
    return block("GRP_V_CH_GRANT_UPDT", channel_a=channel, group_a=group, channel_b=channel, group_b=group)


# Each of these leaves the unit in the state that it names.
Lead = Callable[[Tester], Site]


def in_service(t: Tester) -> Site:
    site = Site(t)
    with t.preamble():
        t.expect(event("in_service"), within=30 * SECOND)
    t.wait(100)
    t.mark("the unit came into service")
    return site


def queued(t: Tester) -> Site:
    site = in_service(t)
    with t.preamble():
        site.press()
        site.queue()
        t.expect(event("queued"))
    return site


def talking(t: Tester) -> Site:
    site = in_service(t)
    with t.preamble():
        site.take_floor()
    t.wait(300)
    return site


def listening(t: Tester) -> Site:
    site = in_service(t)
    with t.preamble():
        site.invite()
        site.speak()
        t.expect(event("audio"))
    return site


def hanging(t: Tester) -> Site:
    site = listening(t)
    site.speak(last=1, payload=b"")
    return site
