"""406 MHz beacon messages on the host: reading, describing and composing them, and their audio."""
