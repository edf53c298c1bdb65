"""A record as one line that a person can read."""

from collections.abc import Mapping

from tocsin._p25.families import INBOUND, OPCODE_MASK, OUTBOUND
from tocsin._p25.records import CHANNEL_FIELDS, Message
from tocsin_protocol.p25 import codes

_HEADER = ("name", "last_block", "protected", "mfid")
_UNIT_FIELDS = ("source", "target", "address")
_REASONS = {"QUE_RSP": codes.QUEUE_REASONS, "DENY_RSP": codes.DENY_REASONS, "CAN_SRV_REQ": codes.CANCEL_REASONS}
_FLAGS = {
    "class": codes.SERVICE_CLASS_BITS,
    "class_a": codes.SERVICE_CLASS_BITS,
    "class_b": codes.SERVICE_CLASS_BITS,
    "available": codes.SERVICE_BITS,
    "supported": codes.SERVICE_BITS,
}
_IN_HEX = frozenset(("svc", "dso", "service", "reason", "answer", "function", "wacn", "system", "opcode", *_FLAGS))


def describe(record: Message, message: Message) -> str:
    columns = [f"{record['t'] / 1000:7.3f} s"] if "t" in record else []
    if "nac" in record:
        columns.append(f"NAC {record['nac']:03X}")
    columns.append(record["hex"])
    if record["crc_ok"] is False:
        return "  ".join([*columns, "bad CRC"])

    words = [_field(field, record) for field in message if field not in _HEADER]
    if message["name"] == "UNKNOWN" and record["mfid"] is not None:
        words.insert(0, f"mfid=0x{record['mfid']:02X}")
    if message["protected"]:
        words.append("(encrypted)")
    if record["crc_ok"] is None and record["kind"] != "link_control":
        words.append("(no CRC)")
    return "  ".join([*columns, record["name"], " ".join(words)]).rstrip()


def _field(field: str, record: Message) -> str:
    value = record[field]
    if field in CHANNEL_FIELDS:
        shown = f"{value >> 12}-{value & 0xFFF}"
    elif field == "arguments":
        shown = value
    else:
        shown = f"0x{value:02X}" if field in _IN_HEX else str(value)
    meaning = _meaning(field, value, record)
    return f"{field}={shown} ({meaning})" if meaning else f"{field}={shown}"


def _meaning(field: str, value: int, record: Message) -> str | None:
    if field in CHANNEL_FIELDS:
        return "none" if value == codes.NO_CHANNEL else _hertz(record[f"{field}_hz"])
    if field in _FLAGS:
        return ", ".join(_flags(value, _FLAGS[field]))
    if field in _UNIT_FIELDS:
        return codes.UNITS.get(value)
    match field:
        case "svc":
            return ", ".join([*_flags(value, codes.SERVICE_OPTION_BITS), f"priority {record['priority']}"])
        case "group":
            return codes.GROUPS.get(value)
        case "result":
            return codes.RESULTS.get(value)
        case "answer":
            return codes.ANSWERS.get(value)
        case "reason":
            return _REASONS.get(record["name"], {}).get(value)
        case "service":  # the message that is answered or withdrawn
            return (OUTBOUND if record["name"] == "ACK_RSP_U" else INBOUND).standard_name(value & OPCODE_MASK)
        case "function":
            command = codes.FUNCTIONS.get(value & ~codes.FUNCTION_REPLY)
            return f"reply to {command}" if command and value & codes.FUNCTION_REPLY else command
        case "base" | "spacing" | "offset" | "bandwidth":
            return _hertz(record.get(f"{field}_hz"))
        case "bw_code":
            return _hertz(record["bandwidth_hz"])
    return None


def _flags(value: int, names: Mapping[int, str]) -> list[str]:
    return [name for bit, name in names.items() if value & bit]


def _hertz(hertz: int | None) -> str | None:
    if hertz is None:
        return None
    size, unit = (10**6, "MHz") if abs(hertz) >= 10**6 else (10**3, "kHz")
    return f"{hertz / size:.6f}".rstrip("0").rstrip(".") + f" {unit}"
