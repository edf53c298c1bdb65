"""Ships, coast stations and the VHF EPIRB (Radio Regulations Articles 30 to 34).

What a distress needs is imported at power-on. The rest is imported when first used, to save a small board's memory.
"""
