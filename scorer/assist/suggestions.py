"""What every pre-scoring method gives back."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False)
class Suggestions:
    """Proposals for every epoch. They are not labels until a person accepts them."""

    method: str
    stage: np.ndarray
    """Stage codes; Unscored where the method has no opinion."""
    confidence: np.ndarray
    """From 0 to 1."""
    ma: np.ndarray
    """True where a microarousal is proposed."""
    artefact: np.ndarray
    reason: Callable[[int], str]
    """One short line on why an epoch got its stage. Cheap enough to call on every key."""
    warnings: tuple[str, ...] = ()
