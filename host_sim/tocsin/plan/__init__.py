"""Planning: how far will it reach, and how many channels does it need?

Arguments and fields carry their unit in their name. Input outside a model's range raises `tocsin.InputError`.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tocsin.plan._public import *  # noqa: F403
else:
    # The simulator uses a few private modules of this package, and should not have to load the rest.
    def __getattr__(name: str) -> object:
        if name == "__all__" or not name.startswith("_"):
            public = importlib.import_module("tocsin.plan._public")
            if name == "__all__" or name in public.__all__:
                return getattr(public, name)
        raise AttributeError(f"module 'tocsin.plan' has no attribute '{name}'")

    def __dir__() -> list[str]:
        return list(__getattr__("__all__"))
