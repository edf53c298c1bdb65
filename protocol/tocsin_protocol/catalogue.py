"""Finds the declarations, so that there is no registry to keep."""

import importlib
import pkgutil
from collections.abc import Iterator
from dataclasses import dataclass, field
from types import ModuleType

import tocsin_protocol
from tocsin_protocol.spec import Spec, SpecError

_MACHINERY = frozenset(f"tocsin_protocol.{name}" for name in ("catalogue", "compiler", "machine", "reference", "spec"))


@dataclass
class Catalogue:
    """The declarations by name, and why any module could not be searched."""

    specs: dict[str, Spec] = field(default_factory=dict)
    failures: list[str] = field(default_factory=list)

    def everything(self) -> list[Spec]:
        if self.failures:
            raise SpecError("; ".join(self.failures))
        return [self.specs[name] for name in sorted(self.specs)]

    def find(self, name: str) -> Spec:
        if name not in self.specs:
            raise SpecError("; ".join([f"nothing in the protocol is named '{name}'", *self.failures]))
        return self.specs[name]


def discover(package: ModuleType = tocsin_protocol) -> Catalogue:
    catalogue = Catalogue()
    for module in _modules(package, catalogue.failures):
        for spec in vars(module).values():
            if isinstance(spec, Spec) and (first := catalogue.specs.setdefault(spec.name, spec)) is not spec:
                raise SpecError(f"{spec.name}: declared in both {first.origin} and {spec.origin}")
    return catalogue


def _modules(package: ModuleType, failures: list[str]) -> Iterator[ModuleType]:
    for entry in pkgutil.iter_modules(package.__path__, f"{package.__name__}."):
        if entry.name in _MACHINERY:
            continue
        try:
            module = importlib.import_module(entry.name)
        except Exception as error:  # a half-written module must not stop work on another
            failures.append(f"{entry.name} does not import: {type(error).__name__}: {error}")
            continue
        yield module
        if entry.ispkg:
            yield from _modules(module, failures)
