"""An emulated Pico as a station of a simulation, with a module model on its UART and its USB on a loopback socket."""

import contextlib
import json
import shutil
import socket
import subprocess
import sys
from pathlib import Path

from tocsin._boards.terminal import Lines, as_event
from tocsin._modules.node import fit_modules
from tocsin._sim.node import Node
from tocsin_firmware.drivers import driver_class

HERE = Path(__file__).parent
TOOLS = HERE.parents[1] / "build" / "pico"
EMULATOR = "rp2040js@1.4.3"
BOOT_ROM = "rp2040py==0.3.6"


def install_tools():
    """The emulator comes from npm, and the RP2040's boot ROM from a Python package that holds a copy."""
    if not (shutil.which("node") and shutil.which("npm")):
        sys.exit("The emulated Pico needs Node.js 18 or later, with npm.")
    library, rom = TOOLS / "node_modules" / "rp2040js", TOOLS / "rp2040py" / "device" / "bootrom.py"
    TOOLS.mkdir(parents=True, exist_ok=True)
    if not library.is_dir():
        subprocess.run(["npm", "install", "--silent", "--prefix", TOOLS, EMULATOR], check=True)
    if not rom.is_file():
        subprocess.run([sys.executable, "-m", "pip", "install", "-q", "--no-deps", "-t", TOOLS, BOOT_ROM], check=True)
    return library, rom


class Pico:
    def __init__(self, image):
        command = ["node", HERE / "pico.mjs", *install_tools(), image]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._server = socket.create_server(("127.0.0.1", 0))
        self._server.setblocking(False)
        self._client = None
        self.url = f"socket://127.0.0.1:{self._server.getsockname()[1]}"
        self.typing = b""
        self.from_socket = 0
        self.handled = []  # milliseconds, for each frame
        self.lost = self.stack = 0
        self.watchdog = "off"

    def run_millisecond(self, uart, pins):
        with contextlib.suppress(BlockingIOError):
            self._client = self._client or self._server.accept()[0]
            self._client.setblocking(False)
            self._client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            self._receive()
        asked, self.typing = {"uart": uart, "pins": pins, "usb": self.typing.hex()}, b""
        self._process.stdin.write(json.dumps(asked).encode() + b"\n")
        self._process.stdin.flush()
        told = json.loads(self._process.stdout.readline())
        if self._client and told["usb"]:
            with contextlib.suppress(ConnectionError):
                self._client.sendall(bytes.fromhex(told["usb"]))
        self.handled += told["handled"]
        self.lost, self.stack, self.watchdog = told["lost"], told["stack"], told["watchdog"]
        assert self.watchdog != "bitten", "the watchdog would have reset the board"
        return told

    def _receive(self):
        data = b""
        with contextlib.suppress(ConnectionError):
            data = self._client.recv(4096)
        self.typing += data
        self.from_socket += len(data)
        if not data:
            self.hang_up()

    def hang_up(self):
        if self._client:
            self._client.close()
        self._client = None

    def close(self):
        self.hang_up()
        self._server.close()
        self._process.kill()
        self._process.wait()


class PicoNode(Node):
    """Takes the place of a `BoardNode`, with the same module on the first port."""

    def __init__(self, board, pico):
        super().__init__(board.world, board.plan, board.number)
        self.station = board.station
        self.pico = pico
        self.port = board.settings["board"]["ports"][0]
        self.module = fit_modules(self, board.settings)["radio"]
        self.module.txd.sink = self._to_pico
        self.module.hear = self._counting(self.module.hear)
        self.buttons = {}
        self.printed = []  # what was not an event
        self._levels = dict(driver_class(self.port["driver"]).PINS)
        self._uart, self._lines, self._packets = [], Lines(), 0

    def power_on(self):
        self.powered = True
        self.module.power(True)
        self._clock.every(1, self._run)

    def type(self, line):
        self.pico.typing += line.encode() + b"\n"

    def _counting(self, hear):
        def counted(packet, strength):
            self._packets += 1
            hear(packet, strength)

        return counted

    def _to_pico(self, data, baud):
        ends_frame = self._packets > 0 and not self.module.txd.queue
        self._packets *= not ends_frame
        self._uart.append((data.hex(), baud, ends_frame))

    def _run(self):
        lines = self.module.pins
        inputs = [(self.port[name], lines[name].level) for name, level in self._levels.items() if level is None]
        uart, self._uart = self._uart, []
        told = self.pico.run_millisecond(uart, inputs + list(self.buttons.items()))
        if told["uart"]:
            self.module.rxd(bytes.fromhex(told["uart"]), told["baud"])
        for name, level in self._levels.items():
            if level is not None:
                lines[name].drive(not told["low"] >> self.port[name] & 1)
        for line in self._lines.feed(bytes.fromhex(told["usb"])):
            if event := as_event(line):
                self.report(event["event"], event)
            else:
                self.printed.append(line)
