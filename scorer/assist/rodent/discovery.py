"""Finding the stages in a recording without assuming that they are there.

A mixture model splits any recording, even one that is all Wake. So each stage it finds must then
show the marks of that stage, none of which depends on the unit or on stage proportions.
"""

from dataclasses import dataclass, replace

import numpy as np

from scorer.assist.rodent.features import (
    BETA,
    DELTA,
    EMG,
    THETA,
    Features,
    moving_mean,
    slow_waves,
)
from scorer.assist.rodent.model import Model
from scorer.assist.rodent.states import N, R, W, count_labels
from scorer.labels.runs import true_runs

_SLEEP_CONTRAST = 0.72  # ln power: NREM has at least twice the slow waves of the rest
_DOUBT = 0.15
_REM_CONTRAST = 0.55
_VOUCHING_LABELS = 3
_FITTED_EPOCHS, _BLOCK = 12_000, 150


@dataclass(frozen=True, eq=False)
class Discovery:
    model: Model
    sure: np.ndarray
    """For each stage, whether the recording or a label vouches for it."""


def discover(features: Features, labels: np.ndarray) -> Discovery:
    """Fit all three stages, keep those that hold up, and fit again with the rest left out."""
    sample = _sample(features, labels)
    features, labels = features.take(sample), labels[sample]
    taught = count_labels(labels) > 0
    seeded = taught | [True, True, not features.has_emg.any()]  # else atonia places REM better
    model = Model.around(_seeds(features, labels), seeded)
    model = replace(model.refined(features, labels, 2), seen=np.ones(3, bool))
    model = model.refined(features, labels, 8)
    stage = model.stages(features, labels)
    seen, sure = _verdict(features, [stage == at for at in (W, N, R)], labels)
    if not seen.all():
        whole = np.median(features.values, axis=0)
        centres = model.centres() if seen.sum() > 1 else np.array([whole] * 3)
        model = Model.around(centres, seen, model.spreads.mean(axis=0)).refined(features, labels, 4)
    return Discovery(model, sure)


def _sample(features: Features, labels: np.ndarray) -> np.ndarray:
    """Evenly spread stretches of a long recording, and labelled epochs, which are enough to fit."""
    usable = np.flatnonzero(features.usable)
    block = np.arange(len(usable)) // _BLOCK
    share = min(1, _FITTED_EPOCHS / len(usable))
    chosen = np.zeros(len(labels), bool)
    chosen[usable[block * share % 1 < share]] = True
    for stage in (W, N, R):
        labelled = np.flatnonzero(labels == stage)
        chosen[labelled[:: len(labelled) // 500 + 1]] = True
    return np.flatnonzero(chosen & features.usable)


def _verdict(
    features: Features, members: list[np.ndarray], labels: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Which stages to keep, and which of those are beyond doubt."""
    counts = count_labels(labels)
    taught = counts > 0
    rem = _shows_rem(features, members)
    contrast = _wake_evidence(features, members) + _DOUBT * rem
    like_nrem = _nrem_likeness(features, members[N]) + rem > 0
    both = contrast > (-_DOUBT if like_nrem or taught[N] else 0)
    sleep = both or (rem and like_nrem) or taught[N] or taught[R]
    rem = rem and sleep
    if not sleep and not taught[W]:
        sleep = _nrem_likeness(features, features.usable) > 0
    seen = taught | [both or not sleep, sleep, rem]
    seconds = np.sum(members, axis=1) * features.epoch_seconds
    judged = (contrast > 0 or rem or counts[N] >= _VOUCHING_LABELS) and seconds[N] >= 120
    enough = [contrast > 0 and seconds[W] >= 40, True, features.has_emg.any()]
    return seen, (counts >= _VOUCHING_LABELS) | (seen & judged & enough)


def _seeds(features: Features, labels: np.ndarray) -> np.ndarray:
    """Where each stage's fit starts: at its labels, or else at the epochs most like it."""
    values = features.values
    reach = features.epochs_in(8)
    calm = moving_mean(values, -reach, reach)
    sleepiest = np.argsort(_standard(slow_waves(calm)) - _standard(calm[:, EMG]))
    few = max(2, len(values) // 20)
    emg = _standard(values[:, EMG])
    alert = np.argsort(_standard(slow_waves(values)) - 2 * emg)[: 2 * few]
    least_like_rem = alert[np.argsort(_standard(_theta_ratio(values))[alert] - 2 * emg[alert])]
    before = moving_mean(slow_waves(values), -features.epochs_in(120), -features.epochs_in(30))
    theta_after_nrem = np.argsort(_theta_ratio(calm) / 2 + before - slow_waves(calm))
    starts = (least_like_rem[:few], sleepiest[-few:], theta_after_nrem[-max(2, few // 3) :])
    seeds = np.array([values[at].mean(axis=0) for at in starts])
    for stage in (W, N, R):
        if (at := labels == stage).any():
            seeds[stage] = features.values[at].mean(axis=0)
    return seeds


def _wake_evidence(features: Features, members: list[np.ndarray]) -> float:
    """Above zero if NREM and Wake differ as they should; a short recording must show more."""
    if _longest_s(features, members[N]) < 40 or _longest_s(features, members[W]) < 8:
        return -np.inf
    nrem, wake = (features.values[members[stage]].mean(axis=0) for stage in (N, W))
    needed = _SLEEP_CONTRAST + 60 / (len(features) * features.epoch_seconds)
    evidence = slow_waves(nrem) - slow_waves(wake) - needed
    evidence += 0.05 * np.clip(_nrem_likeness(features, members[N]), -2, 2)
    if features.has_emg.any():
        lead = wake[EMG] - nrem[EMG]
        evidence -= _DOUBT * np.count_nonzero(
            lead < np.array([0.05, 0.3 * features.least_emg_lead])
        )
    return float(evidence)


def _shows_rem(features: Features, members: list[np.ndarray]) -> bool:
    """Whether REM has lost NREM's slow waves, and shows theta or atonia instead."""
    if _longest_s(features, members[R]) < 16 or _longest_s(features, members[N]) < 40:
        return False
    nrem, rem = (features.values[members[stage]].mean(axis=0) for stage in (N, R))
    wake = features.values[members[W]].mean(axis=0) if members[W].any() else nrem
    if slow_waves(nrem) - slow_waves(rem) < _REM_CONTRAST:
        return False
    if not features.has_emg.any():
        return bool(_theta_ratio(rem) > max(_theta_ratio(wake) + 0.25, _theta_ratio(nrem)))
    atonia = (nrem[EMG] - rem[EMG]) / max(wake[EMG] - nrem[EMG], 0.3)
    return bool(atonia > -0.3 and _theta_ratio(rem) - _theta_ratio(nrem) + 3 * atonia > 0.9)


def _nrem_likeness(features: Features, member: np.ndarray) -> float:
    """Above zero if these epochs, with nothing to compare them with, look like NREM.

    NREM has a steep spectrum, no theta peak, and an EMG that hardly changes between epochs.
    """
    if not member.any():
        return -np.inf
    usual = np.median(features.values[member], axis=0)
    likeness = 2 * (slow_waves(usual) - usual[BETA] - 1.1) - 1.5 * (_theta_ratio(usual) + 0.3)
    member = member & features.has_emg
    steps = abs(np.diff(features.values[:, EMG]))[member[1:] & member[:-1]]
    if len(steps) > 5:
        likeness += np.clip(-4 * np.log(np.median(steps) / 0.1 + 1e-9), -4, 1.5)
    return float(likeness)


def _theta_ratio(values: np.ndarray) -> np.ndarray:
    return values[..., THETA] - values[..., DELTA]


def _standard(values: np.ndarray) -> np.ndarray:
    return (values - values.mean()) / (values.std() + 0.05)


def _longest_s(features: Features, member: np.ndarray) -> float:
    starts, stops = true_runs(member)
    return float((stops - starts).max(initial=0) * features.epoch_seconds)
