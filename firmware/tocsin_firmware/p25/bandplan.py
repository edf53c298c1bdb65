"""Channel numbers to frequencies, by a parsed IDEN_UP, IDEN_UP_VU or IDEN_UP_TDMA block."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

BASE_UNIT_HZ = 5
SPACING_UNIT_HZ = 125
_WIDE_OFFSET_UNIT_HZ = 250_000
_SLOTS_BY_CHANNEL_TYPE = (1, 1, 1, 2, 4, 2)


def frequencies(iden: "dict[str, Any]", channel: int) -> tuple[int, int]:
    """(downlink, uplink) in Hz. The caller picks the `iden` that the top four bits of `channel` name."""
    carrier = (channel & 0xFFF) // (slots(iden) or 1)
    downlink = iden["base"] * BASE_UNIT_HZ + carrier * iden["spacing"] * SPACING_UNIT_HZ
    return downlink, downlink + offset_hz(iden)


def offset_hz(iden: "dict[str, Any]") -> int:
    """Uplink minus downlink. It is sent as sign and magnitude, and a set sign means plus."""
    unit = _WIDE_OFFSET_UNIT_HZ if iden["name"] == "IDEN_UP" else iden["spacing"] * SPACING_UNIT_HZ
    magnitude: int = iden["offset"] * unit
    return magnitude if iden["sign"] else -magnitude


def slots(iden: "dict[str, Any]") -> int | None:
    """How many channel numbers share a carrier, or None for a reserved channel type."""
    channel_type: int = iden.get("channel_type", 0)
    return _SLOTS_BY_CHANNEL_TYPE[channel_type] if channel_type < len(_SLOTS_BY_CHANNEL_TYPE) else None
