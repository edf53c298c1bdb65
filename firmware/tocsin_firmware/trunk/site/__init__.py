"""The controller and its repeaters."""
