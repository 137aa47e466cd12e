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
from scorer.assist.rodent.states import NO_LABEL, N, R, W, count_labels
from scorer.labels.runs import true_runs

_SLEEP_CONTRAST = 0.72  # ln power: NREM has at least twice the slow waves of the rest
_DOUBT = 0.15
_REM_CONTRAST = 0.55
_CALM_STEP, _RESTLESS_STEP = 0.1, 0.15  # of ln EMG, from one epoch to the next
_VOUCHING_LABELS = 3
_FITTED_EPOCHS, _BLOCK = 8000, 150


@dataclass(frozen=True, eq=False)
class Discovery:
    model: Model
    sure: np.ndarray
    """For each stage, whether the recording or a label vouches for it."""


def discover(features: Features, labels: np.ndarray) -> Discovery:
    """Fit all three stages, keep those that hold up, and fit again with the rest left out."""
    labels = np.where(taught_stages(labels)[labels], labels, NO_LABEL)
    sample = _sample(features, labels)
    features, labels = features.take(sample), labels[sample]
    found = _attempt(features, labels, seed_rem=R in labels)
    if found.model.seen[N] and not found.model.seen[R]:
        second = _attempt(features, labels, seed_rem=True)
        if second.model.seen[R] and (second.sure >= found.sure).all():
            found = second
    model = found.model
    if not model.seen.all():
        centres = model.centres()
        if model.seen.sum() == 1:
            centres[:] = np.median(features.values, axis=0)
        model = Model.around(centres, model.seen, model.spreads.mean(axis=0))
        model = model.refined(features, labels, 4)
    return Discovery(model, found.sure)


def taught_stages(labels: np.ndarray) -> np.ndarray:
    """The stages that labels speak for. One or two among many others may be slips."""
    counts = count_labels(labels)
    return counts >= np.clip(counts.max() // 2, 1, _VOUCHING_LABELS)


def _attempt(features: Features, labels: np.ndarray, *, seed_rem: bool) -> Discovery:
    """Without a seed of its own, REM starts from Wake's EEG and less than NREM's EMG."""
    model = Model.around(_seeds(features, labels), np.array([True, True, seed_rem]))
    model = replace(model.refined(features, labels, 2), seen=np.ones(3, bool))
    model = model.refined(features, labels, 7)
    stage = model.stages(features, labels)
    seen, sure = _verdict(features, [stage == which for which in (W, N, R)], labels)
    return Discovery(replace(model, seen=seen), sure)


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
    if not (rem or taught[R] or features.has_emg.any()):
        members = [members[W] | members[R], *members[1:]]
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
    awake = features.values[members[W]]
    resting = awake[awake[:, EMG] <= np.median(awake[:, EMG])].mean(axis=0)  # free of movement
    evidence = slow_waves(nrem) - min(slow_waves(wake), slow_waves(resting) + 0.05) - needed
    evidence += np.interp(_nrem_likeness(features, members[N]), [-3, -1, 2], [-0.4, -0.05, 0.1])
    if features.has_emg.any():
        lead = wake[EMG] - nrem[EMG]
        evidence -= _DOUBT * np.count_nonzero(
            lead < np.array([0.05, 0.3 * features.least_emg_lead])
        )
        still = _emg_step(features, members[N]) < 0.5 * _emg_step(features, members[W])
        if still and members[N].sum() * features.epoch_seconds > 900:
            evidence += 0.3 * min(lead, 1)
    return float(evidence)


def _shows_rem(features: Features, members: list[np.ndarray]) -> bool:
    """Whether REM has lost NREM's slow waves, and shows theta or atonia instead."""
    if _longest_s(features, members[R]) < 16 or _longest_s(features, members[N]) < 40:
        return False
    nrem, rem = (features.values[members[stage]].mean(axis=0) for stage in (N, R))
    wake = features.values[members[W]].mean(axis=0) if members[W].any() else nrem
    if slow_waves(nrem) - slow_waves(rem) < _REM_CONTRAST:
        return False
    starts, stops = true_runs(members[R])
    bout_s = np.median(np.repeat(stops - starts, stops - starts)) * features.epoch_seconds
    if not features.has_emg.any():  # exploring has theta too, but lasts longer
        theta = _theta_ratio(rem) > max(_theta_ratio(wake) + 0.25, _theta_ratio(nrem))
        return bool(theta and bout_s < 240)
    if _emg_step(features, members[R]) > _RESTLESS_STEP and bout_s > 240:
        return False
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
    calm = -4 * np.log(_emg_step(features, member) / _CALM_STEP)
    most = min(1.5, 6 * features.least_emg_lead)  # a weak EMG is calm in Wake too
    return float(likeness + np.clip(calm, -4, most))


def _emg_step(features: Features, member: np.ndarray) -> float:
    """The usual change in ln EMG from one of these epochs to the next; neutral if unknown."""
    member = member & features.has_emg
    steps = abs(np.diff(features.values[:, EMG]))[member[1:] & member[:-1]]
    return float(np.median(steps)) + 1e-9 if len(steps) > 5 else _CALM_STEP


def _theta_ratio(values: np.ndarray) -> np.ndarray:
    return values[..., THETA] - values[..., DELTA]


def _standard(values: np.ndarray) -> np.ndarray:
    return (values - values.mean()) / (values.std() + 0.05)


def _longest_s(features: Features, member: np.ndarray) -> float:
    starts, stops = true_runs(member)
    return float((stops - starts).max(initial=0) * features.epoch_seconds)
