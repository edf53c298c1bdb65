"""The source of the generated module for each kind of declaration."""

import keyword
import re
from collections import Counter

import crcmod

from tocsin_protocol.compiler.rows import StateRow, TransitionRow, rows_of
from tocsin_protocol.compiler.shapes import Key, Member, Shape, choose_key, shapes_of, steady_bits
from tocsin_protocol.compiler.source import INDENT, NOTICE, Brackets, Code, call, docstring, literal, render
from tocsin_protocol.spec import Chart, Check, Format, Spec, SpecError, Table, Timers

# MicroPython's clock differences, and its integers that need no heap, end at 2^29 and 2^30.
_LONGEST_TIMER = (1 << 29) - 1


def compile_spec(spec: Spec) -> str:
    if not re.fullmatch("[a-z][a-z0-9_]*", spec.name) or keyword.iskeyword(spec.name):
        raise SpecError(f"{spec.name!r} cannot name a module: use lower case, digits and underscores")
    match spec:
        case Format():
            body = _format(spec)
        case Check():
            body = _check(spec)
        case Chart():
            body = _chart(spec)
        case Timers():
            body = _timers(spec)
        case Table():
            body = _table(spec)
        case _:
            raise SpecError(f"{spec.name}: cannot translate {type(spec).__name__}")
    notice = f"{NOTICE} from {spec.origin}. Do not edit."
    return f"{docstring(spec.doc, notice)}\n\n{body}\n"


def _format(spec: Format) -> str:
    shapes = shapes_of(spec)
    key = choose_key(shapes)
    layouts = [_layout(shape, key) for shape in shapes]
    codec = call("_CODEC = Codec", *layouts, f"key_octet={key.octet}", f"key_mask=0x{key.mask:02X}", spread=True)
    fields = [field for shape in shapes for field in shape.fields]
    imports = ", ".join(["Codec", *sorted({"layout"} | {"octets" if f.is_octets else "bits" for f in fields})])
    return (
        f"from tocsin_firmware.codec import {imports}\n\n{render(codec)}\n\nparse = _CODEC.parse\nbuild = _CODEC.build"
    )


def _layout(shape: Shape, key: Key) -> Code:
    arguments = [literal(shape.name), str(shape.size), *(_field(shape, field) for field in shape.fields)]
    mask, value = shape.pattern()
    if mask:
        arguments.append(Brackets("fixed=(", tuple(f"0x{bits:0{shape.size * 2}X}" for bits in (mask, value))))
    if (wanted := shape.key(key)) is not None:
        arguments.append(f"key=0x{wanted:02X}")
    return call("layout", *arguments)


def _field(shape: Shape, field: Member) -> Code:
    options = [] if field.default is None else [literal(field.default, "default=")]
    if field.is_octets:
        stop = None if field.is_tail else (field.start + field.width) // 8
        return call("octets", literal(field.name), str(field.start // 8), literal(stop), *options)
    if field.choices:
        free_bits = field.width - steady_bits(field.choices, field.width).bit_count()
        if len(field.choices) < 1 << free_bits:  # otherwise the layout's fixed bits say it all
            options.append(literal(field.choices, "choices="))
    return call("bits", literal(field.name), str(shape.shift(field)), str(field.width), *options)


def _check(spec: Check) -> str:
    crc = spec.crc
    if not isinstance(crc, crcmod.Crc):
        raise SpecError(f"{spec.name}: cannot translate {type(crc).__name__}; a check is a crcmod.Crc")
    width = crc.digest_size * 8
    if width > 32:
        raise SpecError(f"{spec.name}: cannot translate a CRC of {width} bits; 32 is the most")

    def number(value: int) -> str:
        return f"0x{value:0{width // 4}X}"

    if width == 8:
        step = "_TABLE[octet ^ register]"
    elif crc.reverse:
        step = "_TABLE[octet ^ (register & 0xFF)] ^ (register >> 8)"
    else:
        step = f"_TABLE[octet ^ (register >> {width - 8})] ^ ((register & {number((1 << width - 8) - 1)}) << 8)"
    typecode = {8: "B", 16: "H"}.get(width, "L")
    rows = [INDENT + " ".join(f"{number(entry)}," for entry in crc.table[at : at + 8]) for at in range(0, 256, 8)]
    return "\n".join(
        [
            "from array import array",
            "",
            f"# Polynomial 0x{crc.poly:X}{', reflected' if crc.reverse else ''}",
            f'_TABLE = array("{typecode}", [',
            *rows,
            "])  # fmt: skip",
            "",
            "",
            "def crc(data: bytes | bytearray | memoryview) -> int:",
            f"    register = {number(crc.initCrc ^ crc.xorOut)}",
            "    for octet in data:",
            f"        register = {step}",
            "    return register" + (f" ^ {number(crc.xorOut)}" if crc.xorOut else ""),
        ]
    )


def _chart(spec: Chart) -> str:
    states, transitions = rows_of(spec)
    if not transitions:
        raise SpecError(f"{spec.name}: a chart needs at least one transition")
    chart = call(
        "_CHART = Chart",
        literal(spec.initial, "initial="),
        Brackets("states=[", tuple(_state(state) for state in states), "]", spread=True),
        Brackets("transitions=[", tuple(_transition(row, len(states)) for row in transitions), "]", spread=True),
        spread=True,
    )
    imports = "from tocsin_firmware.chart import Chart, on, state"
    return f"{imports}\n\n{render(chart)}\n\nstart = _CHART.start\nfire = _CHART.fire"


def _options(row: object, *names: str) -> list[Code]:
    return [literal(getattr(row, name), f"{name}=") for name in names if getattr(row, name)]


def _state(row: StateRow) -> Code:
    return call("state", literal(row.name), *_options(row, "timeout", "on_enter", "on_exit"))


def _transition(row: TransitionRow, state_count: int) -> Code:
    sources = literal(None if len(row.sources) == state_count else row.sources)
    options = _options(row, "conditions", "unless", "before", "after")
    return call("on", literal(row.trigger), sources, literal(row.dest), *options)


def _table(spec: Table) -> str:
    assignments = []
    for name, value in spec.constants.items():
        if not re.fullmatch("[A-Z][A-Z0-9_]*", name):
            raise SpecError(f"{spec.name}: {name!r} cannot name a constant: use capitals, digits and underscores")
        try:
            assignments.append(render(literal(value, f"{name} = ")))
        except TypeError as error:
            raise SpecError(f"{spec.name}: {name}: {error}") from error
    if not assignments:
        raise SpecError(f"{spec.name}: a table needs at least one constant")
    return "\n".join(assignments)


def _timers(spec: Timers) -> str:
    counts = Counter(timer.name for timer in spec.timers)
    for timer in spec.timers:
        if counts[timer.name] > 1:
            raise SpecError(f"{spec.name}: the timer {timer.name} is declared twice")
        if type(timer.milliseconds) is not int or not 0 <= timer.milliseconds <= _LONGEST_TIMER:
            raise SpecError(f"{spec.name}: {timer.name}: give whole milliseconds from 0 to {_LONGEST_TIMER}")
    entries = tuple(f"{literal(timer.name)}: {timer.milliseconds:_}" for timer in spec.timers)
    return render(Brackets("TIMERS: dict[str, int] = {", entries, "}", spread=True))
