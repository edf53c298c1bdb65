"""Random use of a whole system, and what must hold through it. The property tests and the soak share these."""
