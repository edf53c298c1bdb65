import importlib
import sys

import pytest

from tocsin_protocol.catalogue import discover
from tocsin_protocol.compiler import outputs
from tocsin_protocol.compiler.pages import pages
from tocsin_protocol.spec import Chart, SpecError, Timer, Timers


@pytest.fixture
def tree(tmp_path, monkeypatch):
    """An empty checkout for `tocsin generate` to fill."""
    monkeypatch.setattr(outputs, "checkout", lambda: tmp_path)
    return tmp_path


@pytest.fixture
def package(tmp_path, monkeypatch):
    """Make a package from module sources, and import it."""

    def make(**sources):
        (tmp_path / "made_up").mkdir()
        for name, source in {"__init__": "", **sources}.items():
            (tmp_path / "made_up" / f"{name}.py").write_text(f"from tocsin_protocol.spec import *\n{source}")
        monkeypatch.syspath_prepend(tmp_path)
        return importlib.import_module("made_up")

    yield make
    for name in [name for name in sys.modules if name.startswith("made_up")]:
        del sys.modules[name]


@pytest.mark.parametrize("folder", [outputs.MODULES, outputs.PAGES], ids=["modules", "pages"])
def test_nothing_committed_is_stale_or_orphaned(folder):
    stale = [path.name for path in outputs.changes(outputs.checkout(), discover()) if path.parent == folder]
    assert not stale, "run tocsin generate"


def test_nobody_wrote_a_module_by_hand():
    on_disk = {path.stem for path in (outputs.checkout() / outputs.MODULES).glob("*.py")}
    assert on_disk == {"__init__"} | {spec.name for spec in discover().everything() if spec.on_board}


def test_every_timeout_names_a_declared_timer():
    specs = discover().everything()
    timers = {timer.name for spec in specs if isinstance(spec, Timers) for timer in spec.timers}
    states = [state for spec in specs if isinstance(spec, Chart) for state in spec.states if not isinstance(state, str)]
    assert {state["timeout"] for state in states if state.get("timeout")} <= timers


def test_stale_and_orphaned_files_are_found_and_put_right(cli, tree):
    assert cli("generate").status == 0
    crc, orphan = (tree / outputs.MODULES / name for name in ("p25_crc.py", "gone.py"))
    notes = tree / outputs.PAGES / "notes.md"
    right = crc.read_text()
    orphan.write_text(right)
    crc.write_text(right + "# edited\n")
    notes.write_text("Someone's own page")

    checked = cli("generate", "--check")
    assert checked.status == 1
    assert "p25_crc.py is stale" in checked.out
    assert "gone.py has no declaration" in checked.out
    assert orphan.exists()

    assert cli("generate").status == 0
    assert (crc.read_text(), orphan.exists(), notes.exists()) == (right, False, True)
    assert cli("generate", "--check").out == "Everything is up to date.\n"


def test_names_limit_what_is_written(cli, tree):
    assert cli("generate", "p25_crc").status == 0
    assert [path.name for path in tree.rglob("*.*")] == ["p25_crc.py"]


def test_a_misspelt_name_gets_a_suggestion(cli, tree):
    outcome = cli("generate", "p25_outbond")
    assert outcome.status == 2
    assert "did you mean 'p25_outbound'?" in outcome.err


def test_an_installed_copy_says_why_it_cannot_generate(cli, monkeypatch):
    monkeypatch.setattr(outputs, "checkout", lambda: None)
    outcome = cli("generate")
    assert outcome.status == 2
    assert "clone the repository" in outcome.err


def test_a_broken_module_stops_only_a_full_run(package):
    catalogue = discover(package(broken="1 / 0", fine="T = Timers('fine', '', [])"))
    assert catalogue.find("fine").origin == "made_up.fine"
    with pytest.raises(SpecError, match=r"made_up\.broken does not import: ZeroDivisionError"):
        catalogue.everything()


def test_two_declarations_cannot_share_a_name(package):
    with pytest.raises(SpecError, match=r"twin: declared in both made_up\.a and made_up\.b"):
        discover(package(a="T = Timers('twin', '', [])", b="T = Timers('twin', '', [])"))


def test_a_page_has_diagrams_and_tables():
    states = ["shut", {"name": "open", "timeout": "linger", "doc": "Ajar | wide"}]
    transitions = [{"trigger": "push", "source": "shut", "dest": "open", "unless": "locked", "clause": "4.1"}]
    timers = Timers("waits", "", [Timer("linger", 120_000, "", "Stay open")], origin="tocsin_protocol.p25")
    door = Chart("door", "", states, transitions, "shut", origin="tocsin_protocol.p25")
    page = pages([timers, door, discover().find("p25_inbound")])["p25.md"]
    assert "    s0 --> s1: push\n" in page
    assert "| `open` | Ajar \\| wide | `linger` |" in page
    assert "| `push` | `shut` | `not locked` | `open` | 4.1 |" in page
    assert "| `linger` | 2 min | Tocsin's own | Stay open |" in page
    assert "opcode:6=00 mfid:8=00/01 svc:8 -:16 group:16 source:24` | Group call request |" in page
