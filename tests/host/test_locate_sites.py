import csv
import json
import runpy
from datetime import UTC, datetime, timedelta
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from tocsin import InputError
from tocsin._geo import destination, distance_km
from tocsin.locate import find_passes, find_sites, nominal_constellation, read_solutions
from tocsin.locate._dates import parse_time
from tocsin.locate._earth import LocalMap, vertical
from tocsin.locate._estimators import basic, choose_step, iterate

ROOT = Path(__file__).parents[2]
HEAD = (
    "Solution_Id", "Sat_ID", "Orbit_Number", "A_Prob", "A_Lat", "A_Lon", "A_TCA", "A_Freq_Bias",
    "B_Lat", "B_Lon", "B_Tca", "B+FreqBias",
)  # fmt: skip
SALT_LAKE = (40.7719, -111.9542)


def rows_for(place, passes, bias=12345.6, scatter=3, times=None):
    """Every other real side is called B, and is thought the less likely."""
    random = np.random.default_rng(passes)
    rows = []
    for orbit in range(passes):
        real = destination(place, random.uniform(0, 360), abs(random.normal(0, scatter)))
        image = destination(place, 137.5 * orbit, random.uniform(300, 2500))
        a, b = ([round(angle, 4) for angle in side] for side in ((real, image), (image, real))[orbit % 2])
        time = times[orbit] if times else datetime(2006, 8, 3, 10) + timedelta(minutes=102 * orbit)
        rows.append([orbit, "N1", 5000 + orbit, 0.7, *a, time, bias, *b, time, bias])
    return rows


def write(path, rows, spell=str, head=HEAD, above=(), encoding="utf-8", delimiter=","):
    with path.open("w", newline="", encoding=encoding) as file:
        csv.writer(file, delimiter=delimiter).writerows(
            [*above, head, *([spell(cell) for cell in row] for row in rows)]
        )
    return path


def sites_of(path, **options):
    return find_sites(read_solutions(path), **options)


def centre(site, method="robust"):
    return site.estimates[method].lat, site.estimates[method].lon


def test_the_counts_and_choice_of_table_5():
    # The Report does not print its points. These have a tail long enough to keep the iteration going as far.
    distances = [*np.linspace(1, 6, 19), 8, 9, 14, 15, 25, 26, 27, 60, 61, 62]
    points = [(km * np.cos(2.4 * turn), km * np.sin(2.4 * turn)) for turn, km in enumerate(distances)]
    (steps,) = iterate(LocalMap(vertical(*SALT_LAKE)).place(np.array(points))[None])
    assert [step.estimate.used for step in steps][:5] == [29, 26, 23, 21, 19]
    assert choose_step([None, -0.35, -0.28, -0.19, -0.16]) == 3


def test_the_basic_method_is_that_of_section_4_2():
    lats, lons = np.random.default_rng(1).normal(SALT_LAKE, 0.1, (29, 2)).T
    (estimate,) = basic([vertical(lats, lons)])
    assert (estimate.lat, estimate.lon) == pytest.approx((lats.mean(), lons.mean()), abs=2e-4)
    radius = 111.195 * np.hypot(lats.std(ddof=1), lons.std(ddof=1) * np.cos(np.radians(lats.mean())))
    assert estimate.radius_km == pytest.approx(radius, rel=1e-3)


@pytest.mark.parametrize("passes", [8, 29])
def test_ours_is_nearest_and_its_radius_means_what_it_says(passes):
    benchmark = runpy.run_path(str(ROOT / "benchmarks/locate_estimators.py"))
    results = benchmark["study"](benchmark["Scatter"](passes, 0.2), 600, seed=7)
    errors, radii = results["robust, 95 %"].T
    assert errors.mean() < results["iterative"][:, 0].mean() < results["basic"][:, 0].mean()
    assert 0.92 < np.mean(errors <= radii) < 0.98


@pytest.mark.parametrize("place", [SALT_LAKE, (-17, 180), (89.99, 30), (-90, 0)])
def test_real_sides_are_told_from_images_anywhere(cli, tmp_path, place):
    path = write(tmp_path / "a.csv", rows_for(place, 12))
    (site,) = sites_of(path)
    assert (site.passes, site.resolved) == (12, True)
    assert all(distance_km(centre(site, method), place) < 2 for method in site.estimates)
    cli("locate", "sites", path, "--geojson", tmp_path / "a.json", "--method", "basic")
    area = json.loads((tmp_path / "a.json").read_text())["features"][1]["geometry"]
    for polygon in area["coordinates"] if area["type"] == "MultiPolygon" else [area["coordinates"]]:
        lons, lats = np.transpose(polygon[0])
        assert polygon[0][0] == polygon[0][-1] and np.abs(lons).max() <= 180
        assert lons[:-1] @ lats[1:] > lons[1:] @ lats[:-1]  # anticlockwise


def test_sites_part_by_distance_and_by_frequency(tmp_path):
    rows = rows_for(SALT_LAKE, 12) + rows_for(destination(SALT_LAKE, 90, 70), 11) + rows_for(SALT_LAKE, 10, 120_000)
    path = write(tmp_path / "a.csv", rows)
    assert [site.solutions for site in sites_of(path)] == [12, 11, 10]
    assert [site.solutions for site in sites_of(path, distance_km=120)] == [23, 10]
    assert [site.solutions for site in sites_of(path, bandwidth_hz=200e3)] == [22, 11]


def test_many_carriers_of_one_pass_are_one_pass(tmp_path):
    (row,) = rows_for(SALT_LAKE, 1)
    (site,) = sites_of(write(tmp_path / "a.csv", [[*row[:7], bias, *row[8:]] for bias in range(40)]))
    assert (site.solutions, site.passes, site.resolved, site.estimates["robust"].radius_km) == (40, 1, False, None)


def test_the_notice_needs_eight_passes_and_twelve_kilometres(cli, tmp_path):
    def due(passes, scatter, *options):
        path = write(tmp_path / "a.csv", rows_for(SALT_LAKE, passes, scatter=scatter))
        return cli("locate", "sites", path, "--json", *options).records[0]["notice_text"]

    assert not due(7, 3) and due(7, 3, "--passes", 7)
    assert not due(12, 20, "--method", "basic") and due(12, 20, "--method", "basic", "--radius", "40km")
    assert not due(8, 3, "--radius", "3km", "--confidence", 0.9999) and due(
        8, 3, "--radius", "3km", "--confidence", 0.5
    )
    text = due(8, 0, "--notices", tmp_path / "n.txt", "--plot", tmp_path / "p.svg")
    assert "Location: 40 46.3 N 111 57.3 W (40.772 -111.954)" in text and "Duration: 11 h 54 min 0 s" in text
    assert (tmp_path / "n.txt").read_text() == text and (tmp_path / "p.svg").stat().st_size


def spelling(dates="%Y-%m-%d %H:%M:%S", numbers=str):
    return lambda cell: f"{cell:{dates}}" if isinstance(cell, datetime) else numbers(cell) if cell != "N1" else cell


def german(number):
    return f"{number:,}".translate(str.maketrans(",.", ".,"))


@pytest.mark.parametrize(
    "options",
    [
        {
            "delimiter": ";",
            "spell": spelling("%d.%m.%Y %H:%M", german),
            "encoding": "cp1252",
            "above": [["Störer"], []],
        },
        {"spell": spelling("%d/%m/%Y %H:%M", german)},
        {"delimiter": "\t", "spell": spelling("%m/%d/%y %I:%M %p", "{:,}".format), "encoding": "utf-16"},
        {"spell": spelling("%a, %d-%b-%Y %H:%M:%S UTC"), "encoding": "utf-8-sig"},
        {"head": [f" {name.upper().replace('_', ' ')} " for name in HEAD], "above": [["sep=,"], ["A_Lat", "report"]]},
    ],
)
def test_tables_as_spreadsheets_save_them(cli, tmp_path, options):
    rows = rows_for(SALT_LAKE, 20)
    plain = cli("locate", "sites", "--json", write(tmp_path / "a.csv", rows)).records
    footer = [["Total", "", "", "", 1, 2]]
    assert cli("locate", "sites", "--json", write(tmp_path / "b.csv", rows[::-1], **options)).records == plain
    assert (
        cli("locate", "sites", "--json", tmp_path / "a.csv", write(tmp_path / "c.csv", rows + footer)).records == plain
    )


def test_xlsx(cli, tmp_path):
    rows, book = rows_for(SALT_LAKE, 20, bias=1.234), openpyxl.Workbook()
    sheet = book.create_sheet("Data")
    for row in [["August"], [], HEAD, *rows]:
        sheet.append(row)
    book.save(tmp_path / "a.xlsx")
    assert cli("locate", "sites", tmp_path / "a.xlsx") == cli("locate", "sites", write(tmp_path / "a.csv", rows))
    (tmp_path / "a.xlsx").write_bytes((tmp_path / "a.xlsx").read_bytes()[:900])
    assert "cannot be read as xlsx" in cli("locate", "sites", tmp_path / "a.xlsx").err


@pytest.mark.parametrize(
    "text",
    ["2006/08/13 14:05", "13 août 2006 14:05", "Aug 13th, 2006 2:05 PM", "2006-225 14:05", "38942.586805556",
     "1155477900", "2006-08-13T16:05+02:00", "13.8.06 16:05:00,0 +0200", "20060813140500", "8/13/2006 14:05"],
)  # fmt: skip
def test_date_spellings(text):
    assert parse_time(text) == pytest.approx(1155477900, abs=0.01)


def test_a_date_that_could_be_either_is_not_guessed(tmp_path):
    path = write(tmp_path / "a.csv", rows_for(SALT_LAKE, 3), spelling("%d/%m/%Y %H:%M"))
    with pytest.raises(InputError, match="--dates"):
        read_solutions(path)
    assert datetime.fromtimestamp(find_sites(read_solutions(path, dates="dmy"))[0].first, UTC).month == 8


@pytest.mark.parametrize(
    ("column", "value", "cause"),
    [
        (4, 91, "row 3, A_Lat"),
        (5, "", "row 3, A_Lon: is empty"),
        (6, "soon", "row 3, A_TCA"),
        (9, "", "B_Lon: is empty"),
    ],
)
def test_a_bad_cell_is_named(tmp_path, column, value, cause):
    rows = rows_for(SALT_LAKE, 3)
    rows[1][column] = value
    with pytest.raises(InputError, match=cause):
        read_solutions(write(tmp_path / "a.csv", rows))


def test_the_example(cli):
    assert "Notices due: 3" in cli("locate", "sites", ROOT / "examples/locate/solutions.csv").out


def detected(place, month, count):
    """Rows for the first so many of N1's passes in a month of 2025, and the number of its passes."""
    start, end = (datetime(2025, number, 1, tzinfo=UTC).timestamp() for number in (month, month + 1))
    passes = find_passes(nominal_constellation()[:1], *place, start, end)
    times = [datetime.fromtimestamp((each.rise + each.set) // 2, UTC) for each in passes[1:]]
    return rows_for(place, count, scatter=0.01, times=times), len(passes)


def test_the_reporting_rule(cli, tmp_path):
    (often, passes), (rarely, _), (few, _) = (
        detected(SALT_LAKE, 6, 40),
        detected((80, 10), 6, 20),
        detected((0, 0), 6, 9),
    )
    arguments = "locate", "report", write(tmp_path / "a.csv", often + rarely + few), "--mid", 366, "--json"
    (entry,) = cli(*arguments, "-o", tmp_path / "r.xlsx").records
    assert (entry["site_id"], entry["detection_ratio"]) == ("366000001", round(40 / passes, 3))
    _, _, headings, numbers, row = openpyxl.load_workbook(tmp_path / "r.xlsx")["Part 1"].values
    assert numbers == tuple(range(1, 22)) and "0.1" in headings[11] and "10" in headings[18]
    assert (row[0], row[6], row[7], row[8], row[18]) == ("366000001", 40.772, -111.954, 406.0373, 40)
    assert len(cli(*arguments, "-o", tmp_path / "r.xlsx", "--min-ratio", 0.01).records) == 2
    assert len(cli(*arguments, "-o", tmp_path / "r.xlsx", "--min-ratio", 0, "--min-passes", 9).records) == 3
    assert cli(*arguments, "-o", tmp_path / "r.xlsx", "--month", "2025-05").records == []


def test_reports_follow_on_and_text_is_never_a_formula(cli, tmp_path):
    june, july = tmp_path / "june.xlsx", tmp_path / "july.xlsx"
    towns = write(tmp_path / "t.csv", [["=1+1", "@SUM(A1)\a", 40.0, -111.95]], head=["City", "Country", "Lat", "Lon"])
    first = write(tmp_path / "a.csv", detected(SALT_LAKE, 6, 40)[0])
    cli("locate", "report", first, "--mid", 366, "-o", june, "--towns", towns, "--authority", '=HYPERLINK("x")')
    book = openpyxl.load_workbook(june)
    assert [cell.value for cell in book["Part 1"][5][1:5]] == ["@SUM(A1) ", "=1+1", "N", 86]
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    book["Part 2"]["M5"] = "-filter fitted"
    book.save(june)

    second = write(tmp_path / "b.csv", detected((10, 10), 7, 30)[0] + detected(SALT_LAKE, 7, 2)[0])
    entries = cli("locate", "report", second, "--mid", 366, "-o", july, "--previous", june, "--json").records
    assert [(e["site_id"], e["total"], e["meets_rule"]) for e in entries] == [
        ("366000001", 42, False),
        ("366000002", 30, True),
    ]
    book = openpyxl.load_workbook(july)
    assert (book["Part 1"]["C5"].value, book["Part 2"]["M5"].value) == ("=1+1", "-filter fitted")
    assert book["Part 1"]["C5"].data_type == "s"
    assert "not before" in cli("locate", "report", first, "--mid", 366, "-o", july, "--previous", june).err
