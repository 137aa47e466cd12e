"""Epochs whose signal cannot be trusted."""

import numpy as np

from scorer.signal.summary import Summary


def propose_artefacts(summary: Summary) -> np.ndarray:
    return ~(summary.psd.sum(axis=1) > 0)
