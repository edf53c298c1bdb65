"""A call to one station and its answer, at each end (Rec. ITU-R M.541)."""

from tocsin_firmware.console import BadLine
from tocsin_firmware.generated import gmdss_incoming, gmdss_outgoing
from tocsin_firmware.gmdss import options
from tocsin_firmware.gmdss.sea import shown
from tocsin_firmware.timer import Machine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.gmdss.calling import Calling
    from tocsin_firmware.gmdss.transmitter import Job

AUTOMATIC = {"test": "test_ack", "polling": "polling_ack", "position_request": "position_reply"}
_CALLS = 3


class Outgoing(Machine):
    def __init__(self, calling: "Calling", call: "dict[str, Any]", symbols: bytes, band: str) -> None:
        self._calling = calling
        self.call = call
        self._symbols = symbols
        self._band = band
        self._count = 0
        self._job: Job | None = None
        super().__init__(calling.role, gmdss_outgoing, calling.role.times)
        self.queue()

    def is_answered_by(self, answer: "dict[str, Any]") -> bool:
        """A call to all the coast stations of a country, or of the world, is answered by any."""
        to, sender = self.call["address"], answer["sender"]
        ours = to == sender or (sender[:2] == to[:2] == "00" and to[5:] == "0000")
        return ours and answer["kind"] in (AUTOMATIC.get(self.call["kind"], "individual_ack"), "unable")

    def answered(self, answer: "dict[str, Any]") -> None:
        self.fire("close")
        role = self._calling.role
        role.report("call_refused" if answer["kind"] == "unable" else "call_answered", **shown(answer))
        if answer["kind"] == "individual_ack":
            role.sound("urgency_ack" if self.call["category"] == "urgency" else "routine")
            self._calling.proceed(self.call, self._band, answer)

    def is_first(self) -> bool:
        return self._count == 1

    def is_final(self) -> bool:
        return self._count >= _CALLS or self.call["kind"] == "test"

    def queue(self) -> None:
        self._count += 1
        self._job = self._calling.send(self.call, self._symbols, self._band, lambda: self.fire("sent"))

    def give_up(self) -> None:
        self._calling.role.report("call_unanswered", kind=self.call["kind"], address=self.call["address"])

    def forget(self) -> None:
        self._calling.outgoing.remove(self)
        self._calling.role.transmitter().remove(self._job)
        self._calling.role.transmitter().review()


class Incoming(Machine):
    def __init__(self, calling: "Calling", call: "dict[str, Any]", band: str) -> None:
        self._calling = calling
        self.call = call
        self.band = band
        self.answer: dict[str, Any] | None = None
        role = calling.role
        super().__init__(role, gmdss_incoming, role.times)
        if call["kind"] in AUTOMATIC:
            self.answer = self.answering(AUTOMATIC[call["kind"]])
            if call["kind"] == "position_request" and role.gives_position:
                self.answer.update(role.position.fields())
                self.answer["expansion"] = {"position": True}

    def answering(self, kind: str) -> "dict[str, Any]":
        """An answer that agrees to what was proposed."""
        call = self.call
        answer = {"kind": kind, "address": call["sender"], "category": call["category"]}
        answer["mode"] = "voice" if call["mode"] == "duplex" else call["mode"]
        if options.frequencies(self._calling.role, call, False) and call["kind"] not in AUTOMATIC:
            answer.update({key: call[key] for key in ("channel", "frequency", "frequency_tx") if key in call})
        return answer

    def give(self, answer: "dict[str, Any]") -> None:
        self._calling.role.symbols(answer, self.band)  # refuses what cannot be sent
        self.answer = answer
        self.fire("answer")

    def duration(self, timer: str) -> int:
        return self._durations[timer] - (self._durations["answer_least"] if timer == "answer_most" else 0)

    def answers_at_once(self) -> bool:
        return self.call["kind"] in AUTOMATIC and not self._calling.role.ashore

    def has_answer(self) -> bool:
        return self.answer is not None

    def reply(self) -> None:
        calling, role, answer = self._calling, self._calling.role, self.answer or {}

        def sent() -> None:
            if answer["kind"] == "individual_ack":
                calling.move(options.frequencies(role, answer, True), answer["mode"], self.band, True)

        try:
            symbols = role.symbols(answer, self.band)
            role.transmitter().check_room()
        except BadLine:  # no station has the caller's MMSI, or calls come faster than they can be answered
            self.miss()
        else:
            calling.send(answer, symbols, self.band, sent)

    def miss(self) -> None:
        self._calling.role.report("call_missed", **shown(self.call))

    def forget(self) -> None:
        self._calling.incoming.remove(self)
