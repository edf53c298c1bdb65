"""Maritime digital selective calling. A station needs only `calls`, `area` and `timing`."""
