"""Which driver serves each of a station's links, and with what settings. Boards, live mode and models share this."""

from dataclasses import dataclass
from typing import Any

from tocsin._errors import InputError, suggest
from tocsin._system.plan import Link, StationPlan
from tocsin._system.system import System
from tocsin_firmware.drivers import DRIVERS, driver_class
from tocsin_firmware.station import ROLES

_HOUR_MS = 3_600_000
_LOWEST_POWER = {"e22": 10, "e220": 10, "rylr998": 0, "rylr896": 0}
# Where a sea role goes by default, and the step by which it keeps clear of a trunked system.
_SEA_HERTZ = {"rylr998": (915_000_000, 600_000), "rylr896": (915_000_000, 600_000), "hc12": (433_400_000, 400_000)}
_SEA_HERTZ_OTHERWISE = (433_125_000, 1_000_000)


@dataclass(frozen=True)
class Need:
    """A serial port that a station has a use for."""

    name: str  # the link's, with "-in" for the receiving module of a duplex link
    link: Link
    settings: dict[str, Any]  # the driver's
    essential: bool

    @property
    def driver(self) -> str:
        return str(self.settings["driver"])


def is_trunked(plan: StationPlan) -> bool:
    return ROLES[plan.role].startswith("trunk.")


def home_of(root: System, plan: StationPlan) -> System:
    """The system whose file has this station."""
    return next((each for each in root.neighbours.values() if plan.name.startswith(each.prefix)), root)


def lacks_module(root: System, plan: StationPlan) -> bool:
    """Whether its radio is a preset that no driver serves, for which a plain serial line stands in."""
    system = home_of(root, plan)
    return is_trunked(plan) and any(link.name == "radio" for link in plan.links) and _named_module(system) is None


def needs(root: System, plan: StationPlan) -> list[Need]:
    """The most wanted first."""
    system, found = home_of(root, plan), []
    for link in plan.links:
        if link.bus:
            wire = {"driver": "wire", "home": 0, "baud": system.hardware.wire_baud, "air_per_hour": 100 * _HOUR_MS}
            found.append(_need(system, link, wire, essential=link.name == "wire" or len(plan.links) == 1))
        elif link.name == "radio":
            found += _trunked_radio(system, link) if is_trunked(plan) else [_sea_radio(system, link)]
        elif link.name == "voice" and system.hardware.voice:
            found.append(_voice(system, link))
    return sorted(found, key=lambda need: (need.link.name != "radio", not need.essential))


def need_named(name: str, known: list[Need], station: str) -> Need:
    names = {need.name: need for need in known}
    if name not in names:
        raise InputError(f"'{station}' has no link '{name}'; {suggest(name, names)}")
    return names[name]


def station_settings(plan: StationPlan, wired: list[Need]) -> dict[str, Any]:
    """A sea role is told which links it has, and makes do. A trunked one talks to an empty link in vain."""
    settings = dict(plan.settings)
    if not is_trunked(plan):
        settings["links"] = list(dict.fromkeys(need.link.name for need in wired))
        if "bands" in settings:
            settings["bands"] = settings["bands"][:1]
    return settings


def _named_module(system: System) -> str | None:
    if system.hardware.radio:
        return str(system.hardware.radio)
    return str(system.trunking.radio) if system.trunking.radio in DRIVERS else None


def _need(system: System, link: Link, settings: dict[str, Any], name: str = "", essential: bool = True) -> Need:
    hardware, name = system.hardware, name or link.name
    shared = {
        "link": link.name,
        "port": name,
        "baud": driver_class(settings["driver"]).BAUD,
        "air_per_hour": round(hardware.duty_cycle * _HOUR_MS) if hardware.duty_cycle < 1 else 100 * _HOUR_MS,
        "writes_per_hour": hardware.writes_per_hour,
    }
    return Need(name, link, shared | settings, essential)


def _data_radio(system: System, module: str, frequencies: list[int], cure: str) -> dict[str, Any]:
    hardware = system.hardware
    for hertz in frequencies:
        if refusal := driver_class(module).refusal(hertz, hardware.band):
            raise hardware.error(f"{refusal}; {cure}")
    if hardware.power < _LOWEST_POWER.get(module, -1):
        raise hardware.error(f"the {module} cannot go below {_LOWEST_POWER[module]} dBm; raise power", "power")
    settings = {"driver": module, "home": frequencies[0], "power": hardware.power}
    if hardware.band:
        settings["band"] = hardware.band
    if module == "kiss":
        settings |= {"key_up": hardware.key_up, "bit_rate": hardware.bit_rate}
    if hardware.baud:
        if module not in ("kiss", "wire"):
            raise hardware.error(f"the {module} has a fixed baud rate; remove baud", "baud")
        settings["baud"] = hardware.baud
    return settings


def _trunked_frequencies(system: System) -> list[int]:
    """Starting with the first control channel's outbound and inbound."""
    trunking = system.trunking
    return [hertz for channel in range(1, trunking.channels + 1) for hertz in trunking.frequencies(channel)]


def _trunked_radio(system: System, link: Link) -> list[Need]:
    module, frequencies = _named_module(system) or "wire", _trunked_frequencies(system)
    settings = _data_radio(system, module, frequencies, "change the frequencies under [system]")
    if module == "kiss" and len(set(frequencies)) > 1:
        raise system.hardware.error('a KISS TNC cannot retune; set radio = "kiss" under [system] in its place', "radio")
    if link.duplex and module != "wire":
        receiver = settings | {"only": "receive", "home": frequencies[1]}
        return [_need(system, link, settings | {"only": "transmit"}), _need(system, link, receiver, "radio-in")]
    return [_need(system, link, settings)]


def _sea_radio(system: System, link: Link) -> Need:
    module, hertz = _named_module(system) or "e22", system.hardware.sea_frequency
    if hertz is None:
        hertz, step = _SEA_HERTZ.get(module, _SEA_HERTZ_OTHERWISE)
        if any(spec.role == "controller" for spec in system.stations.values()):
            taken = _trunked_frequencies(system)
            if _named_module(system):
                hertz = min(taken)
            while hertz in taken:
                hertz += step
    settings = _data_radio(system, module, [hertz], 'give another, as sea_frequency = "..." under [hardware]')
    return _need(system, link, settings | {"stand_in": hertz})


def _voice(system: System, link: Link) -> Need:
    hardware = system.hardware
    settings = {"driver": hardware.voice, "home": hardware.voice_channels[0], "squelch": hardware.squelch}
    # Analogue voice is not under the data radio's duty cycle. The driver stops any one over after three minutes.
    return _need(system, link, settings | {"band": hardware.voice_band, "air_per_hour": 100 * _HOUR_MS})
