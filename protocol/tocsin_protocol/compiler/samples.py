"""Made-up messages, for tests and benchmarks."""

from random import Random

from tocsin_protocol.compiler.shapes import Member, Shape


def sample_fields(shape: Shape, rng: Random) -> dict[str, int | bytes]:
    """Values that fit the layout. Two in five are at an end of their range."""
    return {field.name: _sample(field, rng) for field in shape.fields}


def _sample(field: Member, rng: Random) -> int | bytes:
    if field.is_octets:
        return rng.randbytes(rng.randrange(12) if field.is_tail else field.width // 8)
    return rng.choice(field.choices or [0, (1 << field.width) - 1, *(rng.getrandbits(field.width),) * 3])
