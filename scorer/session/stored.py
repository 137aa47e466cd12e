"""Reads a scoring's folder, changing nothing: replays the history and finds outside edits."""

from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from scorer.errors import ScorerError, reason
from scorer.labels.scoring import COLUMNS, IMPORTED, NO_SOURCE, Scoring
from scorer.labels.stages import UNSCORED, Scheme
from scorer.session.edits import Edit, apply_cells
from scorer.session.folders import HISTORY_FILE
from scorer.session.history import History, parse, parse_all
from scorer.session.journal import read_lines, rescue_file
from scorer.session.manifest import read_manifest, require_known
from scorer.session.sheets import Sheet, Signature, merged, sheets_in, signature


@dataclass
class Stored:
    folder: Path
    manifest: dict[str, Any]
    scoring: Scoring
    """As the history has it, before ``outside``."""
    sheets: list[Sheet]
    history: History = field(default_factory=History)
    history_signature: Signature = None
    on_disk: tuple[int, int] = (0, 0)
    """The lines and bytes of the history that are in the folder, not only in a rescue file."""
    outside: list[tuple[Sheet, Edit]] = field(default_factory=list)
    unreadable: list[ScorerError] = field(default_factory=list)
    obsolete: bool = False
    """The folder holds no labels and was made for other epochs, so it starts afresh."""

    def afresh(self, blank: Scoring) -> "Stored":
        fresh = Stored(self.folder, {}, blank, sheets_in(self.folder, blank.copy()), obsolete=True)
        fresh.history_signature = self.history_signature
        return fresh

    def current(self) -> Scoring:
        """The scoring with outside edits taken in; an error if one of its files is unreadable."""
        if self.unreadable:
            raise self.unreadable[0]
        scoring = self.scoring.copy()
        for sheet, edit in self.outside:
            merged(edit, scoring).apply(scoring)
            scoring.warnings += sheet.notes
        return scoring


def has_labels(scoring: Scoring) -> bool:
    columns = (getattr(scoring, name) != blank for name, (_, blank) in COLUMNS.items())
    return bool(scoring.events) or any(column.any() for column in columns)


def saved_details(folder: Path) -> dict[str, Any]:
    """``session.json``, with the history's first line standing in for whatever it lacks."""
    first: dict[str, Any] = {}
    for path in (folder / HISTORY_FILE, rescue_file(folder)):
        with suppress(OSError):
            if not first and path.is_file():
                with path.open("rb") as file:
                    first = parse(file.readline()) or {}
                require_known(first.get("format_version"), path)
    return first.get("session", {}) | read_manifest(folder)


def read_folder(folder: Path, n_epochs: int, epoch_seconds: float, scheme: Scheme) -> Stored:
    """The folder's scoring on the given grid; blank if the folder holds none."""
    scoring = Scoring.blank(n_epochs, epoch_seconds, scheme=scheme)
    stored = Stored(folder, saved_details(folder), scoring, sheets_in(folder, scoring))
    try:
        stored.history_signature = signature(folder / HISTORY_FILE)
        lines, stored.on_disk = read_lines(folder)
        for sheet in stored.sheets:
            sheet.signature = signature(sheet.path)
        if lines:
            _replay(stored, lines)
        else:
            _read_sheets(stored)
    except OSError as error:
        raise ScorerError(
            f"{error.filename or folder} cannot be read: {reason(error)}. Check its permissions."
        ) from error
    return stored


def _read_sheets(stored: Stored) -> None:
    """With no history, the CSV files are the scoring."""
    notes: list[str] = []
    for sheet in stored.sheets:
        if sheet.signature:
            stored.scoring, sheet.foreign = sheet.read(stored.scoring), True
            notes += stored.scoring.warnings
    scoring = stored.scoring
    scoring.warnings = list(dict.fromkeys(notes))
    known_source = np.where(scoring.source == NO_SOURCE, IMPORTED, scoring.source)
    scoring.source[:] = np.where(scoring.stage == UNSCORED, NO_SOURCE, known_source)
    for sheet in stored.sheets:
        sheet.base, sheet.marks = scoring.copy(), [[1, 0]]


def _replay(stored: Stored, lines: list[bytes]) -> None:
    scoring, history = stored.scoring, stored.history
    for sheet in stored.sheets:
        # Unless session.json says when a file was written, that was at the start or the end.
        sheet.marks = _marks(stored.manifest, sheet) or [[1, 0], [len(lines), 0]]
    wanted = {min(mark[0], len(lines)) for sheet in stored.sheets for mark in sheet.marks}
    states: dict[int, Scoring] = {}
    taken_in: list[tuple[int, str, Edit]] = []
    damaged = []
    for number, (line, entry) in enumerate(zip(lines, parse_all(lines), strict=True), 1):
        try:
            if "add" in entry or "remove" in entry:
                Edit.from_json(entry).apply(scoring)
            elif "set" in entry:
                apply_cells(scoring, entry["set"])
            if "file" in entry:
                taken_in.append((number, entry["file"], Edit.from_json(entry["found"])))
            kind = entry["kind"]
        except (TypeError, ValueError, KeyError, AttributeError, OverflowError):
            kind = None
            damaged += [number] * bool(line.strip())
        history.keep(line, kind)
        if number in wanted:
            states[number] = scoring.copy()
    if damaged:
        scoring.warnings.append(
            f"{stored.folder / HISTORY_FILE}: line {damaged[0]} is damaged"
            f"{f' and {len(damaged) - 1} more are' if damaged[1:] else ''}; "
            "the CSV files make up for what they can."
        )
    for sheet in stored.sheets:
        candidates = []
        for mark in sheet.marks:
            base = states[min(mark[0], len(lines))].copy()
            for number, name, edit in taken_in:
                if name == sheet.name and number > mark[0]:
                    edit.apply(base)
            untouched = all(name != sheet.name or at <= mark[0] for at, name, _ in taken_in)
            candidates.append((mark, base, untouched and not damaged and mark[0] <= len(lines)))
        _compare(stored, sheet, candidates)


def _marks(manifest: dict[str, Any], sheet: Sheet) -> list[list[int]]:
    try:
        return [[max(1, int(n)), int(crc)] for n, crc in manifest["written"][sheet.name]]
    except (KeyError, TypeError, ValueError):
        return []


def _compare(
    stored: Stored, sheet: Sheet, candidates: list[tuple[list[int], Scoring, bool]]
) -> None:
    """Find which of our writes the file comes from, and what was done to it since."""
    sheet.base = candidates[-1][1]
    if not sheet.signature:
        return
    for mark, base, trusted in candidates:
        if trusted and sheet.is_ours(mark):
            sheet.base, sheet.marks = base, [mark]
            return
    sheet.foreign = True
    readings = []
    for mark, base, _ in candidates:
        try:
            readings.append((sheet.outside_edit(base), mark, base))
        except ScorerError as error:
            failure = error
    if not readings:
        sheet.signature = None  # never seen, so never replaced
        stored.unreadable.append(failure)
        return
    edit, mark, sheet.base = min(
        readings, key=lambda r: r[0].n_epochs() + len(r[0].added + r[0].removed)
    )
    sheet.marks = [mark]
    if edit:
        edit.apply(sheet.base)
        stored.outside.append((sheet, edit))
