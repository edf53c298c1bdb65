"""All that runs on a board.

Private to Tocsin: its stable interfaces are the console language, the events and the station port.
"""

__version__ = "0.1.0"
__all__: "list[str]" = []
