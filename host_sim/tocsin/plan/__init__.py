"""Planning: how far will it reach, and how many channels does it need?"""
