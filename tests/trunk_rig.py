"""A small trunked system whose air can be listened to and written on."""

from tocsin import Simulation
from tocsin_firmware.engine import compiled
from tocsin_firmware.trunk.air import classify

KEY = "0123456789abcdef" * 2
SHAPES = ["duplex-9600", "e22"]


class Rig(Simulation):
    """Units a and b are in group 101, and c and d in 102. All are in service when it is made."""

    def __init__(self, radio="duplex-9600", group=None, **system):
        super().__init__(settings={f"system.{key}": value for key, value in {"radio": radio, **system}.items()})
        self.add_group(101, **(group or {}))
        self.add_station("site", "controller")
        for number, name in enumerate("abcd"):
            self.add_station(name, "mobile", id=1001 + number, groups=[101 + number // 2], terminal=True)
        self.medium = self._world().medium
        self.framer = self.medium.framer
        self.aired = []
        self.medium.taps.append(lambda sent: sent.hertz and sent.station and self.aired.append(sent))
        self.advance("10250ms")  # between two broadcasts

    def pair(self, channel):
        return self._system().trunking.frequencies(channel)

    def role(self, name):
        return self._world().nodes[name].station.role

    def play(self, hertz, data, then=100):
        self.medium.play(hertz, data, 5)
        return self.advance(then)

    def do(self, station, line, then="1s"):
        start = len(self.events())
        self.type(station, line)
        self.advance(then)
        return self.events()[start:]

    def carrying(self, name):
        """The transmissions so far with such a message in them."""
        return [sent for sent in self.aired if name in [each["name"] for each in classify(sent.frame, compiled)]]


def names(events, station=None):
    return [event["event"] for event in events if station in (None, event["station"])]
