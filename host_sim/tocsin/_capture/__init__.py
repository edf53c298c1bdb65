"""Captures of the air in pcapng, and the Wireshark dissector that reads them."""
