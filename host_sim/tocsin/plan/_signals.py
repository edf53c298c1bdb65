"""The band that a transmitter occupies or a receiver hears."""

from dataclasses import dataclass

from tocsin._errors import InputError
from tocsin._quantities import format_frequency, parse_bandwidth, parse_frequency
from tocsin.plan._checks import choice, within

# The usual bandwidth in Hz (M.1467 Table 1, and a narrow land-mobile channel), and the share of it below the frequency.
EMISSIONS = {"usb": (3000, 0), "lsb": (3000, 1), "fsk": (300, 0.5), "fm": (12_500, 0.5), "carrier": (0, 0.5)}
HIGHEST_HF_HZ = 30e6

# NAVTEX, and the distress frequencies for DSC and direct printing.
_FSK_KHZ = (490, 518, 4209.5, 2187.5, 4207.5, 6312, 8414.5, 12577, 16804.5, 2174.5, 4177.5, 6268, 8376.5, 12520, 16695)


@dataclass(frozen=True)
class Signal:
    """A frequency, and the band from `low_hz` to `high_hz` that goes with it. An SSB frequency is the carrier's."""

    frequency_hz: float
    low_hz: float
    high_hz: float

    def __post_init__(self) -> None:
        within("frequency", self.frequency_hz / 1e6, 0.01, 100_000, "MHz")
        if not self.frequency_hz / 2 <= self.low_hz <= self.high_hz <= self.frequency_hz * 2:
            raise InputError(f"the band of {self} must run upwards, and lie within an octave of it")

    def __str__(self) -> str:
        return format_frequency(self.frequency_hz)

    @classmethod
    def of(cls, frequency_hz: float, emission: str | None = None, bandwidth_hz: float | None = None) -> "Signal":
        """Emit usb, lsb, fsk, fm or carrier. The default is fm above 30 MHz, fsk where the GMDSS has it, or usb."""
        usual = "fm" if frequency_hz > HIGHEST_HF_HZ else "fsk" if frequency_hz / 1e3 in _FSK_KHZ else "usb"
        usual_width, below = EMISSIONS[choice("emission", emission or usual, EMISSIONS)]
        width = usual_width if bandwidth_hz is None else bandwidth_hz
        return cls(frequency_hz, frequency_hz - below * width, frequency_hz + (1 - below) * width)

    @classmethod
    def parse(cls, text: str) -> "Signal":
        """From `FREQUENCY[:EMISSION][:BANDWIDTH]`, such as `2182kHz`, `2177kHz:fsk` or `156.8MHz:16kHz`."""
        frequency, *rest = (part.strip() for part in text.split(":"))
        emission = rest.pop(0) if rest and rest[0][:1].isalpha() else None
        if len(rest) > 1:
            raise InputError(f"'{text[:60]}' is not a signal; write it like 2182kHz, 2177kHz:fsk or 2182kHz:usb:2.7kHz")
        return cls.of(parse_frequency(frequency), emission, parse_bandwidth(rest[0]) if rest else None)

    def moved(self, by_hz: float) -> "Signal":
        """The same band at another frequency."""
        return Signal(self.frequency_hz + by_hz, self.low_hz + by_hz, self.high_hz + by_hz)

    def overlaps(self, other: "Signal") -> bool:
        """Whether the bands share more than an edge."""
        return self == other or (self.low_hz < other.high_hz and other.low_hz < self.high_hz)
