"""The spectrum that public protection and disaster relief need in a city (Report ITU-R M.2033, Annex 4)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from tocsin.plan._checks import look_up, within
from tocsin.plan._traffic import erlang_b_channels
from tocsin.plan._working import Step

_CELL_AREAS = {"hexagon": 2.6, "circle": math.pi, "three-sector": 2.6 / 3}  # times the radius squared, step A4
_MOST_ERLANGS = 1_000_000


@dataclass(frozen=True)
class Demand:
    """One service. Traffic is one user's in the busy hour, and `bit_rate` includes coding and overhead.

    `cell_radius_km` is for a service whose cells are not those of its study.
    """

    name: str
    users: float
    uplink_erlangs: float
    downlink_erlangs: float
    bit_rate: float
    alpha: float = 1.0
    cell_radius_km: float | None = None


@dataclass(frozen=True)
class Study:
    """One service environment. `capacity` is the technology's net system capability in kbit/s per MHz per cell.

    Channels are the traffic times `grade_factor`, as in M.2033's examples, or with `blocking` they come from Erlang B.
    """

    area_km2: float
    cell_radius_km: float
    capacity: float
    demands: Sequence[Demand]
    cell_shape: str = "hexagon"
    group_size: int = 21
    grade_factor: float = 1.5
    blocking: float | None = None
    beta: float = 1.0
    title: str = ""


@dataclass(frozen=True)
class ServiceSpectrum:
    """One service's need, weighted by alpha and not yet by beta."""

    name: str
    uplink_mhz: float
    downlink_mhz: float
    total_mhz: float


@dataclass(frozen=True)
class Spectrum:
    """The need of every service together, and of each."""

    title: str
    total_mhz: float
    services: tuple[ServiceSpectrum, ...]
    working: tuple[Step, ...]


def spectrum(study: Study) -> Spectrum:
    """Steps A to D."""
    _check(study)
    shape = look_up("cell shape", study.cell_shape, _CELL_AREAS)
    working = [
        Step("A1 Area", study.area_km2, "km²"),
        Step("C5 Net system capability", study.capacity, "kbit/s/MHz/cell"),
    ]
    services = []
    for demand in study.demands:
        radius_km = study.cell_radius_km if demand.cell_radius_km is None else demand.cell_radius_km
        within("cell radius", radius_km, 0.01, 1000, "km")
        cell_km2 = shape * radius_km**2
        # A cell that is larger than the area holds no more than everyone.
        users = demand.users * min(1, cell_km2 / study.area_km2)
        working += [
            Step(f"{demand.name}:", ""),
            Step("  A4 Cell area", cell_km2, "km²", f"{shape:.3g} × ({radius_km:g} km)²"),
            Step("  B3 Users", demand.users, "", "Σ population × penetration"),
            Step("  B4 Users in a cell", users, "", "users × cell area / area"),
            Step("  C2 Channel bit rate", demand.bit_rate / 1000, "kbit/s"),
        ]
        up = _direction(study, demand, "uplink", users, demand.uplink_erlangs, working)
        down = _direction(study, demand, "downlink", users, demand.downlink_erlangs, working)
        services.append(ServiceSpectrum(demand.name, up, down, up + down))
        working.append(Step("  D5 Both directions", up + down, "MHz"))
    total = study.beta * math.fsum(service.total_mhz for service in services)
    working.append(Step("D7 Total", total, "MHz", f"Σ services × beta of {study.beta:g}"))
    return Spectrum(study.title, total, tuple(services), tuple(working))


def _direction(study: Study, demand: Demand, name: str, users: float, each: float, working: list[Step]) -> float:
    offered = users * each
    in_group = offered * study.group_size
    within(f"{demand.name}: traffic in a group of cells", in_group, 0, _MOST_ERLANGS, "E")
    if study.blocking is None:
        channels, grade = in_group * study.grade_factor, f"× {study.grade_factor:g}"
    else:
        channels, grade = erlang_b_channels(in_group, study.blocking), f"by Erlang B at {100 * study.blocking:g} %"
    channels /= study.group_size
    kbit = channels * demand.bit_rate / 1000
    megahertz = demand.alpha * kbit / study.capacity
    working += [
        Step(f"  B7 Traffic, {name}", offered, "E", f"{each:.7g} E a user"),
        Step("  C1   channels a cell", channels, "", f"{in_group:.1f} E in {study.group_size} cells {grade}"),
        Step("  C3   carried", kbit, "kbit/s", "channels × bit rate"),
        Step("  D4   spectrum", megahertz, "MHz", f"carried / capability × alpha of {demand.alpha:g}"),
    ]
    return megahertz


def _check(study: Study) -> None:
    within("area", study.area_km2, 0.001, 1e8, "km²")
    within("capacity", study.capacity, 1, 1e5, "kbit/s/MHz/cell")
    within("group size", study.group_size, 1, 100)
    within("grade factor", study.grade_factor, 1, 20)
    within("beta", study.beta, 0.1, 20)
    within("the number of services", len(study.demands), 1, 100)
    if study.blocking is not None:
        within("blocking", 100 * study.blocking, 0.001, 50, "%")
    for demand in study.demands:
        within(f"{demand.name}: users", demand.users, 0, 1e9)
        within(f"{demand.name}: uplink traffic", demand.uplink_erlangs, 0, 1, "E")
        within(f"{demand.name}: downlink traffic", demand.downlink_erlangs, 0, 1, "E")
        within(f"{demand.name}: bit rate", demand.bit_rate, 1, 1e10, "bit/s")
        within(f"{demand.name}: alpha", demand.alpha, 0, 1)


def read_study(path: str | Path) -> Study:
    """Read a study from its TOML file."""
    from tocsin.plan._study_file import load

    return load(path)
