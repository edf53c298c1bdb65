import json

import pytest

from tocsin._beacon.compose import PROTOCOLS, keys_of
from tocsin._beacon.inputs import read_hex

EXAMPLE = "56E6804002202009655250"
LOCATED = "FFFED08E3301E240298056CF99F61503780B"
# These two were damaged on purpose, and their `checked` values are of the bits as damaged.
DAMAGED = ("FFFED0D7E6202820000C29FF51041775302D", "FFFED0D6E6202820000C29FF51041765302D")
FIELDS = {
    "serialNumber": "serial", "beaconSerialNumber": "serial", "aircraftSerialNumber": "serial", "rlsId": "serial",
    "cSTypeApproval": "tac", "cSTypeApprovalNumber": "tac", "rlsTacNumber": "tac", "aircraftOperator": "operator",
    "aircraft24BitAddressHex": "aircraft_address", "aircraftRegistrationMarking": "registration",
    "radioCallsign": "call_sign",
}  # fmt: skip


def flipped(digits, *bits):
    return f"{int(digits, 16) ^ sum(1 << 144 - bit for bit in bits):036X}"


def test_outside_messages(data, cli):
    entries = json.loads((data / "beacon406/messages.json").read_text())["messages"]
    sound = [entry for entry in entries if entry["hex"] not in DAMAGED]
    records = cli("decode", "beacon", "--json", *(entry["hex"] for entry in sound)).records
    damaged = [entry for entry in entries if entry["hex"] in DAMAGED]
    records += cli("decode", "beacon", "--json", "--no-correct", *(entry["hex"] for entry in damaged)).records
    for entry, record in zip(sound + damaged, records, strict=True):
        checked = dict(entry["checked"])
        position = checked.pop("position") if checked.get("bch1_ok", True) else checked.pop("position") and None
        assert [record["lat"], record["lon"]] == pytest.approx(position or [None, None], abs=1e-6), entry["hex"]
        assert record["protocol_code"] == checked.pop("protocol")
        for name, value in checked.pop("fields").items():
            if name == "shipMmsiLast6Digits":
                assert record["mmsi"] == f"{checked['country']:03}{int(value):06}"
            else:
                assert record[FIELDS[name]] == (value.strip() if isinstance(value, str) else value), entry["hex"]
        assert {key: record[key] for key in checked} == checked


def test_damaged_messages_are_corrected():
    for digits in DAMAGED:
        record = read_hex(digits)
        assert (record["hex"], record["corrected"]) == ("FFFED0D6E6202820000C29FF51041775302D", 1)
        assert (record["lat"], record["lon"]) == (32.733333, -117.2)
    assert read_hex(flipped(LOCATED, 25, 60, 106, 107, 144))["hex"] == LOCATED


def test_three_and_four_bit_protocol_codes_are_not_confused():
    header = f"{232:010b}"
    user, location = (read_hex(f"{int((flag + header + '0110').ljust(60, '0'), 2):015X}") for flag in "10")
    assert (user["protocol_code"], user["protocol"]) == ("user:011", "user-elt")
    assert (location["protocol_code"], location["protocol"]) == ("location:0110", "standard-epirb")


@pytest.mark.parametrize(
    ("digits", "protocol", "position"),
    [
        (LOCATED, "standard-elt-address", (41.412222, 2.442222)),
        ("FFFED08E3F33EBCBEB030623F937200C0C3F", "national-test", (47.683333, -2.996667)),
        ("96ED09900149D4D467EE0851A3B2E8", "rls", (38.852222, -76.937778)),
        ("FFFED08E39048D158AC01E3AA482856824CE", "elt-dt-address", (42.954444, 1.364444)),
    ],
)
def test_each_location_protocol_has_its_own_layout(digits, protocol, position):
    record = read_hex(digits)
    assert (record["protocol"], (record["lat"], record["lon"])) == (protocol, position)


@pytest.mark.parametrize(
    "digits",
    [
        pytest.param(flipped(LOCATED, 30, 41, 52, 63, 74), id="BCH-1 fails"),
        pytest.param("FFFE2FCE3000000000000DBD0E4022417500", id="orbitography"),
        pytest.param("06AC7936F8063800174DF8FFFFFFFF", id="out of range"),
        pytest.param("DF77200000001168C6108000000000", id="a tail of zeros"),
    ],
)
def test_no_position_is_made_up(digits):
    record = read_hex(digits)
    assert record["lat"] is record["lon"] is None


def test_a_longitude_above_180_is_no_position():
    from tocsin._beacon.vocabulary import MESSAGES

    fields = {"country": 232, "tac": 1, "serial": 1, "latitude": 40}
    longitudes = [read_hex(MESSAGES.build("STANDARD_PLB", fields | {"longitude": q}).hex())["lon"] for q in (720, 721)]
    assert longitudes == [180, None]


def test_a_bad_second_field_leaves_the_coarse_position():
    for digits in (flipped(LOCATED, 113, 118, 125, 131), LOCATED[:28], LOCATED[6:28] + "FFFFFFFF"):
        record = read_hex(digits)
        assert (record["lat"], record["lon"], record["second_valid"]) == (41.5, 2.5, False)


def test_listening_minute_of_t001():
    assert read_hex("193BFCE031BFDFF")["listening_minute"] == 52


def test_text_and_files(cli, tmp_path):
    assert "ADCD00800440401  EPIRB  United States (366)" in cli("decode", "beacon", "ADCD0", "08004", "40401").out
    log = tmp_path / "log.txt"
    log.write_text(f"# heard today\r\n0x{EXAMPLE.lower()}\r\nABC\r\n{LOCATED}\r\n", "utf-16")
    outcome = cli("decode", "beacon", "--json", log)
    assert [(record["line"], record["country"]) for record in outcome.records] == [(2, 366), (4, 227)]
    assert outcome.status == 2 and "line 3: a beacon message has 15, 22" in outcome.err
    assert cli("decode", "beacon", flipped(LOCATED, 30, 41, 52, 63, 74)).status == 1


@pytest.mark.parametrize(
    ("line", "digits"),
    [
        ("ADCD00800440401 activation=automatic", "FFFED0" + EXAMPLE),
        ("ADCD00800440401 activation=automatic --distress", "FFFE2F" + EXAMPLE),
        ("user-call-sign country=503 call_sign=VHW5305", "BEFAF97904C14D1"),
        ("user-maritime country=503 call_sign=VM2214", "BEEAF9D965D28D1"),
        ("standard-elt-operator country=205 operator=NHV serial=117", "FFFED08CD5315E757FDFF9D1123783E0F66C"),
        ("standard-elt-address country=227 aircraft_address=01E240 homer=none --position 41.412222,2.442222", LOCATED),
    ],
)
def test_encoding_gives_outside_messages(cli, line, digits):
    outcome = cli("encode", "beacon", "--json", *line.split())
    (record,) = outcome.records
    assert digits in (record["hex"], record["hex_id"])
    assert record["self_test"] != ("--distress" in line) == ("real distress" in outcome.err)


def test_every_field_of_every_protocol_has_an_effect():
    from tocsin._beacon.compose import compose

    pairs = {
        "mmsi": ("232000001", "232000002"), "call_sign": ("AB", "CD"), "registration": ("G-A", "G-B"),
        "operator": ("ABC", "DEF"), "beacon": ("epirb", "test"), "homer": ("none", "121.5MHz"),
        "position_source": ("internal", "external"), "provider": ("galileo", "beidou"), "altitude": ("0", "900m"),
        "trigger": ("manual", "automatic"), "activation": ("manual", "automatic"), "emergency": ("fire", "unspecified"),
    }  # fmt: skip
    short_only, needed = ("activation", "emergency"), ("serial", "aircraft_address", "data", "operator", "registration")
    for protocol, layout in PROTOCOLS.items():
        keys = keys_of(layout)
        for key in keys:
            owner = "mmsi" if "mmsi" in keys and key not in ("call_sign", "country") else "call_sign"
            if key == "country" and "mmsi" in keys and "call_sign" not in keys:
                continue
            base = {name: pairs.get(name, "1")[0] for name in (*needed, owner, "tac") if name in keys}
            base |= {"country": 232, "long": key not in short_only}
            frames = set()
            for value in pairs.get(key, ("0", "1")):
                given = base | {key: value}
                if layout == "RLS":
                    given["tac"] = int(given["tac"]) + (0 if given.get("beacon") == "test" else 1000)
                frames.add(compose(protocol, given).frame(None, True))
            assert len(frames) == 2, (protocol, key)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "name a protocol"),
        ("standard-pbl", "did you mean 'standard-plb'"),
        ("standard-plb country=232 tac=1", "needs serial"),
        ("standard-plb country=232 tac=1 serial=16384", "from 0 to 16383"),
        ("standard-plb country=232 tac=1 serial=1 mmsi=232000001", "has no field 'mmsi'"),
        ("standard-epirb-mmsi mmsi=232000001 country=227", "begins with its country"),
        ("user-aviation country=232 registration=G*X", "'*' cannot be sent"),
        ("user-plb country=232 serial=1 emergency=fire --position 1.0,2.0", "no room for a position"),
        ("user-plb country=232 serial=1 long=no position_source=external", "only a long message"),
        ("user-orbitography country=232 data=1 --position 1.0,2.0", "no room for a position"),
        ("ADCD00800440401 serial=2", "has no field 'serial'"),
    ],
)
def test_what_cannot_be_sent_is_refused(cli, line, cause):
    outcome = cli("encode", "beacon", *line.split())
    assert outcome.status == 2 and cause in outcome.err
