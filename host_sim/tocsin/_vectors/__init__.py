"""Test vectors for programs that only decode, and the scoring of their answers."""
