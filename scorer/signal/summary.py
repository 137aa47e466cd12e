"""The precompute: a spectrum and an EMG level for every epoch."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from scorer.recordings.model import Recording
from scorer.settings import Settings
from scorer.signal.filters import emg_filter, filtered
from scorer.signal.spectra import read_epochs, welch

Progress = Callable[[float], None]
"""Told the share of the work that is done. It may raise ``Cancelled``."""

_CHUNK_SAMPLES = 2**18
_KEPT_HZ = 50.0


@dataclass(frozen=True, eq=False)
class Summary:
    """A row per epoch; NaN where the signal is missing."""

    epoch_seconds: float
    freqs: np.ndarray
    psd: np.ndarray
    """Welch density of the first EEG, epochs × ``freqs``."""
    emg_rms: np.ndarray | None
    """RMS of the high-passed EMG; ``None`` without an EMG."""


def summarise(
    recording: Recording, settings: Settings, progress: Progress | None = None
) -> Summary:
    eeg, emg, seconds = recording.eeg, recording.emg, recording.epoch_seconds
    if emg:
        emg = filtered(emg, emg_filter(emg.rate_hz, settings))
    step = max(1, int(_CHUNK_SAMPLES / (seconds * eeg.rate_hz)))
    spectra, levels = [], []
    for first in range(0, recording.n_epochs, step):
        stop = min(first + step, recording.n_epochs)
        freqs, psd = welch(read_epochs(eeg, seconds, first, stop), eeg.rate_hz, settings.n_per_seg)
        kept = freqs <= max(_KEPT_HZ, settings.psd_fmax)
        spectra.append(psd[:, kept].astype(np.float32))
        if emg:
            levels.append(np.sqrt((read_epochs(emg, seconds, first, stop) ** 2).mean(axis=1)))
        if progress:
            progress(stop / recording.n_epochs)
    return Summary(
        seconds, freqs[kept], np.concatenate(spectra), np.concatenate(levels) if emg else None
    )
