"""APCO Project 16A trunking: what P25 blocks leave open, and the state machines. Clauses are that standard's."""
