"""Everything that is true now, read from events alone."""

from tocsin._console.dispatch import Dispatch
from tocsin._console.equipment import Equipment
from tocsin._console.radios import Radios
from tocsin._console.roster import Roster
from tocsin._console.rows import Fault, Note
from tocsin._console.tables import Patch, Tables
from tocsin._console.watch import Watch
from tocsin._console.wording import CONSOLE, in_words
from tocsin._report.figures import Event

KEPT = ("emergencies", "incidents", "messages", "navtex")  # the tables that outlast a restart

_MOST_NOTES = 60
_NEWS_OF_ANY = frozenset(("console_lost", "console_restored", "rescue_called", "announced", "power_cut"))


class Picture:
    def __init__(self, roster: Roster, kept: Patch) -> None:
        self._roster = roster
        self.tables = Tables()
        self.dispatch = Dispatch(self.tables, roster)
        self.watch = Watch(self.tables, roster)
        self.equipment = Equipment(self.tables, roster)
        self.radios = Radios()
        self.faults = self.tables.add("faults", Fault)
        self.notes = self.tables.add("notes", Note, _MOST_NOTES)
        self._newsworthy = {CONSOLE, roster.authority, *self.watch.coasts}
        for name, rows in kept.items():
            table = self.tables.named[name]
            for key, fields in rows.items():
                table.put(key, table.kind(**fields or {}))
        for message in self.dispatch.messages:
            if message.state == "sending":  # its outcome may have come while nobody listened
                self.dispatch.messages.change(message.id, state="failed")

    def notice(self, event: Event) -> None:
        for part in (self.dispatch, self.watch, self.equipment, self.radios):
            try:
                part.notice(event)
            except (AttributeError, LookupError, TypeError, ValueError):
                continue  # a board with other firmware sent it in another shape; it is in the records all the same
        station, name = event["station"], event["event"]
        is_mail = name.startswith("message") and station in self._roster.positions
        if station in self._newsworthy or name in _NEWS_OF_ANY or is_mail:
            note = in_words(event, self._roster.cast)
            if note.tone != "routine":
                self.notes.put(note.id, note)
