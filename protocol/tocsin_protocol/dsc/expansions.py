"""The items of an expansion sequence (Rec. ITU-R M.821). A symbol below 100 carries two decimal digits."""

from construct import Bytes, Const, GreedyBytes, Int8ub, Struct

from tocsin_protocol.spec import Format, Layout

EXPANSIONS = Format(
    "dsc_expansions",
    "Items of a DSC expansion (Rec. ITU-R M.821), a symbol to a byte. Several may follow one call.",
    layouts=[
        Layout("requested", Struct("item" / Int8ub, Const(110, Int8ub)), "Asks for an item."),
        Layout(
            "unavailable",
            Struct("item" / Int8ub, Const(126, Int8ub), "filler" / GreedyBytes),
            "An item cannot be given. Some radios fill its place with zeros.",
        ),
        Layout(
            "position",
            Struct(Const(100, Int8ub), "lat" / Bytes(2), "lon" / Bytes(2)),
            "Four decimals of the minutes of latitude and of longitude.",
        ),
        Layout(
            "source",
            Struct(Const(101, Int8ub), "source" / Int8ub, "dop" / Int8ub, "datum" / Int8ub),
            "Where the position comes from, its dilution of precision in tenths, and its datum.",
        ),
        Layout("speed", Struct(Const(102, Int8ub), "speed" / Bytes(2)), "Speed in tenths of a knot."),
        Layout("course", Struct(Const(103, Int8ub), "course" / Bytes(2)), "Course in tenths of a degree."),
        Layout(
            "station", Struct(Const(104, Int8ub), "station" / GreedyBytes), "The station's name, a symbol a letter."
        ),
        Layout(
            "area",
            Struct(Const(105, Int8ub), "area" / Bytes(12)),
            "A finer area: four digits each of latitude, longitude, height, width, speed and course.",
        ),
        Layout("persons", Struct(Const(106, Int8ub), "persons" / Bytes(2)), "Persons on board."),
    ],
)
