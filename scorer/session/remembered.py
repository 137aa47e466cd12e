"""The options that are saved with a scoring, and how they rank against flags."""

from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from scorer.clock import parse_start
from scorer.labels.scoring import Scoring
from scorer.options import Options
from scorer.recordings.model import Recording
from scorer.settings import ExtraStage

_ROLES = ("eeg", "emg", "eog")


def details_of(
    path: Path, recording: Recording | None, scoring: Scoring, options: Options
) -> dict[str, Any]:
    """What ``session.json`` needs for the next opening to need no flags."""
    details: dict[str, Any] = {
        "source": path.resolve().name,
        "epoch_seconds": scoring.epoch_seconds,
        "n_epochs": len(scoring),
        "scheme": scoring.scheme.name,
        "extra_stages": [asdict(stage) for stage in scoring.scheme.extra],
        "unit": options.unit,
        "start": scoring.start and scoring.start.isoformat(),
    }
    if recording:
        details["channels"] = {
            role: [channel.name for channel in recording.with_role(role)] or ["none"]
            for role in _ROLES
        }
        if len({channel.rate_hz for channel in recording.channels}) == 1:
            details["fs"] = recording.eeg.rate_hz
    return {name: value for name, value in details.items() if value is not None}


def with_saved(options: Options, saved: dict[str, Any]) -> Options:
    """Fill in whatever the flags leave unsaid from what was saved."""
    changes: dict[str, Any] = {
        name: saved[name]
        for name in ("fs", "epoch_seconds", "scheme", "unit")
        if name in saved and getattr(options, name) is None
    }
    if "start" in saved and options.start is None:
        changes["start"] = parse_start(saved["start"])
    named = {name for role in _ROLES for name in getattr(options, role)}
    for role in _ROLES:
        names = saved.get("channels", {}).get(role)
        if isinstance(names, list) and not getattr(options, role):
            changes[role] = tuple(str(name) for name in names if name not in named)
    stages = {stage.code: stage for stage in options.settings.extra_stages}
    with suppress(TypeError):
        stages |= {s.code: s for s in (ExtraStage(**s) for s in saved.get("extra_stages", ()))}
    settings = replace(options.settings, extra_stages=tuple(stages.values()))
    return replace(options, settings=settings, **changes)
