"""The radios that `[system] radio` may name, and wires. No figure here was measured on hardware."""

import math
from dataclasses import dataclass, replace

from tocsin._system.plan import Link, Radio


@dataclass(frozen=True)
class LoRa(Radio):
    """Semtech's time on air, with an explicit header, a CRC and coding rate 4/5."""

    spreading: int = 7
    bandwidth_khz: int = 500
    preamble: int = 12

    def air_ms(self, octets: int) -> int:
        bits = max(0, 8 * (octets + self.overhead_octets) - 4 * self.spreading + 44)
        symbols = self.preamble + 12.25 + 5 * math.ceil(bits / (4 * self.spreading))
        return math.ceil(symbols * (1 << self.spreading) / self.bandwidth_khz)


@dataclass(frozen=True)
class Reyax(LoRa):
    """The driver sends frames as base64."""

    def air_ms(self, octets: int) -> int:
        return super().air_ms(4 * math.ceil(octets / 3))


def _octet_ms(baud: int) -> float:
    return 10_000 / baud


RADIOS: dict[str, Radio] = {
    radio.name: radio
    for radio in (
        Radio("duplex-9600", 9600, overhead_octets=6, retune_ms=10, slot_ms=37.5, range_km=30, full_site=True),
        # Air rate 19.2k, UART at 9,600. A send has a three-octet address before it and three idle octets after it; the
        # address picks the transmit channel at no cost. A received packet has a warning on AUX and a strength octet.
        LoRa(
            "e22",
            19_200,
            overhead_octets=6,
            lead_ms=6 * _octet_ms(9600),
            tail_ms=2 + _octet_ms(9600),
            serial_octet_ms=_octet_ms(9600),
            retune_ms=100,
            range_km=3,
        ),
        # AT+PARAMETER=7,9,1,12, UART at 115,200. The frame travels inside an AT+SEND line and a +RCV line.
        Reyax(
            "rylr998",
            21_875,
            overhead_octets=8,
            lead_ms=15 * _octet_ms(115_200),
            tail_ms=19 * _octet_ms(115_200),
            serial_octet_ms=_octet_ms(115_200) * 4 / 3,
            retune_ms=20,
            agile=False,
            range_km=3,
        ),
        # FU3 at 9,600: 37 ms and 1.6 ms an octet, end to end. Its short packets hold the channel all that while.
        Radio("hc12", 5000, overhead_octets=2, lead_ms=18, tail_ms=16, retune_ms=220, agile=False, range_km=0.6),
        # A TNC at 9,600 bit/s with a TXDELAY of 50 ms and a tail of 10, which hold the channel as 72 octets would.
        Radio("kiss", 9400, overhead_octets=75, lead_ms=3, tail_ms=3, serial_octet_ms=_octet_ms(9600), range_km=30),
        # One shared serial line at 9,600, with ten bits to an octet.
        Radio("wire", 7680, lead_ms=1, tail_ms=1, range_km=1),
    )
}
RADIOS["e220"] = replace(RADIOS["e22"], name="e220")
RADIOS["rylr896"] = replace(RADIOS["rylr998"], name="rylr896", bit_rate=5470, bandwidth_khz=125, preamble=7)  # type: ignore[call-arg]


def wire(name: str, listens: str, sends: str, bit_rate: float = 115_200, delay_ms: int = 0) -> Link:
    """A lossless link. All who listen to a bus hear what is sent on it, and senders do not collide."""
    return Link(name, Radio("wire", bit_rate, tail_ms=delay_ms), duplex=True, bus=(listens, sends))
