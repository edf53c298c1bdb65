"""What the compiler cannot translate, it refuses by name."""

import construct as c
import crcmod.predefined
import pytest

from tocsin_protocol.compiler.modules import compile_spec
from tocsin_protocol.p25.notation import block
from tocsin_protocol.spec import Chart, Check, Format, Layout, SpecError, Table, Timer, Timers

OCTET = c.Struct("a" / c.Byte)


def refusal(spec):
    with pytest.raises(SpecError) as refused:
        compile_spec(spec)
    return str(refused.value)


@pytest.mark.parametrize(
    ("construct", "reason"),
    [
        (c.Sequence(c.Byte), "cannot translate Sequence"),
        (c.Struct("a" / c.VarInt), "a: cannot translate VarInt"),
        (c.Struct("a" / c.Array(2, c.Byte)), "a: cannot translate Array"),
        (c.Struct("a" / c.Enum(c.Byte, x=1)), "a: cannot translate Enum"),
        (c.Struct("a" / OCTET), "a: cannot translate Struct"),
        (c.BitStruct("a" / c.Flag, c.Padding(7)), "a: cannot translate Flag"),
        (c.Struct("a" / c.Int16ul), "not an unsigned big-endian integer"),
        (c.Struct("a" / c.Int24sb), "not an unsigned big-endian integer"),
        (c.Struct("a" / c.Float32b), "not an unsigned big-endian integer"),
        (c.BitStruct("a" / c.BitsInteger(16, swapped=True)), "not an unsigned big-endian integer"),
        (c.Struct("n" / c.Byte, "a" / c.Bytes(c.this.n)), "a: cannot translate a length"),
        (c.Struct("a" / c.NoneOf(c.Byte, [1])), "a: cannot translate a validator"),
        (c.Struct("a" / c.OneOf(c.Byte, [256])), "a: 256 does not fit"),
        (c.Struct("a" / c.OneOf(c.Byte, [])), "a: OneOf allows nothing"),
        (c.Struct("a" / c.Default(c.OneOf(c.Byte, [1]), 2)), "a: 2 does not fit"),
        (c.Struct("a" / c.Default(c.Byte, c.this.b)), "a: cannot translate a computed value"),
        (c.Struct("a" / c.Byte * (lambda value, context: None)), "a: cannot translate a parsing hook"),
        (c.Struct(c.Padding(1, b"\xff")), "member 1: cannot translate Padded"),
        (c.Struct("a" / c.Padding(1)), "a: padding takes no name"),
        (c.Struct("a" / c.GreedyBytes, "b" / c.Byte), "b: nothing can follow GreedyBytes"),
        (c.Struct(c.Byte), "member 1: a field needs a name"),
        (c.Struct("name" / c.Byte), "'name' is reserved"),
        (c.Struct("a" / c.Byte, "a" / c.Byte), "the name a is used 2 times"),
        (c.Struct("a" / c.Nibble), "a: BitsInteger needs a BitStruct"),
        (c.BitStruct("a" / c.Bytes(8)), "a: Bytes inside a BitStruct needs Bytewise"),
        (c.BitStruct("a" / c.Nibble), "4 bits are not a whole number of octets"),
        (c.BitStruct("a" / c.Nibble, "b" / c.Bytewise(c.Bytes(1)), "c" / c.Nibble), "b: octets must start on"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_layouts(construct, reason):
    message = refusal(Format("family", "", [Layout("ODD", construct)]))
    assert message.startswith("family: ODD: ")
    assert reason in message


@pytest.mark.parametrize(
    ("state", "change", "reason"),
    [
        ("b", {"dest": "c"}, "transition 1 (go): the state 'c' is not declared"),
        ("b", {"source": ["a", "c"]}, "the state 'c' is not declared"),
        ("b", {"source": ["a", "a"]}, "a source is listed twice"),
        ("b", {"prepare": "warm_up"}, "cannot translate 'prepare'"),
        ("b", {"after": print}, "cannot translate the callback <built-in function print>"),
        ("b", {"unless": "os.getpid"}, "cannot translate the callback 'os.getpid'"),
        ("b", {"trigger": "state"}, "'state' cannot be a trigger"),
        ("a", {}, "state 'a' needs a name of its own"),
        ({"name": "b", "final": True}, {}, "state b: cannot translate 'final'"),
        ({"name": "b", "timeout": 5}, {}, "state b: a timeout is the name of a timer"),
        ({"doc": "Nameless"}, {}, "'name' is missing"),
    ],
)
def test_charts(state, change, reason):
    message = refusal(Chart("lift", "", ["a", state], [{"trigger": "go", "source": "a", "dest": "a"} | change], "a"))
    assert message.startswith("lift: ")
    assert reason in message


@pytest.mark.parametrize(
    ("spec", "reason"),
    [
        (Format("Bad Name", "", [Layout("A", OCTET)]), "cannot name a module"),
        (Format("x", "", []), "at least one layout"),
        (Format("x", "", [Layout("A", OCTET), Layout("A", OCTET)]), "the name A is used 2 times"),
        (Chart("x", "", ["a"], [], "b"), "the initial state 'b' is not declared"),
        (Chart("x", "", ["a"], [{"trigger": "go", "source": "a"}], "a"), "'dest' is missing"),
        (Check("x", crcmod.predefined.Crc("crc-64"), ""), "a CRC of 64 bits"),
        (Check("x", crcmod.predefined.mkCrcFun("crc-8"), ""), "a check is a crcmod.Crc"),
        (Timers("x", "", [Timer("T", 1.5, "", "")]), "T: give whole milliseconds"),
        (Timers("x", "", [Timer("T", 1, "", "")] * 2), "T is declared twice"),
        (Table("x", "", {"RATIO": (0.5,)}), "RATIO: cannot translate float"),
        (Table("x", "", {"lower": 1}), "cannot name a constant"),
    ],
)
def test_other_declarations(spec, reason):
    assert reason in refusal(spec)


def test_a_block_whose_widths_do_not_add_up():
    with pytest.raises(SpecError, match="SHORT: the fields come to 72 bits"):
        block("SHORT", 0x01, "group:16 -:16 source:24", "")
