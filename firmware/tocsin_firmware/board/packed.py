"""Tables kept as octets, which take a third of the heap that their tuples would. `tocsin flash` packs them."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# A row is a program for a stack. An octet below TUPLE pushes that atom, and TUPLE + n makes a tuple of the top n.
TUPLE = 0xD0
INTEGER = 0xFD  # its length, then its octets
ROW = 0xFE  # the place of another row, in two octets
END = 0xFF


class Rows:
    """Stands in for a dict that is only read. Each value is built when it is asked for."""

    def __init__(self, atoms: "list[Any]", octets: bytes, keys: bytes, places: bytes) -> None:
        self._atoms = atoms
        self._octets = octets
        self._keys = keys  # of atoms
        self._places = places

    def get(self, key: "Any", default: "Any" = None) -> "Any":
        atoms, at = self._atoms, 0
        for atom in self._keys:
            if atoms[atom] == key:
                return self._row(self._places[at] << 8 | self._places[at + 1])
            at += 2
        return default

    __getitem__ = get

    def _row(self, at: int) -> "Any":
        atoms, octets = self._atoms, self._octets
        stack: list[Any] = []
        while True:
            code = octets[at]
            at += 1
            if code < TUPLE:
                stack.append(atoms[code])
            elif code < INTEGER:
                stack[TUPLE - code :] = [tuple(stack[TUPLE - code :])]
            elif code == END:
                return stack[0]
            elif code == ROW:
                stack.append(self._row(octets[at] << 8 | octets[at + 1]))
                at += 2
            else:
                stack.append(int.from_bytes(octets[at + 1 : at + 1 + octets[at]], "big"))
                at += 1 + octets[at]
