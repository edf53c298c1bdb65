"""What a trunked system promises, checked from its events alone, so that it holds on any runtime."""

# A talker that can no longer hear the site stops when its lease runs out, and a grant takes a moment to arrive.
_LEASE_MS = 11_000
_IN_FLIGHT_MS = 3000
_FLOOR_LOST = {"released", "preempted", "call_ended", "joined", "requested", "emergency_sent", "power", "power_cut"}


def _party(event):
    return event.get("group"), event.get("target")


class Invariants:
    """A watcher of events that raises AssertionError at the first one which breaks a promise."""

    def __init__(self, ids, controller="site"):
        self._ids = ids
        self._controller = controller
        self.calls = {}  # by channel, the controller's last event about it
        self.locked = {}  # by unit, since when
        self.owed = set()  # units whose emergency was acknowledged, and has not been cleared
        self.unanswered = set()  # units that have sent an emergency since they last lost power, and await the answer
        self.shown = {}  # by station, the emergencies that it shows
        self._cleared = set()  # since the unit last pressed its button
        self._floors = {}  # by station, its `granted`
        self._victim = None

    def __call__(self, event):
        name, station = event["event"], event["station"]
        shown = self.shown.setdefault(station, set())
        if name in ("power", "power_cut"):
            shown.clear()
        elif name in ("emergency", "emergency_open"):
            shown.add(event["unit"])
        elif name == "emergency_cleared":
            shown.discard(event.get("unit"))
        if station == self._controller:
            self._at_controller(name, event)
        elif station in self._ids:
            self._at_unit(name, self._ids[station], event)

    def _at_controller(self, name, event):
        if name in ("power", "power_cut"):
            self.calls.clear()
        elif name == "changed" and event["what"] == "locked":
            if event["value"]:
                self.locked.setdefault(event["unit"], event["t"])
            else:
                self.locked.pop(event["unit"], None)
        elif name == "emergency_cleared":
            self.owed.discard(event["unit"])
            self._cleared.add(event["unit"])
        elif name == "control_moved":
            assert event["channel"] not in self.calls, f"the control channel has a call: {event}"
            self._victim = None  # it made way for the signalling, whatever its priority
        elif name == "call_finished":
            assert self.calls.pop(event["channel"], None), f"there was no call to finish: {event}"
        elif name == "call_preempted":
            self._victim = event, max(call["priority"] for call in self.calls.values())
        elif name in ("call_started", "call_talker", "call_priority"):
            self._on_call(name, event)
        elif name == "traffic":
            assert event["source"] not in self.locked, f"a locked-out unit was repeated: {event}"

    def _on_call(self, name, event):
        other = self.calls.get(event["channel"])
        assert (other is None) == (name == "call_started"), f"a channel has two calls: {other} and {event}"
        assert other is None or _party(other) == _party(event), f"a channel has two calls: {other} and {event}"
        assert event.get("source") not in self.locked, f"a locked-out unit got a grant: {event}"
        if name == "call_started" and self._victim and self._victim[0]["channel"] == event["channel"]:
            (victim, lowest), self._victim = self._victim, None
            assert victim["priority"] == lowest, f"pre-empted while priority {lowest} went on: {victim}"
            assert event["priority"] < victim["priority"], f"{victim} made way for no higher a priority: {event}"
        if event.get("source") in self.owed:
            assert event["priority"] == 1, f"an emergency's call has lost its priority: {event}"
        self.calls[event["channel"]] = event

    def _at_unit(self, name, unit, event):
        if name == "emergency_sent":
            self._cleared.discard(unit)
            self.unanswered.add(unit)
        elif name == "emergency_acknowledged":
            self.unanswered.discard(unit)
            if unit not in self._cleared:
                self.owed.add(unit)
        elif name == "power_cut":  # the alarm goes out before it is saved
            self.unanswered.discard(unit)
        if name == "granted" and "channel" in event:
            since = self.locked.get(unit, event["t"])
            assert event["t"] - since < _IN_FLIGHT_MS or event["station"] in self._floors, f"locked out: {event}"
            self._floors.setdefault(event["station"], event)
        elif name in _FLOOR_LOST:
            self._floors.pop(event["station"], None)

    def check(self, now, controller_is_on):
        """Call between inputs, when no station is halfway through its report."""
        if controller_is_on:
            forgotten = self.owed - self.shown.get(self._controller, set())
            assert not forgotten, f"at {now} the acknowledged emergencies of {forgotten} are forgotten"
        settled = {}
        for grant in self._floors.values():
            if now - grant["t"] > _LEASE_MS:
                other = settled.setdefault(grant["channel"], grant)
                assert other is grant, f"at {now} a channel still has two talkers: {other} and {grant}"

    def check_at_rest(self, dispatchers):
        """Call once every fault is mended and traffic has stopped for a while."""
        assert not self.calls, f"channels never came free: {self.calls}"
        assert not self._floors, f"units still talk: {self._floors}"
        assert not self.unanswered, f"the emergencies of {self.unanswered} never got through"
        for station in dispatchers:
            assert self.shown[station] == self.shown[self._controller], f"{station} shows {self.shown[station]}"
