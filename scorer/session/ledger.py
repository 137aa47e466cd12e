"""The right to write a scoring, and the writing of its history."""

import time
from contextlib import suppress
from pathlib import Path

from filelock import FileLock, Timeout

from scorer.errors import ScorerError
from scorer.session.folders import HISTORY_FILE
from scorer.session.history import History
from scorer.session.journal import Journal, rescue_file
from scorer.session.manifest import MANIFEST_FILE
from scorer.session.saver import failure
from scorer.session.sheets import REPLACED_FOLDER, signature
from scorer.session.stored import Stored

LOCK_FILE = ".lock"


def _acquire(folder: Path) -> FileLock:
    """The system drops this lock when its process dies, so a crash leaves nothing to clear."""
    folder.mkdir(parents=True, exist_ok=True)
    lock = FileLock(folder / LOCK_FILE, thread_local=False, mode=0o666)
    lock.acquire(timeout=0)
    return lock


class Ledger:
    """While the folder cannot be written, the history goes to a rescue file of the user's."""

    def __init__(self, stored: Stored) -> None:
        self.taken = False
        """Another window has the scoring."""
        self.failure = ""
        self._stored = stored
        self._folder = stored.folder
        self._lock: FileLock | None = None
        self._journal = Journal(self._folder / HISTORY_FILE, *stored.on_disk)
        self._rescue = Journal(rescue_file(self._folder))
        self._rescued = len(stored.history) > self._journal.n_lines
        with suppress(OSError):
            self.taken = not self._try_lock()

    @property
    def locked(self) -> bool:
        return self._lock is not None

    def holds(self, history: History) -> bool:
        return len(history) in (self._journal.n_lines, self._rescue.n_lines)

    def write(self, history: History) -> None:
        if self.taken:
            return
        try:
            if not self.locked and not self._try_lock():
                raise OSError("another window has changed this scoring or has it open")
            self._journal.catch_up(history)
        except OSError as error:
            self.failure, self._rescued = failure(self._journal.path, error), True
            with suppress(OSError):
                self._rescue.catch_up(history)
            return
        self.failure = ""
        if self._rescued:
            self._rescue.remove()
            self._rescued = False

    def sync(self) -> None:
        self._journal.sync()

    def move_to(self, folder: Path, history: History) -> None:
        journal = Journal(folder / HISTORY_FILE)
        try:
            lock = _acquire(folder)
            journal.catch_up(history)
        except OSError as error:
            raise ScorerError(f"{failure(folder, error)} Choose another folder.") from error
        self.release()
        self._rescue.remove()
        self._lock, self._folder, self._journal, self.failure = lock, folder, journal, ""
        self._rescue, self._rescued = Journal(rescue_file(folder)), False

    def release(self) -> None:
        if self._lock:
            self._lock.release()
            self._lock = None

    def _try_lock(self) -> bool:
        """Take the lock, unless someone has it or has edited since the history was read."""
        try:
            lock = _acquire(self._folder)
        except Timeout:
            return False
        if signature(self._journal.path) != self._stored.history_signature:
            lock.release()
            return False
        self._lock = lock
        if self._stored.obsolete:
            self._clear()
        return True

    def _clear(self) -> None:
        """Move the files of a scoring without labels aside, to start on other epochs."""
        aside = self._folder / REPLACED_FOLDER
        aside.mkdir(exist_ok=True)
        sheets = [sheet.path for sheet in self._stored.sheets]
        for path in (self._journal.path, self._folder / MANIFEST_FILE, *sheets):
            with suppress(FileNotFoundError):
                path.replace(aside / f"{time.strftime('%Y%m%d-%H%M%S')}-{path.name}")
