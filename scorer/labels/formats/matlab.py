"""AccuSleep's ``.mat`` file with its vector ``labels``, or another with one vector of stages."""

import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from scorer.errors import NeedsInput, ScorerError
from scorer.labels.formats import accusleepy, headings
from scorer.labels.formats.arrays import values_of
from scorer.labels.formats.coding import labels_of, one_per_epoch
from scorer.labels.formats.mat_vectors import Variable, version_5, version_73
from scorer.labels.formats.source import Source
from scorer.labels.formats.words import meanings
from scorer.labels.scoring import Scoring
from scorer.tables import key
from scorer.tables.table import check_length

_CODES = meanings(REM=1, Wake=2, NREM=3, Unscored=4)


def recognises(source: Source) -> bool:
    return source.head.startswith(b"MATLAB")


def holds_labels(source: Source) -> bool:
    """Whether the longest array is named as labels are."""
    variables = _variables(source)
    longest = max(variables, key=lambda name: variables[name].size, default="")
    return key(longest) in map(key, headings.STAGE)


def read(source: Source) -> Scoring:
    variables = _variables(source)
    name = _choose(source, [name for name in variables if variables[name].size > 1] or [*variables])
    check_length(variables[name].size, source.path)
    with _explained(source):
        array = variables[name].load()
    if array.size not in array.shape:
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


def _variables(source: Source) -> dict[str, Variable]:
    with _explained(source):
        return (version_73 if source.head.startswith(b"MATLAB 7.3") else version_5)(source.path)


@contextmanager
def _explained(source: Source) -> Iterator[None]:
    try:
        yield
    except (OSError, ValueError, LookupError, RuntimeError, struct.error, zlib.error) as error:
        raise ScorerError(
            f"{source.path} is not a sound MATLAB file ({error}). Save it again."
        ) from None
