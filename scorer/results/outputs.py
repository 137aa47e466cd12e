"""Writing results without harming what they were made from."""

import json
from collections.abc import Iterable
from pathlib import Path

from scorer.analysis.basics import Figures
from scorer.errors import ScorerError
from scorer.files import output_file
from scorer.labels.formats.native import STAGES_FILE


def write_json(figures: Figures, path: Path) -> None:
    with output_file(path) as temporary:
        temporary.write_text(json.dumps(figures, indent=1, allow_nan=False) + "\n", "utf-8")


def refuse_to_overwrite(outputs: Iterable[Path], inputs: Iterable[Path]) -> None:
    """A folder among the inputs stands for the scoring in it."""
    sources = [path / STAGES_FILE if path.is_dir() else path for path in inputs]
    for output in filter(Path.is_file, outputs):
        if any(source.is_file() and output.samefile(source) for source in sources):
            raise ScorerError(
                f"{output} is an input and would be overwritten. Choose another --to."
            )
