"""Every declaration, and made-up ones, must behave the same compiled as in its library."""

import gc
import importlib
import io
import itertools
import os
import random
import subprocess
import weakref
from functools import cache
from pathlib import Path
from types import ModuleType

import construct as c
import crcmod.predefined
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from chart_model import Recorder, play
from outside import program
from tocsin_protocol import reference
from tocsin_protocol.catalogue import discover
from tocsin_protocol.compiler.modules import compile_spec
from tocsin_protocol.compiler.rows import rows_of
from tocsin_protocol.compiler.samples import sample_fields
from tocsin_protocol.compiler.shapes import shapes_of, steady_bits
from tocsin_protocol.spec import Chart, Check, Format, Layout, Table, Timers

ROOT = Path(__file__).parents[2]
SPECS = list(discover().specs.values())
UNFIT = [None, -1, 1 << 200, 0, 3, 255, 256, True, 1.0, "1", b"", b"\1", bytearray(8), [1]]
QUICK = settings(max_examples=25)  # for each declaration; exhaustive tests and made-up declarations go deeper


def every(kind):
    specs = [spec for spec in SPECS if isinstance(spec, kind)]
    return pytest.mark.parametrize("spec", specs, ids=[spec.name for spec in specs])


@cache
def compiled(spec):
    """The committed module, or a fresh one for a declaration that has none."""
    if spec.on_board and spec in SPECS:
        return importlib.import_module(f"tocsin_firmware.generated.{spec.name}")
    module = ModuleType(spec.name)
    exec(compile_spec(spec), vars(module))
    return module


# Formats


def plain_construct(spec, data):
    """Try each layout in turn, with no help from the compiler."""
    for layout in spec.layouts:
        stream = io.BytesIO(data)
        try:
            parsed = layout.construct.parse_stream(stream)
        except c.ConstructError:
            continue
        if not stream.read():
            struct = getattr(layout.construct, "subcon", layout.construct)
            fields = [sub.name for sub in struct.subcons if sub.name and not isinstance(sub.subcon, c.Const)]
            return {"name": layout.name} | {name: parsed[name] for name in fields}
    return None


def outcome(codec, name, fields):
    try:
        return codec.build(name, fields)
    except ValueError:
        return None


def flipped(data, bit):
    return (int.from_bytes(data) ^ 1 << bit).to_bytes(len(data))


def damaged(data, rng):
    return flipped(data, rng.randrange(len(data) * 8)) if data else data


def hold_format(spec, shape, rng, noise):
    ours, theirs = compiled(spec), reference.run(spec)
    fields = sample_fields(shape, rng)
    good = ours.build(shape.name, fields | {"no such field": 1})
    assert type(good) is bytes
    assert good == next(layout for layout in spec.layouts if layout.name == shape.name).construct.build(fields)

    for data in (
        good,
        damaged(good, rng),
        rng.choice([good[:-1], good + noise, noise, (good[:2] + noise)[: len(good)]]),
    ):
        assert ours.parse(data) == theirs.parse(data) == plain_construct(spec, data)

    for name in fields:
        changed = fields | {name: rng.choice(UNFIT)}
        assert outcome(ours, shape.name, changed) == outcome(theirs, shape.name, changed), changed


@every(Format)
def test_format_agrees_with_construct(spec):
    @QUICK
    @given(st.sampled_from(shapes_of(spec)), st.randoms(use_true_random=True), st.binary(max_size=40))
    def hold(shape, rng, noise):
        hold_format(spec, shape, rng, noise)

    hold()


@every(Format)
def test_every_bit_and_every_field_of_every_layout(spec):
    ours, theirs, rng = compiled(spec), reference.run(spec), random.Random(1)
    for shape in shapes_of(spec):
        fields = sample_fields(shape, rng)
        good = theirs.build(shape.name, fields)
        assert ours.build(shape.name, fields) == good
        assert ours.parse(good) == theirs.parse(good) is not None
        for bit in range(len(good) * 8):
            assert ours.parse(flipped(good, bit)) == theirs.parse(flipped(good, bit))
        for field in shape.fields:
            without = {name: value for name, value in fields.items() if name != field.name}
            for changed in (without, fields | {field.name: 1 << field.width}):
                assert outcome(ours, shape.name, changed) == outcome(theirs, shape.name, changed)
    assert outcome(ours, "no such message", {}) is outcome(theirs, "no such message", {}) is None


@every(Format)
def test_every_choice_and_every_value_that_only_the_list_of_choices_excludes(spec):
    ours, theirs, rng = compiled(spec), reference.run(spec), random.Random(1)
    for shape in shapes_of(spec):
        fields = sample_fields(shape, rng)
        good = theirs.build(shape.name, fields)
        for field in (field for field in shape.fields if field.choices):
            steady, shift = steady_bits(field.choices, field.width), shape.shift(field) + (len(good) - shape.size) * 8
            flips = {*range(min(256, 1 << field.width)), *(choice ^ fields[field.name] for choice in field.choices)}
            for flip in (flip for flip in flips if not flip & steady):
                changed = fields | {field.name: fields[field.name] ^ flip}
                assert outcome(ours, shape.name, changed) == outcome(theirs, shape.name, changed)
                data = (int.from_bytes(good) ^ flip << shift).to_bytes(len(good))
                assert ours.parse(data) == theirs.parse(data)


def made_up_layout(name, rng):
    """Small constants, so that layouts overlap and their order matters."""
    in_bits = rng.random() < 0.5
    members, used = [], 0
    while used < 8 or used % 8 or rng.random() < 0.6:
        width = rng.choice([1, 3, 4, 8, 12, -used % 8 or 8]) if in_bits else rng.choice([8, 8, 16, 24, 32])
        integer = c.BitsInteger(width) if in_bits else getattr(c, f"Int{width}ub")
        values = [rng.getrandbits(min(width, 2)) for _ in range(3)]
        fields = [integer, c.Const(values[0], integer), c.OneOf(integer, values), c.Default(integer, values[0])]
        fields.append(c.Default(c.OneOf(integer, values), values[1]))
        if used % 8 == width % 8 == 0:
            run, zeros = c.Bytes(width // 8), bytes(width // 8)
            fields += [c.Bytewise(run)] if in_bits else [run, c.Const(zeros), c.Default(run, zeros)]
        padding = c.Padding(width if in_bits else width // 8)
        members.append(padding if rng.random() < 0.15 else f"f{used}" / rng.choice(fields))
        used += width
    if rng.random() < 0.3:
        members.append("tail" / (c.Bytewise(c.GreedyBytes) if in_bits else c.GreedyBytes))
    return Layout(name, (c.BitStruct if in_bits else c.Struct)(*members))


@settings(max_examples=100)
@given(st.randoms(use_true_random=True), st.binary(max_size=6))
def test_made_up_formats_agree_with_construct(rng, noise):
    spec = Format("made_up", "", [made_up_layout(f"L{number}", rng) for number in range(rng.randint(1, 5))])
    for shape in shapes_of(spec):
        hold_format(spec, shape, rng, noise)


# Checks, timers and tables


@every(Check)
@given(data=st.binary(max_size=300))
def test_check_agrees_with_crcmod(spec, data):
    assert compiled(spec).crc(data) == reference.run(spec).crc(data) == spec.crc.new(data).crcValue


@pytest.mark.parametrize(
    ("name", "published"),
    [
        ("crc-8", 0xF4),
        ("crc-8-maxim", 0xA1),
        ("crc-ccitt-false", 0x29B1),
        ("x-25", 0x906E),
        ("crc-24", 0x21CF02),
        ("crc-32", 0xCBF43926),
        ("crc-32-bzip2", 0xFC891918),
    ],
)
def test_every_kind_of_crc_gives_its_published_check_value(name, published):
    assert compiled(Check("made_up", crcmod.predefined.Crc(name), "")).crc(b"123456789") == published


@every(Timers | Table)
def test_constants_arrive_unchanged(spec):
    theirs = vars(reference.run(spec))
    assert theirs == {name: value for name, value in vars(compiled(spec)).items() if name.isupper()}


@pytest.mark.parametrize(
    "value",
    [(), ("one",), '\'""\\\n\0é\U0001f6df', "\\'", '\\"', bytes(range(256)), {-1: {"": None}, (1, 2): True}],
    ids=lambda value: type(value).__name__,
)
def test_awkward_constants_arrive_unchanged(value):
    assert vars(compiled(Table("made_up", 'A "quoted" \\ doc"', {"VALUE": value})))["VALUE"] == value


# Charts


def hold_chart(spec, *script):
    assert play(compiled(spec), *script) == play(reference.run(spec), *script)


def names_in(spec):
    states, rows = rows_of(spec)
    return [state.name for state in states], sorted({row.trigger for row in rows} | {"timeout", "unheard_of"})


def scripts(states, triggers):
    trigger = st.sampled_from(triggers)
    return st.tuples(
        st.sampled_from([None, *states]),
        st.lists(trigger, min_size=5, max_size=25),
        st.lists(st.booleans(), min_size=1, max_size=11),
        st.lists(st.none() | trigger, max_size=8),
    )


@every(Chart)
def test_chart_agrees_with_transitions(spec):
    @QUICK
    @given(scripts(*names_in(spec)))
    def hold(script):
        hold_chart(spec, *script)

    hold()


@every(Chart)
def test_every_trigger_in_every_state(spec):
    for state, trigger in itertools.product(*names_in(spec)):
        for answers in itertools.product([True, False], repeat=3):
            hold_chart(spec, state, [trigger], answers)


def made_up_chart(rng):
    def callbacks(*keys):
        return {key: rng.choice([key, [f"{key}_1", f"{key}_2"]]) for key in keys if rng.random() < 0.4}

    names = ["a", "b", "c"][: rng.randint(1, 3)]
    states = [{"name": name, "timeout": rng.choice([None, name])} | callbacks("on_enter", "on_exit") for name in names]
    transitions = [
        {
            "trigger": rng.choice(["go", "timeout"]),
            "source": rng.choice(["*", *names, rng.sample(names, rng.randint(1, len(names)))]),
            "dest": rng.choice([None, "=", *names]),
        }
        | callbacks("conditions", "unless", "before", "after")
        for _ in range(rng.randint(1, 8))
    ]
    return Chart("made_up", "", states, transitions, rng.choice(names))


@settings(max_examples=150)
@given(st.randoms(use_true_random=True), scripts(["a"], ["go", "timeout"]), st.sampled_from([True, None, 1, 2]))
def test_made_up_charts_agree_with_transitions(rng, script, loose_answer):
    state, triggers, answers, nested = script
    hold_chart(made_up_chart(rng), state, triggers, [*answers, loose_answer], nested)


DOOR = Chart(
    "door",
    "",
    [{"name": "open", "timeout": "linger", "on_enter": "light", "on_exit": "dim"}],
    [{"trigger": "push", "source": "open", "dest": "=", "unless": "locked", "before": "creak", "after": "log"}],
    "open",
)


@pytest.mark.parametrize("engine", [compiled, reference.run])
def test_the_order_of_calls(engine):
    _, calls = play(engine(DOOR), None, ["push"], [False])
    assert [call[0] for call in calls] == ["locked", "creak", "disarm", "dim", "arm", "light", "log", "fired"]
    assert calls[4][1] == ["linger"]


def test_the_reference_chart_keeps_no_model_alive():
    model = Recorder(reference.run(DOOR), [False], [])
    model.chart.start(model)
    model.fire("push")
    watcher = weakref.ref(model)
    del model
    gc.collect()
    assert watcher() is None


def test_the_reference_engine_stands_in_for_every_module():
    for spec in SPECS:
        if spec.on_board:
            assert reference.engine(compiled(spec)) is reference.run(spec)


# MicroPython

ON_MICROPYTHON = """
import sys
from chart_model import play

def attempt(function, *arguments):
    try:
        return function(*arguments)
    except ValueError:
        return None

for line in sys.stdin:
    name, function, arguments, expected = eval(line)
    module = __import__("tocsin_firmware.generated." + name, None, None, ["*"])
    if function == "play":
        got = play(module, *arguments)
    else:
        got = getattr(module, function) if arguments is None else attempt(getattr(module, function), *arguments)
    print("ok" if got == expected else "%s gave %r" % (line.strip(), got))
"""


def questions(spec, rng):
    """(function, arguments, the library's answer)"""
    theirs = reference.run(spec)
    if isinstance(spec, Format):
        for shape in shapes_of(spec) * 3:
            fields = sample_fields(shape, rng)
            good = theirs.build(shape.name, fields)
            for data in (good, good[:-1], damaged(good, rng)):
                yield "parse", [data], theirs.parse(data)
            for changed in (fields, *(fields | {name: rng.choice(UNFIT)} for name in fields)):
                yield "build", [shape.name, changed], outcome(theirs, shape.name, changed)
    elif isinstance(spec, Check):
        for data in map(rng.randbytes, range(0, 100, 9)):
            yield "crc", [data], theirs.crc(data)
    elif isinstance(spec, Chart):
        states, triggers = names_in(spec)
        for state in states:
            script = [state, rng.choices(triggers, k=20), rng.choices([True, False], k=7), rng.choices(triggers, k=2)]
            yield "play", script, play(theirs, *script)
    else:
        yield from ((name, None, value) for name, value in vars(theirs).items())


def test_micropython_agrees_with_the_libraries():
    rng = random.Random(1)
    lines = [ascii([spec.name, *question]) for spec in SPECS if spec.on_board for question in questions(spec, rng)]
    ran = subprocess.run(
        [program("micropython"), "-X", "heapsize=4M", "-c", ON_MICROPYTHON],
        input="\n".join(lines) + "\n",
        env=os.environ | {"MICROPYPATH": f"{ROOT / 'firmware'}:{ROOT / 'tests'}"},
        capture_output=True,
        text=True,
    )
    assert ran.stderr == ""
    assert [answer for answer in ran.stdout.splitlines() if answer != "ok"] == []
    assert len(ran.stdout.splitlines()) == len(lines)
