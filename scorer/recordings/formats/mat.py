"""MATLAB's ``.mat``: named arrays, structures and cells."""

from pathlib import Path

from scorer.containers.mat import read_variables
from scorer.options import Options
from scorer.recordings.contents import Contents
from scorer.recordings.formats.variables import from_variables


def read(path: Path, options: Options) -> Contents:
    return from_variables(path, read_variables(path), options)
