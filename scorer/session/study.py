"""Finds what a path stands for: its signals, its labels and its scoring's folder."""

from dataclasses import dataclass, replace
from pathlib import Path

from scorer.errors import ScorerError
from scorer.labels.align import align
from scorer.labels.formats import is_label_file, read_labels
from scorer.labels.formats.native import STAGES_FILE
from scorer.labels.scoring import Scoring
from scorer.labels.stages import NAMES, Scheme, scheme_name_for
from scorer.options import Options
from scorer.recordings import is_recording_folder, main_path, open_recording
from scorer.recordings.model import Recording
from scorer.session.folders import holds_scoring, scoring_folder
from scorer.session.remembered import with_saved
from scorer.session.stored import Stored, has_labels, read_folder, saved_details


@dataclass(frozen=True, eq=False)
class Study:
    """A recording with its labels, or labels alone."""

    path: Path
    recording: Recording | None
    scoring: Scoring
    folder: Path | None = None

    @property
    def name(self) -> str:
        path = self.path.resolve()
        while path.name in (STAGES_FILE, "Hypno-score"):
            path = path.parent
        name = path.name if path.is_dir() else path.stem
        animal = self.recording and self.recording.animal
        return f"{name} {animal}" if animal else name


@dataclass(frozen=True, eq=False)
class Opened:
    """All that a session needs to start."""

    path: Path
    recording: Recording | None
    stored: Stored
    options: Options
    """The flags, completed from what was saved."""


def load_study(path: Path | None, options: Options) -> Study:
    """Read a recording, a label file or a scoring's folder. Nothing is written."""
    if path and _is_foreign_labels(path, options):
        return Study(path, None, _read(path, options))
    opened = open_study(path, options)
    return Study(opened.path, opened.recording, opened.stored.current(), opened.stored.folder)


def load_scoring(path: Path, options: Options) -> Scoring:
    """The labels of a label file, of a scoring's folder or of a scored recording."""
    if path.is_file() and not _own_folder(path, options) and not is_label_file(path):
        folder = scoring_folder(path, options, options.animal)
        if not holds_scoring(folder) and not (options.eeg or options.emg):
            return _read(path, options)  # its reader knows best what is wrong with it
    study = load_study(path, options)
    recording = study.recording
    if recording and study.folder and not (holds_scoring(study.folder) or recording.states_file):
        raise ScorerError(f"{path} has not been scored yet. Name a label file, or score it first.")
    return study.scoring


def load_recording(path: Path | None, options: Options) -> Recording:
    """Open a recording with the rate, channels and epoch length saved with its scoring."""
    return _find_recording(path, options)[0]


def labels_for(recording: Recording, path: Path, options: Options) -> Scoring:
    """A label file's labels on a recording's epochs."""
    grid = Scoring.blank(recording.n_epochs, recording.epoch_seconds, start=recording.start)
    return labels_on(grid, path, replace(options, epoch_seconds=None))


def labels_on(grid: Scoring, path: Path, options: Options) -> Scoring:
    """A label file's or scoring folder's labels on another scoring's epochs."""
    return aligned(read_beside(grid, path, options), grid, path)


def read_beside(grid: Scoring, path: Path, options: Options) -> Scoring:
    """Labels on their own epochs, taken to be those of ``grid`` where the file does not say."""
    options = replace(options, start=None, out=None, blind=False, scheme=None)
    folder = _own_folder(path, options)
    if folder and saved_details(folder):
        return load_scoring(path, replace(options, epoch_seconds=None))
    if folder:
        seconds = options.epoch_seconds or grid.epoch_seconds
        return load_scoring(path, replace(options, epoch_seconds=seconds))
    return read_labels(path, options, default_epoch_seconds=grid.epoch_seconds)


def aligned(labels: Scoring, grid: Scoring, path: Path) -> Scoring:
    return align(
        labels,
        n_epochs=len(grid),
        epoch_seconds=grid.epoch_seconds,
        start=grid.start,
        name=str(path),
    )


def open_study(path: Path | None, options: Options) -> Opened:
    if path and not path.exists():
        raise ScorerError(f"{path} does not exist. Check the path.")
    if path and (folder := _own_folder(path, options)):
        return _open_labels(path, folder, folder / STAGES_FILE, options)
    if path and _is_foreign_labels(path, options):
        return _open_labels(path, scoring_folder(path, options), path, options)
    recording, folder, options = _find_recording(path, options)
    stored = _read_for(recording, folder, options)
    if recording.states_file and not options.blind and not _exists(stored):
        stored.scoring = _starting_labels(recording, recording.states_file, stored.scoring, options)
    stored.scoring.start = recording.start
    if not (options.scheme or stored.manifest.get("scheme")):
        found = scheme_name_for(set(stored.scoring.stage.tolist()))
        if found == "human":
            stored.scoring.scheme = replace(stored.scoring.scheme, name=found)
    return Opened(recording.path, recording, stored, options)


def _exists(stored: Stored) -> bool:
    return bool(len(stored.history) or stored.sheets[0].signature)


def _read(path: Path, options: Options) -> Scoring:
    scoring = read_labels(path, options)
    scoring.start = options.start or scoring.start
    return scoring


def _is_foreign_labels(path: Path, options: Options) -> bool:
    return path.is_file() and not _own_folder(path, options) and is_label_file(path)


def _own_folder(path: Path, options: Options) -> Path | None:
    """The scoring folder that the path is, is the CSV of, or holds with no signals beside it."""
    if not path.is_dir():
        return path.parent if path.name == STAGES_FILE and path.is_file() else None
    if is_recording_folder(path) or options.eeg:
        return None
    inner = path / options.settings.output_folder_name
    return next((folder for folder in (path, inner) if holds_scoring(folder)), None)


def _open_labels(path: Path, folder: Path, file: Path, options: Options) -> Opened:
    """A scoring with no signal. ``file`` gives the labels unless the folder has its own."""
    if (options.out or options.blind) and file.parent == folder:
        folder = scoring_folder(folder, replace(options, out=options.out or folder))
    saved = saved_details(folder)
    options = with_saved(options, saved)
    if {"n_epochs", "epoch_seconds"} <= saved.keys():
        _require_same_length(options.epoch_seconds, saved, folder)
        scheme = Scheme(options.scheme or "rodent", options.settings.extra_stages)
        stored = read_folder(folder, saved["n_epochs"], saved["epoch_seconds"], scheme)
        stored.scoring.start = options.start
        return Opened(path, None, stored, options)
    labels = _read(file, options)
    stored = read_folder(folder, len(labels), labels.epoch_seconds, labels.scheme)
    if not _exists(stored) and not options.blind:
        stored.scoring = labels
    stored.scoring.start = labels.start
    stored.scoring.warnings = list(dict.fromkeys(labels.warnings + stored.scoring.warnings))
    return Opened(path, None, stored, options)


def _find_recording(path: Path | None, flags: Options) -> tuple[Recording, Path, Options]:
    main = main_path(path, flags)

    def attempt(animal: str | None) -> tuple[Recording, Path, Options]:
        folder = scoring_folder(main, flags, animal)
        saved = saved_details(folder)
        if not saved and flags.blind:  # a second scorer sees what the first one saw
            saved = saved_details(scoring_folder(main, replace(flags, blind=False), animal))
        options = with_saved(flags, saved)
        return open_recording(path, options), folder, options

    found = attempt(flags.animal)
    # The folder depends on the animal, which the channels named may have picked.
    return found if found[0].animal == flags.animal else attempt(found[0].animal)


def _read_for(recording: Recording, folder: Path, options: Options) -> Stored:
    scheme = Scheme(recording.scheme, options.settings.extra_stages)
    grid = n_epochs, seconds = recording.n_epochs, recording.epoch_seconds
    saved = saved_details(folder)
    had = saved.get("n_epochs", n_epochs), saved.get("epoch_seconds", seconds)
    if had == grid:
        return read_folder(folder, *grid, scheme)
    stored = read_folder(folder, *had, scheme)
    if not (stored.unreadable or has_labels(stored.current())):
        return stored.afresh(Scoring.blank(*grid, scheme=scheme))
    _require_same_length(seconds, saved, folder)
    rate = recording.eeg.rate_hz
    same = saved.get("source") == recording.path.resolve().name and saved.get("fs", rate) == rate
    if not same or n_epochs < had[0]:
        raise ScorerError(
            f"{folder} holds labels for {had[0]:,} epochs, but {recording.path} has "
            f"{n_epochs:,} at {rate:g} Hz. Check the rate, or start another scoring with --out."
        )
    stored = read_folder(folder, *grid, scheme)
    for sheet in stored.sheets:
        sheet.foreign = True  # they lack the new rows
    stored.scoring.warnings.append(f"The recording has grown by {n_epochs - had[0]:,} epochs.")
    return stored


def _require_same_length(wanted: float | None, saved: dict, folder: Path) -> None:
    fixed = saved.get("epoch_seconds")
    if wanted and fixed and wanted != fixed:
        raise ScorerError(
            f"{folder} holds labels for {fixed:g} s epochs, so the epoch length cannot become "
            f"{wanted:g} s. Leave out --epoch-seconds, or start another scoring with --out."
        )


def _starting_labels(recording: Recording, file: Path, blank: Scoring, options: Options) -> Scoring:
    """``all_states.npy`` holds our own codes."""
    codes = {str(code): name for code, name in NAMES.items()} | options.codes
    labels = labels_for(recording, file, replace(options, codes=codes))
    labels.scheme = blank.scheme
    return labels
