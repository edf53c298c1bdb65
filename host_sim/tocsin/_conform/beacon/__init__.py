"""The suite for the 406 MHz beacon."""

from tocsin._conform import Clause, Document, Suite

SUITE = Suite(
    "beacon",
    "406 MHz beacons",
    __name__,
    documents=[
        Document(
            "C/S T.001, by topic (the numbers are Tocsin's own)",
            [
                Clause("1", "The message"),
                Clause("2", "The repetition period"),
                Clause("3", "The self-test"),
                Clause("4", "The schedule of an ELT(DT)"),
                Clause("5", "Cancellation by an ELT(DT)"),
                Clause("6", "Power, stability and modulation", "A matter for the transmitter, not for its firmware."),
            ],
        )
    ],
    features={"tracking": "Can be an ELT(DT).", "storage": "Keeps its state through a power cut."},
)
