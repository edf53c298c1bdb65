"""APCO Project 16A trunked radio. Clause numbers in this package are that standard's."""
