"""Calls other than distress: urgency and safety (Article 33), and routine, test, polling and position calls."""

from tocsin_firmware import console
from tocsin_firmware.console import BadLine
from tocsin_firmware.generated import dsc_names
from tocsin_firmware.gmdss import options, words
from tocsin_firmware.gmdss.exchanges import AUTOMATIC, Incoming, Outgoing
from tocsin_firmware.gmdss.sea import first, shown
from tocsin_firmware.gmdss.transmitter import ROUTINE, Job
from tocsin_firmware.ticks import diff

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.gmdss.watchkeeper import Watchkeeper

EXCHANGES = 8  # each way; another call of ours is refused, and another's displaces the least urgent
_PRIORITIES = ("alert", "distress", "urgency", "safety")
_INTERSHIP_CHANNEL = 6
_ANNOUNCING = "[to MMSI|all] [within MILES] [on CHANNEL|KHZ] [BAND] [fec] [text WORDS]"


def _priority(call: "dict[str, Any]") -> int:
    category = call.get("category")
    return _PRIORITIES.index(category) if category in _PRIORITIES and call.get("mode") != "test" else ROUTINE


class Calling:
    def __init__(self, role: "Watchkeeper") -> None:
        self.role = role
        self.outgoing: list[Outgoing] = []
        self.incoming: list[Incoming] = []
        self._urgency: tuple[dict[str, Any], str] | None = None  # ours, until it is cancelled
        self._recent: list[tuple[Any, int]] = []  # announcements heard

    # Our calls.

    def announce(self, category: str, line: "list[str]") -> None:
        role = self.role
        extra = "[medical|neutral]" if category == "urgency" else "[scheduled]" if role.ashore else ""
        given = options.read(role, line, f"{category} {extra} {_ANNOUNCING}")
        band = given.get("BAND", role.bands[0])
        call = self._proposal(category, given, band)
        call["text"] = " ".join(given.get("text", ()))
        if call["mode"] == "fec":
            from tocsin_firmware.navtex.circuit import check

            check(call["text"])
        if "on" not in given and band == "vhf":
            call["channel"] = 16
        elif "on" not in given:
            call["frequency"] = call["frequency_tx"] = role.table.BANDS[band][2 if "fec" in given else 1]
        options.address(call, given, band, role.position.place)
        call["kind"] = "individual" if "address" in call else "area" if "area" in call else "all_ships"
        if options.is_group(call.get("address", "")):
            raise BadLine("only a routine call goes to a group")
        for remark in ("medical", "neutral"):
            if remark in given:
                if "address" in call or "remark" in call:
                    raise BadLine("a medical transport or a neutral ship is announced to all ships, as one of them")
                call["remark"] = remark
        if "scheduled" in given:  # No. 33.31A
            self.proceed(call, band)
            return
        self._call(call, band)
        if category == "urgency":
            self._urgency = call, band

    def cancel_urgency(self) -> None:
        if not self._urgency:
            raise BadLine("this station has sent no urgency message")
        (call, band), self._urgency = self._urgency, None
        for exchange in [each for each in self.outgoing if each.call is call]:
            exchange.fire("close")
        self.role.transmitter().remove(call.get("job"))
        self.role.transmitter().review()
        call["text"], call["remark"] = "CANCEL MY URGENCY MESSAGE", None
        self.proceed(call, band)
        self.role.report("urgency_cancelled")

    def call(self, line: "list[str]") -> None:
        role, usage = self.role, "call MMSI [on CHANNEL|KHZ] [BAND] [fec]"
        given = options.read(role, line, usage)
        band = given.get("BAND", role.bands[0])
        call = self._proposal("routine", given, band)
        call["address"] = to = _addressee(given, usage)
        call["kind"] = "group" if options.is_group(to) else "individual"
        if "on" not in given:  # a coast station chooses for a ship that calls it
            if band == "vhf" and to[:2] != "00":
                call["channel"] = _INTERSHIP_CHANNEL
            elif band != "vhf" and to[:2] != "00":
                raise BadLine("say where to talk, with on KHZ")
            call["position"] = role.position.place
        self._call(call, self._routine_band(band))

    def ask(self, kind: str, line: "list[str]", command: str) -> None:
        usage = command + " MMSI [BAND]"
        given = options.read(self.role, line, usage)
        call = {"kind": kind, "address": _addressee(given, usage), "mode": kind.split("_")[0]}
        if options.is_group(call["address"]):
            raise BadLine("only a routine call goes to a group")
        band = given.get("BAND", self.role.bands[0])
        call["category"] = "routine" if kind == "polling" else "safety"
        self._call(call, self._routine_band(band) if kind == "polling" else band)

    def _proposal(self, category: str, given: "dict[str, Any]", band: str) -> "dict[str, Any]":
        call = options.working(self.role, given["on"][0], band == "vhf") if "on" in given else {}
        call["category"], call["mode"] = category, given.get("fec", "voice")
        if "fec" in given and not self.role.prints(band, "fec"):
            raise BadLine("direct printing needs MF or HF, and a teleprinter")
        return call

    def _routine_band(self, band: str) -> str:
        if band != "vhf" and not self.role.has(band + "_routine"):
            raise BadLine("routine calls stay off the distress frequency, and this station has no other")
        return band if band == "vhf" else band + "_routine"

    def _call(self, call: "dict[str, Any]", band: str) -> None:
        symbols = self.role.symbols(call, band)
        self.role.transmitter().check_room(_priority(call))
        if "address" not in call or call["kind"] == "group":
            call["job"] = self.send(call, symbols, band, lambda: self.proceed(call, band))
            return
        for earlier in self.outgoing[:]:
            if (earlier.call["address"], earlier.call["kind"]) == (call["address"], call["kind"]):
                earlier.fire("close")
        if len(self.outgoing) >= EXCHANGES:
            raise BadLine("too many calls are unanswered: hangup gives them up")
        self.outgoing.append(Outgoing(self, call, symbols, band))

    def send(self, call: "dict[str, Any]", symbols: bytes, band: str, sent: "Any") -> Job:
        def starting(band: str) -> None:
            self.role.report("call_sent", band=band, category=call["category"], **_without_place(call))

        return self.role.transmitter().add(Job(_priority(call), [(band, symbols)], starting, sent))

    def proceed(self, call: "dict[str, Any]", band: str, agreed: "dict[str, Any] | None" = None) -> None:
        """Go to the working frequency of our call, with its message if it has one."""
        pair = options.frequencies(self.role, agreed, False) if agreed else None
        pair = pair or options.frequencies(self.role, call, True)
        if pair and call["category"] != "routine" and self.role.is_silenced(pair[0]):
            self.role.report("warning", message="distress traffic holds that frequency: announce again on another")
        elif pair:
            self.move(pair, call["mode"], band, True)
            if call["category"] != "routine":
                words.announcement(self.role, call, pair[0])

    def move(self, pair: "tuple[int, int] | None", mode: "str | None", band: str, chosen: bool = False) -> None:
        """Only the operator's own choice takes the watch away from distress traffic."""
        role = self.role
        if pair and (chosen or not role.is_engaged()):
            if mode != "fec":
                role.watch(*pair)
            elif role.prints(band, mode):
                role.teleprinter().watch(pair[1])

    def hangup(self, line: "list[str]") -> None:
        console.expect(line, 0, 0, "hangup")
        for exchange in self.outgoing[:]:
            exchange.fire("close")
        self.role.watch(self.role.table.BANDS[self.role.bands[0]][1])

    # Others' calls.

    def receive(self, call: "dict[str, Any]", band: str, from_radio: bool) -> None:
        """Another radio answers the calls that it reports."""
        role, kind = self.role, call["kind"]
        sound = not (call["damaged"] or from_radio or call["format"] == "automatic")
        if sound and call["format"] != "individual" and self._is_repeat(call):
            return
        role.report("call_received", band=band, category=call["category"], **shown(call))
        if call["damaged"]:
            return
        if call["format"] not in ("individual", "automatic"):
            role.sound(call["category"])
            self.move(options.frequencies(role, call, False), call["mode"], band)
        elif sound and call["reply_wanted"] and role.mmsi:
            self._ring(call, band)
        elif sound and (kind.endswith("_ack") or kind in ("unable", "position_reply")):
            for exchange in [each for each in self.outgoing if each.is_answered_by(call)][:1]:
                exchange.answered(call)

    def _is_repeat(self, call: "dict[str, Any]") -> bool:
        """An announcement may come twice, or on several bands, and is still one event."""
        key, now = [call.get(field) for field in ("sender", "category", "remark", "channel")], self.role.station.now
        self._recent = [each for each in self._recent if 0 <= diff(now, each[1]) < self.role.times["same_call"]]
        if any(known == key for known, _ in self._recent):
            return True
        self._recent = self._recent[1 - EXCHANGES :] + [(key, now)]
        return False

    def _ring(self, call: "dict[str, Any]", band: str) -> None:
        key = [call[field] for field in ("sender", "kind", "category")]
        same = [each for each in self.incoming if [each.call[field] for field in ("sender", "kind", "category")] == key]
        exchange = Incoming(self, call, band)
        if same:
            exchange.answer = same[0].answer
            same[0].fire("close")
        elif call["kind"] not in AUTOMATIC:
            self.role.sound(call["category"])
        if len(self.incoming) >= EXCHANGES:
            least = max(self.incoming, key=lambda each: _priority(each.call))
            least.miss()
            least.fire("close")
        self.incoming.append(exchange)
        exchange.fire("called")

    def accept(self, line: "list[str]") -> None:
        given = options.read(self.role, line, "accept [MMSI] [on CHANNEL|KHZ]")
        exchange = self._ringing(given)
        pair = options.frequencies(self.role, exchange.call, False)
        answer = exchange.answering("individual_ack")
        if "on" in given:
            answer.pop("frequency_tx", None)
            answer.update(options.working(self.role, given["on"][0], exchange.band == "vhf"))
        elif not pair:
            raise BadLine("the call names no usable frequency: add on CHANNEL, or on KHZ")
        exchange.give(answer)

    def refuse(self, line: "list[str]") -> None:
        reasons = [dsc_names.REMARKS[symbol] for symbol in range(100, 110)]
        given = options.read(self.role, line, f"refuse [MMSI] [{'|'.join(reasons)}]")
        exchange = self._ringing(given)
        answer = exchange.answering("unable")
        answer["remark"] = first([reason for reason in reasons if reason in given])
        exchange.give(answer)

    def _ringing(self, given: "dict[str, Any]") -> Incoming:
        """The most urgent, and of those the oldest."""
        waiting = [each for each in self.incoming if not each.answer and each.call["kind"] not in AUTOMATIC]
        waiting = [each for each in waiting if given.get("MMSI") in (None, each.call["sender"])]
        if not waiting:
            raise BadLine("no such call is waiting for an answer")
        return min(waiting, key=lambda each: _priority(each.call))


def _addressee(given: "dict[str, Any]", usage: str) -> str:
    if "MMSI" not in given:
        raise BadLine("usage: " + usage)
    to: str = given["MMSI"]
    return to


def _without_place(call: "dict[str, Any]") -> "dict[str, Any]":
    return shown({key: value for key, value in call.items() if key != "position" and value is not None})
