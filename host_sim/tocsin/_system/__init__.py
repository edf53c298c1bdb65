"""System files: reading and checking them, and the plan of each station that follows from one."""
