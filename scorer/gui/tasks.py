"""Work off the window's thread, with progress and a way to cancel."""

import threading
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from PyQt5.QtCore import Qt, QTimer
from PyQt5.QtWidgets import QProgressDialog, QWidget

from scorer.errors import Cancelled
from scorer.signal.summary import Progress

T = TypeVar("T")


class Task(Generic[T]):
    """Starts at once. The window polls it, so no callback ever runs on the wrong thread."""

    def __init__(self, title: str, work: Callable[[Progress], T]) -> None:
        self.title = title
        self.share = 0.0
        self.cancelled = False
        self._value: Any = None
        self._error: Exception | None = None
        self._thread = threading.Thread(target=self._run, args=(work,), name=title, daemon=True)
        self._thread.start()

    def _run(self, work: Callable[[Progress], T]) -> None:
        try:
            self._value = work(self._progress)
        except Exception as error:
            self._error = error

    def _progress(self, share: float) -> None:
        if self.cancelled:
            raise Cancelled
        self.share = share

    def cancel(self) -> None:
        self.cancelled = True

    def wait(self, seconds: float = 0) -> bool:
        """Whether the work has ended."""
        self._thread.join(seconds)
        return not self._thread.is_alive()

    def result(self) -> T:
        """What the work gave or raised, once it has ended."""
        if self._error:
            raise self._error
        return self._value


def wait_for(parent: QWidget, title: str, work: Callable[[Progress], T]) -> T:
    """Run work that the person must wait for. Raises ``Cancelled`` if they would rather not."""
    task = Task(title, work)
    if task.wait(0.2):
        return task.result()
    dialog = QProgressDialog(f"{title}…", "Cancel", 0, 0, parent)
    dialog.setWindowTitle("scorer")
    dialog.setWindowModality(Qt.WindowModal)
    dialog.setMinimumWidth(360)
    dialog.setAutoReset(False)

    def poll() -> None:
        if task.wait():
            dialog.accept()
        elif task.share:
            dialog.setMaximum(1000)
            dialog.setValue(int(1000 * task.share))

    timer = QTimer(dialog, timeout=poll)
    timer.start(40)
    dialog.exec_()
    timer.stop()
    dialog.deleteLater()
    if not task.wait():
        task.cancel()
        raise Cancelled
    return task.result()
