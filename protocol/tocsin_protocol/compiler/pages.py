"""The reference pages: message tables, timer tables and state diagrams, a page for each part of the protocol."""

import sys
from collections import defaultdict
from collections.abc import Iterable, Sequence

from tocsin_protocol.compiler.rows import StateRow, TransitionRow, rows_of
from tocsin_protocol.compiler.shapes import Member, shapes_of
from tocsin_protocol.compiler.source import NOTICE
from tocsin_protocol.spec import Chart, Check, Format, Layout, Spec, Table, Timers

_KINDS = (Format, Check, Chart, Timers, Table)

_LEGEND = """\
## Reading a message table

Fields are listed in the order sent, most significant bit first. Widths are in bits and values are hexadecimal.
The first layout that matches the whole message wins.

| Written | Means |
|---|---|
| `group:16` | An unsigned integer, or a run of octets |
| `opcode:6=2C` | A field that must have this value, or one of those separated by `/` |
| `last_block:1(1)` | A field that is sent with this value unless another is given |
| `-:8` | Reserved: sent as zero, ignored on receipt |
| `body:*` | All remaining octets |

## Reading a state machine

A trigger takes the first row whose source is the present state and whose guards all hold; with no such row it is
ignored. The order of calls is: the row's *before*, the old state's *on exit*, the new state's *on enter*, the row's
*after*. A state with a timer starts it on entry, stops it on exit and gets the trigger `timeout` when it runs out.
The diagrams show only changes of state; the tables show every row."""


def pages(specs: Sequence[Spec]) -> dict[str, str]:
    """File names and their Markdown."""
    parts: dict[str, list[Spec]] = defaultdict(list)
    for spec in sorted(specs, key=lambda spec: (_KINDS.index(type(spec)), spec.on_board, spec.name)):
        parts[".".join(spec.origin.split(".")[:2])].append(spec)
    texts = {f"{_title(module)}.md": _page(module, members) for module, members in parts.items()}
    contents = _table(
        ("Page", "Covers"), ((f"[{_title(module)}]({_title(module)}.md)", _summary(module)) for module in sorted(parts))
    )
    return texts | {"README.md": _document("Protocol reference", "protocol/", contents, _LEGEND)}


def _title(module: str) -> str:
    return module.rpartition(".")[2]


def _summary(module: str) -> str:
    return " ".join((sys.modules[module].__doc__ or "").split("\n\n")[0].split())


def _document(title: str, source: str, *paragraphs: str) -> str:
    head = [f"# {title}", f"<!-- {NOTICE} from {source}. Do not edit. -->"]
    return "\n\n".join(paragraph for paragraph in (*head, *paragraphs) if paragraph) + "\n"


def _page(module: str, specs: list[Spec]) -> str:
    paragraphs = [_summary(module), "[How to read this page](README.md#reading-a-message-table)"]
    shown: set[Layout] = set()
    for spec in specs:
        paragraphs += [f"## {spec.name}", *_section(spec, shown)]
    return _document(f"Protocol reference: {_title(module)}", module, *paragraphs)


def _section(spec: Spec, shown: set[Layout]) -> list[str]:
    match spec:
        case Format():
            return [_prose(spec.doc), _format(spec, shown)]
        case Check():
            return [_prose(spec.doc), _check(spec)]
        case Chart():
            return [_prose(spec.doc), *_chart(spec)]
        case Timers():
            rows = ((f"`{t.name}`", _duration(t.milliseconds), t.clause or "Tocsin's own", t.doc) for t in spec.timers)
            return [_prose(spec.doc), _table(("Timer", "Length", "Clause", "Purpose"), rows)]
        case Table():
            return [_prose(spec.doc), *(_constant(name, value) for name, value in spec.constants.items())]
    return []


def _prose(doc: str) -> str:
    return "\n".join(line.strip() for line in doc.strip().splitlines())


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A Markdown table without the columns that no row fills."""
    body = [[" ".join(cell.split()).replace("|", "\\|") for cell in row] for row in rows]
    used = [column for column in range(len(header)) if any(row[column] for row in body)]
    lines = ["| " + " | ".join(row[column] for column in used) + " |" for row in (header, *body)]
    return "\n".join([lines[0], "|" + "---|" * len(used), *lines[1:]]) if body else ""


def _code(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _format(spec: Format, shown: set[Layout]) -> str:
    if shown.issuperset(spec.layouts):
        return f"As above: {_code(layout.name for layout in spec.layouts)}."
    shown.update(spec.layouts)
    rows = [
        (f"`{layout.name}`", "`" + " ".join(map(_member, shape.members)) + "`", layout.doc)
        for layout, shape in zip(spec.layouts, shapes_of(spec), strict=True)
    ]
    return _table(("Message", "Fields", "Meaning"), rows)


def _member(member: Member) -> str:
    text = f"{member.name or '-'}:{'*' if member.is_tail else member.width}"
    digits = (member.width + 3) // 4
    if allowed := member.choices if member.constant is None else (member.constant,):
        if len(allowed) > 4 and allowed[-1] - allowed[0] == len(allowed) - 1:
            return f"{text}={allowed[0]:0{digits}X}..{allowed[-1]:0{digits}X}"
        return text + "=" + "/".join(f"{value:0{digits}X}" for value in allowed)
    if isinstance(member.default, bytes):
        return f"{text}({member.default.hex().upper()})"
    return text if member.default is None else f"{text}({member.default:0{digits}X})"


def _check(spec: Check) -> str:
    crc = spec.crc
    numbers = (crc.poly, crc.initCrc ^ crc.xorOut, crc.xorOut, crc.new(b"123456789").crcValue)
    row = [*(f"`{number:0{crc.digest_size * 2}X}`" for number in numbers), "yes" if crc.reverse else "no"]
    return _table(("Polynomial", "Register starts at", "Final XOR", "CRC of `123456789`", "Reflected"), [row])


def _chart(spec: Chart) -> list[str]:
    states, transitions = rows_of(spec)
    state_rows = (
        (f"`{s.name}`", s.doc, f"`{s.timeout}`" if s.timeout else "", _code(s.on_enter), _code(s.on_exit))
        for s in states
    )
    transition_rows = (
        (
            f"`{row.trigger}`",
            "any" if len(row.sources) == len(states) > 1 else _code(row.sources),
            _code(_guards(row)),
            {None: "stays", "=": "re-enters"}.get(row.dest, f"`{row.dest}`"),
            _code(row.before),
            _code(row.after),
            row.clause,
        )
        for row in transitions
    )
    return [
        _diagram(spec.initial, states, transitions),
        _table(("State", "Meaning", "Timer", "On enter", "On exit"), state_rows),
        _table(("Trigger", "From", "Guards", "To", "Before", "After", "Clause"), transition_rows),
    ]


def _guards(row: TransitionRow) -> list[str]:
    return [*row.conditions, *(f"not {guard}" for guard in row.unless)]


def _diagram(initial: str, states: list[StateRow], transitions: list[TransitionRow]) -> str:
    # States are numbered because a name such as `end` or `note` is a keyword to Mermaid.
    nodes = {state.name: f"s{number}" for number, state in enumerate(states)}
    arrows: dict[tuple[str, str], list[str]] = defaultdict(list)
    for row in transitions:
        if row.dest is None or row.dest == "=":
            continue
        from_anywhere = len(row.sources) == len(states) > 2
        for source in ["any"] if from_anywhere else [nodes[name] for name in row.sources if name != row.dest]:
            arrows[source, nodes[row.dest]].append(row.trigger)
    lines = [f'state "{name}" as {node}' for name, node in nodes.items()]
    if any(source == "any" for source, _ in arrows):
        lines.append('state "(any state)" as any')
    lines.append(f"[*] --> {nodes[initial]}")
    lines += [f"{source} --> {dest}: {', '.join(dict.fromkeys(labels))}" for (source, dest), labels in arrows.items()]
    return "\n".join(["```mermaid", "stateDiagram-v2", *(f"    {line}" for line in lines), "```"])


def _duration(milliseconds: int) -> str:
    for size, unit in ((3_600_000, "h"), (60_000, "min"), (1000, "s")):
        if milliseconds and milliseconds % size == 0:
            return f"{milliseconds // size} {unit}"
    return f"{milliseconds:,} ms"


def _constant(name: str, value: object) -> str:
    if not isinstance(value, dict):
        return f"`{name}`: `{value!r}`"
    rows = (
        (f"{key} (0x{key:02X})" if isinstance(key, int) else f"`{key!r}`", _plain(entry))
        for key, entry in value.items()
    )
    return _table((f"`{name}`", "Value"), rows)


def _plain(value: object) -> str:
    return value if isinstance(value, str) and value.isprintable() and len(value) > 1 else f"`{value!r}`"
