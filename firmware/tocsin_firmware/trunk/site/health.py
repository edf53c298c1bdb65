"""Finding the channels that do not work, and moving the control channel off one (2.6.22, 2.6.23)."""

from tocsin_firmware.ticks import diff
from tocsin_firmware.timer import Timer
from tocsin_firmware.trunk.site.carrier import CarrierWatch

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.trunk.site.controller import Controller

_COMPLAINTS = 2
_RETRIALS_REMEMBERED = 10  # on a quiet site, a channel is seldom granted twice within one
_FAILED_TESTS = 6  # in a row, so that mere loss does not condemn a channel
_CONTENDED_TESTS = 36  # these take longer than a poll, which would show a crowd
_TEST_GAP_MS = 1000
_ECHO_AFTER_MS = 50  # by then the test radio has tuned and sent
_RECENT_MS = 4000


class Health:
    def __init__(self, site: "Controller") -> None:
        self._site = site
        self._channels = site.switch.channels
        now, count = site.station.now, len(self._channels)
        self.watch = CarrierWatch(site, site.timers["jam"], self._own_jam)
        self._answered_at = [now] * count
        self._heard_at: list[int | None] = [None] * count
        self._complaints: dict[int, tuple[int, int]] = {}  # by channel: how many, and when the last came
        self._bursts = (0, 0)  # a channel, and its count when last sampled
        self._tests = Timer(site, self._start_test)
        self._echo = Timer(site, self._send_echo)
        self._testing = self._turn = self._failures = self._suspect = 0
        if not site.system["kit"]:
            self._tests.start(_TEST_GAP_MS)

    def mark(self, number: int, fault: str, present: bool) -> None:
        channel = self._channels[number - 1]
        if present == (fault in channel.faults):
            return
        if present:
            channel.faults.append(fault)
        else:
            channel.faults.remove(fault)
        if channel.faults and number != self._site.control:
            channel.fire("fail")
        elif not channel.faults:
            channel.fire("restore")
        self._rescue_control()
        self._site.downlink.flush()

    def _rescue_control(self) -> None:
        """With nowhere to go, the control channel stays and goes on trying."""
        site = self._site
        if self._channels[site.control - 1].faults:
            sound = [channel for channel in self._channels[: site.system["control_channels"]] if not channel.faults]
            if sound:  # a free one, or else the one with the lowest call (2.6.13)
                self.move_control(max(sound, key=lambda each: each.call.level if each.in_use() else 6).number)

    def move_control(self, number: int) -> None:
        site = self._site
        old, new = self._channels[site.control - 1], self._channels[number - 1]
        new.fire("preempt")
        notice = site.air.block("TOC_MOVE", {"channel": number})
        for _ in range(2):
            site.downlink.carry(old.number, site.air.control(notice))
        new.fire("promote")
        site.control = number
        site.downlink.listen()
        old.fire("fail" if old.faults else "demote")
        site.announce("control_moved", channel=number)

    def _own_jam(self) -> None:
        if not self._site.system["kit"]:
            self.mark(1, "interference", self.watch.jammed)

    def heard(self, number: int) -> None:
        self._heard_at[number - 1] = self._site.station.now

    def complaint(self, number: int) -> None:
        """A unit was granted this channel, and the site never answered it there."""
        count = self._complaints.get(number, (0, 0))[0] + 1
        self._complaints[number] = (count, self._site.station.now)
        others = [each for each in self._channels if each.number != number and each.state not in ("failed", "control")]
        if count >= _COMPLAINTS and others:
            self.mark(number, "reported", True)
        elif not self._site.system["kit"] and not self._failures:
            self._turn = 2 * (number - 1)

    def sample_own(self, milliseconds: int) -> None:
        if self._site.control == 1 and not self._site.system["kit"]:
            self._sample(1, self.watch.bursts, milliseconds)

    def _sample(self, number: int, bursts: int, milliseconds: int) -> None:
        if self._bursts[0] == number:
            self._site.beacon.sample((bursts - self._bursts[1]) & 0xFF, milliseconds)
        self._bursts = (number, bursts)

    def poll(self) -> None:
        site, now = self._site, self._site.station.now
        for number, (_, last) in sorted(self._complaints.items()):
            if diff(now, last) > site.timers["retrial"]:
                self.mark(number, "reported", False)
            if diff(now, last) > _RETRIALS_REMEMBERED * site.timers["retrial"]:
                del self._complaints[number]
        if not site.system["kit"]:
            site.wiring.send("wire", "POLL")
            for number in range(2, len(self._channels) + 1):
                if diff(now, self._answered_at[number - 1]) > site.timers["silence"]:
                    self.mark(number, "no_answer", True)
                heard = self._heard_at[number - 1]
                if heard is not None and diff(now, heard) > _RECENT_MS:
                    self._heard_at[number - 1] = None

    def on_wire(self, message: "dict[str, Any]") -> None:
        number = message["channel"]
        if message["name"] == "HEALTH" and number > 1:
            self._answered_at[number - 1] = self._site.station.now
            self.mark(number, "interference", bool(message["jammed"]))
            self.mark(number, "no_answer", False)
            if number == self._site.control:
                self._sample(number, message["bursts"], self._site.timers["poll"])
        elif message["name"] == "RESULT" and number == self._testing:
            self._judge(number, bool(message["heard"]), self._is_hearing(number))

    # The test radio tries the control channel and the others by turns. A site without one gets no verdicts.

    def _is_hearing(self, number: int) -> bool:
        heard = self._heard_at[number - 1]
        return heard is not None and 0 <= diff(self._site.station.now, heard) < _RECENT_MS

    def _start_test(self) -> None:
        site = self._site
        self._tests.start(_TEST_GAP_MS)
        self._failures = 0
        for _ in range(2 * len(self._channels)):
            number = site.control if self._turn & 1 else self._turn // 2 + 1
            self._turn = (self._turn + 1) % (2 * len(self._channels))
            if number != self._suspect and not self._channels[number - 1].in_use():
                self._test(number)
                return
        self._suspect = 0

    def _test(self, number: int) -> None:
        self._testing = number
        self._site.wiring.send("wire", "TEST", channel=number, call=int(not self._is_hearing(number)))
        self._echo.start(_ECHO_AFTER_MS)

    def _send_echo(self) -> None:
        self._site.downlink.carry(self._testing, self._site.wiring.wrap("ECHO", channel=self._testing))

    def _judge(self, number: int, down: bool, up: bool) -> None:
        """A channel is condemned only once another has passed, since the fault may be the test radio's."""
        channel = self._channels[number - 1]
        contended = down and number == self._site.control  # the test's call may only have collided
        if down and up:
            self.mark(number, "test_failed", False)
            if self._suspect:
                self.mark(self._suspect, "test_failed", True)
            self._suspect = 0
        elif not channel.faults and not channel.in_use() and not (contended and self._site.beacon.crowded):
            self._failures += 1
            if self._failures < (_CONTENDED_TESTS if contended else _FAILED_TESTS):
                self._tests.start(_TEST_GAP_MS)
                self._test(number)
            else:
                self._suspect = 0 if self._suspect else number
                self._tests.start(0)
