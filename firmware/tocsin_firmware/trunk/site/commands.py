"""The controller's console lines (3.4.6). A dispatch position sends the same ones down its line."""

from tocsin_firmware import console
from tocsin_firmware.console import BadLine
from tocsin_firmware.trunk import codes
from tocsin_firmware.trunk.site import desk, pager

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.trunk.site.controller import Controller

MAX_PATCH = 8
MAX_LISTED = 50


class Commands:
    def __init__(self, site: "Controller") -> None:
        self._site = site
        self._directory = site.directory
        self._by = 0  # the position that is being obeyed; 0 is the controller's own console
        self._agency = ""  # whose addresses it may touch; empty for all (2.6.27)

    def obey(self, position: int, line: str) -> None:
        self._by, self._agency = position, self._directory.get("units", position, "position")
        try:
            words = console.split(line)
            if self._agency is None:
                raise BadLine(f"{position} is not a dispatch position")
            if not words or "do_" + words[0] not in Commands.__dict__:
                raise BadLine("the controller has no such command")
            getattr(self, "do_" + words[0])(words[1:])
        except BadLine as error:
            self._site.desk.notice(position, "error", {"message": str(error)})
        self._by, self._agency = 0, ""

    def _unit(self, word: str) -> int:
        unit = console.number(word, 1, codes.MAX_UNIT, "the unit")
        if self._agency and self._directory.agency_of(unit) != self._agency:
            raise BadLine(f"unit {unit} does not belong to {self._agency}")
        return unit

    def _group(self, word: str) -> int:
        group = console.number(word, 1, 0xFFFE, "the group")
        if not self._directory.has_group(group):
            raise BadLine(f"there is no group {group}: try create {group}")
        if self._agency and self._directory.get("groups", group, "agency") != self._agency:
            raise BadLine(f"group {group} does not belong to {self._agency}")
        return group

    def _supervise(self, command: str) -> None:
        if self._agency:
            raise BadLine(f"{command} is for the whole system, and this position has only {self._agency}")

    def _changed(self, what: str, **fields: "Any") -> None:
        site = self._site
        self._directory.save(site.pager.owed())
        site.announce("changed", what=what, by=self._by, **fields)
        site.switch.reconsider()
        site.switch.serve_queue()
        site.downlink.flush()

    def _set(self, kind: str, number: int, field: str, value: "Any") -> None:
        self._directory.set(kind + "s", number, field, value)
        self._changed(field, value=value, **{kind: number})

    def do_priority(self, words: "list[str]") -> None:
        console.expect(words, 3, 3, "priority unit|group ID LEVEL|default")
        kind = ("unit", "group")[console.choice(words[0], ("unit", "group"), "the first word")]
        number = (self._unit if kind == "unit" else self._group)(words[1])
        level = None if console.lower(words[2]) == "default" else console.number(words[2], 1, 5, "the level")
        self._set(kind, number, "priority", level)

    def do_lock(self, words: "list[str]") -> None:
        self._lock(words, "lock UNIT", codes.LOCK)

    def do_restore(self, words: "list[str]") -> None:
        self._lock(words, "restore UNIT", codes.RESTORE)

    def _lock(self, words: "list[str]", usage: str, function: int) -> None:
        console.expect(words, 1, 1, usage)
        unit = self._unit(words[0])
        self._directory.reserve("units", [unit])
        self._site.pager.order(unit, function)
        self._set("unit", unit, "locked", function == codes.LOCK or None)

    def do_regroup(self, words: "list[str]") -> None:
        console.expect(words, 2, 2, "regroup UNIT GROUP|off")
        unit = self._unit(words[0])
        group = None if console.lower(words[1]) == "off" else self._group(words[1])
        if group and not self._directory.admits(group, unit):
            raise BadLine(f"group {group} is restricted, and {unit} is not in it")
        self._move(unit, group)
        self._changed("regroup", unit=unit, value=group)

    def _move(self, unit: int, group: "int | None") -> None:
        self._directory.set("units", unit, "regroup", group)
        self._site.pager.order(unit, codes.REGROUP if group else codes.UNGROUP, group or 0)

    def do_create(self, words: "list[str]") -> None:
        console.expect(words, 1, 1 + MAX_LISTED, "create GROUP [UNIT...]")
        directory = self._directory
        group, units = console.number(words[0], 1, 0xFFFE, "the group"), [self._unit(word) for word in words[1:]]
        if directory.has_group(group):
            raise BadLine(f"there is a group {group} already")
        directory.reserve("units", units)
        directory.set("groups", group, "temporary", True)
        directory.set("groups", group, "agency", self._agency or None)
        for unit in units:
            self._move(unit, group)
        self._changed("create", group=group, value=units)

    def do_dissolve(self, words: "list[str]") -> None:
        console.expect(words, 1, 1, "dissolve GROUP")
        directory, group = self._directory, self._group(words[0])
        if not directory.get("groups", group, "temporary"):
            raise BadLine(f"group {group} is in the system file, and only a temporary group can be dissolved")
        for unit in directory.keys("units"):
            if directory.get("units", unit, "regroup") == group:
                self._move(int(unit), None)
        self._unpatch(group)
        del directory.changes["groups"][str(group)]
        self._changed("dissolve", group=group, value=None)

    def do_patch(self, words: "list[str]") -> None:
        console.expect(words, 2, MAX_PATCH, "patch GROUP GROUP...")
        groups = sorted({self._group(word) for word in words})
        if len(groups) < 2:
            raise BadLine("a patch needs two different groups")
        for group in groups:
            if self._directory.get("groups", group, "patch"):
                raise BadLine(f"group {group} is in a patch already: try unpatch {group}")
            if self._directory.get("groups", group, "encrypted"):
                raise BadLine(f"group {group} is encrypted, and a patch would put it in the clear")
        self._directory.reserve("groups", groups)
        for group in groups:
            self._directory.set("groups", group, "patch", groups)
        self._changed("patch", group=groups[0], value=groups)

    def do_unpatch(self, words: "list[str]") -> None:
        console.expect(words, 1, 1, "unpatch GROUP")
        group = self._group(words[0])
        for other in self._directory.get("groups", group, "patch", []):
            self._group(str(other))  # the patch must be wholly this position's
        groups = self._unpatch(group)
        if not groups:
            raise BadLine(f"group {words[0]} is in no patch")
        self._changed("unpatch", group=groups[0], value=groups)

    def _unpatch(self, group: int) -> "list[int]":
        groups: list[int] = self._directory.get("groups", group, "patch", [])
        for each in groups:
            self._directory.set("groups", each, "patch", None)
        return groups

    def do_restrict(self, words: "list[str]") -> None:
        console.expect(words, 2, 1 + MAX_LISTED, "restrict GROUP UNIT... | restrict GROUP off")
        site, group, members = self._site, self._group(words[0]), None
        if len(words) > 2 or console.lower(words[1]) != "off":
            members = sorted({console.number(word, 1, codes.MAX_UNIT, "a unit") for word in words[1:]})
        present = sorted(unit for unit, selected in site.selections.items() if selected == group)
        before = [self._directory.admits(group, unit) for unit in present]
        self._directory.set("groups", group, "members", members)
        for place, unit in enumerate(present):
            if self._directory.admits(group, unit) != before[place]:
                site.pager.order(unit, codes.EXCLUDE if before[place] else codes.INCLUDE, group)
        self._changed("members", value=members, group=group)

    def do_rebroadcast(self, words: "list[str]") -> None:
        console.expect(words, 2, 2, "rebroadcast GROUP on|off")
        if self._site.system["kit"]:
            raise BadLine("units of a field kit hear each other directly: only a full site can withhold speech")
        on = console.switch(words[1:], "rebroadcast GROUP")
        self._set("group", self._group(words[0]), "rebroadcast", None if on else False)

    def do_broadcast(self, words: "list[str]") -> None:
        console.expect(words, 2, 2, "broadcast UNIT on|off")
        self._supervise("broadcast")
        self._set("unit", self._unit(words[0]), "broadcast", console.switch(words[1:], "broadcast UNIT") or None)

    def _agency_named(self, words: "list[str]") -> str:
        names = self._directory.keys("agencies")
        if not names:
            raise BadLine("the system file has no agencies")
        return names[console.choice(" ".join(words), [console.lower(name) for name in names], "the agency")]

    def do_position(self, words: "list[str]") -> None:
        console.expect(words, 2, 8, "position UNIT AGENCY|all|off")
        self._supervise("position")
        word = console.lower(words[1])
        rights = None if word == "off" else "" if word == "all" else self._agency_named(words[1:])
        self._set("unit", self._unit(words[0]), "position", rights)

    def do_reserve(self, words: "list[str]") -> None:
        console.expect(words, 2, 8, "reserve AGENCY CHANNELS")
        self._supervise("reserve")
        directory, agency = self._directory, self._agency_named(words[:-1])
        others = sum(
            directory.get("agencies", name, "reserved", 0) for name in directory.keys("agencies") if name != agency
        )
        count = console.number(words[-1], 0, max(0, len(self._site.switch.channels) - 1 - others), "the channels")
        directory.set("agencies", agency, "reserved", count)
        self._changed("reserved", agency=agency, value=count)

    def do_channel(self, words: "list[str]") -> None:
        console.expect(words, 2, 2, "channel NUMBER on|off")
        self._supervise("channel")
        number = console.number(words[0], 1, len(self._site.switch.channels), "the channel")
        off = not console.switch(words[1:], "channel NUMBER")
        self._set("channel", number, "off", off or None)
        self._site.health.mark(number, "switched_off", off)

    def do_control(self, words: "list[str]") -> None:
        console.expect(words, 1, 1, "control CHANNEL")
        self._supervise("control")
        site = self._site
        number = console.number(words[0], 1, site.system["control_channels"], "the control channel")
        if site.switch.channels[number - 1].faults:
            raise BadLine(f"channel {number} has failed")
        if number != site.control:
            site.health.move_control(number)
            site.downlink.flush()

    def _latched(self, words: "list[str]", command: str) -> "list[int]":
        console.expect(words, 0, 1, command + " [UNIT|all]")
        units = self._site.alarms.units()
        if words and console.lower(words[0]) != "all":
            if self._unit(words[0]) not in units:
                raise BadLine(f"unit {words[0]} has no emergency open")
            return [int(words[0])]
        return [unit for unit in units if not self._agency or self._directory.agency_of(unit) == self._agency]

    def do_ack(self, words: "list[str]") -> None:
        for unit in self._latched(words, "ack"):
            self._site.alarms.mark_seen(unit, self._by)

    def do_clear(self, words: "list[str]") -> None:
        console.expect(words, 1, 1, "clear UNIT|all")
        self._site.alarms.clear(self._latched(words, "clear"), self._by)

    def do_latch(self, words: "list[str]") -> None:
        console.expect(words, 1, 1, "latch UNIT")
        site, unit = self._site, self._unit(words[0])
        site.alarms.latch(unit, 2, site.selections.get(unit, 0))
        site.switch.serve_queue()
        site.downlink.flush()

    def _page(self, words: "list[str]", command: str, function: int) -> None:
        console.expect(words, 1, 1, command + " UNIT")
        self._site.pager.order(self._unit(words[0]), function, self._by or codes.DISPATCH)

    def do_check(self, words: "list[str]") -> None:
        self._page(words, "check", codes.CHECK)

    def do_query(self, words: "list[str]") -> None:
        self._page(words, "query", pager.QUERY)

    def do_alert(self, words: "list[str]") -> None:
        self._page(words, "alert", pager.ALERT)

    def do_monitor(self, words: "list[str]") -> None:
        console.expect(words, 2, 2, "monitor GROUP on|off")
        group, on = self._group(words[0]), console.switch(words[1:], "monitor GROUP")
        others = [entry for entry in self._site.desk.monitored if entry != [self._by, group]]
        if on and len({entry[1] for entry in others} | {group}) > desk.MAX_MONITORED:
            raise BadLine(f"the line carries {desk.MAX_MONITORED} groups at most")
        self._site.desk.monitored = others + [[self._by, group]] if on else others
        self._site.save("monitored", self._site.desk.monitored, True)

    def do_show(self, words: "list[str]") -> None:
        console.expect(words, 0, 0, "show")
        site = self._site
        site.report(
            "state", control=site.control, channels=[channel.state for channel in site.switch.channels],
            queue=[request.source for request in site.switch.queue], emergencies=site.alarms.units(),
            units=len(site.selections), changes=self._directory.changes,
        )  # fmt: skip
