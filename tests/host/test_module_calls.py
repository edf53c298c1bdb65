"""Whole stations on simulated boards: the real drivers and main loop, the buttons, and the models of the modules."""

import pytest

from boardbench import DATA_RADIOS, await_service, call, distress, kit, write_system
from tocsin import InputError, Simulation
from tocsin._boards.profile import load_profile
from tocsin._boards.wiring import wire_up
from tocsin._modules.node import BoardNode
from tocsin._modules.wires import Stream
from tocsin_firmware.dsc import nmea

PTT, EMERGENCY, BUZZER, LED, SELECTOR = 14, 13, 15, 25, 18
VOICE = {"hardware.voice": "sa818", "hardware.voice_channels": ["433.5MHz", "433.525MHz", "433.55MHz"]}


@pytest.mark.parametrize("radio", DATA_RADIOS)
def test_a_call_a_status_report_and_an_emergency(radio):
    sim = kit(radio)
    sim.advance("3s")
    access = call(sim)
    assert access <= 500 or radio not in ("e22", "rylr998")
    sim.type("crew", "status 3")
    sim.run_until("status_acknowledged", "crew", within="5s")
    sim.type("crew", "emergency")
    assert sim.run_until("emergency", "site", within="5s")["unit"] == 1002
    sim.run_until("emergency_acknowledged", "crew", within="5s")
    assert sim.events("error") == []


def test_an_hc12_kit_stores_nothing_for_a_call():
    sim = kit("hc12")
    module = sim._world().nodes["engine"].modules["radio"]
    before = module.stored_writes
    call(sim)
    assert module.stored_writes == before


def test_a_full_site_is_built_from_pairs_of_modules():
    site = {"hardware.radio": "rylr998", "system.frequency": "920MHz", "system.spacing": "600kHz"}
    sim = kit("duplex-9600", **site)
    assert set(sim._world().nodes["site"].modules) == {"radio", "radio-in", "wire"}
    call(sim)


def test_a_full_site_needs_a_module_named():
    with pytest.raises(InputError, match=r'add radio = "e22" under \[hardware\]'):
        kit("duplex-9600")


@pytest.mark.parametrize("radio", DATA_RADIOS)
def test_a_distress_alert_stays_off_the_distress_and_trunked_frequencies(tmp_path, radio):
    sim, used = Simulation(write_system(tmp_path, radio)), {}
    sim._world().medium.taps.append(lambda sent: used.setdefault(sent.sender.node.name, set()).add(sent.hertz))
    sim.advance("3s")
    distress(sim)
    assert used["aurora"] <= used["coast"] and min(used["aurora"]) > 433e6 and not used["aurora"] & used["site"]


def test_the_voice_radio_is_keyed_on_the_granted_channel_before_granted():
    sim = kit("rylr998", **VOICE)
    talker, listener = (sim._world().nodes[name].modules["voice"] for name in ("engine", "crew"))
    sim.advance("1s")
    sim.type("engine", "ptt on")
    while not talker.transmitting:
        assert sim.now < 10_000
        sim.advance(1)
    keyed = sim.now
    granted = sim.run_until("granted", "engine")
    assert granted["t"] - keyed >= 299
    assert talker.transmitting == 433_500_000 + 25_000 * (granted["channel"] - 2)
    assert listener.group == talker.group and listener.pins["speaker"].level and not listener.transmitting
    sim.type("engine", "ptt off")
    sim.advance(50)
    assert not talker.transmitting
    sim.advance("5s")
    assert not listener.pins["speaker"].level


def test_a_silent_voice_radio_is_reported_and_never_keyed():
    sim = kit("rylr998", **VOICE)
    module = sim._world().nodes["engine"].modules["voice"]
    module.swallow = 1000
    sim.type("engine", "ptt on")
    assert "750 mA" in sim.run_until("error", "engine", link="voice")["message"]
    sim.advance("2s")
    assert not module.transmitting


def test_a_voice_channel_may_not_be_channel_16():
    with pytest.raises(InputError, match="distress frequency"):
        kit("e22", **VOICE | {"hardware.voice_channels": ["156.8MHz", "150MHz", "151MHz"]})


def bounce(sim, line, level):
    for flip in (level, not level, level, not level, level):
        line.drive(flip)
        sim.advance(6)


def test_the_buttons_are_debounced_and_the_led_and_buzzer_follow():
    sim = kit("rylr998")
    lines = sim._world().nodes["engine"].machine.lines
    bounce(sim, lines[PTT], 0)
    sim.run_until("granted", "engine", within="1s")
    sim.advance(20)
    assert lines[LED].level and lines[BUZZER].level
    sim.advance(400)
    assert lines[LED].level and not lines[BUZZER].level
    bounce(sim, lines[PTT], 1)
    sim.advance("5s")
    assert len(sim.events("requested", "engine")) == len(sim.events("released", "engine")) == 1


def test_the_emergency_button_must_be_held():
    sim = kit("rylr998")
    button = sim._world().nodes["engine"].machine.lines[EMERGENCY]
    for held, alarms in ((300, 0), (600, 1)):
        button.drive(0)
        sim.advance(held)
        button.drive(1)
        sim.advance("1s")
        assert len(sim.events("emergency_sent")) == alarms


def test_a_button_that_is_stuck_at_power_on_does_nothing(tmp_path):
    sim = Simulation(write_system(tmp_path))
    sim._world().nodes["aurora"].machine.lines[EMERGENCY].drive(0)
    sim.advance("10s")
    assert sim.events("distress_sent") == []


def test_the_selector_chooses_among_the_units_groups():
    sim = kit("rylr998")
    lines = sim._world().nodes["engine"].machine.lines
    lines[SELECTOR].drive(0)
    assert sim.run_until("group_selected", "engine", within="1s")["group"] == 102
    lines[SELECTOR + 1].drive(0)  # position 3 has no group
    sim.advance("1s")
    assert len(sim.events("group_selected")) == 1 and sim.events("error") == []


def test_a_gps_gives_a_ship_her_position_and_the_time(tmp_path):
    sim = Simulation(write_system(tmp_path))
    world = sim._world()
    plain = world.nodes["aurora"]
    settings = wire_up(sim._system(), plain.plan, load_profile("pico"), gps=True).settings
    settings["board"]["watchdog"] = False
    ship = world.nodes["aurora"] = BoardNode(world, plain.plan, plain.number, settings)
    gps = Stream(world.clock)
    gps.sink = ship.machine.uarts[1].rx
    sim.advance("1s")
    fields = ["RMC", "235959.00", "A", "4807.038", "N", "01131.000", "E", "0.0", "0.0", "290224", "", "", "A"]
    good = nmea.join(fields, "GP").encode() + b"\r\n"
    gps.send(good.replace(b"4807", b"1807") + b"\xff$GPRMC,,V*\r\n" + good, 9600)
    assert sim.run_until("position", "aurora", within="1s")["lat"] == 48.1173
    sim.type("aurora", "utc")
    assert sim.run_until("utc", "aurora")["seconds"] == 1_709_251_199


def test_random_octets_on_the_console_crash_nothing(tmp_path):
    sim = Simulation(write_system(tmp_path, "rylr998"))
    await_service(sim)
    world = sim._world()
    runner = world.nodes["engine"].station
    for octet in world.chance("keys").randbytes(4000) + b"\n" + b"x" * 3000 + b"\n":
        runner.typed(bytes([octet]))
    call(sim)
    assert any("400 characters" in event["message"] for event in sim.events("error", "engine"))
