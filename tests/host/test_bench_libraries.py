"""The speed comparison covers everything and adds up. The speeds themselves are not tested."""

from tocsin._bench import libraries
from tocsin._bench.libraries import Comparison
from tocsin_protocol.catalogue import discover
from tocsin_protocol.spec import Chart, Format


def test_every_codec_and_chart_is_run_on_both_sides(monkeypatch):
    monkeypatch.setattr(libraries, "_ROUNDS", 1)
    monkeypatch.setattr(libraries, "_seconds", lambda work: work() or 1.0)
    operations = {Format: ["parse", "build"], Chart: ["fire"]}
    assert [(entry.name, entry.operation) for entry in libraries.compare_all()] == [
        (spec.name, operation)
        for spec in discover().everything()
        if spec.on_board
        for operation in operations.get(type(spec), [])
    ]


def test_the_summary_is_a_ratio_of_mean_times():
    entries = [Comparison("a", "parse", 1, 30), Comparison("a", "build", 3, 30), Comparison("b", "fire", 2, 16)]
    assert [(entry.name, entry.ratio) for entry in libraries.summarise(entries)] == [("codecs", 15), ("charts", 8)]
