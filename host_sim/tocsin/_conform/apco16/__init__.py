"""The suite for the stations of a trunked system."""

from tocsin._conform import Suite
from tocsin._conform.apco16.clauses import DOCUMENTS
from tocsin._conform.apco16.network import read_wiring
from tocsin._conform.frames import WIRING

SUITE = Suite(
    "apco16",
    "Trunked radio for public safety",
    __name__,
    documents=DOCUMENTS,
    features={
        "kit": "Works on a field kit, where units hear each other directly and a grant is a lease.",
        "single": "Works on a field kit whose channels share one frequency.",
        "timers": "Keeps Tocsin's default times where the standard gives none.",
        "storage": "Keeps its state through a power cut.",
        "scan": "Scans several groups.",
        "terminal": "Sends and receives text and data.",
        "voice": "Tunes an analogue radio on the link `voice`.",
        "sensors": "A portable that is told its charge and its tilt.",
        "saver": "A portable that switches its receiver off to save its battery.",
        "bridge": "A dispatch position that patches its group to a conventional radio, a tie or an outside stream.",
        "tester": "A controller that tries its channels with a test radio.",
        "keys": "Authenticates frames with a system key.",
        "cipher": "Encrypts a group's speech.",
    },
    readers={WIRING: read_wiring},
    note="The standard gives functions and no signalling, so the cases use Tocsin's: P25 blocks in link frames. "
    "A variant named `site` runs on a full site, `kit` on a field kit, and `single` on a kit with one frequency.",
)
