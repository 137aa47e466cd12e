"""Tables with a row per epoch: which epoch each row is."""

import numpy as np

from scorer.labels.runs import true_runs
from scorer.limits import MAX_EPOCHS
from scorer.tables import Table


def seconds_text(seconds: float) -> str:
    """Seconds to the microsecond, with no needless zeros and no exponent."""
    return f"{seconds:.6f}".rstrip("0").rstrip(".")


def epoch_numbers(table: Table, column: int, n_epochs: int | None = None) -> np.ndarray:
    """A column of epoch numbers, in any order. Each must occur once and be in range."""
    epochs = table.numbers(column, whole=True).astype(np.int64)
    name = table.label(column)
    limit = MAX_EPOCHS if n_epochs is None else n_epochs
    room = f"the limit of {limit:,}" if n_epochs is None else f"the recording's {limit:,}"
    outside = np.flatnonzero((epochs < 0) | (epochs >= limit))
    table.refuse(
        ((row, f"{name} {epochs[row]} is outside {room} epochs") for row in outside),
        "Correct the row, or check that the file and the epoch length are the right ones.",
    )
    order = np.argsort(epochs, kind="stable")
    repeats = np.flatnonzero(np.diff(epochs[order]) == 0)
    table.refuse(
        (
            (again, f"{name} {epochs[again]} repeats that of row {table.row_numbers[first]}")
            for first, again in zip(order[repeats], order[repeats + 1], strict=True)
        ),
        "Keep one row for each epoch.",
    )
    return epochs


def note_missing(table: Table, epochs: np.ndarray, n_epochs: int) -> None:
    """Warn of the epochs that have no row."""
    missing = np.ones(n_epochs, bool)
    missing[epochs] = False
    starts, stops = true_runs(missing)
    spans = [
        str(start) if stop == start + 1 else f"{start}-{stop - 1}"
        for start, stop in zip(starts[:5], stops[:5], strict=True)
    ]
    if spans:
        table.warn(
            f"rows are missing for {missing.sum():,} of {n_epochs:,} epochs "
            f"({', '.join(spans)}{', ...' * (len(starts) > 5)}), which count as unscored."
        )
