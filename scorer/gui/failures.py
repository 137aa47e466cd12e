"""Turns errors into words for the person, and unexpected ones into a log file as well."""

import platform
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

from PyQt5.QtCore import QTimer

from scorer import __version__
from scorer.errors import Cancelled, ScorerError, reason
from scorer.files import user_folder
from scorer.gui.dialogs.common import complain
from scorer.session.rules import Refused

if TYPE_CHECKING:
    from scorer.gui.window import Window

_last_shown: dict[str, float] = {}
_QUIET_S = 60


@contextmanager
def explained(window: "Window") -> Iterator[None]:
    """Show the errors that are the input's fault. Others go on to ``report``."""
    try:
        yield
    except (Cancelled, ScorerError, OSError) as error:
        report(window, error)


def report(window: "Window", error: BaseException) -> None:
    if isinstance(error, Refused):
        window.say(str(error))
    elif isinstance(error, ScorerError):
        complain(window, str(error))
    elif isinstance(error, OSError):
        complain(window, f"{error.filename or 'A file'} cannot be used: {reason(error)}.")
    elif not isinstance(error, Cancelled):
        _report_bug(window, error)


def _report_bug(window: "Window", error: BaseException) -> None:
    details, now = "".join(traceback.format_exception(error)), time.monotonic()
    if now - _last_shown.get(details, now - _QUIET_S) < _QUIET_S:
        return  # a fault in painting comes back with every frame
    _last_shown[details] = now
    log = user_folder("log") / "errors.log"
    with suppress(OSError):
        log.parent.mkdir(parents=True, exist_ok=True)
        with log.open("a", encoding="utf-8") as file:
            file.write(f"{time.ctime()}, scorer {__version__}, {platform.platform()}\n{details}\n")
    safe = not window.bench or window.desk.session.is_safe
    text = (
        f"scorer met an error that it did not expect: {error!r}\n\n"
        f"{'Your labels are safe. ' * safe}The details are in {log}"
    )
    QTimer.singleShot(0, lambda: complain(window, text))  # never from inside a paint
