"""NAVTEX messages in a stream of text: ZCZC, an identity, the text and NNNN (Rec. ITU-R M.540, Annex II).

A message is a dict:

id          B1 to B4, such as "EA39". None unless all four arrived intact, and for text sent without a header
text        what stands between the header and NNNN, with line feeds, and * for each lost character
errors      how many characters were lost, and `error_rate` how many in a thousand
complete    it ended with NNNN, and not with a new header, idle, loss of signal or the size limit
"""

from tocsin_firmware.generated import navtex_header
from tocsin_firmware.navtex.sitor import END, ERROR

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.engine import Engine

_START = b"ZCZC"
_FINISH = b"NNNN"
_HEADER_SIZE = 9


def compose(engine: "Engine", identity: str, text: str) -> str:
    """A whole message, ready for `sitor.Encoder.text`."""
    header = "ZCZC " + identity.upper()
    if engine(navtex_header).parse(header.encode()) is None:
        raise ValueError(f"'{identity}' is not two letters and two digits, such as EA39")
    if "ZCZC" in text.upper() or "NNNN" in text.upper():
        raise ValueError("ZCZC or NNNN in the text would end the message early")
    return "\n" + header + "\n" + text + "\nNNNN\n\n"


class Framer:
    """Collects messages. One longer than `limit` characters is cut there, and its rest comes without an id."""

    def __init__(self, engine: "Engine", limit: int = 4000) -> None:
        self._header = engine(navtex_header)
        self._limit = limit
        self._text = bytearray()

    def feed(self, text: str) -> "list[dict[str, Any]]":
        """The messages that this text, from `sitor.Decoder`, brings to an end."""
        messages = []
        for character in text:
            if character == END or len(self._text) >= self._limit:
                messages += self.close()
            if character in "\r\a" + END:
                continue
            self._text.append(ord(character))
            last = bytes(self._text[-4:])
            if last in (_START, _FINISH):
                self._text = self._text[:-4]
                messages += self.close(last == _FINISH)
                if last == _START:
                    self._text = bytearray(_START)
        return messages

    def close(self, complete: bool = False) -> "list[dict[str, Any]]":
        """End the message in hand, if there is one: NNNN can be lost with the signal."""
        raw, self._text = bytes(self._text), bytearray()
        header = self._header.parse(raw[:_HEADER_SIZE])
        text = (raw[_HEADER_SIZE:] if header else raw).decode().strip()
        if not header and not text.strip(ERROR + " \n"):
            return []
        errors = text.count(ERROR)
        return [
            {
                "id": raw[_HEADER_SIZE - 4 : _HEADER_SIZE].decode() if header else None,
                "text": text,
                "errors": errors,
                "error_rate": 1000 * errors // max(len(text), 1),
                "complete": complete,
            }
        ]
