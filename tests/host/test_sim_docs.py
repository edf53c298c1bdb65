"""The examples in the simulator's pages work as they stand."""

import re
from pathlib import Path

from tocsin._report.figures import CAPTIONS

DOCS = Path(__file__).parents[2] / "docs"


def first_block(page, language):
    return re.search(f"```{language}\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.S)[1]


def test_the_system_file(cli, tmp_path):
    (tmp_path / "town.toml").write_text(first_block("system-file.md", "toml"))
    [summary] = cli("run", tmp_path / "town.toml", "--json").records
    assert (summary["emergencies"], summary["errors"]) == (1, 0)


def test_the_test():
    names = {}
    exec(first_block("simulator.md", "python"), names)
    names["test_a_call_gets_through_loss"]()


def test_every_figure_is_explained():
    page = (DOCS / "simulator.md").read_text(encoding="utf-8")
    assert [name for name in CAPTIONS if f"`{name}`" not in page] == []
