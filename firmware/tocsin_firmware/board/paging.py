"""Code and prose that stay in flash until they are needed. Only `tocsin flash` writes calls to this."""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_pages: "dict[int, Any]" = {}  # those in use by the calls under way


def stored_text(start: int, length: int) -> str:
    with open("lib/tocsin_firmware/texts.txt", "rb") as file:
        file.seek(start)
        return file.read(length).decode()


def call_paged(number: int, arguments: "Any", keywords: "Any") -> "Any":
    """`number` is that of a page, times 64, plus the function's place in it."""
    page, outermost = number >> 6, not _pages
    try:
        if page not in _pages:
            name = "page" + str(page)
            _pages[page] = __import__("tocsin_firmware." + name, None, None, ("FUNCTIONS",)).FUNCTIONS
            del sys.modules["tocsin_firmware." + name]
            delattr(sys.modules["tocsin_firmware"], name)
        return _pages[page][number & 63](*arguments, **keywords)
    finally:
        if outermost:
            _pages.clear()
