"""A ``.npy`` file with a stage for each epoch."""

import warnings
from tokenize import TokenError

import numpy as np

from scorer.errors import ScorerError
from scorer.labels.formats.coding import Values, check_variety, labels_of, one_per_epoch
from scorer.labels.formats.columns import holds_codes
from scorer.labels.formats.source import Source
from scorer.labels.formats.words import Meaning
from scorer.labels.scoring import Scoring
from scorer.limits import MAX_EPOCHS
from scorer.tables.table import check_length

_OUR_STATES = "all_states.npy"


def recognises(source: Source) -> bool:
    return source.head.startswith(b"\x93NUMPY")


def holds_labels(source: Source) -> bool:
    array = _vector(source)
    if array.dtype.kind in "SU":
        return True
    some = np.unique(array[:: len(array) // 200 + 1])
    is_flat_signal = len(some) == 1 and len(array) > MAX_EPOCHS / 10
    return not is_flat_signal and holds_codes([str(value) for value in some[some == some]])


def read(source: Source) -> Scoring:
    array = _vector(source)
    ours = {str(code): Meaning(code) for code in source.scheme.names}
    codes = ours if source.path.name == _OUR_STATES else {}
    return one_per_epoch(source, labels_of(source, values_of(source, array), codes))


def values_of(source: Source, vector: np.ndarray) -> Values:
    check_length(len(vector), source.path)
    if (
        vector.dtype.kind == "U"
        and vector.view(f"{vector.dtype.str[0]}u4").max(initial=0) > 0x10FFFF
    ):
        raise ScorerError(f"{source.path} is damaged: its texts are not Unicode. Save it again.")
    values, which = np.unique(vector, return_inverse=True)
    check_variety(source, len(values))
    texts = [v.decode("latin-1") if isinstance(v, bytes) else str(v) for v in values.tolist()]
    return Values([text.strip() for text in texts], which)


def _vector(source: Source) -> np.ndarray:
    """Mapped, not loaded: a header that claims more than the file holds allocates nothing."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about headers from Python 2
            array = np.load(source.path, mmap_mode="r", allow_pickle=False)
    except (ValueError, OverflowError, SyntaxError, TypeError, EOFError, TokenError) as error:
        raise ScorerError(
            f"{source.path} is damaged or holds pickled objects, which are never loaded "
            f"({error}). Save the labels again as an array of numbers or texts."
        ) from None
    if array.dtype.kind not in "biufSU" or array.size not in array.shape or not array.itemsize:
        raise ScorerError(
            f"{source.path} holds {array.dtype} values of shape {array.shape}, not one stage for "
            "each epoch. Check that it is a label file."
        )
    return array.reshape(-1)
