"""Where a scoring is kept."""

import hashlib
import re
from contextlib import suppress
from pathlib import Path

from scorer.errors import ScorerError
from scorer.files import user_folder, write_atomic
from scorer.labels.formats.native import STAGES_FILE
from scorer.options import Options
from scorer.session.manifest import MANIFEST_FILE, read_manifest

HISTORY_FILE = "history.jsonl"
IMAGE_FILE = "hypnogram_full.png"


def holds_scoring(folder: Path) -> bool:
    return any((folder / name).is_file() for name in (STAGES_FILE, HISTORY_FILE, MANIFEST_FILE))


def scoring_folder(path: Path, options: Options, animal: str | None = None) -> Path:
    """The folder for the scoring of a recording or a label file. It need not exist."""
    if options.out:
        folder = options.out
    else:
        name = options.settings.output_folder_name
        folder = path / name if path.is_dir() else _beside(path, path.parent / name, animal)
    if options.blind and options.scorer:
        folder /= f"scorer-{_as_name(options.scorer)}"
    return folder if options.out else _followed(folder)


def _beside(path: Path, parent: Path, animal: str | None) -> Path:
    """By stem, or by whole name if a namesake (``night.edf``, ``night.bdf``) came first."""
    by_stem, by_name = (parent / name / _as_name(animal or "") for name in (path.stem, path.name))
    if holds_scoring(by_name):
        return by_name
    with suppress(ScorerError):
        first = read_manifest(by_stem).get("source", path.name)
        if first.lower() != path.name.lower() and path.with_name(first).exists():
            return by_name
    return by_stem


def _as_name(text: str) -> str:
    """Text as a folder's name that every system takes."""
    return re.sub(r'[<>:"/\\|?*\x00-\x1f]|[. ]$', "_", text.strip())


def private_file(kind: str, folder: Path, suffix: str) -> Path:
    """A file about a scoring folder, in the user's own settings folder."""
    key = hashlib.sha256(bytes(folder.resolve())).hexdigest()[:24]
    return user_folder("config") / kind / f"{key}{suffix}"


def remember_move(old: Path, new: Path) -> None:
    """Have this user's next opening find the scoring in its new folder."""
    pointer = private_file("moved", old, ".txt")
    with suppress(OSError):
        private_file("moved", new, ".txt").unlink(missing_ok=True)
        pointer.parent.mkdir(parents=True, exist_ok=True)
        write_atomic(pointer, str(new.resolve()).encode())


def _followed(folder: Path) -> Path:
    try:
        moved = Path(private_file("moved", folder, ".txt").read_text("utf-8"))
    except (OSError, ValueError):
        return folder
    return _followed(moved) if holds_scoring(moved) else folder
