"""Writing results without harming what they were made from."""

import json
from collections.abc import Iterable
from pathlib import Path

from scorer.analysis.basics import Figures
from scorer.errors import ScorerError
from scorer.files import output_file
from scorer.labels.formats.native import STAGES_FILE
from scorer.tables import text_field


def write_json(figures: Figures, path: Path) -> None:
    with output_file(path) as temporary:
        temporary.write_text(json.dumps(figures, indent=1, allow_nan=False) + "\n", "utf-8")


def columns_of(rows: list[Figures]) -> list[str]:
    return list(dict.fromkeys(name for row in rows for name in row))


def write_rows(rows: list[Figures], path: Path, columns: Iterable[str] = ()) -> None:
    """A CSV with an empty cell for what is undefined. It spares a report the import of pandas."""
    names = columns_of(rows) or list(columns)
    lines: list[list] = [names, *([row.get(name) for name in names] for row in rows)]
    with output_file(path) as temporary, temporary.open("w", encoding="utf-8", newline="") as file:
        file.writelines(",".join(map(_cell, line)) + "\n" for line in lines)


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.10g}"
    if isinstance(value, bool):
        return str(value).upper()  # as both R and Excel spell it
    return "" if value is None else text_field(value) if isinstance(value, str) else str(value)


def refuse_to_overwrite(outputs: Iterable[Path], inputs: Iterable[Path]) -> None:
    """A folder among the inputs stands for the scoring in it."""
    sources = [path / STAGES_FILE if path.is_dir() else path for path in inputs]
    for output in filter(Path.is_file, outputs):
        if any(source.is_file() and output.samefile(source) for source in sources):
            raise ScorerError(
                f"{output} is an input and would be overwritten. Choose another --to."
            )
