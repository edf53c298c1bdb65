"""Finds the code for a console line of a ship or coast station, and holds the simplest."""

from tocsin_firmware import console

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tocsin_firmware.gmdss.watchkeeper import Watchkeeper

_REQUESTS = {"test": "test", "poll": "polling", "locate": "position_request"}


def obey(role: "Watchkeeper", name: str, words: "list[str]") -> None:
    if name in ("distress", "cancel", "ack", "coastal"):
        from tocsin_firmware.gmdss import ship_commands

        getattr(ship_commands, name)(role, words)
    elif name in ("urgency", "safety"):
        role.calling().announce(name, words)
    elif name in _REQUESTS:
        role.calling().ask(_REQUESTS[name], words, name)
    elif name in ("call", "accept", "refuse", "hangup"):
        getattr(role.calling(), name)(words)
    elif name == "print":
        role.teleprinter().command(words)
    elif name == "plotter":
        role.writes_nmea = console.switch(words, name)
    elif name == "disclose":
        role.gives_position = console.switch(words, name)
    else:
        from tocsin_firmware.gmdss import traffic

        getattr(traffic, name)(role, words)
