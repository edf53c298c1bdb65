"""What no driver may do: use a distress frequency, or spend more than its allowance of air time or stored writes."""

from array import array

from tocsin_firmware.ticks import add, diff

# The lowest and highest kHz of each guarded range: the distress and safety frequencies of the Radio Regulations'
# Appendix 15, with the width of their emissions.
_DISTRESS = array("I", [
    489, 491, 517, 519, 2173, 2191, 3023, 3026, 4125, 4128, 4177, 4178, 4207, 4211, 5680, 5683,
    6215, 6218, 6267, 6269, 6311, 6315, 8291, 8294, 8376, 8377, 8414, 8417, 12290, 12293, 12519, 12521,
    12576, 12580, 16420, 16423, 16694, 16696, 16804, 16807,
    121450, 121550, 123075, 123125, 156287, 156313, 156487, 156563, 156637, 156663, 156762, 156838,
    161962, 161988, 162012, 162038, 242950, 243050, 406000, 406100, 1544000, 1545000, 1645500, 1646500,
])  # fmt: skip

_PERIOD = 300_000


def is_distress(hz: int, width: int) -> bool:
    """Whether an emission `width` Hz wide touches a distress or safety frequency."""
    low, high = (hz - width // 2) // 1000, (hz + width // 2) // 1000
    return any(low <= _DISTRESS[place + 1] and high >= _DISTRESS[place] for place in range(0, len(_DISTRESS), 2))


def megahertz(hz: int) -> str:
    return f"{hz // 1_000_000}.{hz % 1_000_000:06d}".rstrip("0").rstrip(".") + " MHz"


class Allowance:
    """So much in any hour. It remembers thirteen periods of five minutes, and so errs on the safe side."""

    def __init__(self, limit: int, now: int) -> None:
        self._limit = limit
        self._periods = [0] * 13
        self._began = now

    def spend(self, now: int, amount: int) -> bool:
        """Take `amount` if that much is left. Call at least once a day, if only to spend nothing."""
        while diff(now, self._began) >= _PERIOD:
            self._began = add(self._began, _PERIOD)
            self._periods = self._periods[1:] + [0]
        if sum(self._periods) + amount > self._limit:
            return False
        self._periods[-1] += amount
        return True


def lora_air_time(octets: int, kilohertz: int, preamble: int) -> int:
    """Milliseconds, rounded up, at spreading factor 7 and coding rate 4/5, with a header and a CRC."""
    quarter_symbols = 4 * preamble + 49 + 20 * ((8 * octets + 43) // 28)
    return (32 * quarter_symbols + kilohertz - 1) // kilohertz
