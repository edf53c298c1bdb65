"""Maritime digital selective calling: Rec. ITU-R M.493 and its expansions, M.821."""
