"""The whole chain on made-up data: a beacon found through interference, then the interferers found and reported."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from tocsin._beacon.receiver import receive
from tocsin._beacon.records import of_message
from tocsin._beacon.signal import discriminator_audio
from tocsin._errors import InputError
from tocsin._files import bundled, write_file
from tocsin._geo import distance_km
from tocsin._quantities import format_position
from tocsin._sim.simulation import Simulation
from tocsin.locate import _plots
from tocsin.locate._database import annex3_csv, read_solutions
from tocsin.locate._doppler import Solution, resolve, solve
from tocsin.locate._measurements import curves_csv
from tocsin.locate._orbits import DAY, nominal_constellation
from tocsin.locate._report import compile_report
from tocsin.locate._sites import find_sites, is_due, notice
from tocsin.locate._sky import Sky
from tocsin.locate._uplink import INTERFERER, Curve, Emitter, observe
from tocsin.locate._workbook import write_report

Step = tuple[str, str, dict[str, object]]  # its name, a sentence, and its figures

_AUDIO_RATE = 16_000
_MID = 200  # assigned to nobody
# Each with the days for which it is on. The first is also in the beacon's scenario.
_INTERFERERS = (
    (Emitter(43.2, -6.0, 406.0395e6), 4.0),
    (Emitter(55.1, 9.4, 406.071e6), 3.5),
    (Emitter(37.5, 14.1, 406.012e6), 0.25),
)


def run(folder: Path, seed: int) -> Iterator[Step]:
    figure, views = _plots.panels(6)
    simulation = Simulation(bundled("examples") / "beacon.toml", seed=seed)
    world = simulation._world()
    curves = Sky.over(world).curves = []
    simulation.run()
    random = np.random.default_rng(seed)

    frame = bytes.fromhex(simulation.events("burst", kind="alert")[0]["hex"])
    sound = discriminator_audio(frame, _AUDIO_RATE)
    sound += random.normal(0, 0.05, len(sound))
    record = of_message(next(receive([sound.astype(np.float32)[:, None]], _AUDIO_RATE)).message)
    yield "burst", f"A burst is read from noisy audio: {record['beacon']} {record['hex_id']}, with no position.", record

    truth = world.node("liferaft").position or (0, 0)
    for alert in simulation.events("beacon_located"):
        error = distance_km((alert["lat"], alert["lon"]), truth)
        doubt = "confirmed by another pass" if alert["resolved"] else f"side A, {alert['probability']:.1%} likely"
        heard = f"{alert['satellite']} heard {alert['bursts']} bursts ({alert['lost']} lost to interference)"
        place = f"{format_position(alert['lat'], alert['lon'])}, {doubt}, {error:.1f} km from the truth"
        yield "alert", f"After {alert['t'] // 60_000} min, {heard}: {place}.", alert | {"error_km": round(error, 2)}
    solved = [(curve, solve(curve)) for curve in curves]
    if solved:
        _plots.draw_doppler(views[:3], solved, resolve([solution for _, solution in solved]), truth)
    write_file(folder / "measurements.csv", curves_csv(curves))

    yield from _hunt(folder, world.start_utc, random, views[3:])
    _plots.save(figure, folder / "demo.png")
    yield "picture", f"The whole chain is drawn in {folder / 'demo.png'}.", {"file": str(folder / "demo.png")}


def _hunt(folder: Path, start: float, random: np.random.Generator, views: list[object]) -> Iterator[Step]:
    satellites = nominal_constellation()
    solutions = [
        solution
        for emitter, days in _INTERFERERS
        for curve in observe(satellites, emitter, start, start + days * DAY, random, steady=True)
        if (solution := _solve_part(curve, random))
    ]
    write_file(folder / "solutions.csv", annex3_csv(solutions))
    database = read_solutions(folder / "solutions.csv")
    sites = find_sites(database)
    sentence = f"{len(_INTERFERERS)} interferers give {len(database)} solutions, in {folder / 'solutions.csv'}."
    yield "solutions", sentence, {"solutions": len(database), "sites": len(sites)}

    _plots.draw_overview(views[0], database, sites, "robust")
    spare = views[1:]
    for site in (site for site in sites if site.resolved):
        estimate = site.estimates["robust"]
        centre = estimate.lat, estimate.lon
        error, truth = min((distance_km(centre, (e.lat, e.lon)), (e.lat, e.lon)) for e, _ in _INTERFERERS)
        if spare:
            _plots.draw_site(spare.pop(0), database, site, truth)
        due = is_due(site, "robust")
        sentence = f"Site {site.number}: {site.passes} passes, search radius {estimate.radius_km:.1f} km"
        sentence += f", {error:.1f} km from the truth. " + ("A notice is due." if due else "No notice yet.")
        figures = {"site": site.number, "passes": site.passes, "radius_km": estimate.radius_km}
        yield "site", sentence, figures | {"error_km": round(error, 2), "notice": due}
    write_file(folder / "notices.txt", "\n".join(notice(site) for site in sites if is_due(site, "robust")))

    report = compile_report(database, _MID, satellites)
    write_report(report, folder / "report.xlsx", "Demonstration: made-up data")
    sentence = f"{len(report.entries)} sites meet the reporting rule, and are in {folder / 'report.xlsx'}."
    yield "report", sentence, {"sites": len(report.entries)}


def _solve_part(curve: Curve, random: np.random.Generator) -> Solution | None:
    """An interferer is relayed live, so only while a ground station sees the satellite too."""
    count = round(len(curve.times) * random.uniform(0.4, 1))
    part = slice(0, count) if random.random() < 0.5 else slice(len(curve.times) - count, None)
    try:
        return solve(Curve(curve.satellite, curve.times[part], curve.frequencies[part]), INTERFERER)
    except InputError:
        return None
