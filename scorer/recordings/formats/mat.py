"""MATLAB's ``.mat``, in either of its two layouts."""

from pathlib import Path

from scorer.errors import ScorerError
from scorer.options import Options
from scorer.recordings.contents import Contents
from scorer.recordings.formats import mat5
from scorer.recordings.formats.variables import from_variables

_HDF5_MARK = b"\x89HDF"


def read(path: Path, options: Options) -> Contents:
    with path.open("rb") as file:
        head = file.read(516)
    if _HDF5_MARK in (head[:4], head[512:]):
        from scorer.recordings.formats import mat73

        return from_variables(path, mat73.read_variables(path), options)
    if head[126:128] not in mat5.BYTE_ORDERS:
        raise ScorerError(
            f"{path} is not a MATLAB file of version 5 or later. Save it again with -v7 or -v7.3."
        )
    return from_variables(path, mat5.read_variables(path), options)
