"""`python -m tocsin._boards.package` writes firmware/package.json, the list of files for `mpremote mip install`."""

import json
from pathlib import Path
from typing import Any

import tocsin_firmware

_PACKAGE = Path(tocsin_firmware.__file__).parent


def manifest() -> dict[str, Any]:
    names = sorted(path.relative_to(_PACKAGE.parent).as_posix() for path in _PACKAGE.rglob("*.py"))
    return {"version": tocsin_firmware.__version__, "deps": [], "urls": [[name, name] for name in names]}


if __name__ == "__main__":
    text = json.dumps(manifest()).replace("[[", "[\n  [").replace("], [", "],\n  [").replace("]]", "]\n]")
    (_PACKAGE.parent / "package.json").write_text(text + "\n", encoding="utf-8")
