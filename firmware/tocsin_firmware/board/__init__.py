"""What joins a station to its drivers, buttons, console and flash. `main.py` supplies the hardware."""
