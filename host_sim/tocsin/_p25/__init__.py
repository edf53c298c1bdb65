"""P25 control traffic for people: reading recordings and logs, describing blocks and composing them."""

from tocsin._p25.capture import read_capture

__all__ = ["read_capture"]
