"""AccuSleep's ``.mat`` file with its vector ``labels``, or another with one vector of stages."""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from scorer.errors import NeedsInput, ScorerError
from scorer.labels.formats import accusleepy, headings
from scorer.labels.formats.arrays import values_of
from scorer.labels.formats.coding import labels_of, one_per_epoch
from scorer.labels.formats.source import Source
from scorer.labels.formats.words import meanings
from scorer.labels.scoring import Scoring
from scorer.tables import key
from scorer.tables.table import check_length

_CODES = meanings(REM=1, Wake=2, NREM=3, Unscored=4)
_NOT_NUMBERS = ("char", "cell", "struct", "object", "sparse", "function", "opaque", "unknown")


def recognises(source: Source) -> bool:
    return source.head.startswith(b"MATLAB")


def holds_labels(source: Source) -> bool:
    """Whether the longest array is named as labels are."""
    lengths = _lengths(source)
    longest = max(lengths, key=lengths.__getitem__, default="")
    return key(longest) in map(key, headings.STAGE)


def read(source: Source) -> Scoring:
    lengths = _lengths(source)
    name = _choose(source, [name for name, length in lengths.items() if length > 1] or [*lengths])
    check_length(lengths[name], source.path)
    with _explained(source):
        array = _load(source, name)
    if array.dtype.kind not in "biuf" or array.size not in array.shape:
        raise ScorerError(f"{source.path}: {name} is not a vector. Save one stage for each epoch.")
    values = values_of(source, array.reshape(-1))
    if name != "labels":
        return one_per_epoch(source, labels_of(source, values))
    return one_per_epoch(source, labels_of(source, values, _CODES), None, accusleepy.EPOCH_SECONDS)


def _choose(source: Source, names: list[str]) -> str:
    likely = [name for name in names if key(name) in map(key, headings.STAGE)] or names
    for wanted in (source.options.column, "labels"):
        if wanted and wanted in names:
            return wanted
    if not likely:
        raise ScorerError(f"{source.path} has no vector of numbers. Save the stages as `labels`.")
    if len(likely) > 1:
        listing = ", ".join(likely)
        message = f"{source.path} has several variables: {listing}. Choose one with --column."
        raise NeedsInput(message, "column", likely)
    return likely[0]


def _is_hdf5(source: Source) -> bool:
    return source.head.startswith(b"MATLAB 7.3")


def _lengths(source: Source) -> dict[str, int]:
    """The size of each numeric variable, without loading any."""
    with _explained(source):
        if _is_hdf5(source):
            import h5py

            with h5py.File(source.path) as file:
                names = [n for n in file if isinstance(file.get(n, getlink=True), h5py.HardLink)]
                return {n: file[n].size or 0 for n in names if isinstance(file[n], h5py.Dataset)}
        from scipy.io import whosmat

        found = whosmat(source.path, appendmat=False)
        return {name: math.prod(shape) for name, shape, kind in found if kind not in _NOT_NUMBERS}


def _load(source: Source, name: str) -> np.ndarray:
    if _is_hdf5(source):
        import h5py

        with h5py.File(source.path) as file:
            return np.asarray(file[name])
    from scipy.io import loadmat

    return np.asarray(loadmat(source.path, appendmat=False, variable_names=[name])[name])


@contextmanager
def _explained(source: Source) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except Exception as error:  # both libraries raise many kinds for a damaged file
        raise ScorerError(
            f"{source.path} is not a sound MATLAB file ({error}). Save it again."
        ) from None
