"""Ship and coast earth stations, at the level of procedure. A channel is assigned, but nothing is carried on it."""
