"""Ships, coast stations and the VHF EPIRB (Radio Regulations Articles 30 to 34).

To save a small board's memory, only what the watch needs is imported at power-on. The rest comes when first used, and
what serves only the operator goes again afterwards: see `overlay`.
"""
