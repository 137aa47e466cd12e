"""The plain numeric variables of a MATLAB file.

``scipy.io.loadmat`` is not used, since a single damaged byte can make it end the process.
"""

import math
import struct
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import BinaryIO

import numpy as np

from scorer.limits import MAX_CHANNELS

_TYPES = dict(zip((1, 2, 3, 4, 5, 6, 7, 9, 12, 13), "bBhHiIfdqQ", strict=True))
_MATRIX, _COMPRESSED = 14, 15
_NUMERIC_CLASSES = range(6, 16)
_ENOUGH_FOR_A_NAME = 4096


@dataclass(frozen=True)
class Variable:
    size: int
    load: Callable[[], np.ndarray]


def version_5(path: Path) -> dict[str, Variable]:
    """The variables of a file of versions 5 to 7, none of them loaded yet."""
    found: dict[str, Variable] = {}
    with path.open("rb") as file:
        order = ">" if file.read(128)[126:] == b"MI" else "<"
        while len(found) < MAX_CHANNELS and len(tag := file.read(8)) == 8:
            start = file.tell() - 8
            head = _matrix(file, start, order, _ENOUGH_FOR_A_NAME)
            _, flags, at = _element(head, 8, order)
            if int(np.frombuffer(flags, order + "u4")[0]) & 0xFF in _NUMERIC_CLASSES:
                _, sides, at = _element(head, at, order)
                _, name, at = _element(head, at, order)
                shape = np.frombuffer(sides, order + "i4").tolist()
                load = partial(_load, path, start, order, at, shape)
                found[name.decode("latin-1")] = Variable(math.prod(shape), load)
            file.seek(start + 8 + struct.unpack(order + "II", tag)[1])
    return found


def _matrix(file: BinaryIO, start: int, order: str, most: int) -> bytes:
    """The first bytes of the variable at ``start``, decompressed if need be."""
    file.seek(start)
    tag = file.read(8)
    kind, size = struct.unpack(order + "II", tag)
    if kind not in (_MATRIX, _COMPRESSED):
        raise ValueError("a variable is of no known kind")
    data = file.read(min(size, 2 * most))
    return tag + data if kind == _MATRIX else zlib.decompressobj().decompress(data, most)


def _element(data: bytes, at: int, order: str) -> tuple[int, bytes, int]:
    """An element's type and content, and where the next one begins."""
    word, size = struct.unpack_from(order + "II", data, at)
    if short := word >> 16:
        return word & 0xFFFF, data[at + 4 : at + 4 + short], at + 8
    return word, data[at + 8 : at + 8 + size], at + 8 + size + -size % 8


def _load(path: Path, start: int, order: str, at: int, shape: list[int]) -> np.ndarray:
    with path.open("rb") as file:
        data = _matrix(file, start, order, at + 8 + 8 * max(math.prod(shape), 1))
    kind, content, _ = _element(data, at, order)
    if kind not in _TYPES:
        raise ValueError("its numbers are of no known type")
    return np.frombuffer(content, order + _TYPES[kind]).reshape(shape, order="F")


def version_73(path: Path) -> dict[str, Variable]:
    """The same for an HDF5 file. Links to other files are not followed."""
    import h5py

    def load(name: str) -> np.ndarray:
        with h5py.File(path) as file:
            return np.asarray(file[name])

    def is_plain(item: object) -> bool:
        if not isinstance(item, h5py.Dataset) or item.external or item.is_virtual:
            return False
        return item.dtype.kind in "biuf" and item.attrs.get("MATLAB_class") != b"char"

    with h5py.File(path) as file:
        names = [name for name in file if isinstance(file.get(name, getlink=True), h5py.HardLink)]
        return {
            name: Variable(file[name].size or 0, partial(load, name))
            for name in names
            if is_plain(file[name])
        }
