"""Speech for simulated calls, through Codec 2."""

from tocsin._voice.codec import heard_wav, to_payloads, to_wav
from tocsin._voice.talker import speak

__all__ = ["heard_wav", "speak", "to_payloads", "to_wav"]
