"""`tocsin plan intermod`, `spectrum`, `channels` and `link`"""

import itertools
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tocsin._cli.output import JsonOption, print_json, warn
from tocsin._cli.plan_options import given, refuse_unused, typed
from tocsin._cli.plan_output import print_table, print_working, progress, say
from tocsin._errors import InputError, suggest
from tocsin._files import bundled, write_file

if TYPE_CHECKING:
    from tocsin.plan import CleanSet, Grade, Intermodulation, Product, ReliefLink, Signal

_PRODUCTS_SHOWN = 30
_DSC_WATCH_HZ = 2_187_500


def intermod(
    transmitters: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[SIGNAL]...",
            help="Transmitters, as FREQUENCY[:usb|lsb|fsk|fm|carrier][:BANDWIDTH].",
            show_default=False,
        ),
    ] = None,
    watch: Annotated[
        list[str] | None, typed("--watch", "SIGNAL", "A receiver to protect (2187.5kHz). Repeatable.")
    ] = None,
    order: Annotated[int, typer.Option(help="The highest order.")] = 9,
    receive_offset: Annotated[
        Any, typed("--receive-offset", "OFFSET", "Each transmitter is a repeater that hears this far off, as -45MHz.")
    ] = None,
    system: Annotated[
        str | None, typer.Option(metavar="FILE", help="Add the channels of a system file, or of a channel-plan preset.")
    ] = None,
    choose: Annotated[
        str | None, typer.Option(metavar="N|most", help="Take the signals as candidates, and suggest a clean set.")
    ] = None,
    keep: Annotated[
        list[str] | None, typed("--keep", "SIGNAL", "With --choose, a transmitter that stays. Repeatable.")
    ] = None,
    limit: Annotated[
        int | None, typer.Option(min=0, help=f"List this many products.  [default: {_PRODUCTS_SHOWN}; all with --json]")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Intermodulation products in a site's own receivers."""
    from tocsin import plan
    from tocsin.plan._signals import HIGHEST_HF_HZ

    listed = [plan.Signal.parse(text) for text in _with_units(transmitters or [])]
    pairs = _channel_plan(system) if system else []
    fixed: list[Any] = [*(keep or []), *(plan.Signal.of(downlink) for downlink, _ in pairs)]
    receivers: list[Any] = [*(watch or []), *(plan.Signal.of(uplink) for _, uplink in pairs)]
    if not listed and (choose or not fixed):
        raise InputError("name the transmitters, as in: tocsin plan intermod 1650kHz 1731kHz 2670kHz")
    if receive_offset is not None:
        repeaters: list[Any] = [*(keep or []), *([] if choose else listed)]
        receivers += [signal.moved(receive_offset) for signal in repeaters]
    elif not receivers:
        if any(signal.frequency_hz > HIGHEST_HF_HZ for signal in listed):
            raise InputError("name the receivers to protect, with --watch or --receive-offset")
        receivers = [plan.Signal.of(_DSC_WATCH_HZ)]

    if choose is None:
        refuse_unused("without --choose", {"--keep": keep})
        found = plan.Intermodulation([*listed, *fixed], receivers, order, progress("looking at products"))
        _show_products(found, limit, as_json)
        raise typer.Exit(0 if found.clean else 1)
    refuse_unused("with --choose", {"--limit": limit})
    if choose != "most" and not (choose.isdecimal() and len(choose) < 9):
        raise InputError(f"--choose takes a number or 'most', not '{choose[:40]}'")
    suggestion = plan.clean_set(
        listed,
        receivers,
        count=None if choose == "most" else int(choose),
        fixed=fixed,
        order=order,
        receive_offset_hz=receive_offset,
        progress=progress("share of the search's limit used"),
    )
    _show_suggestion(suggestion, order, as_json)
    raise typer.Exit(0 if suggestion.found else 1)


def _with_units(words: list[str]) -> list[str]:
    """Join `2182 kHz` again, which the shell splits unless it is quoted."""
    joined: list[str] = []
    for word in words:
        if joined and word[:1].isalpha() and joined[-1][-1:].isdigit():
            joined[-1] += word
        else:
            joined.append(word)
    return [word.rstrip(",;") for word in joined]


def _channel_plan(name: str) -> list[tuple[int, int]]:
    from tocsin.plan._presets import CHANNEL_PLANS

    if name in CHANNEL_PLANS and not Path(name).exists():
        return CHANNEL_PLANS[name]
    from tocsin._system.system import load

    trunking = load(name).trunking
    return list(dict.fromkeys(trunking.frequencies(channel) for channel in range(1, trunking.channels + 1)))


def _band(signal: "Signal | Product") -> str:
    from tocsin._quantities import format_frequency

    return f"{format_frequency(signal.low_hz)} to {format_frequency(signal.high_hz)}"


def _formula(product: "Product") -> str:
    terms = sorted(
        ((times, number) for number, times in enumerate(product.multiples, 1) if times), key=lambda t: t[0] < 0
    )
    words = (f"{'+' if times > 0 else '−'} {abs(times) if abs(times) > 1 else ''}f{number}" for times, number in terms)
    return " ".join(words).removeprefix("+ ")


def _show_products(found: "Intermodulation", limit: int | None, as_json: bool) -> None:
    from tocsin._quantities import format_frequency
    from tocsin.plan import Step

    for transmitter, receiver in itertools.product(found.transmitters, found.receivers):
        if transmitter.overlaps(receiver):
            warn(f"the transmitter on {transmitter} is itself in the passband of the receiver on {receiver}")
    total = sum(found.counts.values())
    if as_json:
        signals = {name: [asdict(each) for each in getattr(found, name)] for name in ("transmitters", "receivers")}
        summary = {"kind": "summary", "clean": found.clean, "order": found.order, "examined": found.examined}
        print_json(summary | {"products": total, "counts": found.counts} | signals)
        for product in itertools.islice(found.products(), limit):
            print_json({"kind": "product"} | vars(product))
        return
    print_working(
        [
            *(Step(f"f{number}", str(each), "", _band(each)) for number, each in enumerate(found.transmitters, 1)),
            *(Step("Receiver", str(each), "", _band(each)) for each in found.receivers),
            Step("Products", found.examined, "", f"of order 2 to {found.order}"),
            Step("In a passband", total, "", "" if total else "the set is clean"),
            *(Step(f"  of order {order}", count) for order, count in found.counts.items() if count),
        ]
    )
    shown = list(itertools.islice(found.products(), _PRODUCTS_SHOWN if limit is None else limit))
    if shown:
        rows = ((str(each.order), format_frequency(each.receiver_hz), _band(each), _formula(each)) for each in shown)
        print_table(("Order", "Receiver", "Spread", "Product"), rows, words=(1, 2, 3))
    if len(shown) < total:
        print(f"\n{total - len(shown):,} more: list them with --limit or --json.")


def _show_suggestion(suggestion: "CleanSet", order: int, as_json: bool) -> None:
    if as_json:
        print_json(asdict(suggestion))
        return
    size = len(suggestion.chosen)
    print(f"{'Clean' if suggestion.found else 'Too few are clean'} to order {order}: {size} of the candidates")
    for signal in suggestion.chosen:
        print(f"  {signal}")
    ending = "." if suggestion.exhaustive else ", and the search stopped at its limit: a larger set may exist."
    print(f"{suggestion.sets_tried:,} sets were tried{ending}")


def spectrum(
    study: Annotated[str, typer.Argument(metavar="STUDY", help="A TOML file, london, new-york or new-york-wideband.")],
    as_json: JsonOption = False,
) -> None:
    """The spectrum that a city's emergency services need."""
    from tocsin import plan

    examples = {path.stem: path for path in (bundled("examples") / "plan").glob("*.toml")}
    if study != "-" and not Path(study).exists() and study not in examples:
        raise InputError(f"{study}: there is no such file or example; {suggest(study, examples)}")
    inputs = plan.read_study(study if Path(study).is_file() else examples.get(study, study))
    try:
        answer = plan.spectrum(inputs)
    except InputError as error:
        raise InputError(f"{study}: {error}") from None
    if as_json:
        print_json(asdict(answer))
        return
    if answer.title:
        say(answer.title)
    print_working(answer.working)


def channels(
    units: Annotated[int, typer.Option(help="Radios in the fleet.")],
    calls_per_hour: Annotated[float | None, typer.Option(help="By each radio in the busy hour (3.535).")] = None,
    talk: Annotated[Any, typed("--talk", "TIME", "The mean length of a call (7.88s).")] = None,
    hang: Annotated[Any, typed("--hang", "TIME", "How long a channel is kept after each call (0s).")] = None,
    grade: Annotated[Any, typed("--grade", "SHARE", "The share of calls that may be lost or late (1%).")] = None,
    wait: Annotated[Any, typed("--wait", "TIME", "A queued call is late after this long (0s).")] = None,
    scenario: Annotated[str | None, typer.Option(metavar="FILE", help="Write a scenario for tocsin run.")] = None,
    as_json: JsonOption = False,
) -> None:
    """The channels that a fleet needs, by Erlang B and C."""
    from tocsin import plan

    options = given(calls_per_hour=calls_per_hour, talk_s=talk, hang_s=hang, grade=grade, wait_s=wait)
    answer = plan.channels(units, **options)
    if scenario:
        if Path(scenario).is_file():
            raise InputError(f"{scenario}: it exists already, and may have been edited; remove it or name another")
        write_file(scenario, answer.scenario())
    if as_json:
        print_json(asdict(answer))
        return
    print_working(answer.working)
    headings = ("Traffic channels", "Lost (B)", "Queued (C)", "Late (C)", "Mean wait", "Occupancy")
    print_table(headings, map(_grade_row, answer.grades))
    if scenario:
        say(f"\nConfirm it with: tocsin run {scenario}")


def _grade_row(grade: "Grade") -> list[str]:
    wait = "endless" if grade.mean_wait_s is None else f"{grade.mean_wait_s:.2f} s"
    shares = (f"{share:.2%}" for share in (grade.lost, grade.queued, grade.late))
    return [str(grade.traffic_channels), *shares, wait, f"{grade.occupancy:.0%}"]


def link(
    distance: Annotated[Any, typed("--distance", "LENGTH", "Find the F.1105 equipment for this path.")] = None,
    circuits: Annotated[int | None, typer.Option("--channels", help="Telephone channels that it must carry.")] = None,
    rate: Annotated[Any, typed("--rate", "RATE", "The bit rate that it must carry, as 2Mbit/s.")] = None,
    obstructed: Annotated[bool, typer.Option("--obstructed", help="The path has no line of sight.")] = False,
    dish: Annotated[Any, typed("--dish", "LENGTH", "Find an S.1001 earth station's power for this dish.")] = None,
    power: Annotated[Any, typed("--power", "POWER", "Find its dish for this amplifier.")] = None,
    modulation: Annotated[str | None, typer.Option(metavar="NAME", help="fdm, pcm (default), delta or fm.")] = None,
    carriers: Annotated[int | None, typer.Option(help="Sent at once (1).")] = None,
    margin: Annotated[Any, typed("--margin", "DB", "Above clear-sky conditions (0dB).")] = None,
    back_off: Annotated[Any, typed("--back-off", "DB", "Of the amplifier, for several carriers (0dB).")] = None,
    as_json: JsonOption = False,
) -> None:
    """Relief links: transportable radio relay, or an earth station."""
    from tocsin import plan

    by_satellite = dish is not None or power is not None
    if distance is None and not by_satellite:
        raise InputError("give --distance for a radio relay, or --dish or --power for an earth station")
    if distance is None:
        refuse_unused("without --distance", {"--channels": circuits, "--rate": rate, "--obstructed": obstructed})
    if not by_satellite:
        unused = {"--modulation": modulation, "--carriers": carriers, "--margin": margin, "--back-off": back_off}
        refuse_unused("without --dish or --power", unused)
    options = given(modulation=modulation, carriers=carriers, margin_db=margin, back_off_db=back_off)
    station = plan.earth_station(dish_m=dish, amplifier_w=power, **options) if by_satellite else None
    links: tuple[ReliefLink, ...] = ()
    if distance is not None:
        links = plan.relief_links(distance / 1000, channels=circuits, bit_rate=rate, obstructed=obstructed)
    if as_json:
        print_json((asdict(station) if station else {}) | {"links": [asdict(each) for each in links]})
        return
    print_working(
        [*(station.working if station else ()), *([plan.Step("Path", distance / 1000, "km")] if links else [])]
    )
    if links:
        headings = ("F.1105 type", "Channels", "kbit/s", "Hop km", "Delay ms", "Verdict")
        print_table(headings, map(_link_row, links), words=(0, 5))


def _link_row(link: "ReliefLink") -> list[str]:
    kit = link.equipment
    numbers = (f"{number:,g}" for number in (kit.channels, kit.bit_rate / 1000, kit.reach_km, link.delay_ms))
    return [f"{kit.type} {kit.purpose}", *numbers, link.shortfall or f"fits: {link.name}, on {kit.bands}"]
