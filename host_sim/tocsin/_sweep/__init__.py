"""Studies: one scenario over many settings and seeds."""
