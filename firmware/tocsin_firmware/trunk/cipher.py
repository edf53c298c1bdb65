"""A group's payload under AES in counter mode. The frame's tag protects it from change."""

import binascii

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tocsin_firmware.station import Station


class Cipher:
    def __init__(self, station: "Station", key: str) -> None:
        secret = binascii.unhexlify(key)
        if station.block_cipher:
            self._encrypt: Callable[[bytes], bytes] = station.block_cipher(secret)
        else:
            import cryptolib

            self._encrypt = cryptolib.aes(secret, 1).encrypt

    def apply(self, prefix: bytes, source: int, data: bytes) -> bytes:
        """Encrypts and decrypts alike. `prefix` is the talker's stamp and nonce, which with its ID never repeat."""
        head = prefix + source.to_bytes(3, "big")
        stream = self._encrypt(b"".join(head + block.to_bytes(5, "big") for block in range(len(data) // 16 + 1)))
        return bytes(data[place] ^ stream[place] for place in range(len(data)))
