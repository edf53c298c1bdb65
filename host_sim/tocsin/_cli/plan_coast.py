"""`tocsin plan noise`, `range` and `site`: a coast station after ITU-R M.1467."""

import json
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tocsin._cli.output import JsonOption, print_json, warn
from tocsin._cli.plan_options import given, refuse_unused, typed
from tocsin._cli.plan_output import print_table, print_working
from tocsin._errors import InputError
from tocsin._files import write_file

if TYPE_CHECKING:
    from tocsin.plan import NoisePeriod, Proof

_Site = Annotated[Any, typed("--site", "POSITION", "The coast station, as 50.45,-3.52 or \"50°27'N 3°31'W\".")]
_Environment = Annotated[
    Any,
    typed(
        "--environment", "NOISE", "Man-made noise: city, residential, rural (default), quiet-rural, ship or -142dBW."
    ),
]
_Seasons = Annotated[
    list[str] | None,
    typer.Option("--season", metavar="NAME", help="Only winter, spring, summer or autumn. Repeatable."),
]
_Blocks = Annotated[
    list[str] | None, typer.Option("--block", metavar="HOURS", help="Only 00-04, ... or 20-24, local time. Repeatable.")
]
_NoiseFactor = Annotated[Any, typed("--noise-factor", "DB", "Fa at the receiver, in place of the site's.")]
_Plot = Annotated[str | None, typer.Option("--plot", metavar="FILE", help="Draw M.1467's figure: .png, .svg or .pdf.")]
_GROUNDS = "sea, marsh, wet, fresh-water, land, medium-dry, dry, very-dry, or permittivity and S/m as 15/0.005."


def noise(
    site: _Site,
    frequency: Annotated[Any, typed("--frequency", "FREQUENCY", "From 300kHz to 30MHz.")] = "2182kHz",
    environment: _Environment = None,
    seasons: _Seasons = None,
    blocks: _Blocks = None,
    month: Annotated[int | None, typer.Option(help="With --hour, one month only: 1 to 12.")] = None,
    hour: Annotated[int | None, typer.Option(help="With --month, one hour only: 0 to 23 UTC.")] = None,
    noisedat: Annotated[bool, typer.Option("--noisedat", help="Add the sources up as M.1467's tables do.")] = False,
    plot: _Plot = None,
    as_json: JsonOption = False,
) -> None:
    """Radio noise at a site, by season and time of day."""
    from tocsin import plan

    if month is None and hour is None:
        options = given(environment=environment, seasons=seasons, blocks=blocks)
        answer = plan.noise(site, frequency, as_noisedat=noisedat, **options)
    elif month is None or hour is None:
        raise InputError("--month and --hour go together")
    else:
        refuse_unused("on a single hour", {"--season": seasons, "--block": blocks, "--noisedat": noisedat})
        answer = plan.hourly_noise(site, frequency, month, hour, **given(environment=environment))
    if plot:
        plan.plot(answer, plot)
    if as_json:
        print_json(asdict(answer))
        return
    print_working(answer.working)
    headings = ("Season", "Hours", "Atmospheric", "Galactic", "Man-made", "Fam", "Dl", "Du", "Fa 90 %", "Fa 95 %")
    print_table(headings, map(_noise_row, answer.periods), words=(0, 1))
    print("\nLevels are dB above kT0b, and the deciles Dl and Du are dB. Time blocks are in local mean time.")


def _noise_row(period: "NoisePeriod") -> list[str]:
    medians = [level.median_db for level in (period.atmospheric, period.galactic, period.man_made, period.total)]
    rest = period.total.lower_decile_db, period.total.upper_decile_db, period.noise_factor(90), period.noise_factor(95)
    return [period.season, period.hours, *(f"{level:.1f}" for level in (*medians, *rest))]


def service_range(
    service: Annotated[str, typer.Option(metavar="NAME", help="a2 (speech), dsc, nbdp or navtex.")] = "a2",
    site: _Site = None,
    noise_factor: _NoiseFactor = None,
    frequency: Annotated[Any, typed("--frequency", "FREQUENCY", "In place of the service's own.")] = None,
    power: Annotated[Any, typed("--power", "POWER", "The ship's transmitter (60W), or NAVTEX's (1kW).")] = None,
    efficiency: Annotated[Any, typed("--efficiency", "SHARE", "Of that transmitter's antenna (25%).")] = None,
    ground: Annotated[str, typer.Option(metavar="KIND", help=_GROUNDS)] = "sea",
    availability: Annotated[
        Any, typed("--availability", "AVAILABILITY", "90 or 95, in place of the service's own.")
    ] = None,
    environment: _Environment = None,
    topside: Annotated[
        Any,
        typed(
            "--topside", "NOISE", "Aboard: ship (default), warship-cruising, warship-in-action, quasi-minimum or dBW."
        ),
    ] = None,
    seasons: _Seasons = None,
    blocks: _Blocks = None,
    ship_noise_factor: Annotated[Any, typed("--ship-noise-factor", "DB", "Fa aboard, for the shore's power.")] = None,
    peak_to_mean: Annotated[Any, typed("--peak-to-mean", "DB", "Of the shore transmitter (3dB).")] = None,
    antenna_loss: Annotated[Any, typed("--antenna-loss", "DB", "Of the shore antenna (3dB).")] = None,
    measured: Annotated[str | None, typer.Option(metavar="FILE", help="Field strengths to check, as CSV.")] = None,
    geojson: Annotated[str | None, typer.Option(metavar="FILE", help="Write the coverage. Needs --site.")] = None,
    plot: _Plot = None,
    as_json: JsonOption = False,
) -> None:
    """Sea area A2 or NAVTEX range, and the shore power needed."""
    from tocsin import plan

    navtex = service.strip().lower() == "navtex"
    if navtex:
        ashore = {"--environment": environment, "--ship-noise-factor": ship_noise_factor}
        refuse_unused("on NAVTEX", ashore | {"--peak-to-mean": peak_to_mean, "--antenna-loss": antenna_loss})
    elif site is None and noise_factor is None:
        raise InputError("give --site, or --noise-factor, as in: tocsin plan range --noise-factor 65")
    if noise_factor is not None:
        refuse_unused("with --noise-factor", {"--environment": environment, "--topside": navtex and topside})
    if site is None:
        refuse_unused("without --site", {"--season": seasons, "--block": blocks, "--geojson": geojson})
    options = given(
        efficiency=efficiency,
        environment=environment,
        topside=topside,
        seasons=seasons,
        blocks=blocks,
        peak_to_mean_db=peak_to_mean,
        antenna_loss_db=antenna_loss,
    )
    answer = plan.service_range(
        service,
        site=site,
        noise_factor=noise_factor,
        frequency_hz=frequency,
        power_w=power,
        ground=ground,
        availability=availability,
        ship_noise_factor=ship_noise_factor,
        **options,
    )
    _note_fallback(answer.model)
    proofs = plan.prove(answer, plan.read_measurements(measured, site)) if measured else ()
    if plot:
        plan.plot(answer, plot)
    if geojson:
        write_file(geojson, json.dumps(plan.coverage(answer)) + "\n")
    if as_json:
        print_json(asdict(answer) | {"measured": [asdict(proof) for proof in proofs]})
    else:
        print_working(answer.working)
        if proofs:
            headings = ("Bearing", "km", "Measured dBµV/m", "Planned", "Margin dB", "C.m.f. V", "Serves to NM", "")
            print_table(headings, map(_proof_row, proofs), words=(7,))
    if not all(proof.enough for proof in proofs):
        raise typer.Exit(1)


def _proof_row(proof: "Proof") -> list[str]:
    point = proof.measurement
    return [
        "" if point.bearing is None else f"{point.bearing:03.0f}°",
        f"{point.distance_km:.2f}",
        f"{point.field_dbuv_m:.1f}",
        f"{proof.planned_field_dbuv_m:.1f}",
        f"{proof.margin_db:+.1f}",
        f"{proof.cmf_v:.0f}",
        f"{proof.range_nm:.0f}",
        "enough" if proof.enough else "too weak",
    ]


def _note_fallback(model: str) -> None:
    if model != "lfmf":
        warn("proplib-lfmf is missing or has no binary for this machine, so the bundled sea-path table is used")


def watch_site(
    site: _Site = None,
    noise_factor: _NoiseFactor = None,
    environment: _Environment = None,
    separation: Annotated[Any, typed("--separation", "LENGTH", "Between the transmit and watch antennas.")] = None,
    power: Annotated[Any, typed("--power", "POWER", "Of the planned transmitter.")] = None,
    efficiency: Annotated[Any, typed("--efficiency", "SHARE", "Of its antenna (75%).")] = None,
    emrp: Annotated[Any, typed("--emrp", "POWER", "Radiated power, in place of --power and --efficiency.")] = None,
    isolation: Annotated[Any, typed("--isolation", "DB", "The watch receiver's selectivity (60dB).")] = None,
    offset: Annotated[Any, typed("--offset", "OFFSET", "Take the isolation from Table 6 at this offset.")] = None,
    ground: Annotated[str | None, typer.Option(metavar="KIND", help=f"Between the antennas (wet): {_GROUNDS}")] = None,
    reference_power: Annotated[Any, typed("--reference-power", "POWER", "Pref, in place of --separation.")] = None,
    signal_to_noise: Annotated[Any, typed("--signal-to-noise", "DB", "Wanted over sideband noise (10dB).")] = None,
    plot: _Plot = None,
    as_json: JsonOption = False,
) -> None:
    """Power, selectivity and spacing that protect the DSC watch."""
    from tocsin import plan
    from tocsin.plan._groundwave import lfmf

    if noise_factor is not None:
        refuse_unused("with --noise-factor", {"--site": site, "--environment": environment})
    elif site is not None:
        noise_factor = plan.noise(site, **given(environment=environment)).noise_factor_95_db
    else:
        raise InputError("give --site, or --noise-factor, as in: tocsin plan site --noise-factor 65 --separation 2.5km")
    if emrp is not None:
        refuse_unused("with --emrp", {"--power": power, "--efficiency": efficiency})
        power, efficiency = emrp, 1.0
    if ground is None and lfmf() is None:
        ground = "sea"  # it carries a signal farthest, so the answer errs on the safe side
    answer = plan.watch_protection(
        noise_factor,
        separation_m=separation,
        power_w=power,
        isolation_db=isolation,
        offset_hz=None if offset is None else abs(offset),
        reference_power_w=reference_power,
        **given(efficiency=efficiency, ground=ground, signal_to_noise_db=signal_to_noise),
    )
    _note_fallback(answer.model)
    if plot:
        plan.plot(answer, plot)
    if as_json:
        print_json(asdict(answer))
    else:
        print_working(answer.working)
    if answer.protected is False:
        raise typer.Exit(1)
