"""`tocsin flash`, against a mock of a board's prompt. `make pico-test` does the same against real MicroPython."""

import json
import os
import socket
import struct
import subprocess
import sys
from types import SimpleNamespace

import pytest
import serial
import serial.tools.list_ports

from boardbench import write_system
from mock_board import MockBoard
from tocsin._boards import images
from tocsin._boards.profile import bundled_profiles


@pytest.fixture
def board(tmp_path):
    mock = MockBoard(tmp_path / "board")
    yield mock
    mock.close()


@pytest.fixture(autouse=True)
def plugged(monkeypatch):
    """The USB ports that are found. No test may reach a real one."""
    ports = []
    monkeypatch.setattr(serial.tools.list_ports, "comports", lambda: ports)
    monkeypatch.setattr(images, "_boot_drives", list)
    return lambda device, vid=0x2E8A: ports.append(
        SimpleNamespace(device=device, vid=vid, pid=5, serial_number=f"e66{len(ports)}")
    )


@pytest.fixture
def flash(cli, tmp_path):
    return lambda *options, station="engine", more="": cli(
        "flash", write_system(tmp_path, more=more), station, *options
    )


def refused(outcome, *phrases):
    message = outcome.err.splitlines()[-1]
    assert outcome.status == 2 and all(phrase in message for phrase in phrases), outcome


def test_it_finds_the_board_and_uploads_what_out_writes(flash, board, plugged, tmp_path):
    plugged("/dev/ttyUSB7", vid=0x10C4)
    plugged(board.url)
    outcome = flash()
    assert outcome.status == 0 and "self-test passed: mobile" in outcome.out
    assert "radio: E22: ready on 433.125 MHz" in outcome.out
    [record] = flash("--out", tmp_path / "out", "--json").records
    assert board.files() == {name: (tmp_path / "out" / name).read_bytes() for name in record["files"]}
    assert "Wrote 1 of" in flash().err  # main.py alone


@pytest.mark.parametrize("commands", [3, 5, 9, 25])
def test_an_upload_cut_short_leaves_no_half_station_and_keeps_the_state(flash, board, commands):
    (board.folder / "state").mkdir()
    (board.folder / "state" / "a.0").write_text("kept")
    (board.folder / "lib" / "tocsin_firmware").mkdir(parents=True)
    (board.folder / "lib" / "tocsin_firmware" / "stale.mpy").write_text("old")
    (board.folder / "main.py").write_text("from tocsin_firmware.main import main")
    board.cut_after = commands
    refused(flash("--port", board.url), "flash again")
    assert "main.py" not in board.files() or "lib/tocsin_firmware/stale.mpy" in board.files()
    assert flash("--port", board.url).status == 0
    assert board.files()["state/a.0"] == b"kept" and "lib/tocsin_firmware/stale.mpy" not in board.files()


def test_another_program_on_the_board_is_kept(flash, board):
    for name in ("main.py", "main.py.old", "settings.json"):
        (board.folder / name).write_text(name)
    assert "main.py.old1" in flash("--port", board.url).err
    assert [board.files()[name] for name in ("main.py.old1", "main.py.old", "settings.json.old1")] == [
        b"main.py",
        b"main.py.old",
        b"settings.json",
    ]


@pytest.mark.parametrize(
    ("fault", "advice"),
    [
        ({"version": (1, 22, 2)}, "needs MicroPython 1.24 or later. Install it with --micropython"),
        ({"machine": "Generic ESP32 module with ESP32"}, "choose its profile with --board"),
        ({"spoils": True}, "reads back wrong"),
        ({"full": True}, "the board is full"),
    ],
)
def test_a_board_that_will_not_do(flash, board, fault, advice):
    vars(board).update(fault)
    refused(flash("--port", board.url), advice)
    assert "main.py" not in board.files()


def test_a_silent_radio_fails_the_self_test(flash, board):
    board.problem = "no answer: check that GP0 goes to the module's RXD"
    outcome = flash("--port", board.url)
    assert outcome.status == 1 and "self-test FAILED" in outcome.out and board.problem in outcome.out


def test_no_board(flash, cli):
    refused(flash(), "no board was found", "cable that carries data")
    refused(cli("monitor"), "no board was found")


def test_two_boards(flash, board, plugged):
    plugged("/dev/ttyACM9")
    plugged(board.url)
    refused(flash(), "2 boards", "/dev/ttyACM9 (id:e660)", "--port")
    assert flash("--port", "id:e661").status == 0


def test_a_busy_port(flash, cli):
    near, far = os.openpty()
    with serial.Serial(os.ttyname(far), exclusive=True):
        refused(flash("--port", os.ttyname(far)), "busy", "Close the program")
        refused(cli("monitor", os.ttyname(far)), "busy")
    os.close(near)
    os.close(far)


def test_a_port_that_is_missing_or_silent(flash, tmp_path):
    refused(flash("--port", tmp_path / "ttyACM0"), "no such port")
    refused(flash("--port", tmp_path / "system.toml"), "not a serial port")
    with socket.create_server(("127.0.0.1", 0)) as silent:
        url = f"socket://127.0.0.1:{silent.getsockname()[1]}"
        refused(flash("--port", url, "--timeout", "0.1"), "MicroPython does not answer")


@pytest.mark.parametrize(
    ("board_name", "before", "after", "advice"),
    [
        ("pico", "tx = 0", "tx = 10", "line 13: GP10 cannot be tx of UART 0; use GP0, GP12, GP16, GP28"),
        ("pico", "ptt = 14", "ptt = 2", "GP2 is given to both ptt and control pin 1 of port 1"),
        ("pico", "ptt = 14", "ptt = 40", "no free pin GP40 for ptt; use 0-29"),
        ("pico", "[2, 3, 6]", "[2]", "the E22 needs control pins for M0, M1, AUX"),
        ("pico", "uart = 1", "uart = 0", "the UARTs 0 and 1, each for one port"),
        ("pico", "buzzer", "buzer", "did you mean 'buzzer'?"),
        ("esp32", "ptt = 13", "ptt = 7", "no free pin GPIO7"),
        ("esp32", "tx = 25", "tx = 34", "GPIO34 is an input"),
    ],
)
def test_a_wrong_pin(flash, tmp_path, board_name, before, after, advice):
    profile = tmp_path / "mine.toml"
    profile.write_text(bundled_profiles()[board_name].read_text().replace(before, after))
    refused(flash("--board", profile, "--wiring"), "mine.toml", advice)


@pytest.mark.parametrize("name", ["pico", "Pico-W", "pico2", "esp32", "esp32s3"])
def test_each_profile_has_pins_for_two_modules_and_a_panel(flash, name):
    voice = '[hardware]\nvoice = "sa818"\nvoice_channels = ["433.5MHz", "433.6MHz", "433.7MHz"]\n'
    rows = flash("--board", name, "--wiring", "--json", more=voice).records
    assert len({row["pin"] for row in rows}) == len(rows) == 15
    refused(flash("--board", name, "--wiring", "--gps", more=voice), "leave out --gps")


@pytest.mark.parametrize(
    ("table", "advice"),
    [
        ('sea_frequency = "156.525MHz"', "distress frequency"),
        ('sea_frequency = "433.5MHz"', "the E22 cannot tune to 433.5 MHz"),
        ('band = ["433.05MHz", "434.79MHz"]', "outside the configured band"),
        ('power = "1mW"', "cannot go below 10 dBm"),
        ("baud = 1200", "fixed baud rate"),
    ],
)
def test_hardware_that_cannot_work_is_refused_before_it_is_flashed(flash, table, advice):
    refused(flash("--wiring", station="aurora", more=f"[hardware]\n{table}\n"), "system.toml, line", advice)


def test_out_never_overwrites_someone_elses_files(flash, tmp_path):
    (tmp_path / "main.py").write_text("mine")
    refused(flash("--out", tmp_path), "would be lost")
    refused(flash("--out", tmp_path / "main.py"), "name a folder")
    assert (tmp_path / "main.py").read_text() == "mine"


def uf2(family):
    return (b"UF2\nWQ]\x9e" + bytes(20) + struct.pack("<I", family)).ljust(512, b"\0") * 3


def test_an_image_is_copied_to_a_picos_drive_first(flash, board, tmp_path):
    image, drive = tmp_path / "image.uf2", tmp_path / "RPI-RP2"
    drive.mkdir()
    options = ("--micropython", image, "--drive", drive, "--port", board.url)
    image.write_bytes(uf2(0xE48BFF59))
    refused(flash(*options), "not for the RP2040")
    image.write_bytes(uf2(0xE48BFF56)[:-1])
    refused(flash(*options), "not a whole UF2")
    image.write_bytes(uf2(0xE48BFF56))
    refused(flash("--micropython", image), "Hold BOOTSEL")
    refused(flash(*options), "not a Pico's drive")
    (drive / "INFO_UF2.TXT").touch()
    assert flash(*options).status == 0
    assert (drive / "micropython.uf2").read_bytes() == image.read_bytes()


def test_an_esp32_image_goes_through_esptool_without_an_erase(flash, board, tmp_path, monkeypatch):
    commands = []
    monkeypatch.setitem(sys.modules, "esptool", SimpleNamespace())
    monkeypatch.setattr(
        subprocess, "run", lambda command, **_: commands.append(command) or SimpleNamespace(returncode=0)
    )
    monkeypatch.setattr(images, "time", SimpleNamespace(sleep=lambda _: None))
    (tmp_path / "image.bin").write_bytes(b"\xe9" * 100)
    board.machine = "Generic ESP32 module with ESP32"
    assert flash("--board", "esp32", "--micropython", tmp_path / "image.bin", "--port", board.url).status == 0
    [command] = commands
    assert command[-3:] == ["write_flash", "0x1000", str(tmp_path / "image.bin")]
    assert json.loads(board.files()["settings.json"])["board"]["ports"][0]["tx"] == 25
