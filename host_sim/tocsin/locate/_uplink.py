"""The path from a transmitter on the ground to a satellite's frequency measurement, and what spoils it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tocsin.locate._earth import MEAN_RADIUS_KM, Floats, dot, elevation, length, surface, unit, vertical
from tocsin.locate._orbits import Satellite
from tocsin.locate._passes import MASK_DEGREES, find_passes
from tocsin_firmware.generated.beacon_timers import TIMERS

LIGHT_KM_S = 299792.458
REFERENCE_HZ = 406.025e6  # frequency bias is counted from here (ITU-R SM.2258 Annex 3)

_IONOSPHERE_HEIGHT_KM = 350.0
_BURST_BANDWIDTH_HZ = 3000.0
_BURST_PERIOD = [(TIMERS["repetition"] + sign * TIMERS["repetition_spread"]) / 1000 for sign in (-1, 1)]
_CARRIER_STEP = 10.0  # seconds of spectrum averaged for one measurement
_PROTECTION_DB = 10.0  # a burst survives interference this far below it


@dataclass(frozen=True)
class Noise:
    """Standard deviations of what a ground station does not know. All but the first are fixed during a pass."""

    frequency_hz: float = 0.4
    drift_hz_per_minute: float = 0.2
    along_track_km: float = 0.5
    cross_track_km: float = 0.2
    radial_km: float = 0.1
    height_km: float = 0.1
    electron_content_tecu: float = 25.0


BEACON = Noise()
INTERFERER = Noise(frequency_hz=3.0, drift_hz_per_minute=3.0)  # no oven, and measured from a spectrum


@dataclass(frozen=True)
class Emitter:
    """A beacon or an interferer. With no bandwidth it is a plain carrier."""

    lat: float
    lon: float
    frequency_hz: float
    power_dbm: float = 37.0
    bandwidth_hz: float = 0.0


@dataclass(frozen=True, eq=False)
class Curve:
    """What one satellite measured of one emitter on one pass: POSIX times, and frequencies in hertz."""

    satellite: Satellite
    times: Floats
    frequencies: Floats


def doppler_factor(ground: Floats, position: Floats, velocity: Floats) -> Floats:
    """Received frequency over sent frequency."""
    return 1 - dot(unit(position - ground), velocity) / LIGHT_KM_S


def ionosphere_shift(up: Floats, position: Floats, velocity: Floats, frequency_hz: float) -> Floats:
    """Hertz added by one TEC unit in a thin shell, as the slant path through it changes."""

    def slant(at: Floats) -> Floats:
        sine = np.cos(np.radians(elevation(up, at))) * MEAN_RADIUS_KM / (MEAN_RADIUS_KM + _IONOSPHERE_HEIGHT_KM)
        return np.asarray(1 / np.sqrt(1 - sine**2))

    cycles_overhead = 40.3e16 / (LIGHT_KM_S * 1000 * frequency_hz)
    return cycles_overhead * (slant(position + velocity / 2) - slant(position - velocity / 2))


def in_view(satellite: Satellite, emitter: Emitter, times: Floats) -> NDArray[np.bool_]:
    return elevation(vertical(emitter.lat, emitter.lon), satellite.state(times)[0]) >= MASK_DEGREES


def jammed(satellite: Satellite, beacon: Emitter, times: Floats, interferers: Sequence[Emitter]) -> NDArray[np.bool_]:
    """Which bursts drown in the power that interferers put into their band, after Doppler shift and spreading."""
    position, velocity = satellite.state(times)

    def arriving(emitter: Emitter) -> tuple[Floats, Floats]:
        up = vertical(emitter.lat, emitter.lon)
        flux = 10 ** (emitter.power_dbm / 10) / length(position - surface(up)) ** 2
        frequency = emitter.frequency_hz * doppler_factor(surface(up), position, velocity)
        return flux * (elevation(up, position) > 0), frequency

    wanted, centre = arriving(beacon)
    unwanted = np.zeros(len(times))
    for interferer in interferers:
        flux, frequency = arriving(interferer)
        width = max(interferer.bandwidth_hz, 1.0)
        overlap = (width + _BURST_BANDWIDTH_HZ) / 2 - np.abs(frequency - centre)
        unwanted += flux * np.clip(overlap, 0, min(width, _BURST_BANDWIDTH_HZ)) / width
    return unwanted * 10 ** (_PROTECTION_DB / 10) > wanted


def measure(
    satellite: Satellite, emitter: Emitter, times: Floats, random: np.random.Generator, noise: Noise = BEACON
) -> Curve:
    """Simulate the measurements of one pass, with the craft a little off its published orbit."""
    up = vertical(emitter.lat, emitter.lon)
    speed = float(length(satellite.state(times[:1])[1])[0])
    position, velocity = satellite.state(times, lead=random.normal(0, noise.along_track_km) / speed)
    position = (
        position
        + random.normal(0, noise.cross_track_km) * unit(np.cross(position, velocity))
        + random.normal(0, noise.radial_km) * unit(position)
    )
    sent = emitter.frequency_hz + random.normal(0, noise.drift_hz_per_minute) * (times - times.mean()) / 60
    received = sent * doppler_factor(surface(up, random.normal(0, noise.height_km)), position, velocity)
    electrons = abs(random.normal(0, noise.electron_content_tecu))
    received += electrons * ionosphere_shift(up, position, velocity, emitter.frequency_hz)
    # Some oscillators and some paths are noisier than others, and the solver is not told which.
    jitter = noise.frequency_hz * random.lognormal(0, 0.4)
    return Curve(satellite, times, received + random.normal(0, jitter, len(times)))


def observe(
    satellites: Sequence[Satellite],
    emitter: Emitter,
    start: float,
    end: float,
    random: np.random.Generator,
    steady: bool = False,
    interferers: Sequence[Emitter] = (),
) -> list[Curve]:
    """A curve for each pass that hears anything: of a beacon's bursts, or of a `steady` carrier."""
    curves = []
    for overhead in find_passes(satellites, emitter.lat, emitter.lon, start, end):
        steps = np.full(150, _CARRIER_STEP) if steady else random.uniform(_BURST_PERIOD[0], _BURST_PERIOD[1], 35)
        times = (overhead.rise + np.cumsum(steps) - random.uniform(0, steps[0])).round(3)
        times = times[(times >= start) & (times < min(overhead.set, end))]
        if len(times):
            times = times[~jammed(overhead.satellite, emitter, times, interferers)]
        if len(times):
            curves.append(measure(overhead.satellite, emitter, times, random, INTERFERER if steady else BEACON))
    return curves
