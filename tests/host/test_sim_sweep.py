import csv

import pytest

from tocsin._sweep import results, workers
from tocsin._sweep.study import read_varied

SCENARIO = """
duration = "30s"
station = [{name = "aurora", role = "ship", mmsi = "232000001"}, {name = "coast", role = "coast"}]
event = [
    {at = "1s", spread = "3s", station = "aurora", do = "distress fire"},
    {at = "10s", station = "coast", do = "ack"},
]
"""


@pytest.fixture
def sweep(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sea.toml").write_text(SCENARIO)
    return lambda *more: cli("sweep", "sea.toml", "--vary", "event.2.at=10s,20s", "--seeds", 3, "--jobs", 1, *more)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("4..6", [4, 5, 6]),
        ("0.1..0.3:0.1, 1", [0.1, 0.2, 0.3, 1]),
        ("e22, hc12", ["e22", "hc12"]),
        ("[1, 2], [3]", [[1, 2], [3]]),
        ("5s,5s", ["5s"]),
    ],
)
def test_values_as_they_are_typed(text, values):
    assert read_varied([f"x={text}"]) == {"x": values}


def test_the_interval_is_students():
    mean, low, high = results.interval([1, 2, 3, 4, 5])
    assert (mean, high - mean, mean - low) == pytest.approx((3, 1.963, 1.963), abs=0.001)  # t(4) is 2.776


def test_the_table_and_plot_hold_the_means_of_single_runs(sweep, cli, tmp_path):
    assert sweep("--csv", "out.csv", "--plot", "out.svg").status == 0
    rows = csv.DictReader((tmp_path / "out.csv").read_text().splitlines())
    early, late = (row for row in rows if row["figure"] == "distress_longest_s")
    singles = [cli("run", "sea.toml", "--seed", seed, "--json").records[0]["distress_longest_s"] for seed in (1, 2, 3)]
    assert float(early["low"]) < float(early["mean"]) == pytest.approx(sum(singles) / 3)
    assert float(late["mean"]) - float(early["mean"]) == pytest.approx(10, abs=0.2)
    assert "distress_longest_s" in (tmp_path / "out.svg").read_text()
    assert not list(tmp_path.glob("*.sweep"))


def test_an_interrupted_sweep_resumes(sweep, tmp_path, monkeypatch):
    whole, measure, made = sweep("--json").out, workers.measure, []

    def stop_at_the_fifth(run):
        made.append(run)
        if len(made) == 5:
            raise KeyboardInterrupt
        return measure(run)

    monkeypatch.setattr(workers, "measure", stop_at_the_fifth)
    assert "the same command resumes" in sweep("--json").err
    [journal] = tmp_path.glob("*.sweep")
    journal.write_bytes(journal.read_bytes()[:-20])  # the fourth run's line is torn
    assert sweep("--json").out == whole
    assert len(made) == 5 + 3


def test_a_kept_journal_serves_only_the_same_scenario(sweep):
    sweep("--journal", "runs")
    assert "6 of 8 runs" in sweep("--journal", "runs", "--seeds", 4).err
    assert sweep("--journal", "runs", "--duration", "31s").err == ""


def test_local_processes_give_the_same_results(sweep):
    assert sweep("--json", "--jobs", 2).records == sweep("--json").records != []


def test_a_dask_cluster_gives_the_same_results(sweep):
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None, "processes": False}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster:
        assert sweep("--json", "--scheduler", cluster.scheduler_address).records == sweep("--json").records != []


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--vary", "event.1.spred=1s"], "did you mean 'spread'"),
        (["--vary", "duration=1s,soon"], "(with event.2.at = 10s, duration = soon)"),
        (["--vary", "warm_up=5..1"], "a range goes upwards"),
        (["--vary", "warm_up=1..90000"], "the limit is 100,000"),
        (["--figure", "mean_wait"], "did you mean 'mean_wait_s'"),
        (["--plot", "out.doc"], ".png"),
        (["--csv", "sea.toml"], "already an input"),
        (["--journal", "notes.txt"], "not a sweep's journal"),
    ],
)
def test_mistakes_are_refused_before_any_run(sweep, tmp_path, options, words):
    (tmp_path / "notes.txt").write_text("precious")
    outcome = sweep(*options)
    assert (outcome.status, outcome.out) == (2, "")
    assert words in outcome.err
    assert (tmp_path / "notes.txt").read_text() == "precious"
