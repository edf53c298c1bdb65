"""The reference engine: the functions of the generated modules, run by Construct, crcmod and `transitions`."""

import io
from functools import cache
from types import ModuleType
from typing import Any

from construct import ConstructError

from tocsin_protocol.catalogue import discover
from tocsin_protocol.compiler.shapes import choose_key, shapes_of
from tocsin_protocol.machine import build_machine
from tocsin_protocol.spec import Chart, Check, Format, Layout, Spec, Table, Timers


class ReferenceFormat:
    """Construct does all the reading and writing. The compiler's analysis only spares it hopeless attempts."""

    def __init__(self, spec: Format) -> None:
        shapes = shapes_of(spec)
        key = choose_key(shapes)
        self._key_octet = key.octet
        self._layouts = {layout.name: layout for layout in spec.layouts}
        self._fields = {shape.name: shape.fields for shape in shapes}
        keys = [(layout, shape.key(key)) for layout, shape in zip(spec.layouts, shapes, strict=True)]
        self._candidates = [
            [layout for layout, wanted in keys if wanted in (None, octet & key.mask)] for octet in range(256)
        ]

    def parse(self, data: bytes) -> dict[str, Any] | None:
        for layout in self._candidates[data[self._key_octet] if len(data) > self._key_octet else 0]:
            if (message := self._read(layout, data)) is not None:
                return message
        return None

    def _read(self, layout: Layout, data: bytes) -> dict[str, Any] | None:
        stream = io.BytesIO(data)
        try:
            parsed = layout.construct.parse_stream(stream)
        except ConstructError:
            return None
        if stream.tell() != len(data):
            return None
        return {"name": layout.name} | {field.name: parsed[field.name] for field in self._fields[layout.name]}

    def build(self, name: str, fields: dict[str, Any]) -> bytes:
        if name not in self._layouts:
            raise ValueError(f"no message is named {name}")
        values = {field.name: fields.get(field.name) for field in self._fields[name]}
        for field in self._fields[name]:
            # Construct would turn an integer into octets, and take a list for a tail.
            if field.is_octets and not isinstance(values[field.name], bytes | bytearray | None):
                raise ValueError(f"{name}: {field.name} must be bytes")
        try:
            return bytes(self._layouts[name].construct.build(values))
        except (ConstructError, TypeError) as error:
            raise ValueError(f"{name}: {error}") from error


class ReferenceCheck:
    def __init__(self, spec: Check) -> None:
        self._crc = spec.crc

    def crc(self, data: bytes) -> int:
        return int(self._crc.new(bytes(data)).crcValue)


class ReferenceChart:
    def __init__(self, spec: Chart) -> None:
        self._machine = build_machine(spec)

    def start(self, model: Any) -> None:
        self._machine.set_state(self._machine.initial, model)

    def fire(self, model: Any, trigger: str) -> bool:
        event = self._machine.events.get(trigger)
        if event is None or model.state not in event.transitions:  # left to the library, this would log a warning
            return False
        return bool(event.trigger(model))


class ReferenceTimers:
    def __init__(self, spec: Timers) -> None:
        self.TIMERS = {timer.name: timer.milliseconds for timer in spec.timers}


class ReferenceTable:
    def __init__(self, spec: Table) -> None:
        vars(self).update(spec.constants)


_RUNNERS: dict[type[Spec], Any] = {
    Format: ReferenceFormat,
    Check: ReferenceCheck,
    Chart: ReferenceChart,
    Timers: ReferenceTimers,
    Table: ReferenceTable,
}

_catalogue = cache(discover)


@cache
def run(spec: Spec) -> Any:
    """An object with the functions of the module that `spec` compiles to."""
    return _RUNNERS[type(spec)](spec)


@cache
def engine(module: ModuleType) -> Any:
    """The stand-in for a generated module."""
    return run(_catalogue().find(module.__name__.rpartition(".")[2]))
