"""Each driver against the model of its module, under the real main loop. The role only does as it is told."""

import itertools

import pytest

import probe
from tocsin import Simulation
from tocsin._modules.wires import Line
from tocsin._system.radios import LoRa
from tocsin_firmware.drivers import DRIVERS, driver_class
from tocsin_firmware.drivers.limits import Allowance, is_distress, lora_air_time
from tocsin_firmware.generated import gmdss_frequencies

CHANNELS = {
    "e22": (433_125_000, 434_125_000),
    "e220": (868_125_000, 869_125_000),
    "rylr998": (915_600_000, 916_200_000),
    "rylr896": (915_600_000, 916_200_000),
    "hc12": (433_800_000, 434_600_000),
    "kiss": (433_500_000, None),
    "wire": (433_500_000, None),
}
TUNABLE = ["e22", "e220", "rylr998", "rylr896", "hc12"]
every_radio = pytest.mark.parametrize("radio", CHANNELS)
every_tunable = pytest.mark.parametrize("radio", TUNABLE)


class Rig:
    """Two boards, `a` and `b`, not yet switched on."""

    def __init__(self, radio, wrap_after=None, **hardware):
        self.home, self.other = CHANNELS[radio]
        hardware |= {"radio": radio, "sea_frequency": self.home}
        settings = {"drivers": True} | {f"hardware.{key}": value for key, value in hardware.items()}
        self.sim = Simulation(settings=settings, wrap_after=wrap_after)
        for name in "ab":
            self.sim.add_station(name, "probe")
        self.a, self.b = self.sim._world().nodes.values()
        for node in (self.a, self.b):
            del node.settings["board"]["ports"][0]["stand_in"]
        self.module, self.uart = self.a.modules["radio"], self.a.machine.uarts[0]

    def crosses(self, payload="c0ffee", sender="a", receiver="b"):
        self.sim.type(sender, f"send {payload}")
        events = self.sim.advance("1s")
        return [(each["station"], each["payload"]) for each in events if each["event"] == "heard"] == [
            (receiver, payload)
        ]

    def tune(self, name, hertz, transmit=None):
        self.sim.type(name, f"tune {hertz} {transmit or hertz}")
        began = self.sim.now
        return self.sim.run_until("done", name)["t"] - began

    def errors(self, name="a"):
        return [each["message"] for each in self.sim.events("error", name)]

    def self_test(self):
        return self.sim.run_until("self_test", "a")


@pytest.fixture
def rig(monkeypatch):
    probe.install(monkeypatch)

    def make(radio, started=True, **options):
        monkeypatch.setattr(probe, "HERTZ", CHANNELS[radio][0])
        made = Rig(radio, **options)
        if started:
            made.sim.advance("3s")
        return made

    return make


@every_radio
def test_frames_of_every_octet_cross_both_ways_while_the_clock_wraps(rig, radio):
    bench = rig(radio, wrap_after="3010ms")
    assert bench.crosses(bytes(range(128)).hex())
    assert bench.crosses(bytes(range(128, 256)).hex(), "b", "a")
    assert bench.crosses("00")
    assert bench.errors() == bench.errors("b") == []


@every_radio
@pytest.mark.parametrize("length", [180, 181, 197, 198, 237, 238, 240])
def test_a_frame_that_the_module_must_split_arrives_whole(rig, radio, length):
    bench, payload = rig(radio), bytes([0xB5, 20] * 120)[: length - 7]
    for _ in range(2):
        bench.a.station.role.send("radio", 4, payload)
    bench.a.collect()
    bench.sim.advance("2s")
    assert len(bench.sim.events("heard", "b", payload=payload.hex())) == 2


@every_radio
def test_done_comes_only_when_the_frame_has_left(rig, radio):
    bench, sent = rig(radio), []
    bench.sim._world().medium.taps.append(sent.append)
    bench.sim.type("a", "send " + "5a" * 12)
    done = bench.sim.run_until("done", "a")["t"]
    bench.sim.advance("1s")
    assert 0 <= done - sent[-1].end < 30


@every_tunable
def test_a_retune_parts_and_rejoins_two_stations(rig, radio):
    bench = rig(radio)
    assert bench.tune("a", bench.other) < 200
    assert not bench.crosses()
    bench.tune("b", bench.other)
    assert bench.crosses() and bench.crosses(sender="b", receiver="a")


@every_tunable
def test_it_sends_on_one_frequency_and_listens_on_another(rig, radio):
    bench = rig(radio)
    bench.tune("a", bench.home, bench.other)
    bench.tune("b", bench.other, bench.home)
    assert bench.crosses() and bench.crosses(sender="b", receiver="a")


def test_an_e22_that_is_slow_to_reload_is_waited_for(rig):
    bench = rig("e22")
    bench.module.reload_ms = 200
    bench.tune("b", bench.other)
    assert 215 <= bench.tune("a", bench.other) <= 240
    assert bench.crosses()


def test_a_rylr_may_say_ok_before_it_has_sent(rig):
    bench = rig("rylr998")
    bench.module.ok_before_sending = True
    for number in range(5):
        bench.sim.type("a", f"send 0{number}")
    assert [each["payload"] for each in bench.sim.advance("1s") if "payload" in each] == ["00", "01", "02", "03", "04"]


def test_a_rylr_takes_no_notice_of_damaged_and_foreign_packets(rig):
    bench = rig("rylr998")
    bench.sim.type("a", f"tune {bench.other} {bench.other}")
    bench.module.output(b"+ERR=12\r\n+RCV=7,12,a,\r\n+ERR=4\r\n,-50,9\r\n")
    bench.tune("b", bench.other)
    assert bench.crosses(sender="b", receiver="a") and bench.errors() == []


@pytest.mark.parametrize("radio", ["e22", "e220", "rylr998"])
def test_strength_is_read_from_the_module(rig, radio):
    bench = rig(radio)
    assert bench.crosses()
    assert bench.sim.events("heard")[0]["strength"] == -70


@pytest.mark.parametrize(
    ("radio", "stored"),
    [("e22", "00 00 00 65 03 17 c3 00 00"), ("e220", "00 00 65 03 12 c3 00 00")],
)
def test_an_ebyte_stores_its_home_channel_at_19200_and_10_dbm(rig, radio, stored):
    assert rig(radio).module.stored.hex(" ") == stored


@every_tunable
def test_a_second_start_stores_nothing(rig, radio):
    bench = rig(radio)
    writes = bench.module.stored_writes
    bench.sim.fault("power_cut", "a", lasts="1s")
    bench.sim.advance("40s")
    assert bench.module.stored_writes == writes > 0
    assert bench.crosses()


@every_tunable
def test_stored_writes_are_counted_through_a_power_cut(rig, radio):
    bench = rig(radio)
    writes = bench.module.stored_writes
    bench.tune("a", bench.other)
    bench.tune("a", bench.home)
    assert bench.module.stored_writes - writes == (2 if radio in ("hc12", "rylr896") else 0)
    bench.sim.advance("3s")
    bench.sim.fault("power_cut", "a", lasts="1s")
    assert bench.self_test()["links"][0]["writes"] == bench.module.stored_writes


def test_an_hc12_is_not_retuned_beyond_its_allowance_but_may_always_go_home(rig):
    bench = rig("hc12", writes_per_hour=10)
    for _ in range(12):
        bench.tune("a", bench.other)
        bench.tune("a", bench.home)
    assert bench.module.stored_writes <= 11
    assert "retuned too often" in bench.errors()[0]
    assert bench.crosses()


def test_an_hc12_that_was_left_at_another_rate_is_found(rig):
    bench = rig("hc12", started=False)
    bench.module.stored |= {"B": "38400", "FU": "1"}
    assert bench.self_test()["ok"]
    bench.sim.advance("1s")
    assert bench.crosses()


@pytest.mark.parametrize("radio", [*TUNABLE, "kiss"])
def test_it_recovers_from_a_brown_out_of_the_module(rig, radio):
    bench = rig(radio)
    for name in "ab":
        bench.tune(name, bench.other or bench.home)
    bench.module.restart()
    bench.sim.advance("45s" if radio == "kiss" else "1s")
    assert bench.crosses(sender="b", receiver="a") and bench.crosses()
    assert radio != "kiss" or bench.module.parameters[2] == 255


@every_tunable
@pytest.mark.parametrize("lost", [1, 5])
def test_it_recovers_from_missing_replies(rig, radio, lost):
    bench = rig(radio)
    bench.module.swallow = lost
    for name in "ab":
        bench.tune(name, bench.other)
    bench.sim.advance("6s")
    assert bench.crosses()
    assert len(bench.errors()) == len(bench.sim.events("link_restored")) == (lost > 2)


@every_radio
def test_it_finds_its_footing_after_noise_on_the_line(rig, radio):
    bench = rig(radio)
    bench.uart.reports_one = True
    noise = bench.sim._world().chance("noise").randbytes(300)
    bench.module.output(noise + b"\xb5\xe0\xc0+RCV=1,200,")
    bench.sim.advance("1s")
    assert bench.crosses(sender="b", receiver="a")


def cut_transmit(bench):
    bench.uart.tx.sink = None


def loop_back(bench):
    bench.uart.tx.sink = bench.uart.rx


def wrong_rate(bench):
    bench.uart.tx.sink = lambda data, baud: bench.uart.rx(data, 300)


def loose_mode_pin(bench):
    bench.a.machine.lines[2] = Line()


def no_power(bench):
    bench.module.pins["aux"].drive(0)
    bench.module.power = lambda on: None


@pytest.mark.parametrize(
    ("radio", "mistake", "advice"),
    [
        *((radio, cut_transmit, "check that GP0 goes to the module's RXD and GP1 to its TXD") for radio in TUNABLE),
        *((radio, loop_back, "GP0 is joined to GP1") for radio in [*TUNABLE, "kiss"]),
        *((radio, wrong_rate, "garbled") for radio in TUNABLE),
        ("e22", loose_mode_pin, "GP2 to M0 and GP3 to M1"),
        ("hc12", loose_mode_pin, "GP2 to SET"),
        ("e22", no_power, "AUX stays low: check that it goes to GP6"),
    ],
)
def test_miswiring_is_told_in_plain_words(rig, radio, mistake, advice):
    bench = rig(radio, started=False)
    mistake(bench)
    result = bench.self_test()
    assert not result["ok"] and advice in result["links"][0]["problem"]
    bench.sim.advance("8s")
    assert len(bench.errors()) == 1


def test_a_station_goes_on_without_its_module_and_takes_it_back(rig):
    bench = rig("rylr998", started=False)
    cut_transmit(bench)
    bench.self_test()
    assert not bench.crosses() and bench.sim.events("done", "a")
    bench.uart.tx.sink = bench.module.rxd
    bench.sim.run_until("link_restored", "a", within="5s")
    assert bench.crosses()


@pytest.mark.parametrize("name", DRIVERS)
def test_every_driver_refuses_every_distress_frequency(name):
    sea = [hertz for band in gmdss_frequencies.BANDS.values() for hertz in band if hertz]
    for hertz in [*sea, 121_500_000, 406_025_000, 406_040_000, 518_000]:
        assert "distress" in driver_class(name).refusal(hertz, None)


def test_the_guard_leaves_neighbouring_channels_free():
    assert not any(is_distress(hertz, 12_500) for hertz in (156_475_000, 156_850_000, 405_900_000, 433_125_000))


@every_radio
@pytest.mark.parametrize(("hertz", "cause"), [(156_525_000, "distress"), (450_125_000, "outside the configured band")])
def test_nothing_goes_on_the_air_after_a_refused_tune(rig, radio, hertz, cause):
    home = CHANNELS[radio][0]
    bench, sent = rig(radio, band=[home - 500_000, home + 2_000_000]), []
    bench.sim._world().medium.taps.append(sent.append)
    bench.tune("a", hertz)
    assert not bench.crosses() and sent == []
    assert cause in bench.errors()[0]


@every_radio
def test_the_duty_cycle_is_kept(rig, radio):
    bench, sent = rig(radio, duty_cycle="0.02%"), []
    bench.sim._world().medium.taps.append(sent.append)
    for _ in range(25):
        bench.sim.type("a", "send " + "5a" * 80)
    bench.sim.advance("5s")
    assert 400 < sum(each.end - each.start for each in sent) <= 720
    assert "duty cycle" in bench.errors()[0]


def test_an_allowance_holds_in_every_hour_and_comes_back():
    allowance = Allowance(100, 0)
    spent = [minute for minute in range(300) if allowance.spend(minute * 60_000, 10)]
    assert len(spent) >= 40
    assert all(later - earlier >= 60 for earlier, later in zip(spent, spent[10:], strict=False))


def test_lora_air_time_matches_the_check_values_and_the_simulator():
    assert [lora_air_time(24, kilohertz, 12) for kilohertz in (125, 250, 500)] == [66, 33, 17]
    for octets, kilohertz in itertools.product(range(1, 250, 7), (125, 500)):
        assert lora_air_time(octets, kilohertz, 12) == LoRa("", 1, bandwidth_khz=kilohertz).air_ms(octets)


def test_kiss_escapes_as_its_specification_does(rig):
    bench, written = rig("kiss"), []
    bench.uart.on_write = lambda data, baud: written.append(data)
    assert bench.crosses("01c0db")
    assert written[0].startswith(b"\xc0\0\xb5") and bytes.fromhex("01 db dc db dd") in written[0]


def test_a_flash_write_waits_for_a_quiet_moment(rig):
    bench = rig("rylr998")
    bench.sim.advance("3s")
    bench.sim.type("a", "keep hello")
    bench.sim.advance("3s")
    bench.sim.type("b", "send 00")
    bench.sim.run_until("heard", "a")
    bench.sim.type("a", "keep again")
    for _ in range(20):
        bench.sim.type("b", "send " + "5a" * 100)
    bench.sim.advance("1s")
    assert not any("again" in record for record in bench.a.slots.values())
    bench.sim.advance("4s")
    assert len(bench.sim.events("heard", "a")) == 21 and bench.uart.lost == 0
    bench.sim.fault("power_cut", "a", lasts="1s")
    assert bench.sim.run_until("started", "a")["kept"] == "again"


def test_a_torn_write_leaves_the_value_before_it(rig):
    bench = rig("wire")
    bench.sim.type("a", "keep first")
    bench.sim.advance("3s")
    bench.sim.fault("power_cut", "a", tear=True, lasts="1s")
    bench.sim.type("a", "keep second")
    assert bench.sim.run_until("started", "a")["kept"] == "first"
