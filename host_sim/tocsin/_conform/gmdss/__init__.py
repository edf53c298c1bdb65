"""The suite for the stations at sea."""

from tocsin._conform import Suite
from tocsin._conform.frames import SATELLITE
from tocsin._conform.gmdss.clauses import DOCUMENTS, POLICY_ONLY
from tocsin._conform.gmdss.sea import read_satellite

SUITE = Suite(
    "gmdss",
    "Distress, urgency and safety at sea",
    __name__,
    documents=DOCUMENTS,
    features={
        "watch": "A ship that acts on the distress calls of others.",
        "voice": "Tunes a telephone on the link `voice`, shows the words to speak, and sounds alarms.",
        "calling": "Makes and answers urgency, safety and routine calls.",
        "mf": "Has an MF transceiver.",
        "hf": "Has an MF/HF transceiver that watches all six frequencies, each on a link named after its band.",
        "telex": "Has direct-printing equipment on the link `telex`.",
        "position": "Takes its position from the console, typed or as NMEA sentences, and ages it.",
        "plotter": "Reads and writes `$--DSC` and `$--DSE` sentences.",
        "storage": "Keeps its state through a power cut.",
        "rescue": "Sends each incident's first call on the link `rescue`.",
    },
    readers={SATELLITE: read_satellite},
    note=POLICY_ONLY,
)
