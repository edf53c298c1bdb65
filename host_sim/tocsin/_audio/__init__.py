"""Audio modems: streaming input, and the tones of DSC and NAVTEX. Symbols are the business of the firmware."""
