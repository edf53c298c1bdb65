"""The figures of M.1467, drawn for the user's own case."""

import io
from pathlib import Path
from typing import Any

from tocsin._errors import InputError, require
from tocsin._files import write_file
from tocsin._geo import KM_PER_NM
from tocsin._quantities import format_frequency, format_position
from tocsin.plan._decibels import ratio
from tocsin.plan._groundwave import NEAREST_KM, ground_wave
from tocsin.plan._noise import SiteNoise
from tocsin.plan._range import ServiceRange
from tocsin.plan._services import SERVICES
from tocsin.plan._site import WatchProtection, protected_field

_FORMATS = ("png", "svg", "pdf")
_SHIP_EMRP_W = (15, 30, 60, 120, 240)
_NAVTEX_EFFICIENCIES = (0.1, 0.25, 0.5, 1.0)
_NOISE_AXIS = "Noise factor, Fa (dB above kT0b)"


def plot(answer: SiteNoise | ServiceRange | WatchProtection, path: str | Path) -> None:
    """Draw Figure 3 for noise, 4 or 5 for a range, or 6, 7 and 9 for a site, as PNG, SVG or PDF."""
    kind = Path(path).suffix[1:].lower()
    if kind not in _FORMATS:
        raise InputError(f"{path}: a plot's name must end in .png, .svg or .pdf")
    figure = require("matplotlib.figure", "plan").Figure(figsize=(9, 5.5), layout="constrained")
    if isinstance(answer, SiteNoise):
        _seasonal_spread(figure, answer)
    elif isinstance(answer, ServiceRange):
        _range_against_noise(figure.subplots(), answer)
    else:
        figure.set_size_inches(14, 5)
        _protection(figure, answer)
    for axes in figure.axes:
        axes.grid(which="both", alpha=0.3)
        axes.set_axisbelow(True)
    picture = io.BytesIO()
    figure.savefig(picture, format=kind)
    write_file(path, picture.getvalue())


def _seasonal_spread(figure: Any, answer: SiteNoise) -> None:
    seasons = list(dict.fromkeys(period.season for period in answer.periods))
    blocks = list(dict.fromkeys(period.hours for period in answer.periods))
    width = 0.8 / len(seasons)
    for axes, availability in zip(figure.subplots(1, 2, sharey=True), (90, 95), strict=True):
        for place, season in enumerate(seasons):
            levels = [period.noise_factor(availability) for period in answer.periods if period.season == season]
            axes.bar([block - 0.4 + (place + 0.5) * width for block in range(len(blocks))], levels, width, label=season)
        axes.set_xticks(range(len(blocks)), blocks)
        axes.set(
            title=f"{availability} % availability", xlabel="Hours" if "UTC" in blocks[0] else "Local mean time (h)"
        )
    lowest = min(period.noise_factor_90_db for period in answer.periods)
    figure.axes[0].set(ylabel=_NOISE_AXIS, ylim=(lowest - 10, answer.noise_factor_95_db + 3))
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    figure.suptitle(f"External noise on {format_frequency(answer.frequency_hz)} at {format_position(*answer.site)}")


def _range_against_noise(axes: Any, answer: ServiceRange) -> None:
    service, wave = SERVICES[answer.service], ground_wave(answer.frequency_hz, answer.ground)
    if service.heard_ashore:
        curves = {f"e.m.r.p. {watts} W": float(watts) for watts in _SHIP_EMRP_W}
    else:
        curves = {f"1 kW, antenna {share:.0%}": 1000 * share for share in _NAVTEX_EFFICIENCIES}
    if answer.emrp_w not in curves.values():
        curves[f"e.m.r.p. {answer.emrp_w:g} W"] = answer.emrp_w
    # The noise factor follows directly from a distance, which saves searching for each point's range.
    distances = [min(max(answer.range_km * step / 25, NEAREST_KM), wave.farthest_km) for step in range(1, 61)]
    over_noise = service.required_field(0, answer.frequency_hz)
    for label, emrp_w in curves.items():
        factors = [wave.field(km, emrp_w) - over_noise for km in distances]
        axes.plot(factors, [km / KM_PER_NM for km in distances], label=label)
    axes.plot(answer.noise_factor_db, answer.range_nm, "ko", label=f"this plan: {answer.range_nm:.0f} NM")
    title = f"{service.title} on {format_frequency(answer.frequency_hz)}, ground: {answer.ground}"
    axes.set(title=title, xlabel=_NOISE_AXIS, ylabel="Range (nautical miles)", ylim=(0, None))
    axes.legend()


def _protection(figure: Any, answer: WatchProtection) -> None:
    field, reference, permitted = figure.subplots(1, 3)
    wave = ground_wave(SERVICES["dsc"].frequency_hz, answer.ground)
    factors = [answer.noise_factor_db + step for step in (-10, -5, 0, 5, 10)]
    field.plot(factors, [protected_field(factor) for factor in factors])
    field.plot(answer.noise_factor_db, answer.protected_field_dbuv_m, "ko")
    field.set(title="DSC field to protect", xlabel=_NOISE_AXIS, ylabel="dBµV/m")

    farthest_km = max(10_000, answer.separation_m or 0, answer.least_separation_m or 0) / 1000
    distances = [NEAREST_KM * (0.999 * farthest_km / NEAREST_KM) ** (step / 40) for step in range(41)]
    for factor in factors:
        watts = [ratio(protected_field(factor) - wave.field(km, 1)) for km in distances]
        reference.loglog(distances, [1000 * each for each in watts], label=f"Fa = {factor:.0f} dB")
        permitted.loglog(distances, [each * ratio(answer.isolation_db) for each in watts])
    if answer.separation_m and answer.reference_power_w:
        reference.plot(answer.separation_m / 1000, 1000 * answer.reference_power_w, "ko")
    if answer.least_separation_m and answer.emrp_w:
        permitted.plot(answer.least_separation_m / 1000, answer.emrp_w, "ko")
    across = f"Separation (km), ground: {answer.ground}"
    reference.set(title="Reference power", xlabel=across, ylabel="mW")
    permitted.set(title=f"Permitted e.m.r.p. with {answer.isolation_db:g} dB of isolation", xlabel=across, ylabel="W")
    reference.legend()
