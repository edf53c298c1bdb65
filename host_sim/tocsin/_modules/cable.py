"""A serial cable in place of a radio, or between the stations of a site."""

import math

from tocsin._modules.module import Module, Packet


class Cable(Module):
    """It is told of each write as that starts, and the far ends are given all of it as it ends.

    In place of a radio it is one shared pair, on which two senders spoil each other. Between stations they do not.
    """

    PINS = ("de",)

    def boot(self) -> None:
        self.listen(self.settings["home"])

    def baud(self) -> int:
        return int(self.settings["baud"])

    def writing(self, data: bytes, baud: int) -> None:
        if self.powered:
            self.transmit(self.settings["home"], Packet.of(data, math.ceil(10_000 * len(data) / baud), self.modem()))

    def hear(self, packet: Packet, strength: int) -> None:
        if self.txd.sink:
            self.txd.sink(bytes(packet), self.baud())
