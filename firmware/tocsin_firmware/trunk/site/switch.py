"""Giving channels to calls: by priority, then by age, at the expense of the lowest priority only (2.6.13)."""

from tocsin_firmware.ticks import diff
from tocsin_firmware.trunk import codes
from tocsin_firmware.trunk.air import GROUP, party
from tocsin_firmware.trunk.site.channel import Channel, Request

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tocsin_firmware.trunk.site.controller import Controller

MAX_QUEUE = 200  # when full, the last in it is denied, which may be the newcomer


class Switch:
    def __init__(self, site: "Controller") -> None:
        self._site = site
        self.channels = [Channel(site, number + 1) for number in range(len(site.system["channels"]))]
        self._rota = self.channels[1:] + self.channels[:1]  # the longest unused first
        self.queue: list[Request] = []

    def calls(self) -> "list[Channel]":
        return [channel for channel in self.channels if channel.state in ("talking", "hanging")]

    def request(self, service: int, source: int, address: int) -> None:
        site = self._site
        request = Request(service, source, address, site.station.now)
        reason = self._objection(request)
        if reason:
            self.withdraw(source)
            self._answer("DENY_RSP", request, reason)
            return
        self._weigh(request)
        for queued in self.queue:
            if queued.source == source:
                self.queue.remove(queued)
                if (queued.service, queued.address) == (service, address):
                    request.made_at = queued.made_at
                break
        if not self._serve(request):
            self._enqueue(request)

    def _objection(self, request: Request) -> int:
        directory, source, address = self._site.directory, request.source, request.address
        if directory.get("units", source, "locked"):
            return codes.NOT_ALLOWED
        if address == GROUP | codes.EVERYBODY:
            dispatches = directory.get("units", source, "position") is not None
            return 0 if dispatches or directory.get("units", source, "broadcast") else codes.NOT_ALLOWED
        if address & GROUP:
            if not directory.has_group(address ^ GROUP):
                return codes.NO_GROUP
            return 0 if directory.admits(address ^ GROUP, source) else codes.GROUP_BARRED
        if request.service == codes.DATA_CALL and not directory.has_terminal(source):  # 2.6.32
            return codes.NOT_ALLOWED
        if address == source or not 0 < address <= codes.MAX_UNIT or directory.get("units", address, "locked"):
            return codes.CALLED_BARRED
        if request.service == codes.DATA_CALL and not directory.has_terminal(address):
            return codes.CALLED_BARRED
        for channel in self.calls():
            call = channel.call
            engaged = (channel.talker,) if call.groups else (call.source, call.address)
            if channel.state == "talking" and address in engaged and not call.is_for(request):
                return codes.CALLED_BUSY
        return 0

    def _weigh(self, request: Request) -> None:
        directory, source = self._site.directory, request.source
        group = request.address ^ GROUP if request.address & GROUP else -1
        request.groups = directory.joined_with(group) if group > 0 else []
        request.agency = directory.get("groups", group, "agency") or directory.agency_of(source)
        request.level = self.level(source, group)

    def level(self, source: int, group: int) -> int:
        directory = self._site.directory
        usual = 2 if group == codes.EVERYBODY else directory.get("groups", group, "priority", 5)
        return int(min(directory.get("units", source, "priority", usual), self._site.alarms.level(source, group)))

    def _serve(self, request: Request) -> bool:
        channel = self._ongoing(request)
        if channel:
            self._admit(channel, request)
            return True
        channel = self._free(request) or self._preempt(request)
        if not channel:
            return False
        channel.call = request
        channel.give_floor(request.source)
        # Those queued for the same call hear the grant, and join it.
        self.queue = [queued for queued in self.queue if not request.is_for(queued)]
        return True

    def _ongoing(self, request: Request) -> "Channel | None":
        found = None
        for channel in self.calls():
            if channel.call.is_for(request) and (not found or channel.call.address == request.address):
                found = channel
        return found

    def _admit(self, channel: Channel, request: Request) -> None:
        """One talker at a time. Only an emergency takes the floor from another."""
        channel.set_level(min(channel.call.level, request.level))
        level = self._site.alarms.level
        overrules = level(request.source) == 1 and level(channel.talker) > 1
        if overrules or channel.state == "hanging" or channel.talker == request.source:
            channel.give_floor(request.source)
        else:
            channel.say_grant()

    def _held(self, agency: "str | None") -> int:
        return len([channel for channel in self.calls() if channel.call.agency == agency])

    def _free(self, request: Request) -> "Channel | None":
        """Below level 2, enough must be left for what other agencies have reserved (2.6.17)."""
        free, owed, directory = [channel for channel in self._rota if channel.state == "free"], 0, self._site.directory
        if free and request.level > 2:
            for agency in directory.keys("agencies"):
                lacking = directory.get("agencies", agency, "reserved", 0) - self._held(agency)
                if lacking > 0 and agency == request.agency:
                    return free[0]
                owed += max(0, lacking)
        return free[0] if len(free) > owed else None

    def _preempt(self, request: Request) -> "Channel | None":
        calls, site = self.calls(), self._site
        lowest = max([channel.call.level for channel in calls] + [0])
        if lowest <= request.level or request.level > site.system["preempt"]:
            return None
        victim, best = None, (False, 0)
        for channel in calls:
            call = channel.call
            if call.level != lowest:
                continue
            if request.level > 2 and call.agency != request.agency:
                if self._held(call.agency) <= site.directory.get("agencies", call.agency, "reserved", 0):
                    continue
            cheapness = (channel.state == "hanging", diff(site.station.now, call.made_at))  # silent, or else oldest
            if not victim or cheapness > best:
                victim, best = channel, cheapness
        if victim:
            victim.fire("preempt")
        return victim

    def _enqueue(self, request: Request) -> None:
        if request.made_at == request.renewed_at:
            fields = party(request.address)
            self._site.report("call_queued", source=request.source, priority=request.level, **fields)
        self._insert(request)
        last = self.queue.pop() if len(self.queue) > MAX_QUEUE else None
        if last:
            self._answer("DENY_RSP", last, codes.SITE_FULL)
            self._dequeued(last, "queue_full")
        if last is not request:
            self._answer("QUE_RSP", request, codes.NO_CHANNEL)

    def _insert(self, request: Request) -> None:
        place = len(self.queue)
        while place:
            ahead = self.queue[place - 1]
            if (ahead.level, diff(ahead.made_at, request.made_at)) <= (request.level, 0):
                break
            place -= 1
        self.queue.insert(place, request)

    def _answer(self, name: str, request: Request, reason: int) -> None:
        fields = {"aiv": 1, "service": request.service, "reason": reason, "info": request.address & ~GROUP}
        self._site.answer(request.source, name, fields)

    def _dequeued(self, request: Request, reason: str) -> None:
        self._site.report("call_dequeued", source=request.source, reason=reason, **party(request.address))

    def serve_queue(self) -> None:
        site = self._site
        for request in self.queue[:]:
            if request not in self.queue:
                continue
            if diff(site.station.now, request.renewed_at) > site.timers["queue_life"]:
                self.queue.remove(request)
                self._dequeued(request, "timed_out")
            elif request.level < 5 or any(channel.state == "free" for channel in self.channels):
                if self._serve(request) and request in self.queue:
                    self.queue.remove(request)

    def withdraw(self, unit: int) -> None:
        for request in self.queue:
            if request.source == unit:
                self.queue.remove(request)
                self._dequeued(request, "cancelled")
                break

    def reconsider(self) -> None:
        """The directory or the alarms have changed: hold the calls and the queue to them."""
        waiting, self.queue = self.queue, []
        for channel in self.calls():
            call = channel.call
            group = call.groups[0] if call.groups else -1
            talking = Request(call.service, channel.talker, call.address, 0)
            if self._site.directory.get("units", channel.talker, "locked") or (group > 0 and self._objection(talking)):
                channel.fire("end")  # also in the hang time, when its speech would take the floor back
            else:
                channel.set_level(min(self.level(call.source, group), self.level(channel.talker, group)))
                if group > 0:  # a patch takes in the groups that have no call of their own
                    busy = [other.call.groups[0] for other in self.calls() if other.call.groups]
                    joined = self._site.directory.joined_with(group)
                    call.groups = [each for each in joined if each in call.groups or each not in busy]
        for request in waiting:
            reason = self._objection(request)
            if reason:
                self._answer("DENY_RSP", request, reason)
                self._dequeued(request, codes.denial(reason))
            else:
                self._weigh(request)
                self._insert(request)

    def retire(self, channel: Channel) -> None:
        self._rota.remove(channel)
        self._rota.append(channel)

    def spread(self, granted: Channel) -> None:
        """Units that are in other calls hear of this one only if it is said on their channels."""
        site, call = self._site, granted.call
        if not call.groups:
            other = site.channel_of(call.source + call.address - granted.talker)
            if other and other != granted.number:
                granted.say_grant(other)
        elif self._interrupts(call):
            for channel in self.calls():
                if channel is not granted and not site.hears(channel.number):
                    granted.say_grant(channel.number)

    def catch_up(self, finished: Channel) -> None:
        """A talker was deaf to what was said on its channel, so it is told again when it stops (3.6.5)."""
        for channel in self.calls():
            if channel.state == "talking" and self._interrupts(channel.call) and not self._site.hears(finished.number):
                channel.say_grant(finished.number)

    def _interrupts(self, call: Request) -> bool:
        return any(group == codes.EVERYBODY or group in self._site.scan_priorities for group in call.groups)
