"""`tocsin live` and `tocsin monitor`, as processes joined by pseudo-terminals."""

import json
import os
import queue
import signal
import subprocess
import sys
import threading

import pytest

from boardbench import write_system
from tocsin._boards.host_machine import ModemLine, Pty, SerialUart
from tocsin._boards.terminal import Screen

PATIENCE_S = 60


class Process:
    def __init__(self, *arguments):
        command = [sys.executable, "-m", "tocsin", *map(str, arguments), "--json"]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        self._lines = queue.SimpleQueue()
        threading.Thread(target=lambda: [*map(self._lines.put, self.process.stdout), self._lines.put("")]).start()

    def type(self, line):
        print(line, file=self.process.stdin, flush=True)

    def wait_for(self, name):
        while (event := json.loads(self._lines.get(timeout=PATIENCE_S)))["event"] != name:
            pass
        return event


@pytest.fixture
def start():
    started = []
    yield lambda *arguments: started.append(Process(*arguments)) or started[-1]
    for each in started:
        each.process.kill()
        each.process.wait()


def test_a_controller_and_a_mobile_make_a_call_between_processes(start, tmp_path):
    system, cable = write_system(tmp_path, "wire"), tmp_path / "cable"
    site = start("live", system, "site", "--port", f"pty:{cable}", "--state", tmp_path)
    assert site.wait_for("self_test")["ok"]
    engine = start("live", system, "engine", "--port", f"radio={cable}", "--state", tmp_path)
    engine.wait_for("in_service")
    engine.type("ptt on")
    assert engine.wait_for("granted")["channel"] == site.wait_for("call_started")["channel"]
    site.process.send_signal(signal.SIGTERM)
    assert site.process.wait(PATIENCE_S) == 0
    assert not cable.is_symlink() and list((tmp_path / "state").iterdir())
    assert "takes no data" in engine.wait_for("error")["message"]


def test_a_simulation_takes_a_device_and_a_monitor_on_pseudo_terminals(start, tmp_path):
    system, console = write_system(tmp_path), tmp_path / "coast"
    system.write_text(system.read_text().replace("drivers = true", ""))
    board = Pty(str(tmp_path / "board"))
    os.set_blocking(board.fileno(), True)
    with subprocess.Popen([sys.executable, "-m", "tocsin_firmware.serve"], stdin=board, stdout=board) as device:
        try:
            world = start(
                "live", system, "--device", f"aurora=serial:{tmp_path}/board", "--console", f"coast={console}"
            )
            world.wait_for("site_started")
            monitor = start("monitor", console)
            monitor.type("help")
            monitor.wait_for("help")
            world.type("aurora distress fire")
            assert monitor.wait_for("distress_received")["nature"] == "fire"
            monitor.type("ack")
            assert world.wait_for("distress_acknowledged")["station"] == "aurora"
        finally:
            device.kill()
    board.close()


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        (["engine"], "needs a port for its E22; add --port radio="),
        (["engine", "--port", "raido=loop://"], "did you mean 'radio'?"),
        (["engine", "--port", "loop://", "--port", "radio=loop://"], "has a port already"),
        (["engine", "--port", "loop://,m2=rts"], "the E22 has no pin 'm2'"),
        (["engine", "--port", "loop://,aux=rts"], "aux cannot be on 'rts'"),
        (["engine", "--port", "pty:{}/radio"], "has no RTS line"),
        (["engine", "--port", "pty:{}/system.toml"], "give a new path"),
        (["engine", "--device", "a=b"], "for a whole simulation"),
        (["--port", "loop://"], "for one station"),
        (["--console", "engin={}/x"], "did you mean 'engine'?"),
    ],
)
def test_bad_options_say_what_to_do(cli, tmp_path, options, advice):
    options = [option.format(tmp_path) for option in options]
    outcome = cli("live", write_system(tmp_path), *options, "--duration", "1s")
    assert outcome.status == 2 and advice in outcome.err


def test_a_modem_line_is_asserted_for_a_low_pin():
    uart = SerialUart("loop://", 9600)  # it joins RTS to CTS
    ModemLine(uart, "rts").value(0)
    assert uart.port.rts and ModemLine(uart, "cts").value() == 0


def test_whatever_a_board_prints_is_shown_safely(capsys):
    screen = Screen(as_json=False)
    screen.line('{"t": 1500, "station": "engine", "event": "granted", "group": 101, "channel": 2}')
    screen.line('{"t": 1, "station": "engine", "event": "self_test", "links": 7}')
    screen.line("\x1b[2J>>> {")
    first, second, third = capsys.readouterr().out.splitlines()
    assert first == "    1.500  engine  may talk to group 101 on channel 2"
    assert '"links": 7' in second and third == "\\x1b[2J>>> {"
