"""NumPy's ``.npy``: one array, which is never unpickled."""

import math
import warnings
from dataclasses import dataclass
from pathlib import Path
from tokenize import TokenError
from typing import IO

import numpy as np

from scorer.errors import ScorerError
from scorer.options import Options
from scorer.recordings.contents import Contents, damaged
from scorer.recordings.formats.arrays import add_epochs, add_matrix, matrix_shape
from scorer.recordings.storage import Matrix

SYNTHETIC_MARK = b"# synthetic"
"""A comment in the header of each file that the demo writes. NumPy ignores it."""
SYNTHETIC_NOTE = "This recording is synthetic: a simulated mouse, for trying things out."


@dataclass(frozen=True)
class Header:
    shape: tuple[int, ...]
    fortran_order: bool
    dtype: np.dtype

    @property
    def n_bytes(self) -> int:
        return math.prod(self.shape) * self.dtype.itemsize

    def matrix(self, path: Path, offset: int) -> Matrix | None:
        """The array that begins at byte ``offset``, if it can be a signal."""
        shape = matrix_shape(self.shape, self.dtype)
        if shape and self.fortran_order and min(shape) > 1:
            return Matrix.on_disk(path, offset, (shape[1], shape[0]), self.dtype).transposed()
        return Matrix.on_disk(path, offset, shape, self.dtype) if shape else None


def read_header(path: Path, file: IO[bytes], size: int) -> Header:
    """Leaves ``file``, which has ``size`` bytes, at the first sample."""
    formats = np.lib.format
    try:
        with warnings.catch_warnings(action="ignore"):  # headers written by Python 2
            old = formats.read_magic(file) == (1, 0)
            parse = formats.read_array_header_1_0 if old else formats.read_array_header_2_0
            header = Header(*parse(file))
    except (ValueError, TypeError, SyntaxError, TokenError, RecursionError, MemoryError):
        raise damaged(path, "it has no valid NumPy header") from None
    claims_more = not header.dtype.hasobject and header.n_bytes > size - file.tell()
    if claims_more or min(header.shape, default=0) < 0:
        raise damaged(path, f"its header gives the shape {header.shape}, more than the file holds")
    return header


def read_matrix(path: Path) -> Matrix:
    with path.open("rb") as file:
        header = read_header(path, file, path.stat().st_size)
        matrix = header.matrix(path, file.tell())
    if header.dtype.hasobject:
        raise ScorerError(
            f"{path} holds pickled objects, which are never loaded. Save a plain array of numbers."
        )
    if not matrix:
        raise ScorerError(
            f"{path} holds {header.dtype.name} values in the shape {header.shape}. "
            "Save real numbers, as one row or as epochs × samples."
        )
    return matrix


def read(path: Path, options: Options) -> Contents:
    contents = Contents(path)
    words = {Path(word).name for word in (*options.eeg, *options.emg, *options.eog)}
    if words & {path.name, path.stem}:  # named for a role, so it is one signal
        add_epochs(contents, path.stem, read_matrix(path))
    else:
        add_matrix(contents, path.stem, read_matrix(path), options)
    if is_synthetic(path):
        contents.warnings.append(SYNTHETIC_NOTE)
    return contents


def is_synthetic(path: Path) -> bool:
    with path.open("rb") as file:
        return SYNTHETIC_MARK in file.read(256)
