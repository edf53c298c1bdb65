"""From the sound of one burst to its message.

Receivers differ: a step of phase may come out as a spike, a square edge or a ring. So a first guess at the bits is
used to learn this burst's own pulse shape, clock and noise colour, and the bits are then decided again with those.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tocsin._beacon import decisions
from tocsin._beacon.signal import BIT_RATE, Complex, Floats, symbols
from tocsin._beacon.vocabulary import MESSAGES
from tocsin_firmware.beacon.message import LONG_OCTETS, SHORT_OCTETS, Message

WORKING_RATE = 16_000
PREAMBLES = [symbols((0x7FFF << 9 | sync).to_bytes(3)) for sync in (MESSAGES.codes.NORMAL, MESSAGES.codes.SELF_TEST)]

_PREAMBLE, _SHORT, _LONG = 24, 8 * SHORT_OCTETS, 8 * LONG_OCTETS
_PER_BIT = 20  # samples
_LAGS = range(-1, 3)  # a bit is heard from one bit before its own time to two after
_RATE_ERROR = 0.028
_SHIFTS = np.arange(-10, 11) / 8  # bits
_WHITENER_ORDER = 12
_ROUNDS = 4
_LEAST_AGREEMENT = 0.3  # random bits give 0.15 or so at best
_MISSING_SECONDS = 0.004  # how far a recording may stop short of the last bit


@dataclass(frozen=True)
class View:
    """A band in which to make the first guess. The higher it is, the closer the bit rates to be tried."""

    band: tuple[float, float]
    search_step: float
    spikes: bool

    def bit_rates(self, error: float, step: float) -> Floats:
        return BIT_RATE * np.arange(1 - error, 1 + error + step / 2, step)


# The main lobe of the data; then the spike in the middle of each bit, which is all that a small loudspeaker leaves
# and all that some test generators send.
VIEWS = (View((170, 1300), 0.01, spikes=False), View((900, 3000), 0.004, spikes=True))


@dataclass(frozen=True)
class Audio:
    """The same sound twice: all of it, and one band of it as an analytic signal. Both wrap round."""

    wide: Floats
    narrow: Complex
    view: View
    seconds: float
    is_last: bool


@dataclass
class _Clock:
    """In samples of the working rate."""

    start: float
    period: float

    def times(self, bits: int) -> Floats:
        return self.start + self.period * np.arange(bits * _PER_BIT) / _PER_BIT


def demodulate(audio: Audio, seconds: float, correct: bool) -> tuple[Message, float, float] | None:
    """The message whose preamble is near a time, when it begins, and its bit rate."""
    for clock, guess in _first_guesses(audio, seconds):
        bits = _SHORT
        soft = _refine(audio, clock, guess[:bits])
        message = decisions.decide(soft, correct)
        if message.first["long"] if message else soft[_PREAMBLE] > 0:
            bits = _LONG
            soft = _refine(audio, clock, np.concatenate([np.sign(soft), _guess_tail(audio, clock, np.sign(soft))]))
            message = decisions.decide(soft, correct)
        overrun = (clock.start + bits * clock.period) / WORKING_RATE - audio.seconds
        if message and overrun > _MISSING_SECONDS and audio.is_last and bits == _LONG:
            message = decisions.decide(soft[:_SHORT], correct)  # the identity is worth having without the tail
            overrun -= (_LONG - _SHORT) * clock.period / WORKING_RATE
        if message and overrun <= _MISSING_SECONDS:
            return message, float(max(clock.start, 0)) / WORKING_RATE, WORKING_RATE / float(clock.period)
    return None


def _first_guesses(audio: Audio, seconds: float) -> list[tuple[_Clock, Floats]]:
    """Biphase is phase keying of a 400 Hz tone. The right clock makes the squares of its symbols line up."""
    nominal = WORKING_RATE // BIT_RATE
    first = round(seconds * WORKING_RATE) - 4 * nominal
    sound = audio.narrow.take(np.arange(first, first + (_SHORT + 12) * nominal), mode="wrap")
    half = nominal // 2
    if audio.view.spikes:
        matched = _limited(sound, 0.95)[half:-half]
    else:
        total = np.cumsum(_limited(sound, 0.8))
        matched = 2 * total[half:-half] - total[:-nominal] - total[nominal:]

    periods = WORKING_RATE / audio.view.bit_rates(_RATE_ERROR, audio.view.search_step / 10)
    middles = (4 + _PREAMBLE / 2 + _SHIFTS) * nominal  # the search fixes the middle of the preamble best
    places = middles[:, None, None] + periods[:, None] * (np.arange(_SHORT) - _PREAMBLE / 2)
    values = matched[places.round().astype(int)]
    squares = (values**2).sum(axis=-1)
    soft = (values * np.exp(-0.5j * np.angle(squares))[..., None]).real
    known = soft[..., :_PREAMBLE] @ np.transpose(PREAMBLES)
    score = np.abs(known).max(axis=-1) + np.abs(soft[..., _PREAMBLE:]).sum(axis=-1)
    strength = np.abs(squares) / ((np.abs(values) ** 2).sum(axis=-1) + 1e-300)

    guesses = []
    for _ in range(2):
        best = np.unravel_index(score.argmax(), score.shape)
        which = int(np.abs(known[best]).argmax())
        bits = np.where(soft[best] * known[best][which] > 0, 1.0, -1.0)
        in_sync = (bits[:_PREAMBLE] != PREAMBLES[which])[-16:].sum() <= 3
        if strength[best] > _LEAST_AGREEMENT and in_sync and abs(bits[_PREAMBLE:].mean()) < 0.95:
            bits[:_PREAMBLE] = PREAMBLES[which]
            guesses.append((_Clock(float(first + places[best][0]), float(periods[int(best[1])])), bits))
        score[max(best[0] - 2, 0) : best[0] + 3] = 0
    return guesses


def _limited(sound: Complex, share: float) -> Complex:
    """No louder than most of it is, so that a click counts for little."""
    size = np.abs(sound)
    return np.asarray(sound * np.minimum(1, 1.5 * np.quantile(size, share) / (size + 1e-300)))


def _sample(audio: Audio, clock: _Clock, bits: int) -> Floats:
    times = clock.times(bits)
    whole = np.floor(times).astype(int)
    before, after = audio.wide.take(whole, mode="wrap"), audio.wide.take(whole + 1, mode="wrap")
    sound = before + (times - whole) * (after - before)
    # Clicks, and the noise that follows a burst, must not outweigh the data.
    ceiling = 1.3 * np.quantile(np.abs(sound[: _SHORT * _PER_BIT]).reshape(-1, 2 * _PER_BIT).max(axis=1), 0.6)
    return np.asarray(np.clip(sound, -ceiling, ceiling) / (ceiling + 1e-300))


def _neighbours(bits: Floats) -> Floats:
    """A row for each bit: the bits that are heard during it, and a 1 for what is the same in all."""
    padded = np.pad(bits, (_LAGS[-1], -_LAGS[0]))
    return np.column_stack([sliding_window_view(padded, len(_LAGS))[:, ::-1], np.ones(len(bits))])


def _learn(sound: Floats, bits: Floats) -> tuple[Floats, Floats]:
    """The pulse shape that fits best, and what it leaves unexplained."""
    design, rows = _neighbours(bits), sound[: len(bits) * _PER_BIT].reshape(-1, _PER_BIT)
    pulse = np.linalg.solve(design.T @ design + np.eye(design.shape[1]), design.T @ rows)
    return np.asarray(pulse), (rows - design @ pulse).ravel()


def _whiten(sound: Floats, bits: Floats) -> Floats:
    """A discriminator's noise rises with pitch and a loudspeaker's falls. Flatten it, whichever it is."""
    noise = _learn(sound, bits)[1]
    lags = np.arange(_WHITENER_ORDER + 1)
    correlation = np.array([noise[lag:] @ noise[: len(noise) - lag] for lag in lags])
    correlation[0] = 1.02 * correlation[0] + 1e-3 * sound @ sound + 1e-12
    taps = np.linalg.solve(correlation[np.abs(lags[:-1, None] - lags[:-1])], correlation[1:])
    return np.asarray(np.convolve(sound, np.concatenate([[1], -taps]))[: len(sound)])


def _guess_tail(audio: Audio, clock: _Clock, head: Floats) -> Floats:
    sound = _whiten(_sample(audio, clock, _LONG), head[:-1])
    return _likeliest(sound, _learn(sound, head[:-1])[0])[_SHORT:]


def _refine(audio: Audio, clock: _Clock, bits: Floats) -> Floats:
    """The log odds that each bit is a one. Adjusts the clock."""
    preamble = max(PREAMBLES, key=lambda levels: float(levels @ bits[:_PREAMBLE]))
    for round_ in range(_ROUNDS):
        bits = np.concatenate([preamble, bits[_PREAMBLE:]])
        sound = _whiten(_sample(audio, clock, len(bits)), bits)
        pulse, noise = _learn(sound, bits)
        before, bits = bits, _likeliest(sound, pulse)
        if round_ and np.array_equal(before[_PREAMBLE:], bits[_PREAMBLE:]):
            break
        _steer(clock, sound - noise, noise)

    design = _neighbours(bits)
    noise_rows = sound.reshape(-1, _PER_BIT) - design @ pulse
    power = (noise_rows**2).mean(axis=1)
    weights = 1 / (np.maximum(power, 1.5 * np.median(power)) + 1e-9)  # a bit under a click is in doubt
    soft = np.zeros(len(bits) + len(_LAGS))
    for column, lag in enumerate(_LAGS):
        shape = pulse[column]
        evidence = weights * (noise_rows @ shape + design[:, column] * (shape @ shape))
        soft[_LAGS[-1] - lag :][: len(bits)] += 2 * evidence
    return soft[_LAGS[-1] :][: len(bits)]


def _steer(clock: _Clock, model: Floats, noise: Floats) -> None:
    """A clock that runs fast or slow leaves the model's slope in the noise, more so far from the middle."""
    from_middle = (np.arange(len(model)) - len(model) / 2) / _PER_BIT
    lever = np.gradient(model) * from_middle
    stretch = -float(lever @ noise / (lever @ lever + 1e-12)) * clock.period / _PER_BIT
    clock.period += stretch
    clock.start -= stretch * len(model) / _PER_BIT / 2


def _likeliest(sound: Floats, pulse: Floats) -> Floats:
    """Viterbi's algorithm. A pattern is the bits heard during one bit, with the newest lowest."""
    patterns = np.arange(1 << len(_LAGS))
    expected = ((patterns[:, None] >> np.arange(len(_LAGS)) & 1) * 2.0 - 1) @ pulse[:-1] + pulse[-1]
    gains = 2 * sound.reshape(-1, _PER_BIT) @ expected.T - (expected**2).sum(axis=1)
    states = len(patterns) // 2
    totals, history = np.zeros(states), []
    for gain in gains:
        reached = (totals.repeat(2) + gain).reshape(2, states)
        history.append(reached[1] > reached[0])
        totals = np.maximum(reached[0], reached[1])
    state, bits = int(totals.argmax()), []
    for oldest in reversed(history):
        bits.append(state >> -_LAGS[0] & 1)
        state = (state + states * int(oldest[state])) >> 1
    return np.where(bits[::-1], 1.0, -1.0)
