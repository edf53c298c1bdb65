"""NAVTEX: `sitor` turns text into code and back, and `messages` finds messages in the text."""
