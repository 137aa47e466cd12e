"""What the window remembers for this user, whichever recording is open."""

import json
from contextlib import suppress
from typing import Any

from scorer.files import user_folder, write_atomic

_FILE = "window.json"


def _all() -> dict[str, Any]:
    with suppress(OSError, ValueError):
        found = json.loads((user_folder("config") / _FILE).read_bytes())
        return found if isinstance(found, dict) else {}
    return {}


def recall(name: str, default: Any) -> Any:
    """The remembered value, if it is of the default's type."""
    value = _all().get(name)
    return value if isinstance(value, type(default)) else default


def remember(name: str, value: Any) -> None:
    folder = user_folder("config")
    with suppress(OSError):  # a convenience, never worth an error
        folder.mkdir(parents=True, exist_ok=True)
        write_atomic(folder / _FILE, json.dumps(_all() | {name: value}, indent=1).encode())
