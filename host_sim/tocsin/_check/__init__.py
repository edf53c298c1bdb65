"""Passive rules: what can be judged by only listening to a system."""
