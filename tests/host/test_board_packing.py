import importlib
import pkgutil

import pytest

from tocsin._boards.pack import packed_source
from tocsin_firmware import generated

MODULES = [entry.name for entry in pkgutil.iter_modules(generated.__path__, generated.__name__ + ".")]


@pytest.mark.parametrize("module", [module for module in MODULES if packed_source(module)])
def test_a_packed_table_holds_exactly_what_the_generated_one_does(module):
    names = {}
    exec(packed_source(module), names)
    original = vars(importlib.import_module(module))
    for name, value in vars(original.get("_CODEC") or original["_CHART"]).items():
        stand_in = getattr(names["_TABLE"], name)
        if isinstance(value, dict):
            assert repr({key: stand_in[key] for key in value}) == repr(value)
            assert stand_in.get("absent", 7) == 7
        else:
            assert stand_in == value


def test_the_large_tables_are_packed():
    assert all(packed_source(f"{generated.__name__}.{name}") for name in ("p25_outbound", "dsc_calls", "trunk_call"))
