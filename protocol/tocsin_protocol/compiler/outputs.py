"""Which files the compiler owns in a checkout, and what should be in them."""

from collections.abc import Sequence
from pathlib import Path

from tocsin_protocol.catalogue import Catalogue
from tocsin_protocol.compiler.modules import compile_spec
from tocsin_protocol.spec import Format, Spec

MODULES = Path("firmware/tocsin_firmware/generated")


def checkout() -> Path | None:
    """The top of the source tree that this package was imported from, or None in an installed copy."""
    root = Path(__file__).resolve().parents[3]
    return root if (root / "pyproject.toml").is_file() and (root / MODULES).is_dir() else None


def has_module(spec: Spec) -> bool:
    return not isinstance(spec, Format) or spec.on_board


def changes(root: Path, catalogue: Catalogue, names: Sequence[str] = ()) -> dict[Path, str | None]:
    """The files under `root` that are out of date, each with its new text, or None if it should go."""
    specs = [catalogue.find(name) for name in names] or catalogue.everything()
    wanted = {MODULES / f"{spec.name}.py": compile_spec(spec) for spec in specs if has_module(spec)}
    stale: dict[Path, str | None] = {path: text for path, text in wanted.items() if _read(root / path) != text}
    return stale


def _read(path: Path) -> str | None:
    return path.read_text(encoding="utf-8", errors="replace") if path.is_file() else None
