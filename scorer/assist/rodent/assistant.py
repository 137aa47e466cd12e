"""A first rule on delta, theta and EMG."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from scorer.assist.artefacts import propose_artefacts
from scorer.assist.suggestions import Suggestions
from scorer.errors import ScorerError
from scorer.labels.scoring import Scoring
from scorer.settings import Settings
from scorer.signal.spectra import band_power
from scorer.signal.summary import Summary


@dataclass
class RodentAssistant:
    summary: Summary

    @classmethod
    def create(cls, summary: Summary, settings: Settings, model: Path | None) -> "RodentAssistant":
        return cls(summary)

    def suggest(self, scoring: Scoring) -> Suggestions:
        summary = self.summary
        delta = band_power(summary.freqs, summary.psd, 0.5, 4) + 1e-30
        ratio = band_power(summary.freqs, summary.psd, 6, 9) / delta
        emg = -delta if summary.emg_rms is None else summary.emg_rms
        stage = np.where(emg > np.nanmean(emg), 1, np.where(ratio > 1.5, 3, 2)).astype(np.int16)
        confidence = np.nan_to_num(np.clip(0.5 + abs(np.log(ratio / 1.5 + 1e-9)), 0, 1))
        return Suggestions(
            "hmm",
            stage,
            confidence,
            np.zeros(len(stage), bool),
            propose_artefacts(summary),
            lambda epoch: f"theta/delta {ratio[epoch]:.1f}",
        )

    def save_model(self, path: Path) -> None:
        raise ScorerError(f"{path}: nothing has been learnt yet.")
