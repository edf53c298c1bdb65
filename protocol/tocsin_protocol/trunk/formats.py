"""Payloads of the link frame kinds 1 (traffic) and 5 (site wiring)."""

from typing import Any

from construct import BitsInteger, BitStruct, Bytewise, Const, Default, GreedyBytes, OneOf, Padding

from tocsin_protocol.spec import Format, Layout


def _number(name: str, bits: int) -> Any:
    return name / Default(BitsInteger(bits), 0)


def _rest(name: str) -> Any:
    return name / Bytewise(GreedyBytes)


TRAFFIC = Format(
    "trunk_traffic",
    "What a traffic channel carries. The first nine octets are a P25 link control word. `channel` tags the call, so "
    "that calls can share a frequency; it is 0 in conventional working.",
    [
        Layout(
            "TALK",
            BitStruct(
                "individual" / OneOf(BitsInteger(8), (0, 3)),
                Padding(8),
                _number("svc", 8),
                "address" / BitsInteger(24),
                "source" / BitsInteger(24),
                "channel" / BitsInteger(8),
                _number("last", 1),
                Padding(4),
                _number("content", 3),
                _number("sequence", 16),
                _rest("payload"),
            ),
            "`individual` is 0 when `address` is a group and 3 when it is a unit. `content`: 0 voice, 1 encrypted "
            "voice, 2 text, 3 data, 4 receipt. Voice with no payload only keeps the call alive.",
        ),
        Layout(
            "END",
            BitStruct(
                "word" / Const(0x4F, BitsInteger(8)),
                Padding(40),
                "address" / BitsInteger(24),
                "channel" / BitsInteger(8),
                _number("reason", 8),
                _number("floor", 24),
            ),
            "Ends the call to `address`, or any call if that is 0. `reason` is 0 or a P25 denial code. If `floor` is "
            "not 0, the call goes on, and every talker but that unit must stop.",
        ),
    ],
)


def _wired(name: str, code: int, doc: str, *members: Any) -> Layout:
    return Layout(name, BitStruct("code" / Const(code, BitsInteger(8)), *members), doc)


WIRING = Format(
    "trunk_wiring",
    "Between the controller and its repeaters, its test radio and its dispatch positions.",
    [
        _wired(
            "CARRY",
            1,
            "A whole link frame: one to send on a channel, or one heard there at minus `weakness` dBm.",
            _number("channel", 8),
            _number("weakness", 8),
            _rest("frame"),
        ),
        _wired("POLL", 2, "The controller is alive. Repeaters answer with HEALTH.", _number("sequence", 16)),
        _wired(
            "HEALTH",
            3,
            "A repeater is alive. `bursts` counts the carriers that it has sensed, modulo 256.",
            _number("channel", 8),
            _number("jammed", 8),
            _number("bursts", 8),
        ),
        _wired(
            "TEST",
            4,
            "The test radio is to listen on a channel, and send an ECHO there if `call` is 1.",
            _number("channel", 8),
            _number("call", 8),
        ),
        _wired("ECHO", 5, "Sent over the air, to try a channel.", _number("channel", 8)),
        _wired("RESULT", 6, "Whether the test radio heard the site.", _number("channel", 8), _number("heard", 8)),
        _wired(
            "HELLO",
            7,
            "A dispatch position is alive. With `behind` it asks for the open emergencies again.",
            _number("position", 24),
            _number("behind", 8),
        ),
        _wired("ORDER", 8, "A console line for the controller, in UTF-8.", _number("position", 24), _rest("text")),
        _wired(
            "NOTICE",
            9,
            "An event as JSON, `[name, fields]`, for one position or for all (0). `more` marks a part before the last.",
            _number("position", 24),
            _number("sequence", 16),
            _number("more", 8),
            _rest("text"),
        ),
    ],
)
