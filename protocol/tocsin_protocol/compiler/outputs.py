"""Which files the compiler owns in a checkout, and what should be in them."""

from collections.abc import Sequence
from pathlib import Path

from tocsin_protocol.catalogue import Catalogue
from tocsin_protocol.compiler.modules import compile_spec
from tocsin_protocol.compiler.pages import pages
from tocsin_protocol.compiler.source import NOTICE

MODULES = Path("firmware/tocsin_firmware/generated")
PAGES = Path("docs/reference")


def checkout() -> Path | None:
    """The top of the source tree that this package was imported from, or None in an installed copy."""
    root = Path(__file__).resolve().parents[3]
    return root if (root / "pyproject.toml").is_file() and (root / MODULES).is_dir() else None


def changes(root: Path, catalogue: Catalogue, names: Sequence[str] = ()) -> dict[Path, str | None]:
    """The files under `root` that are out of date, each with its new text, or None if it should go.

    With `names`, only those modules are looked at.
    """
    specs = [catalogue.find(name) for name in names] or catalogue.everything()
    wanted = {MODULES / f"{spec.name}.py": compile_spec(spec) for spec in specs if spec.on_board}
    stale: dict[Path, str | None] = {}
    if not names:
        wanted |= {PAGES / name: text for name, text in pages(specs).items()}
        stale = {path: None for path in _written_before(root) if path not in wanted}
    return stale | {path: text for path, text in wanted.items() if _read(root / path) != text}


def _written_before(root: Path) -> list[Path]:
    """Only files that carry the compiler's notice, so that it never removes what a person wrote."""
    found = [*(root / MODULES).glob("*.py"), *(root / PAGES).glob("*.md")]
    return sorted(path.relative_to(root) for path in found if NOTICE in (_read(path) or ""))


def _read(path: Path) -> str | None:
    return path.read_text(encoding="utf-8", errors="replace") if path.is_file() else None
