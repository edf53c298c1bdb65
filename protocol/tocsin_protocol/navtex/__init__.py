"""NAVTEX (Rec. ITU-R M.540) and the direct-printing code that carries it (M.476, M.625)."""
