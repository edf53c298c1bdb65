"""The conformance framework. A suite is a subpackage, and takes all that its cases need from here."""

from tocsin._conform.frames import Frame, block, build, checked, control, dsc, dsc_symbols, parse, wrap
from tocsin._conform.model import Clause, Document, Suite, case
from tocsin._conform.patterns import Seen, event, frame, tuned
from tocsin._conform.setups import Link, Setup
from tocsin._conform.tester import HOUR, MINUTE, SECOND, Tester

__all__ = [
    "HOUR",
    "MINUTE",
    "SECOND",
    "Clause",
    "Document",
    "Frame",
    "Link",
    "Seen",
    "Setup",
    "Suite",
    "Tester",
    "block",
    "build",
    "case",
    "checked",
    "control",
    "dsc",
    "dsc_symbols",
    "event",
    "frame",
    "parse",
    "tuned",
    "wrap",
]
