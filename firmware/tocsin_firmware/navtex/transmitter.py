"""A NAVTEX transmitter: every message in force goes out in each of its slots, and the pressing ones sooner."""

from tocsin_firmware import console
from tocsin_firmware.console import BadLine
from tocsin_firmware.generated import gmdss_navtex, gmdss_navtex_timers
from tocsin_firmware.generated.navtex_subjects import SUBJECTS
from tocsin_firmware.gmdss.sea import SeaRole
from tocsin_firmware.navtex import circuit, sitor
from tocsin_firmware.navtex.messages import compose
from tocsin_firmware.timer import Machine, Timer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tocsin_firmware.station import Station

IN_FORCE = 20  # another is refused
VITAL, IMPORTANT, ROUTINE, SENT = 0, 1, 2, 3
_PRIORITIES = ("vital", "important", "routine")
_USAGE = "broadcast [vital|important|routine] SUBJECT[00] TEXT"
_MONTHS = "JANFEBMARAPRMAYJUNJULAUGSEPOCTNOVDEC"


def _date_time_group(utc: int) -> str:
    """Such as 062040 UTC NOV 21. Every fourth year is a leap year until 2100."""
    day, year, month = utc // 86_400, 1970, 0
    while day >= 365 + (year % 4 == 0):
        day, year = day - 365 - (year % 4 == 0), year + 1
    lengths = (31, 28 + (year % 4 == 0), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
    while day >= lengths[month]:
        day, month = day - lengths[month], month + 1
    name = _MONTHS[3 * month : 3 * month + 3]
    return f"{day + 1:02}{utc // 3600 % 24:02}{utc // 60 % 60:02} UTC {name} {year % 100:02}"


class Message:
    def __init__(self, identity: str, text: str, due: int) -> None:
        self.id = identity
        self.text = text
        self.due = due  # the priority with which it waits, or SENT if it waits for the next slot


class Schedule(Machine):
    def __init__(self, role: "NavtexTransmitter") -> None:
        self._role = role
        self._sender = circuit.Sender(role, "radio", self._sent)
        self._current: Message | None = None
        self._due = SENT  # what `_current` had
        self._phasing = sitor.OPENING_PAIRS
        super().__init__(role, gmdss_navtex, role.times)

    def _slots(self, message: Message) -> bytes:
        last = all(other is message or other.due == SENT for other in self._role.messages)
        return circuit.slots(compose(self._role.station.engine, message.id, message.text), self._phasing, last)

    def _next(self) -> "Message | None":
        """A routine message that would overrun the slot is among the first in the next."""
        role = self._role
        message = min(role.messages, key=lambda message: message.due) if role.messages else None
        if not message or message.due == SENT:
            return None
        if message.due == ROUTINE:
            return message if len(self._slots(message)) * sitor.SLOT_MS <= role.slot_left() else None
        return message if message.due == VITAL or role.slot_left() or not role.busy else None

    def has_next(self) -> bool:
        return self._next() is not None

    def is_outranked(self) -> bool:
        return self._due != VITAL and any(message.due == VITAL for message in self._role.messages)

    def put_back(self) -> None:
        self._phasing = sitor.OPENING_PAIRS
        if self._current:
            self._current.due = self._due

    def send_next(self) -> None:
        message = self._current = self._next()
        if message:
            self._due, message.due = message.due, SENT
            self._sender.start(self._slots(message))

    def _sent(self) -> None:
        role, message = self._role, self._current
        if message:
            role.report("navtex_sent", id=message.id)
            if message in role.messages:
                role.messages.remove(message)
                role.messages.append(message)
                role.keep()
        following = any(other.due != SENT for other in role.messages)
        self._phasing = sitor.BETWEEN_PAIRS if following else sitor.OPENING_PAIRS
        self.fire("sent")
        if self.state == "idle":
            self._phasing = sitor.OPENING_PAIRS


class NavtexTransmitter(SeaRole):
    """Messages and serial numbers are saved. Until it has the time of day, it sends only the pressing ones."""

    def __init__(self, station: "Station") -> None:
        super().__init__(station)
        self.times = self.durations(gmdss_navtex_timers)
        self._letter: str = self.settings.get("letter", "A")
        self._serials: list[int] = self.saved("serials") or [0] * 26
        self.messages = [Message(*record) for record in self.saved("messages") or ()]
        self.busy = False
        self._served: int | None = None  # the last slot, by its number since 1970
        self._next_slot = Timer(self, self.clock_set)
        self._schedule = Schedule(self)
        hertz = self.settings.get("frequency", 518_000)
        self.tune("radio", hertz, hertz)
        self.clock_set()

    def _phase(self) -> "tuple[int, int] | None":
        """The number of the last slot to start, and the seconds since it did."""
        utc = self.station.utc()
        start = (ord(self._letter) - ord("A")) * self.times["slot"] // 1000
        return None if utc is None else divmod(utc - start, self.times["cycle"] // 1000)

    def slot_left(self) -> int:
        phase = self._phase()
        return max(self.times["slot"] - 1000 * (phase[1] + 1), 0) if phase else 0

    def clock_set(self) -> None:
        phase = self._phase()
        if phase:
            self._next_slot.start(self.times["cycle"] - 1000 * phase[1])
            if self.slot_left() and phase[0] != self._served:
                self._served = phase[0]
                for message in self.messages:
                    message.due = min(message.due, ROUTINE)
        self._schedule.fire("due")

    def carrier(self, link: str, busy: bool) -> None:
        self.busy = busy
        self._schedule.fire("due")

    def keep(self) -> None:
        records = [[each.id, each.text, each.due if each.due < ROUTINE else SENT] for each in self.messages]
        self.save("messages", records)

    def do_broadcast(self, words: "list[str]") -> None:
        """A bar in the text starts a new line."""
        priority = ROUTINE
        if words and console.lower(words[0]) in _PRIORITIES:
            priority, words = _PRIORITIES.index(console.lower(words[0])), words[1:]
        console.expect(words, 2, console.MAX_LINE, _USAGE)
        identity, serial = self._identity(words[0])
        text = "\n".join(line.strip() for line in " ".join(words[1:]).split("|"))
        circuit.check(text)
        utc = self.station.utc()
        text = text.upper() if utc is None else _date_time_group(utc) + "\n" + text.upper()
        try:
            compose(self.station.engine, identity, text)
        except ValueError as error:
            raise BadLine(str(error))
        if len(self.messages) >= IN_FORCE + (priority == VITAL):
            raise BadLine(f"{len(self.messages)} messages are in force: withdraw one")
        if serial:
            self._serials[ord(identity[1]) - ord("A")] = serial
            self.save("serials", self._serials, True)
        self.messages.append(Message(identity, text, priority if priority < ROUTINE else SENT))
        self.keep()
        self.report("navtex_queued", id=identity, priority=_PRIORITIES[priority])
        self._schedule.fire("due")

    def _identity(self, word: str) -> "tuple[str, int]":
        """The next serial number of a subject that no message in force has."""
        subjects = [letter.lower() for letter in sorted(SUBJECTS)]
        name = word[:-2] if word.endswith("00") else word
        start = self._letter + subjects[console.choice(name, subjects, "the subject")].upper()
        serial = self._serials[ord(start[1]) - ord("A")] % 99 + 1 if name == word else 0
        while serial and any(message.id == f"{start}{serial:02}" for message in self.messages):
            serial = serial % 99 + 1
        return f"{start}{serial:02}", serial

    def do_withdraw(self, words: "list[str]") -> None:
        console.expect(words, 1, 1, "withdraw ID")
        found = [message for message in self.messages if message.id.lower() == console.lower(words[0])]
        if not found:
            raise BadLine(f"no message {words[0]} is in force")
        self.messages.remove(found[0])
        self.keep()
        self.report("navtex_withdrawn", id=found[0].id)

    def do_messages(self, words: "list[str]") -> None:
        console.expect(words, 0, 0, "messages")
        for message in self.messages:
            self.report("navtex_stored", id=message.id, text=message.text)
        self.report("messages", count=len(self.messages))
