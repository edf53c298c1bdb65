"""The control centre: a web console that sends console lines and reads events."""
