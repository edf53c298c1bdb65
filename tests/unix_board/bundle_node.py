"""A simulated board whose program is a bundle on disk, run by a real MicroPython."""

import json
import subprocess
from pathlib import Path

from tocsin._boards.terminal import as_event
from tocsin._modules.node import BoardNode
from tocsin._sim.micropython import find_micropython

_SLEEP_MS = 4  # as main.py's
_IDLE_MS = 24  # between passes when no octet comes and no pin moves, which saves the tests time


class BundleNode(BoardNode):
    def __init__(self, board, folder, heap_kb):
        settings = json.loads((folder / "settings.json").read_text())
        super().__init__(board.world, board.plan, board.number, settings)
        boot = (Path(__file__).parent / "boot.py").read_text()
        command = [find_micropython(), "-X", f"heapsize={heap_kb}K", "-c", boot]
        self._process = subprocess.Popen(command, cwd=folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        self.world.closers.append(self._close)
        self._typed = b""
        self.station.set_utc = lambda _, seconds: self.type(f"utc {seconds}")

    def type(self, line):
        self._typed += line.encode() + b"\n"
        self._wake_now()

    def step(self):
        uarts, lines = self.machine.uarts, self.machine.lines
        inputs = [
            self._clock.ticks,
            self._typed.hex(),
            [number for number, line in lines.items() if not line.level],
            [number for number, uart in uarts.items() if not uart.txdone()],
            [(number, uart.read(4096).hex()) for number, uart in uarts.items() if uart.any()],
        ]
        self._typed = b""
        self._process.stdin.write(json.dumps(inputs) + "\n")
        self._process.stdin.flush()
        written, driven = self._read_to_sleep()
        for number, level in driven:
            lines[number].drive(level)
        for number, baud, data in written:
            if uarts[number].baud != baud:
                uarts[number].init(baud, 1024, 512)
            uarts[number].write(bytes.fromhex(data))
        return _SLEEP_MS if written or driven else _IDLE_MS

    def _wake_at(self, time):
        super()._wake_at(time + -time % _SLEEP_MS)

    def _load(self):
        for port in self.settings["board"]["ports"]:
            self.machine.uarts[port["uart"]].init(port["baud"], 1024, 512)
        self._read_to_sleep()
        return self

    def _read_to_sleep(self):
        other = []
        for line in self._process.stdout:
            if line.startswith("@"):
                return json.loads(line[1:])
            if event := as_event(line):
                assert event["event"] != "crash", event["trace"]
                self.report(event["event"], event)
            else:
                other.append(line)
        raise AssertionError("MicroPython stopped:\n" + "".join(other))

    def _close(self):
        self._process.kill()
        self._process.communicate()
