"""One transmitter and its queue. Calls go out by priority, each after listening (No. 31.4)."""

from tocsin_firmware.console import BadLine
from tocsin_firmware.generated import gmdss_access
from tocsin_firmware.link import DSC
from tocsin_firmware.timer import Machine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tocsin_firmware.gmdss.watchkeeper import Watchkeeper

ALERT, DISTRESS, URGENCY, SAFETY, ROUTINE = 0, 1, 2, 3, 4
QUEUE = 8  # jobs that may be ahead of a new one


class Job:
    """Calls, each a band and its symbols, that go out one after another."""

    def __init__(
        self,
        priority: int,
        calls: "list[tuple[str, bytes]]",
        starting: "Callable[[str], object] | None" = None,
        sent: "Callable[[], object] | None" = None,
    ) -> None:
        self.priority = priority
        self.calls = calls
        self.starting = starting  # told the band as each call starts
        self.sent = sent
        self.spread = 0  # after a busy channel, a random part of this many ms is added to its wait


class Transmitter(Machine):
    def __init__(self, role: "Watchkeeper") -> None:
        self._role = role
        self._queue: list[Job] = []
        self._job: Job | None = None
        self._band = ""
        self._spread = 0
        super().__init__(role, gmdss_access, role.times)

    def check_room(self, priority: int = ROUTINE) -> None:
        """A full queue refuses new work. An incident or a call has one job at most, so its repeats need not ask."""
        if sum(1 for job in self._queue if job.priority <= priority) >= QUEUE:
            raise BadLine("too many calls are waiting to be sent")

    def add(self, job: Job) -> Job:
        self._queue.insert(sum(1 for other in self._queue if other.priority <= job.priority), job)
        self.review()
        return job

    def remove(self, job: "Job | None") -> None:
        """A call that is on the air is finished. The caller must `review` afterwards."""
        if job in self._queue:
            self._queue.remove(job)

    def review(self) -> None:
        """Turn to the call that should go next."""
        job = self._next()
        if job is not self._job and self.state != "sending":
            self._job, self._spread = job, 0
            self._band = job.calls[0][0] if job else ""
            self.fire("offer" if job else "withdraw")

    def _next(self) -> "Job | None":
        for job in self._queue:
            if not job.calls or job.priority <= DISTRESS or not self._role.must_keep_quiet(job.calls[0][0]):
                return job
        return None

    def carrier(self, band: str, busy: bool) -> None:
        if band == self._band:
            self._spread = self._job.spread if self._job else 0
            self.fire("busy" if busy else "clear")

    def done(self, band: str) -> None:
        if band == self._band:
            self.fire("done")

    def duration(self, timer: str) -> int:
        time = self._durations[timer[:-2] + "vhf" if self._band == "vhf" else timer]
        if timer == "unit_mf" and self._job:
            return time * self._job.priority + self._role.station.chance.below(time + self._spread + 1)
        return time

    def is_alert(self) -> bool:
        return self._job is not None and self._job.priority == ALERT

    def is_busy(self) -> bool:
        return self._band in self._role.busy

    def runs_on(self) -> bool:
        job = self._job
        return job is not None and job is self._next() and bool(job.calls) and job.calls[0][0] == self._band

    def transmit(self) -> None:
        job = self._job
        if job:
            band, symbols = job.calls.pop(0)
            self._role.send(self._role.aim(band, symbols), DSC, symbols)
            if job.starting:
                job.starting(band)

    def finish(self) -> None:
        job, self._job, self._band = self._job, None, ""
        if job and not job.calls and job in self._queue:
            self._queue.remove(job)
            if job.sent:
                job.sent()
        self.review()
