"""P25 Phase 1 below the messages: band plans, and frames as dibits."""
