"""Proof of performance: measured field strengths against the plan (M.1467 §2.5.2)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from tocsin._errors import InputError
from tocsin._geo import KM_PER_NM
from tocsin.plan._checks import within
from tocsin.plan._decibels import ratio
from tocsin.plan._groundwave import ground_wave
from tocsin.plan._range import ServiceRange


@dataclass(frozen=True)
class Measurement:
    """The shore transmitter's field at peak power."""

    distance_km: float
    field_dbuv_m: float
    bearing: float | None = None


@dataclass(frozen=True)
class Proof:
    """`margin_db` is measured less planned. `range_nm` is how far the transmitter serves on this bearing."""

    measurement: Measurement
    cmf_v: float
    planned_field_dbuv_m: float
    margin_db: float
    range_nm: float
    enough: bool


def prove(answer: ServiceRange, measurements: Sequence[Measurement]) -> tuple[Proof, ...]:
    """Hold each measurement against the field that the shore transmitter of the plan must give there."""
    if not measurements:
        raise InputError("there are no measurements")
    wave = ground_wave(answer.frequency_hz, answer.ground)
    shore_emrp_w = answer.shore.emrp_w if answer.shore else answer.emrp_w
    proofs = []
    for point in measurements:
        within("measured field", point.field_dbuv_m, -40, 160, "dBµV/m")
        planned = wave.field(point.distance_km, shore_emrp_w)
        margin = point.field_dbuv_m - planned
        cmf = math.pow(10, point.field_dbuv_m / 20) / 1000 * point.distance_km
        reach = wave.reach_km(answer.required_field_dbuv_m, answer.emrp_w * ratio(margin))
        proofs.append(Proof(point, cmf, planned, margin, reach / KM_PER_NM, margin >= 0))
    return tuple(proofs)
