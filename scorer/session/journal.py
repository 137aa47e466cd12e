"""Keeps ``history.jsonl`` level with the history in memory."""

import os
from contextlib import suppress
from pathlib import Path

from scorer.session.folders import HISTORY_FILE, private_file
from scorer.session.history import History, parse


def _contents(path: Path) -> bytes:
    return path.read_bytes() if path.is_file() else b""


def rescue_file(folder: Path) -> Path:
    """Where the history goes while its own folder cannot be written."""
    return private_file("rescue", folder, ".jsonl")


def read_lines(folder: Path) -> tuple[list[bytes], tuple[int, int]]:
    """The history, rescued lines included, and the whole lines and bytes in the folder itself.

    A last line that a crash cut short is left out: its edit was never shown.
    """
    data, rescued = _contents(folder / HISTORY_FILE), _contents(rescue_file(folder))
    own = data[: data.rfind(b"\n") + 1]
    if len(rescued) > len(data) and rescued.startswith(own):
        data = rescued
    *lines, last = data.split(b"\n")
    lines += [last] * bool(parse(last))
    return [line + b"\n" for line in lines], (own.count(b"\n"), len(own))


class Journal:
    """One file that lines are appended to."""

    def __init__(self, path: Path, n_lines: int = 0, size: int = 0) -> None:
        self.path = path
        self.n_lines = n_lines
        self.size = size

    def catch_up(self, history: History) -> None:
        """Hand the missing lines to the system, which keeps them if this process dies."""
        if not self.path.parent.is_dir():
            self.path.parent.mkdir(parents=True)
        with self.path.open("ab") as file:
            if file.tell() < self.size:  # the file was removed or cut
                self.n_lines = self.size = 0
            if file.tell() > self.size:  # a torn line, or a write that ran out of room
                file.truncate(self.size)
            data = b"".join(history.lines(self.n_lines))
            file.write(data)
        self.n_lines = len(history)
        self.size += len(data)

    def sync(self) -> None:
        """Push the file to the disk itself, against a power cut. Too slow to do on every key."""
        with suppress(OSError), self.path.open("rb+") as file:
            os.fsync(file.fileno())

    def remove(self) -> None:
        with suppress(OSError):
            self.path.unlink()
        self.n_lines = self.size = 0
