"""The 406 MHz beacon: its messages and its role."""
