"""Tocsin in pytest. The `simulator` fixture needs no import. See docs/testing.md."""

from tocsin.testing._cases import conformance_tests

__all__ = ["conformance_tests"]
