"""Translates Construct, crcmod and `transitions` objects into modules that MicroPython runs."""
