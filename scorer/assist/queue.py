"""Which epochs deserve a person's look."""

import numpy as np

from scorer.assist.suggestions import Suggestions
from scorer.labels.scoring import IMPORTED, MANUAL, Scoring
from scorer.labels.stages import UNSCORED

DOUBTFUL = 0.9
FIRM = 0.99


def review_queue(suggestions: Suggestions, scoring: Scoring) -> np.ndarray:
    """The epochs Tab visits, in order."""
    unscored = scoring.stage == UNSCORED
    doubtful = (suggestions.confidence < DOUBTFUL) | suggestions.ma | suggestions.artefact
    own = (scoring.source == MANUAL) | (scoring.source == IMPORTED)
    disputed = own & (suggestions.stage != scoring.stage) & (suggestions.confidence >= FIRM)
    return np.flatnonzero(np.where(unscored, doubtful, disputed))
