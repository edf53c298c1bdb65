"""P25 Phase 1 control messages (TIA-102.AABB, AABC and AABF), and Tocsin's extension blocks."""
