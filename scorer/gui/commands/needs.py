"""What a command needs. Each gives the reason why it cannot run now, or an empty text."""

from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from scorer.gui.window import Window

Need = Callable[["Window"], str]


def _unless(met: object, reason: str) -> str:
    return "" if met else reason


def nothing(window: "Window") -> str:
    return ""


def scoring(window: "Window") -> str:
    return _unless(window.bench, "Open a recording first.")


def editing(window: "Window") -> str:
    reason = "Read-only: this scoring is open in another window."
    return scoring(window) or _unless(not window.desk.session.read_only, reason)


def signal(window: "Window") -> str:
    return scoring(window) or _unless(window.desk.recording, "These labels have no signal.")


def undo(window: "Window") -> str:
    return editing(window) or _unless(window.desk.session.history.undoable, "Nothing to undo.")


def redo(window: "Window") -> str:
    return editing(window) or _unless(window.desk.session.history.redoable, "Nothing to redo.")


def advice(window: "Window") -> str:
    shown = signal(window) or _unless(not window.adviser.hidden, "Suggestions are hidden.")
    return shown or editing(window)


def suggestions(window: "Window") -> str:
    return advice(window) or _unless(window.adviser.suggestions, "There are no suggestions yet.")


def detected(window: "Window") -> str:
    return advice(window) or _unless(window.adviser.detected, "No events are proposed.")


def proposals(window: "Window") -> str:
    return detected(window) and suggestions(window)


def model(window: "Window") -> str:
    return signal(window) or _unless(window.adviser.assistant, "Nothing has been learnt yet.")


def other(window: "Window") -> str:
    reason = "Compare with another scoring first."
    return scoring(window) or _unless(window.desk.other is not None, reason)


def other_editing(window: "Window") -> str:
    return other(window) or editing(window)
