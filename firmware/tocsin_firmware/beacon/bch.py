"""The two shortened BCH codes of the beacon message. A word is an integer: the data, then the parity."""


class Bch:
    def __init__(self, generator: int, length: int, strength: int) -> None:
        self._generator = generator
        self.length = length
        self.strength = strength
        self.parity_bits = len(bin(generator)) - 3
        self._places: dict[int, int] = {}  # of single errors, by syndrome; a beacon only sends, and never fills it

    def syndrome(self, word: int) -> int:
        """Zero for a good word."""
        for place in range(self.length - 1, self.parity_bits - 1, -1):
            if word >> place & 1:
                word ^= self._generator << (place - self.parity_bits)
        return word

    def parity(self, data: int) -> int:
        return self.syndrome(data << self.parity_bits)

    def errors(self, word: int, most: int | None = None) -> int | None:
        """The bits to turn over for a good word, or None if that takes more than the code can correct."""
        syndrome = self.syndrome(word)
        if not syndrome:
            return 0
        if not self._places:
            self._places = {self.syndrome(1 << place): place for place in range(self.length)}
        for count in range(1, (self.strength if most is None else most) + 1):
            found = self._search(syndrome, count, self.length)
            if found:
                return found
        return None

    def _search(self, syndrome: int, count: int, below: int) -> int:
        if count == 1:
            return 1 << self._places[syndrome] if syndrome in self._places else 0
        for single, place in self._places.items():
            if place < below:
                rest = self._search(syndrome ^ single, count - 1, place)
                if rest:
                    return rest | 1 << place
        return 0
