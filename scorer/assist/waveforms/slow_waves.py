"""Slow waves and K-complexes: a negative half-wave and the positive one after it, in µV."""

import numpy as np

from scorer.assist.waveforms.traces import band, reduce_spans, seen_whole
from scorer.recordings.model import Channel

SHORTEST_S, LONGEST_S = 0.5, 2.5
SMALLEST_UV, LARGEST_UV = 75.0, 600.0
"""Peak to peak. Larger waves are taken for movement."""

_BAND_HZ = (0.2, 3.0)
_TROUGH_UV = SMALLEST_UV / 2
_SHARP_S = 0.9
_SURROUNDINGS_S = 5.0
_STANDS_OUT = 2.5


def find_slow_waves(eeg: Channel) -> np.ndarray:
    """Waves of 2 Hz or slower and at least 75 µV peak to peak."""
    starts, _, stops = _large_waves(band(eeg, *_BAND_HZ), eeg.rate_hz)
    return np.column_stack([starts, stops]) / eeg.rate_hz


def find_k_complexes(eeg: Channel) -> np.ndarray:
    """Slow waves that begin with a sharp, deep trough and stand out from their surroundings."""
    slow = band(eeg, *_BAND_HZ)
    starts, middles, stops = _large_waves(slow, eeg.rate_hz)
    reach = eeg.index(_SURROUNDINGS_S)
    around = np.maximum(starts - reach, 0), np.minimum(stops + reach, len(slow))
    squares = np.nan_to_num(slow**2)
    own = reduce_spans(np.add, squares, starts, stops)
    rest = reduce_spans(np.add, squares, *around) - own
    n_rest = reduce_spans(np.add, np.isfinite(slow), *around) - (stops - starts)
    kept = (
        (middles - starts <= _SHARP_S * eeg.rate_hz)
        & (reduce_spans(np.minimum, slow, starts, middles) <= -_TROUGH_UV)
        & (own * n_rest > _STANDS_OUT**2 * rest * (stops - starts))
    )
    return np.column_stack([starts, stops])[kept] / eeg.rate_hz


def _large_waves(slow: np.ndarray, rate_hz: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The samples at which each wave crosses zero: down, up and down again."""
    negative = slow < 0
    downs = np.flatnonzero(negative[1:] & ~negative[:-1]) + 1
    starts, stops = downs[:-1], downs[1:]
    middles = starts + reduce_spans(np.add, negative, starts, stops)
    seconds = (stops - starts) / rate_hz
    size = reduce_spans(np.maximum, slow, starts, stops) - reduce_spans(
        np.minimum, slow, starts, stops
    )
    kept = (
        (seconds >= SHORTEST_S)
        & (seconds <= LONGEST_S)
        & (size >= SMALLEST_UV)
        & (size <= LARGEST_UV)
        & seen_whole(slow, starts, stops)
    )
    return starts[kept], middles[kept], stops[kept]
