"""DSC calls and NAVTEX messages for the command line: reading them, showing them and composing them."""
