"""Targets for what a board reads: frames, console lines, the station port, its module and its GPS."""

import json
import random
from copy import deepcopy
from functools import cache

from chaos import noise
from chaos.town import CONTROL_LINES, KEY, UNIT_LINES, fill
from tocsin import InputError, Simulation
from tocsin._sim.remote import RemoteStation
from tocsin._sim.supplies import engine_named, hosted_station
from tocsin_firmware.board.gps import Gps
from tocsin_firmware.drivers import DRIVERS, driver_class
from tocsin_firmware.engine import compiled
from tocsin_firmware.generated import p25_crc, p25_inbound, p25_link_control, p25_outbound, trunk_traffic, trunk_wiring
from tocsin_firmware.link import CONTROL, MAX_FRAME, OVERHEAD, Deframer, Framer
from tocsin_firmware.port import Port
from tocsin_firmware.role import SEND, TUNE
from tocsin_firmware.station import ROLES

FRAMER = Framer(compiled)
STEP = b"\xfe\xfe"  # parts one input from the next
FIX = b"$GPRMC,120312,A,5000.41,N,00402.92,W,5,90,010126,,*04"
_FORMATS = (p25_inbound, p25_outbound, p25_link_control, trunk_traffic, trunk_wiring)
_LINE, _WAIT, _RESTART, _FRAME = range(4)
_OTHER_LINES = """distress fire multi fec, cancel, ack all, relay unknown sinking at 50 -4 within 50 confirm, finish,
    position 50.4 -3.5 12:00, plotter on, broadcast vital D00 overdue, notice safety gale, call 232000009 on 72, help"""


def link(data):
    """However a stream is cut up, it gives the same frames."""
    whole, piecemeal, size = Deframer(FRAMER), Deframer(FRAMER), 1 + len(data) % 7
    frames = [frame.data for frame in whole.feed(data) + whole.flush()]
    pieces = [frame for start in range(0, len(data), size) for frame in piecemeal.feed(data[start : start + size])]
    assert len(piecemeal._held) < MAX_FRAME
    assert frames == [frame.data for frame in pieces + piecemeal.flush()]
    body = b"\xb5" + bytes([min(len(data) + 4, 255)]) + data
    body += FRAMER.crc(body).to_bytes(2, "big")
    ours, theirs = FRAMER.read(body), Framer(engine_named("reference")).read(body)
    assert (ours and vars(ours)) == (theirs and vars(theirs))


def link_seeds():
    chance = random.Random(1)
    frames = [noise.frame(FRAMER, chance, wired) for wired in (False, True) * 10]
    return [b"".join(frames[:4]), *frames, *(frame[2:-2] for frame in frames)]


def blocks(data):
    """The compiled tables read every format as Construct does."""
    for module in _FORMATS:
        for message in (data, data[:10], data[:9]):
            assert module.parse(message) == engine_named("reference")(module).parse(message)


def blocks_seeds():
    chance = random.Random(1)
    return [noise.message(module, chance) for module in _FORMATS for _ in range(30)]


def _everything(**settings):
    sim = Simulation(settings=settings)
    for role in ROLES:
        if role not in ("tester", "repeater", "receiver"):
            extra = {"mobile": {"id": 1, "terminal": True}, "dispatcher": {"id": 6, "bridge": "conventional"}}
            extra |= {"gateway": {"coast": "coast"}, "beacon": {"position": [50, -4]}}
            extra |= {"ship": {"band": ["vhf", "hf"], "telex": True, "nmea": True}}
            sim.add_station(role, role, **extra.get(role, {}))
    sim.add_station("caller", "ship", band=["vhf", "hf"], telex=True)
    return sim


@cache
def _recordings():
    """For one station of each kind: its settings, and what it hears in a busy minute, as steps."""
    found = []
    for settings in ({"system.channels": 3}, {"system.radio": "e22"}, {"system.radio": "hc12", "system.key": KEY}):
        sim, heard = _everything(**settings), {}
        for node in sim._world().nodes.values():
            heard[node.name] = steps = []
            for place, each in enumerate(node.links.values()):
                each.receive = _noting(each.receive, steps, place)
        for station, line in (
            ("mobile", "ptt on"), ("portable", "emergency"), ("dispatcher", "regroup 1 101"), ("mobile", "text 6 hi"),
            ("caller", "distress fire"), ("coast", "ack"), ("navtex_transmitter", "broadcast vital D00 overdue"),
            ("ship_earth", "distress"), ("mobile", "ptt off"),
        ):  # fmt: skip
            sim.advance("2s")
            sim.type(station, line)
        sim.advance("20s")
        for name, plan in sim._system().plans.items():
            if "system" in plan.settings or not found or "system.channels" in settings:
                found.append((plan.settings, heard[name]))
    return found


def _noting(receive, steps, place):
    def note(sent, frame, strength):
        step = frame and bytes([_FRAME + place, frame.kind << 2 | frame.direction, frame.system]) + frame.payload
        if step and step not in steps:
            steps.append(step)
        receive(sent, frame, strength)

    return note


def station(data):
    """The first octet picks a station. Then come console lines, waits, restarts, and frames whose CRCs are mended."""
    settings, _ = _recordings()[sum(data[:1]) % len(_recordings())]
    unit, links, slots, now = hosted_station(settings), list(settings["links"]), {}, 0
    unit.start(now)
    for step in data[1:].split(STEP)[:60]:
        action, rest = sum(step[:1]) % 8, step[1:]
        if action == _LINE:
            unit.line(now, rest.decode(errors="surrogateescape"))
        elif action == _RESTART:
            unit.start(now, slots)
        elif action == _WAIT:
            end = now + sum(rest[:1]) ** 2
            for _ in range(100):
                if unit.wake() is not None and unit.wake() <= end:
                    now = max(now, unit.wake())
                    unit.tick(now)
                    _carry_out(unit, now, slots)
        elif len(rest) > 1:
            kind, direction, payload = (rest[0] >> 2) % 7, rest[0] % 4 % 3, rest[2 : 2 + MAX_FRAME - OVERHEAD]
            if kind == CONTROL:
                bodies = [payload[start : start + 10] for start in range(0, len(payload) - 11, 12)]
                payload = b"".join(body + p25_crc.crc(body).to_bytes(2, "big") for body in bodies)
            frame = FRAMER.read(FRAMER.wrap(kind, payload, direction, rest[1]))
            unit.heard(now, links[(action - _FRAME) % len(links)], frame, -80)
        _carry_out(unit, now, slots)


def _carry_out(unit, now, slots):
    """Every output must fit the station port: one line, of valid text, about a link that the station has."""
    for _ in range(200):
        if not unit.out:
            return
        kind, name, *rest = unit.out.pop(0)
        assert name.isascii() and name.isprintable() and " " not in name and name
        if kind in (SEND, TUNE):
            assert name in unit.settings["links"]
            unit.done(now, name)
        else:
            json.dumps(rest, allow_nan=False, ensure_ascii=False).encode()
            if len(rest) == 2:
                slots[name] = rest[0]


def station_seeds():
    chance, seeds = random.Random(1), []
    trunked = [fill(line, chance) for line in UNIT_LINES + CONTROL_LINES]
    others = [line.strip() for line in _OTHER_LINES.split(",")]
    others += [
        FIX.decode(),
        "$CDDSC,12,2320000050,12,06,00,1423108312,2019,,,S,E",
        "$CDDSE,1,1,A,2320000050,00,45894494",
    ]
    for number, (settings, heard) in enumerate(_recordings()):
        for start in (0, 0, 10, 20):
            lines = chance.sample(trunked if "system" in settings else others, 12)
            steps = []
            for line, frame in zip(lines, heard[:2] + heard[start + 2 :] + [b""] * 12, strict=False):
                steps += [frame, bytes([_WAIT, 20]), bytes([_LINE]) + line.encode()]
            seeds.append(bytes([number]) + STEP.join(steps))
    return seeds


def port(data):
    """Lines from a host to a station that has been set up, and the same lines as a device's answers to a host."""
    settings, _ = _recordings()[sum(data[:1]) % len(_recordings())]
    lines, served = data[1:].decode(errors="replace").split("\n")[:40], Port()
    for line in ["setup " + json.dumps(settings), *lines]:
        answers = served.answer(line)
        assert answers[-1].startswith("wake ") and not any("\n" in answer for answer in answers)
    for line in lines:
        try:
            RemoteStation(settings, lambda _, line=line: [line]).tick(0)
        except InputError:
            continue


def port_seeds():
    lines = ["hello 1", "stored unit.1 1 0000 1 []", "0 start", "1 utc 1700000000", "5 line ptt on", "9 done radio"]
    lines += ["20 carrier radio 1", f"30 heard radio {link_seeds()[1].hex()} -80", "9000 tick", "wake never"]
    lines += ["send radio b5", "tune radio 1 2", 'event granted {"group": 1}', "save unit.0 1 record", "refused why"]
    return [bytes([number]) + "\n".join(lines).encode() for number in range(len(_recordings()))]


class _Line:
    """A UART on which the next reply comes at each write or long wait. It serves as a pin that is always high, too."""

    def __init__(self, replies):
        self.replies, self._waiting = replies, b""

    def reply(self):
        self._waiting += self.replies.pop(0) if self.replies else b""

    def write(self, data):
        self.reply()
        return len(data)

    def read(self, count):
        data, self._waiting = self._waiting[:count], self._waiting[count:]
        return data

    def any(self):
        return len(self._waiting)

    def txdone(self, *_, **__):
        return 1

    value = init = txdone


@cache
def _modules():
    """For each driver: its settings, and what the model of its module says to it."""
    found = []
    for name in DRIVERS:
        voice = {"system.radio": "e22", "hardware.voice": name, "hardware.voice_channels": ["433.5MHz"]}
        settings = voice if name == "sa818" else {"system.radio": name}
        sim = Simulation(settings={"drivers": True, "system.channels": 2} | settings)
        sim.add_station("site", "controller")
        sim.add_station("unit", "mobile")
        node, replies = sim._world().nodes["unit"], []
        (given,) = (deepcopy(each) for each in node.settings["board"]["ports"] if each["driver"] == name)
        uart = node.machine.uarts[given["uart"]]
        uart.on_write = lambda *_, replies=replies: replies.append(b"")
        uart.read = lambda count, read=uart.read, replies=replies: _noted(read(count), replies)
        sim.advance("6s")
        found.append((given, replies))
    return found


def _noted(data, replies):
    replies[-1:] = [b"".join(replies[-1:]) + (data or b"")]
    return data


def module(data):
    """The first octet picks a driver, and the rest is what its module says. Returns the driver."""
    settings, _ = _modules()[sum(data[:1]) % len(_modules())]
    kind, line, now = driver_class(settings["driver"]), _Line(data[1:].split(STEP)[:40]), 0
    driver = kind(dict(settings), line, {name: line for name, _ in kind.PINS}, FRAMER, now)
    driver.submit((TUNE, "radio", settings["home"], settings["home"]))
    for turn in range(400):
        wait = driver.poll(now)
        assert wait >= 0
        if driver.ready and not driver.jobs and wait > 50 and turn % 2:
            line.reply()
            if turn % 3 == 0:
                driver.submit((SEND, "radio", FRAMER.wrap(CONTROL, b"hello")))
        now += min(max(wait, 5), 300)
    json.dumps(driver.events)
    return driver


def module_seeds():
    return [bytes([number]) + STEP.join(replies) for number, (_, replies) in enumerate(_modules())]


def gps(data):
    """A sentence, as it is and with its checksum mended, for a ship's GPS port."""
    body, check = data.partition(b"*")[0], 0
    for octet in body[1:]:
        check ^= octet
    ship = hosted_station(next(settings for settings, _ in _recordings() if settings["role"] == "ship"))
    ship.start(0)
    for sentence in (data, body + b"*%02X" % check):
        line = _Line([sentence + b"\r\n"])
        line.reply()
        Gps(ship, line).poll(0)
        ship.line(0, "distress")
        _carry_out(ship, 0, {})


def gps_seeds():
    return [FIX]
