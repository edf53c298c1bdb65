"""The frequencies of the GMDSS, in hertz."""

from tocsin_protocol.spec import Table

FREQUENCIES = Table(
    "gmdss_frequencies",
    "Frequencies in hertz. `BANDS` gives each band's distress frequencies for DSC, telephony and direct printing "
    "(Appendix 15). `ROUTINE` gives the DSC frequencies for other calls, on which ships and coast stations transmit. "
    "`BRIDGE` is channel 13 (No. 33.52). `BROADCAST` carries safety information (Nos. 33.43 to 33.48). "
    "`SIMPLEX` lists the VHF channels on which ships and coast stations use one frequency (Appendix 18).",
    {
        "BANDS": {
            "vhf": (156_525_000, 156_800_000, 0),
            "mf": (2_187_500, 2_182_000, 2_174_500),
            "hf4": (4_207_500, 4_125_000, 4_177_500),
            "hf6": (6_312_000, 6_215_000, 6_268_000),
            "hf8": (8_414_500, 8_291_000, 8_376_500),
            "hf12": (12_577_000, 12_290_000, 12_520_000),
            "hf16": (16_804_500, 16_420_000, 16_695_000),
        },
        "ROUTINE": {
            "mf_routine": (2_189_500, 2_177_000),
            "hf4_routine": (4_208_000, 4_219_500),
            "hf6_routine": (6_312_500, 6_331_000),
            "hf8_routine": (8_415_000, 8_436_500),
            "hf12_routine": (12_577_500, 12_657_000),
            "hf16_routine": (16_805_000, 16_903_000),
        },
        "BRIDGE": 156_650_000,
        "SIMPLEX": (6, *range(8, 18), *range(67, 78), 87, 88),
        "BROADCAST": (
            *(518_000, 490_000, 4_209_500),
            *(4_210_000, 6_314_000, 8_416_500, 12_579_000, 16_806_500, 19_680_500, 22_376_000, 26_100_500),
        ),
    },
)
