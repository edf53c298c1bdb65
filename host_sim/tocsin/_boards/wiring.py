"""A station on a board: the pins for each port and button, as `main.py` reads them and as a person wires them."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from tocsin._boards.ports import Need, need_named, needs, station_settings
from tocsin._boards.profile import Port, Profile
from tocsin._errors import InputError
from tocsin._system.plan import StationPlan
from tocsin._system.system import System
from tocsin_firmware.drivers import driver_class

FORMAT = 1

# What each button types when it is pressed and let go, and for how many milliseconds it must be held first.
_TALK = ("ptt on", "ptt off", 0)
_BUTTONS: dict[str, dict[str, tuple[str, str | None, int]]] = {
    "mobile": {"ptt": _TALK, "emergency": ("emergency", None, 500)},
    "portable": {"ptt": _TALK, "emergency": ("emergency", None, 500)},
    "ship": {"ptt": ("mute", None, 0), "emergency": ("distress", None, 3000)},
    "coast": {"ptt": ("mute", None, 0), "emergency": ("ack", None, 500)},
    "ship_earth": {"emergency": ("distress", None, 3000)},
    "epirb": {"emergency": ("distress", None, 3000)},
    "beacon": {"emergency": ("distress", None, 3000)},
}
OPTIONAL_PINS = ("de", "pd", "speaker")
_FAR_ENDS = {"de": "DE and /RE, on RS-485 only", "speaker": "the enable pin of its audio amplifier, if any"}


@dataclass(frozen=True)
class Wiring:
    settings: dict[str, Any]  # the content of settings.json
    connections: list[tuple[str, str]]  # a pin, and where it goes
    unwired: list[str]  # links for which the board had no port


def board_settings(plan: StationPlan, wired: list[Need], ports: list[dict[str, Any]]) -> dict[str, Any]:
    """The settings of a board with these ports and nothing else."""
    identity = [plan.name, plan.role, plan.settings.get("id"), plan.settings.get("mmsi")]
    board = {
        "owner": hashlib.sha256(repr(identity).encode()).hexdigest()[:8],
        "ports": ports,
        "buttons": [],
        "led": None,
        "buzzer": None,
        "searches": plan.role in ("mobile", "portable"),
        "watchdog": False,
    }
    return {"format": FORMAT, "station": station_settings(plan, wired), "board": board}


def wire_up(
    system: System, plan: StationPlan, profile: Profile, gps: bool = False, links: Sequence[str] = ()
) -> Wiring:
    """`links` are those to prefer where the board has too few ports for all."""
    wanted = needs(system, plan)
    insisted = [need.name for need in wanted if need.essential]
    insisted += [need_named(name, wanted, plan.name).name for name in links]
    insisted = list(dict.fromkeys(insisted))
    if len(insisted) + gps > len(profile.port):
        raise InputError(
            f"'{plan.name}' needs a serial port for each of {', '.join(insisted + ['the GPS'] * gps)}, and the "
            f"{profile.name} has {len(profile.port)}; {'leave out --gps, or ' * gps}use tocsin live on a computer"
        )
    ranked = sorted(wanted, key=lambda need: need.name not in insisted)
    wired = ranked[: len(profile.port) - gps]
    connections: list[tuple[str, str]] = []
    ports = [_port(profile, index, need, connections) for index, need in enumerate(wired)]
    settings = board_settings(plan, wired, ports)
    board, chip = settings["board"], profile.silicon
    board |= {"watchdog": profile.watchdog, "watchdog_register": chip.watchdog_register}
    if gps:
        board["gps"] = _uart(profile.port[len(wired)]) | {"baud": 9600}
        connections.append((chip.label(board["gps"]["rx"]), "GPS TX"))
    _add_panel(board, plan, profile, connections)
    return Wiring(settings, connections, [need.name for need in ranked[len(wired) :]])


def _uart(port: Port) -> dict[str, Any]:
    return {"uart": port.uart, "tx": port.tx, "rx": port.rx}


def _port(profile: Profile, index: int, need: Need, connections: list[tuple[str, str]]) -> dict[str, Any]:
    port, kind = profile.port[index], driver_class(need.driver)
    names = [name for name, _ in kind.PINS]
    if any(name not in OPTIONAL_PINS for name in names[len(port.control) :]):
        raise profile.error(
            f"the {kind.NAME} needs control pins for {', '.join(names).upper()}; list them, as in control = [2, 3, 6]",
            "port",
            index,
        )
    pins = {"tx": port.tx, "rx": port.rx} | dict(zip(names, port.control, strict=False))
    labels = {name: profile.silicon.label(pin) for name, pin in pins.items()}
    far_ends = {"tx": "RXD", "rx": "TXD"} | _FAR_ENDS
    connections += [(labels[name], f"{kind.NAME} ({need.name}) {far_ends.get(name, name.upper())}") for name in pins]
    return need.settings | pins | {"uart": port.uart, "labels": labels}


def _add_panel(board: dict[str, Any], plan: StationPlan, profile: Profile, connections: list[tuple[str, str]]) -> None:
    label = profile.silicon.label
    for name, (press, release, hold) in _BUTTONS.get(plan.role, {}).items():
        if (pin := getattr(profile, name)) is not None:
            board["buttons"].append([pin, press, release, hold])
            held = f", held for {hold / 1000:g} s" if hold else ""
            connections.append((label(pin), f"a button to GND: {press}{held}"))
    groups = plan.settings.get("groups", []) if board["searches"] else []
    if len(groups) > 1 and profile.selector:
        board["selector"] = profile.selector
        board["positions"] = [f"group {group}" for group in groups[: 1 << len(profile.selector)]]
        connections.append((", ".join(map(label, profile.selector)), "a binary-coded switch to GND: the group"))
    for name, part in (("led", "the LED"), ("buzzer", "an active buzzer")):
        if (pin := getattr(profile, name)) is not None:
            board[name] = pin
            connections.append((label(pin), part))
