"""An open scoring: applies edits, records each at once, and keeps the files up to date."""

import getpass
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from copy import deepcopy
from pathlib import Path
from typing import Any

from scorer.errors import ScorerError
from scorer.files import write_atomic
from scorer.labels.scoring import Scoring
from scorer.session.edits import Edit, difference
from scorer.session.folders import IMAGE_FILE, holds_scoring, keep_copy, remember_move
from scorer.session.history import EDIT, REDO, SEEN, START, UNDO
from scorer.session.ledger import Ledger
from scorer.session.manifest import FORMAT_VERSION
from scorer.session.opening import Opened
from scorer.session.rules import Refused
from scorer.session.saver import Outcome, Saver, Snapshot, failure
from scorer.session.sheets import Sheet, merged, sheets_in

CSV_AFTER_S, CSV_AT_LEAST_EVERY_S, IMAGE_AFTER_S = 0.2, 3.0, 2.5
LOOK_EVERY_S, RETRY_EVERY_S = 0.3, 1.0


def _login() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError):
        return ""


class Session:
    """Use it from one thread, and call ``tick`` several times a second.

    ``draw`` makes the PNG of a scoring; it is called on another thread.
    """

    def __init__(self, opened: Opened, draw: Callable[[Scoring], bytes] | None = None) -> None:
        stored = opened.stored
        self.scoring, self.history = stored.scoring, stored.history
        self.who = opened.options.scorer or _login()
        self.details = dict(opened.details)
        self.view: dict[str, Any] = stored.manifest.get("view", {})
        """The window's own state, such as gains. Saved with ``position``."""
        self.position = self._last_position(stored.manifest)
        self.on_edit: Callable[[Edit], None] = lambda edit: None
        self.notices: list[str] = []
        """Things to tell the person once. The window takes them out."""

        self._draw = draw
        self._ledger = Ledger(stored)
        self._saver = Saver(stored.folder, stored.sheets)
        self._threads = ThreadPoolExecutor(2, thread_name_prefix="save")
        self._saving: tuple[Future[Outcome], Snapshot | None] | None = None
        self._drawing: Future[str] | None = None
        self._outcome = Outcome(incomplete=True)
        self._image_failure = ""
        self._saved: dict[str, Any] = {}
        self._n_saved = self._n_drawn = -1
        self._tidy = False
        self._edited_at = self._saved_at = self._looked_at = time.monotonic()
        if not len(self.history):
            blank = Scoring.blank(len(self.scoring), self.scoring.epoch_seconds)
            start = difference("Start", blank, self.scoring)
            more = {"format_version": FORMAT_VERSION, "session": self.details}
            self.history.record(start, self.who, START, **more)
        self._n_at_start = len(self.history)
        if stored.rescued:
            self._commit(stored.rescued, self.who, EDIT)
            self.notices.append(
                f"Your edits to {stored.rescued.n_epochs():,} epochs could not be saved here "
                "last time. They are taken in as one edit, which Undo takes back."
            )
        for sheet, edit in stored.outside:
            self._take_in(sheet, edit)
        self._ledger.write(self.history)

    @property
    def folder(self) -> Path:
        return self._saver.folder

    @property
    def read_only(self) -> bool:
        return self._ledger.taken

    @property
    def problems(self) -> list[str]:
        """Why files are behind the edits. Each goes away by itself once a retry works."""
        found = [self._ledger.failure, *self._outcome.failures, self._image_failure]
        return [*filter(None, found), *(message for _, message in self._outcome.unreadable)]

    @property
    def has_unreadable_file(self) -> bool:
        return bool(self._outcome.unreadable)

    @property
    def is_saved(self) -> bool:
        return self._n_saved == len(self.history) and not self.problems

    @property
    def is_safe(self) -> bool:
        """Whether every edit would outlive this process."""
        return self.read_only or self._ledger.holds(self.history)

    def apply(self, edit: Edit) -> None:
        """Make an edit. It is in the history file when this returns."""
        self._require_writable()
        if edit:
            self._commit(edit, self.who, EDIT)

    def undo(self) -> Edit | None:
        self._require_writable()
        if not self.history.undoable:
            return None
        edit = self.history.edit(self.history.undoable[-1]).inverse()
        return self._commit(edit, self.who, UNDO)

    def redo(self) -> Edit | None:
        self._require_writable()
        if not self.history.redoable:
            return None
        return self._commit(self.history.edit(self.history.redoable[-1]), self.who, REDO)

    def save_soon(self) -> None:
        """Write the CSV files and the PNG without waiting for a pause."""
        self._require_writable()
        self._tidy, self._n_drawn, self._edited_at = True, -1, 0.0
        self.tick()

    def tick(self) -> None:
        """Collect finished writes and start those that are due. Never waits for the disk."""
        if self.read_only:
            return
        self._collect(wait=False)
        now = time.monotonic()
        idle = now - self._edited_at
        retry = now - self._saved_at >= RETRY_EVERY_S
        if retry and (self._ledger.failure or self._outcome.incomplete):
            self._saved_at = now
            self._ledger.write(self.history)
        if not self._ledger.locked:
            return
        if not self._saving:
            edited = self._n_saved != len(self.history)
            overdue = idle >= CSV_AFTER_S or now - self._saved_at >= CSV_AT_LEAST_EVERY_S
            behind = self._outcome.incomplete or self._outcome.failures
            moved = self._saved != self._manifest() and now - self._saved_at >= LOOK_EVERY_S
            if self._tidy or (overdue if edited else moved or (behind and retry)):
                self._start_saving(self._snapshot())
            elif now - self._looked_at >= LOOK_EVERY_S:
                self._start_saving(None)
        stale = self._n_drawn != len(self.history) or (self._image_failure and retry)
        if stale and idle >= IMAGE_AFTER_S and not self._drawing:
            self._start_drawing()

    def flush(self) -> None:
        """Write everything now, and wait for it."""
        self._collect(wait=True)
        if not self.read_only:
            self._ledger.write(self.history)
        if not self._ledger.locked:
            return
        for _ in range(3):  # an outside edit is taken in by one run and written by the next
            self._tidy |= len(self.history) > self._n_at_start  # a mere look changes no file
            self._start_saving(self._snapshot(), patient=False)
            self._collect(wait=True)
            if not self._outcome.incomplete:
                break
        if self._n_drawn != len(self.history) or self._image_failure:
            self._start_drawing()
            self._collect(wait=True)

    def close(self) -> None:
        try:
            self.flush()
        finally:
            self._threads.shutdown()
            self._ledger.release()

    def move_to(self, folder: Path) -> None:
        """Go on in another folder, with the whole history."""
        self._require_writable()
        if holds_scoring(folder):
            raise ScorerError(f"{folder} already holds a scoring. Choose an empty folder.")
        self._collect(wait=True)
        self._ledger.move_to(folder, self.history)
        remember_move(self.folder, folder)
        self._saver = Saver(folder, sheets_in(folder, self.scoring.copy()))
        self._n_drawn = -1
        self.flush()

    def set_aside_unreadable(self) -> list[Path]:
        """Move files that cannot be read out of the way, so that ours can be written."""
        self._collect(wait=True)
        copies = []
        for sheet, _ in self._outcome.unreadable:
            with suppress(FileNotFoundError):
                copies.append(keep_copy(sheet.path))
                sheet.path.unlink()
        self.flush()
        return copies

    def _require_writable(self) -> None:
        if self.read_only:
            raise Refused("This scoring is open in another window, so it is read-only here.")

    def _commit(self, edit: Edit, who: str, kind: str, **more: Any) -> Edit:
        self.history.record(edit, who, kind, **more)
        self._ledger.write(self.history)
        edit.apply(self.scoring)
        if self._n_saved == len(self.history) - 1:
            self._saved_at = time.monotonic()
        self._edited_at = time.monotonic()
        self.on_edit(edit)
        return edit

    def _take_in(self, sheet: Sheet, outside: Edit) -> None:
        edit = merged(outside, self.scoring)
        self._commit(edit, "", EDIT if edit else SEEN, file=sheet.name, found=outside.to_json())
        if edit:
            count = edit.n_epochs() + len(edit.added + edit.removed)
            self.notices.append(
                f"{sheet.name} was edited in another program: {count:,} change"
                f"{'s' * (count > 1)} taken in as one edit, which Undo takes back."
            )
        self.notices += sheet.notes

    def _last_position(self, manifest: dict[str, Any]) -> int:
        position = manifest.get("position", 0)
        if len(self.history) > manifest.get("n_lines", 1):  # a crash came before the next save
            last = self.history.edit(len(self.history) - 1)
            position = (last.first_epoch(self.scoring.epoch_seconds) or 0) + last.n_epochs()
        return max(0, min(position, len(self.scoring) - 1))

    def _manifest(self) -> dict[str, Any]:
        return self.details | {"position": self.position, "view": self.view}

    def _snapshot(self) -> Snapshot:
        manifest = deepcopy(self._manifest())
        snapshot = Snapshot(self.scoring.copy(), len(self.history), manifest, self._tidy)
        self._tidy, self._saved_at = False, time.monotonic()
        return snapshot

    def _start_saving(self, snapshot: Snapshot | None, *, patient: bool = True) -> None:
        def save() -> Outcome:
            if snapshot:
                self._ledger.sync()
            return self._saver.run(snapshot, patient=patient)

        self._saving, self._looked_at = (self._threads.submit(save), snapshot), time.monotonic()

    def _start_drawing(self) -> None:
        draw, scoring, path = self._draw, self.scoring.copy(), self.folder / IMAGE_FILE

        def write() -> str:
            try:
                if draw:
                    write_atomic(path, draw(scoring))
            except OSError as error:
                return failure(IMAGE_FILE, error)
            return ""

        self._drawing, self._n_drawn = self._threads.submit(write), len(self.history)
        if self._image_failure:
            self._saved_at = time.monotonic()

    def _collect(self, *, wait: bool) -> None:
        if self._drawing and (wait or self._drawing.done()):
            drawing, self._drawing = self._drawing, None
            self._image_failure = drawing.result()
        if self._saving and (wait or self._saving[0].done()):
            (saving, snapshot), self._saving = self._saving, None
            before, self._outcome = self._outcome, saving.result()
            if snapshot:
                self._n_saved, self._saved = snapshot.n_lines, snapshot.manifest
            else:  # a mere look settles nothing that the last write left open
                self._outcome.failures = before.failures
                self._outcome.incomplete |= before.incomplete or bool(before.unreadable)
            self.notices += self._outcome.notices
            for sheet, edit in self._outcome.outside:
                self._take_in(sheet, edit)
