"""`tocsin decode dsc` against other people's recordings, logs and decoders."""

import json
import re
from collections import Counter

import pytest

from tocsin._audio import dsc_calls
from tocsin._audio.source import open_recording

FORMATS = {"DIS": "distress", "SEL": "individual", "ALL": "all_ships", "AREA": "area", "selcall": "individual"}
FORMATS |= {"allships": "all_ships", "All ships": "all_ships", "Selective call": "individual", "distress": "distress"}
NATURES = {"undefined": "undesignated", "EPIRB emission": "epirb", "man overboard": "man_overboard"}
MODES = {"F3E": "voice", "J3E": "ssb", "TES": "test", "NOI": None, "UNK": None}
MODES |= {"100": "voice", "103": "polling", "109": "ssb", "118": "test", "121": "position", "126": None}


def load(data, name):
    return json.loads((data / "dsc" / name).read_text())


def test_every_listed_call_is_found_in_the_recordings(cli, data):
    entries = load(data, "recordings.json")
    outcome = cli("decode", "dsc", "--json", *(data / "dsc" / entry["file"] for entry in entries))
    assert (outcome.status, outcome.err) == (0, "")
    records = [record for record in outcome.records if record["ecc_ok"]]
    found = Counter()
    for entry in entries:
        left = [record for record in records if record["source"].endswith(entry["file"])]
        for call in entry["calls"]:
            same = (
                record
                for record in left
                if record["symbols"] == call.get("symbols", record["symbols"])
                and record["sender"] == call["fields"]["self_id"]
                and record["band"] == entry["band"]
                and abs(record["t"] / 1000 - call.get("t", record["t"] / 1000)) < 0.02
                and call.get("expansion") in (None, record.get("expansion_symbols"))
            )
            if record := next(same, None):
                left.remove(record)
                found[call["grade"]] += 1
    assert found == Counter(call["grade"] for entry in entries for call in entry["calls"])


def test_an_mp3_of_variable_bit_rate_is_read_to_its_end(data):
    for entry in load(data, "recordings.json")[::8]:
        with open_recording(data / "dsc" / entry["file"]) as recording:
            assert sum(map(len, recording.blocks)) / recording.rate == pytest.approx(entry["seconds"], abs=0.02)


def test_the_simulator_gets_five_alerts_end_to_end(data):
    starts, bands, symbols = zip(*dsc_calls(data / "dsc/vhf_distress_x5.wav"), strict=True)
    assert starts == pytest.approx([17_780 + 450 * number for number in range(5)], abs=2)
    assert bands == ("vhf",) * 5
    assert [len(each) for each in symbols] == [18, 18, 18, 18, 25]


def party(record, key):
    return (record.get(key) or record.get(f"{key}_digits") or "-" * 9).replace("?", "~")


def test_logged_symbols_mean_what_their_sources_say(cli, data, tmp_path):
    entries = load(data, "symbols.json")
    log = tmp_path / "calls.txt"
    log.write_text("\n".join(str(entry["symbols"]) for entry in entries))
    for entry, record in zip(entries, cli("decode", "dsc", "--json", log).records, strict=True):
        assert (record["symbols"], record["ecc_ok"]) == (entry["symbols"], entry["ecc_ok"])
        for key, said in entry["expected"].items():
            assert agrees(record, key, str(said)), (key, said, record)


def agrees(record, key, said):
    numbers = [float(number) for number in re.findall(r"\d+\.?\d*", said)]
    tuned = [record.get(f"frequency{end}", record.get(f"channel{end}")) for end in ("", "_tx")]
    match key:
        case "FMT" | "format" | "Format specifier":
            return record["format"] == FORMATS[said]
        case "CAT" | "category" | "Category":
            return record["category"] == {"RTN": "routine", "SAF": "safety"}.get(said, said.lower())
        case "FROM" | "src" | "Self Id":
            return party(record, "sender") in said
        case "TO" if "area" in record:
            box = record["area"]
            return numbers == [box["north"], box["north"] - box["south"], box["west"], box["east"] - box["west"]]
        case "TO" | "dst" | "Address":
            return said == "ALL SHIPS" or party(record, "address") in said
        case "id":
            return party(record, "casualty") == said
        case "NATURE" | "distress":
            return record["nature"] == NATURES.get(said, said.lower())
        case "POS" | "loc" if not any(numbers):
            return record["lat"] is None
        case "POS":  # 45.26 stands for 45°26'
            return [record["lat"], record["lon"]] == pytest.approx([n // 1 + n % 1 / 0.6 for n in numbers])
        case "loc":
            return [record["lat"], record["lon"] * (-1 if "W" in said else 1)] == pytest.approx(numbers, abs=0.001)
        case "TIME" | "time":
            return (record["time"] or "???").replace(":", "") == said.replace(":", "")
        case "cmd1" if record["category"] == "distress":
            return record["kind"].startswith({"110": "distress_ack", "112": "distress_relay"}[said])
        case "TC1" | "Telecommand 1" | "cmd1" | "next":
            return record["mode"] == MODES[said[:3].upper()]
        case "TC2" | "Telecommand 2" | "cmd2":
            return record["remark"] == ("medical" if "MEDICAL" in said else None)
        case "EOS" | "eos":  # the source takes a lost end of sequence from a copy that the entry does not keep
            return record["symbols"][-2] in ({"REQ": 117, "arq": 117, "ACK": 122, "abq": 122}.get(said, 127), -1)
        case "cECC" | "ecc":
            return record["ecc_ok"] == (said.endswith("OK") or said == "True")
        case "FREQ" if "~" in said:
            return record["frequency_digits"] == said[:7].replace(".", "").replace("~", "?")
        case "FREQ" if "CH" in said:  # the source shows three digits of a channel
            return [channel % 1000 for channel in tuned] == numbers
        case "FREQ":  # the sources hide the frequencies of a test acknowledgement
            return record["mode"] == "test" or [hertz / 1000 for hertz in tuned if hertz] == numbers
        case "rxfreq" | "RX Channel" | "txfreq" | "TX Channel":
            return tuned[key[0] in "tT"] == numbers[0]
    return False


def test_sentences_mean_what_their_sources_say(cli, data):
    for entry in load(data, "nmea.json"):
        outcome = cli("decode", "dsc", "--json", entry["sentence"])
        if "error" in entry["expected"]:
            assert (outcome.status, outcome.out) == (2, "")
            continue
        (record,) = outcome.records
        for key, said in entry["expected"].items():
            assert sentence_agrees(record, key, said), (key, said, record)


def sentence_agrees(record, key, said):
    items = record.get("expansion", {})
    match key:
        case "type":
            words = ("expansion", "cancel", "relay", "position", "alert")
            return next(word for word in words if word in said) in record["kind"]
        case "mmsi" | "address" | "relaying_station":
            return record["sender"] == said[:9]
        case "distress_mmsi":
            return record["casualty"] == said[:9]
        case "nature":
            return record["nature"] == {"06": "adrift"}.get(said, said.lower())
        case "latitude" | "longitude":
            return record[key[:3]] == pytest.approx(said, abs=1e-6)
        case "latitude_minutes" | "longitude_minutes":
            return items[f"{key[:3]}_minutes"] == said
        case "sets":
            return f"{items['lat_minutes']:.4f}{items['lon_minutes']:.4f}".replace("0.", "") == said[0][1]
        case "top" | "bottom" | "left" | "right":
            return record["area"][{"top": "north", "bottom": "south", "left": "west", "right": "east"}[key]] == said
        case "time":
            return record["time"].replace(":", "") == said
        case "format" | "category":
            return record[key] == {"12": "distress"}.get(said, said.replace(" ", "_"))
        case "comms":
            return record["mode"] == "voice"
        case "field4" | "field5":
            return {"12": record["kind"] == "distress_relay", "09": record["mode"] == "ssb"}.get(
                said, record.get("remark") is None
            )
        case "frequency":
            return record["frequency"] == 100 * int(said)
        case "position":
            minutes = [divmod(round(abs(record[axis]) * 60), 60) for axis in ("lat", "lon")]
            return "{:02}{:02}{:03}{:02}".format(*minutes[0], *minutes[1]) == said[1:]
        case "ack":
            return not record["reply_wanted"] and record["kind"].endswith("reply") == (said == "B")
    return key in ("parses", "total", "number", "flag", "expansion")  # about the sentence, and not the call
