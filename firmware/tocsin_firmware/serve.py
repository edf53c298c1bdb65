"""One station on standard input and output: `python -m tocsin_firmware.serve`, or the same with `micropython`."""

import sys

from tocsin_firmware.port import Port


def serve() -> None:
    port = Port()
    flush = getattr(sys.stdout, "flush", None)  # a board's console has no buffer
    while True:
        line = sys.stdin.readline()
        if not line:
            return
        if line.strip():
            sys.stdout.write("\n".join(port.answer(line)) + "\n")
            if flush:
                flush()


if __name__ == "__main__":
    serve()
