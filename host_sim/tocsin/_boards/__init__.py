"""Putting stations on boards, talking to them, and running them in real time on this computer."""
