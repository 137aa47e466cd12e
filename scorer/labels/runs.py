"""Runs of equal values: bouts, holes and flagged stretches."""

import numpy as np


def runs(values: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Start, stop (exclusive) and value of each run."""
    edges = np.flatnonzero(values[1:] != values[:-1]) + 1
    if not len(values):
        return edges, edges, values
    starts = np.concatenate([[0], edges])
    return starts, np.append(edges, len(values)), values[starts]


def true_runs(mask: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Start and stop (exclusive) of each run of True."""
    starts, stops, values = runs(mask)
    return starts[values], stops[values]
