"""The data folder: ``all_eeg.npy``, with ``all_emg.npy`` and ``all_states.npy`` if it has them."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from scorer.options import Options
from scorer.recordings.contents import Contents
from scorer.recordings.formats import npy
from scorer.recordings.formats.arrays import add_epochs
from scorer.recordings.model import MICROVOLT, Channel

EEG_FILE, EMG_FILE, STATES_FILE = "all_eeg.npy", "all_emg.npy", "all_states.npy"
_SMALLEST_MICROVOLTS = 0.5


def is_recording_folder(path: Path) -> bool:
    return (path / EEG_FILE).is_file()


def read_folder(path: Path, options: Options) -> Contents:
    contents = Contents(path)
    for name, file in (("EEG", path / EEG_FILE), ("EMG", path / EMG_FILE)):
        if file.exists():
            add_epochs(contents, name, npy.read_matrix(file))
            contents.files.append(file)
    if (path / STATES_FILE).is_file():
        contents.states_file = path / STATES_FILE
    if npy.is_synthetic(path / EEG_FILE):
        contents.warnings.append(npy.SYNTHETIC_NOTE)
    if not options.unit:
        contents.channels = [replace(channel, unit=MICROVOLT) for channel in contents.channels]
        if 0 < (spread := _spread(contents.channels[0])) < _SMALLEST_MICROVOLTS:
            contents.warnings.append(
                f"{EEG_FILE} is taken to be in µV, but varies by only {spread:.2g}. "
                "Give its unit with --unit: V, mV or a.u."
            )
    return contents


def _spread(channel: Channel) -> float:
    """The largest standard deviation of three short stretches."""
    size = min(2000, channel.n_samples)
    starts = ((channel.n_samples - size) * quarter // 4 for quarter in (1, 2, 3))
    with np.errstate(all="ignore"):
        return float(np.max([channel.read(start, start + size).std() for start in starts]))
