"""Trunking frames (TSDUs) to and from dibits, held one to a byte.

A frame is the sync, the network identifier and one to three coded blocks. It is padded to a multiple of 35 dibits, and
a status dibit follows every 35.
"""

from tocsin_firmware.engine import compiled
from tocsin_firmware.generated import p25_crc
from tocsin_firmware.p25 import nid, trellis

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence

    from tocsin_firmware.engine import Engine

DIBITS_PER_SECOND = 4800
DEFAULT_NAC = 0x293
SYNC = b"\x55\x75\xf5\xff\x77\xff"
MAX_BLOCKS = 3
# Noise passes this test about once in 130,000 dibits, and the network identifier then weeds out nearly all of those.
SYNC_TOLERANCE = 9

_TSDU = 0x7
_STATUS_UNKNOWN = b"\x02"
_RUN = 35
_SYNC_DIBITS = 24
_HEAD_DIBITS = _SYNC_DIBITS + 32
_LAST_BLOCK = 0x80
# The sync is searched for in halves, which MicroPython holds without allocating.
_SYNC_HIGH = int.from_bytes(SYNC[:3], "big")
_SYNC_LOW = int.from_bytes(SYNC[3:], "big")


class Block:
    """Twelve octets, CRC included, and how many bits the trellis decoder changed to get them."""

    def __init__(self, octets: bytes, crc_ok: bool, corrected: int) -> None:
        self.octets = octets
        self.crc_ok = crc_ok
        self.corrected = corrected


class Frame:
    """`offset` is the index of the first dibit of the sync."""

    def __init__(self, offset: int, nac: int, blocks: list[Block]) -> None:
        self.offset = offset
        self.nac = nac
        self.blocks = blocks


def seal(message: bytes, engine: "Engine" = compiled) -> bytes:
    """The block for a ten-octet message."""
    crc: int = engine(p25_crc).crc(message)
    return message + crc.to_bytes(2, "big")


def is_sound(block: bytes, engine: "Engine" = compiled) -> bool:
    return seal(block[:-2], engine) == block


def build_frame(nac: int, blocks: "Sequence[bytes]", status: bytes = _STATUS_UNKNOWN) -> bytes:
    """The dibits of a frame of sealed blocks. The `status` dibits are used in turn."""
    if not 0 <= nac <= 0xFFF:
        raise ValueError(f"an access code has 12 bits, so it cannot be {nac}")
    if not 1 <= len(blocks) <= MAX_BLOCKS:
        raise ValueError(f"a frame carries 1 to {MAX_BLOCKS} blocks, not {len(blocks)}")
    body = trellis.unpack(SYNC + nid.encode(nac, _TSDU).to_bytes(8, "big"))
    for block in blocks:
        body += trellis.encode(block)
    body += bytes(-len(body) % _RUN)
    frame = bytearray()
    for run in range(len(body) // _RUN):
        frame.extend(body[run * _RUN : (run + 1) * _RUN])
        frame.append(status[run % len(status)])
    return bytes(frame)


def find_frames(dibits: bytes, engine: "Engine" = compiled) -> "Iterator[Frame]":
    """Each trunking frame in a stream. Voice and data frames are skipped; a cut frame gives its whole blocks."""
    offset = _find_sync(dibits, 0, len(dibits))
    while offset is not None:
        resume = offset + 1
        head = _read(dibits, offset, _SYNC_DIBITS, _HEAD_DIBITS)
        identifier = head and nid.decode(int.from_bytes(trellis.pack(head), "big"))
        if identifier and identifier[1] == _TSDU:
            blocks = _read_blocks(dibits, offset, engine)
            if blocks:
                yield Frame(offset, identifier[0], blocks)
            # A bad block may mean that dibits were lost, so the next sync could be anywhere after the last good one.
            sound = max([0] + [number + 1 for number, block in enumerate(blocks) if block.crc_ok])
            resume = offset + _block_start(sound)
        offset = _find_sync(dibits, resume, len(dibits))


def _find_sync(dibits: bytes, start: int, stop: int) -> int | None:
    high = low = 0
    for at in range(start, min(stop, len(dibits))):
        high = (high << 2 | low >> 22) & 0xFFFFFF
        low = (low << 2 | dibits[at]) & 0xFFFFFF
        errors = bin(low ^ _SYNC_LOW).count("1")
        if errors > SYNC_TOLERANCE or at + 1 < start + _SYNC_DIBITS:
            continue
        if errors + bin(high ^ _SYNC_HIGH).count("1") <= SYNC_TOLERANCE:
            return at + 1 - _SYNC_DIBITS
    return None


def _block_start(number: int) -> int:
    return _HEAD_DIBITS + number * trellis.CODED_DIBITS


def _read(dibits: bytes, offset: int, start: int, stop: int) -> bytes | None:
    """Part of a frame, counted and returned without its status dibits. None if the stream ends first."""
    if offset + stop - 1 + (stop - 1) // _RUN >= len(dibits):
        return None
    return bytes(dibits[offset + at + at // _RUN] for at in range(start, stop))


def _read_blocks(dibits: bytes, offset: int, engine: "Engine") -> list[Block]:
    blocks: list[Block] = []
    certain = 0  # how many of them surely belong to the frame
    announced = True
    for number in range(MAX_BLOCKS):
        coded = _read(dibits, offset, _block_start(number), _block_start(number + 1))
        if coded is None:
            break
        octets, corrected = trellis.decode(coded)
        block = Block(octets, is_sound(octets, engine), corrected)
        if number and not block.crc_ok and _sync_follows(dibits, offset, number):
            break  # the frame ended on a block without the flag, and this is the start of the next
        blocks.append(block)
        if announced or block.crc_ok:
            certain = len(blocks)
        last = bool(octets[0] & _LAST_BLOCK)
        announced = certain == len(blocks) and not last
        # The flag of a bad block cannot be trusted: go by whether the next frame starts where this one would end.
        if last if block.crc_ok else _sync_follows(dibits, offset, len(blocks)):
            break
    return blocks[:certain]


def _sync_follows(dibits: bytes, offset: int, block_count: int) -> bool:
    runs = (_block_start(block_count) + _RUN - 1) // _RUN
    end = offset + runs * (_RUN + 1)
    return _find_sync(dibits, end, end + _SYNC_DIBITS) is not None
