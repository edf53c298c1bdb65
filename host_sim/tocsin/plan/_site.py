"""Protecting a coast station's DSC watch from its own transmitters (M.1467 §3)."""

from dataclasses import dataclass

from tocsin._errors import InputError
from tocsin._quantities import format_frequency
from tocsin.plan._checks import within
from tocsin.plan._decibels import decibels, ratio
from tocsin.plan._groundwave import NEAREST_KM, ground_wave
from tocsin.plan._range import reach_km
from tocsin.plan._services import FADING_MARGIN_DB, NOISE_FACTORS_DB, SERVICES
from tocsin.plan._working import Step

DEFAULT_GROUND = "wet"  # of the named grounds, the nearest to both of M.1467's examples that errs on the safe side

_SELECTIVITY = ((550, 80.0), (400, 60.0), (270, 30.0), (220, 6.0))  # Table 6: dB reached by each offset in Hz


@dataclass(frozen=True)
class WatchProtection:
    """What needs a separation, or a transmitter's power, is None without it. `protected` needs both.

    `least_separation_m` is never below 300 m, where the ground-wave model starts.
    """

    noise_factor_db: float
    protected_field_dbuv_m: float
    isolation_db: float
    ground: str
    model: str
    separation_m: float | None
    reference_power_w: float | None
    permitted_emrp_w: float | None
    permitted_transmitter_w: float | None
    sideband_noise_w: float | None
    emrp_w: float | None
    least_separation_m: float | None
    isolation_needed_db: float | None
    protected: bool | None
    working: tuple[Step, ...]


def protected_field(noise_factor_db: float) -> float:
    """The DSC signal of a ship at the edge of the A2 area, after fading (Figure 6)."""
    return SERVICES["a2"].required_field(noise_factor_db) - FADING_MARGIN_DB


def _isolation(isolation_db: float | None, offset_hz: float | None) -> tuple[float, str]:
    if offset_hz is None:
        return (60.0, "a ship-grade watch receiver, §3.4") if isolation_db is None else (isolation_db, "")
    if isolation_db is not None:
        raise InputError("give the isolation or the offset from which it follows, not both")
    within("offset", offset_hz, 0, 30e6, "Hz")
    selectivity = next((db for offset, db in _SELECTIVITY if offset_hz >= offset), 0.0)
    return selectivity, f"Table 6 at {format_frequency(offset_hz)} from the watch frequency"


def watch_protection(
    noise_factor: float,
    *,
    separation_m: float | None = None,
    power_w: float | None = None,
    efficiency: float = 0.75,
    isolation_db: float | None = None,
    offset_hz: float | None = None,
    ground: str = DEFAULT_GROUND,
    reference_power_w: float | None = None,
    signal_to_noise_db: float = 10.0,
) -> WatchProtection:
    """The power that a separation of antennas permits, and the separation that a transmitter's power needs.

    `ground` lies between the two antennas. `reference_power_w`, measured or read from Figure 7, takes the place of
    the one computed from the separation.
    """
    within("noise factor", noise_factor, *NOISE_FACTORS_DB, "dB")
    within("antenna efficiency", 100 * efficiency, 0.1, 100, "%")
    within("signal-to-noise ratio", signal_to_noise_db, 0, 60, "dB")
    isolation_db, isolation_basis = _isolation(isolation_db, offset_hz)
    within("isolation", isolation_db, 0, 160, "dB")
    if separation_m is None and power_w is None and reference_power_w is None:
        raise InputError("give the separation of the antennas, the transmitter's power, or both")
    if separation_m is not None and reference_power_w is not None:
        raise InputError("give the separation or the reference power that follows from it, not both")

    field = protected_field(noise_factor)
    needs_model = separation_m is not None or power_w is not None
    wave = ground_wave(SERVICES["dsc"].frequency_hz, ground if needs_model else "sea")
    working = [
        Step("Noise factor, Fa", noise_factor, "dB"),
        Step("Field to protect", field, "dBµV/m", "a ship at the edge of the A2 area, less 3 dB of fading"),
        Step("Isolation, Iadj", isolation_db, "dB", isolation_basis),
        Step("Antenna efficiency", 100 * efficiency, "%"),
    ]
    if needs_model:
        working.append(Step("Ground between antennas", wave.ground, "", wave.description))

    permitted = transmitter = sideband = emrp = least = needed = None
    if separation_m is not None:
        within("separation", separation_m / 1000, NEAREST_KM, 100, "km")
        reference_power_w = ratio(field - wave.field(separation_m / 1000, 1))
        working.append(Step("Separation", separation_m, "m"))
    elif reference_power_w is not None:
        within("reference power", reference_power_w, 1e-12, 1000, "W")
    if reference_power_w is not None:
        permitted = reference_power_w * ratio(isolation_db)
        transmitter, sideband = permitted / efficiency, reference_power_w / ratio(signal_to_noise_db)
        basis = "" if separation_m is None else "the e.m.r.p. that gives the field to protect, Figure 7"
        working += [
            Step("Reference power, Pref", reference_power_w, "W", basis),
            Step("Permitted e.m.r.p.", permitted, "W", "Pref + Iadj, equation 5"),
            Step("Permitted transmitter", transmitter, "W", "e.m.r.p. / efficiency, equation 6"),
            Step("Permitted sideband noise", sideband, "W", f"Pref − {signal_to_noise_db:g} dB, radiated, §3.5"),
        ]
    if power_w is not None:
        within("power", power_w, 0.001, 100_000, "W")
        emrp = power_w * efficiency
        leak_w = emrp / ratio(isolation_db)
        closest = wave.field(NEAREST_KM, leak_w) <= field
        least = 1000 * (NEAREST_KM if closest else reach_km(wave, field, leak_w))
        basis = "or less: the model starts here" if closest else "where e.m.r.p. − Iadj gives the field to protect"
        working += [
            Step("Planned e.m.r.p.", emrp, "W", f"{power_w:g} W × {100 * efficiency:g} %"),
            Step("Least separation", least, "m", basis),
        ]
        if reference_power_w is not None:
            needed = decibels(emrp / reference_power_w)
            verdict = "enough" if needed <= isolation_db else f"{needed - isolation_db:.1f} dB short"
            working.append(Step("Isolation needed", needed, "dB", f"e.m.r.p. − Pref; the receiver's is {verdict}"))
    return WatchProtection(
        noise_factor_db=noise_factor,
        protected_field_dbuv_m=field,
        isolation_db=isolation_db,
        ground=wave.ground,
        model=wave.model,
        separation_m=separation_m,
        reference_power_w=reference_power_w,
        permitted_emrp_w=permitted,
        permitted_transmitter_w=transmitter,
        sideband_noise_w=sideband,
        emrp_w=emrp,
        least_separation_m=least,
        isolation_needed_db=needed,
        protected=None if needed is None else needed <= isolation_db,
        working=tuple(working),
    )
