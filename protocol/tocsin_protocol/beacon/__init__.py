"""First-generation 406 MHz distress beacons (C/S T.001)."""
