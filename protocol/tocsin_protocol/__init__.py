"""The specification as code: formats, checks, charts and timers, and the compiler that takes them to the boards.

Private to Tocsin: other programs use the `tocsin` package.
"""

__all__: list[str] = []
