"""A GPS on a UART. It gives every role the time, and the position to those that take NMEA sentences."""

from tocsin_firmware.ticks import diff

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.station import Station

_EVERY = 10_000  # ms between the fixes that are used
_LONGEST = 100


def _seconds(clock: bytes, date: bytes) -> int:
    """Since 1970, from RMC's hhmmss and ddmmyy."""
    day, month, year = int(date[:2]), int(date[2:4]), 2000 + int(date[4:6])
    if month < 3:
        month, year = month + 12, year - 1
    days = 365 * year + year // 4 - year // 100 + year // 400 + (153 * (month - 3) + 2) // 5 + day - 719_469
    return ((days * 24 + int(clock[:2])) * 60 + int(clock[2:4])) * 60 + int(clock[4:6])


class Gps:
    def __init__(self, station: "Station", uart: "Any") -> None:
        self._station = station
        self._uart = uart
        self._held = b""
        self._used_at: int | None = None

    def poll(self, now: int) -> None:
        waiting = self._uart.any()
        if not waiting:
            return
        data = self._uart.read(waiting) or b""
        if self._used_at is not None and 0 <= diff(now, self._used_at) < _EVERY:
            return
        lines = (self._held + data).split(b"\n")
        self._held = lines.pop()[-_LONGEST:]
        for line in lines:
            if line[:1] == b"$" and line[3:7] == b"RMC,":
                try:
                    self._use(now, line.strip())
                except (ValueError, IndexError):  # damaged on the way
                    continue

    def _use(self, now: int, sentence: bytes) -> None:
        body, _, stated = sentence[1:].partition(b"*")
        check = int(stated, 16)
        for octet in body:
            check ^= octet
        fields = body.split(b",")
        if check or fields[2] != b"A":
            return
        station = self._station
        station.set_utc(now, _seconds(fields[1], fields[9]))
        self._used_at, self._held = now, b""
        if station.role and any(hasattr(part, "do_nmea") for part in station.role.operated):
            station.line(now, sentence.decode())
