"""Dispatch positions and gateways: units with a wire."""
