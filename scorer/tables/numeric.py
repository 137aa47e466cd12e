"""Long tables of numbers, such as signals, without a Python object for each cell."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import TextIO

import numpy as np

from scorer.errors import ScorerError
from scorer.limits import MAX_CHANNELS
from scorer.tables.cells import fold, is_value, number
from scorer.tables.decoding import HEAD_BYTES, encoding_of, first_lines, read_bytes
from scorer.tables.splitting import ONE_COLUMN, SPACES, split_rows
from scorer.tables.table import Table, parse_table, read_table
from scorer.tables.workbook import ZIP_MARK

_CHUNK = 2**18  # letters; parsing that many holds the interpreter for a few milliseconds


def read_numeric(path: Path) -> tuple[list[str] | None, np.ndarray, list[str]]:
    """The column names if there is a header, a rows × columns array, and warnings.

    An empty cell is NaN. Columns of text, dates or nothing are left out.
    """
    lines = b"" if read_bytes(path, 4) == ZIP_MARK else first_lines(path)
    head = parse_table(lines, path) if lines else read_table(path)
    columns = _numeric_columns(head)
    if not lines or head.row_numbers[0] == head.row_numbers[-1]:  # a workbook, or a single line
        values = _cell_by_cell(head, columns)
    else:
        encoding = encoding_of(read_bytes(path, 4 * HEAD_BYTES))
        with path.open(encoding=encoding, errors="replace") as file:
            values = np.concatenate(list(_blocks(file, head, columns)))
    names = [head.label(column) for column in columns] if any(head.names) else None
    return names, values, list(dict.fromkeys(head.warnings))


def _numeric_columns(head: Table) -> list[int]:
    columns = []
    for column in range(len(head.names)):
        cells = [row[column] for row in head.rows[:200] if row[column:] and row[column].strip()]
        if 2 * sum(number(cell) is not None for cell in cells) > len(cells):
            columns.append(column)
        elif cells:
            what = "times" if is_value(cells[0]) else "text"
            head.warn(f"{head.label(column)} holds {what}, not numbers, and is left out.")
        elif head.names[column]:
            columns.append(column)
    if not head or not columns:
        raise ScorerError(
            f"{head.path} has no columns of numbers. Check that it is the right file."
        )
    if len(columns) > MAX_CHANNELS:
        raise ScorerError(
            f"{head.path} has {len(columns):,} columns, more than the limit of {MAX_CHANNELS:,} "
            "channels. Save it with a row for each sample."
        )
    if head.delimiter == ONE_COLUMN and any("," in row[0] for row in head.rows[:200]):
        head.warn("it is read as one column with decimal commas.")
    return columns


def _blocks(file: TextIO, head: Table, columns: list[int]) -> Iterator[np.ndarray]:
    done = head.row_numbers[0] - 1
    for _ in range(done):
        file.readline()
    while text := file.read(_CHUNK) + file.readline():
        block = _block(text.replace("\0", ""), head, columns, done)
        if len(head.names) == 1 and len(block) <= text.rstrip().count("\n"):
            head.warn("empty rows are skipped. Write NaN in any that stands for a sample.")
        yield block
        done += text.count("\n")


def _block(text: str, head: Table, columns: list[int], rows_before: int) -> np.ndarray:
    """All at once if every cell is a plain number, else cell by cell."""
    if text.strip():
        with suppress(ValueError):
            return np.loadtxt(
                (text if head.delimiter == "," else text.replace(",", ".")).split("\n"),
                delimiter=None if head.delimiter == SPACES else head.delimiter,
                usecols=columns,
                comments=None,
                quotechar='"',
                ndmin=2,
            )
    return _cell_by_cell(_part(text, head, rows_before), columns)


def _part(text: str, head: Table, rows_before: int) -> Table:
    rows, numbers = split_rows(text, head.delimiter, head.path)
    numbers = [rows_before + at for at in numbers]
    part = Table(head.path, head.names, rows, numbers, [], head.delimiter, head.warnings)
    part.drop_remarks()
    return part


def _cell_by_cell(table: Table, columns: list[int]) -> np.ndarray:
    infinite = ("inf", "-inf", "+inf", "infinity", "-infinity")
    table.rows = [
        tuple("" if cell[-1:] in "fFyY" and fold(cell) in infinite else cell for cell in row)
        for row in table.rows
    ]
    return np.column_stack([table.numbers(column, blanks=True) for column in columns])
