"""The procedures of Radio Regulations Articles 30 to 34 and Rec. ITU-R M.693."""
