"""CSV files, block by block, with errors that name the line and the column."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
from numpy.typing import NDArray

from cd.data.sources import FETCH_AGAIN, DataFile
from cd.errors import InputError

BLOCK_BYTES = 8 << 20
MEND_CELL = "Correct the cell, or download the file again."

Columns = Mapping[str, pa.DataType]


@dataclass(frozen=True)
class Block:
    """Consecutive rows of a file."""

    file: DataFile
    rows: pa.RecordBatch
    first_line: int
    text: bytes

    def __len__(self) -> int:
        return int(self.rows.num_rows)

    def __getitem__(self, column: str) -> NDArray[Any]:
        """A column, with blank text as "" and a blank flag as False."""
        values = self.rows[column]
        if pa.types.is_string(values.type):
            return np.array(values.fill_null("").to_pylist(), dtype=str)
        if pa.types.is_boolean(values.type):
            values = values.fill_null(False)
        return np.asarray(values.to_numpy(zero_copy_only=False))

    def place(self, row: int) -> str:
        return f"{self.file}, line {self.first_line + _lines_before(self.text, row)}"

    def reject(self, bad: NDArray[np.bool_], column: str, problem: str) -> None:
        """Raise for the first row that is marked as bad."""
        if bad.any():
            row = int(bad.argmax())
            value = self.rows[column][row].as_py()
            cell = "the cell" if value is None else f"'{value}'"
            raise InputError(f"{self.place(row)}, column {column}: {cell} {problem}. {MEND_CELL}")


def read_header(file: DataFile) -> list[str]:
    with file.open() as stream:
        line = stream.readline(BLOCK_BYTES)
    if not line.strip():
        raise InputError(f"{file} is empty or has no header on line 1. {FETCH_AGAIN}")
    try:
        header = next(csv.reader([line.decode("utf-8-sig")]))
    except (UnicodeDecodeError, csv.Error) as error:
        raise InputError(f"{file}, line 1: not CSV text. Save the file as UTF-8 CSV.") from error
    name, count = Counter(header).most_common(1)[0]
    if count > 1:
        raise InputError(f"{file}, line 1: column '{name}' appears {count} times. Keep one.")
    return header


def read_blocks(
    file: DataFile, columns: Columns, may_be_blank: Collection[str] = (), whole: bool = False
) -> Iterator[Block]:
    """The named columns, a few megabytes at a time, so memory does not grow with the file."""
    header = read_header(file)
    known = set(header)
    if missing := [name for name in columns if name not in known]:
        raise InputError(
            f"{file}, line 1: no column {', '.join(missing)}. The header starts with "
            f"'{','.join(header[:6])[:80]}'. Use the original comma-separated file."
        )
    line, n_rows = 2, 0
    with file.open() as stream:
        stream.readline()
        while text := stream.read(-1 if whole else BLOCK_BYTES) + stream.readline():
            for rows in _parse(file, text, line, header, columns):
                block = Block(file, rows, line, text)
                _check_cells(block, may_be_blank)
                n_rows += len(block)
                yield block
            line += int(np.count_nonzero(np.frombuffer(text, np.uint8) == ord("\n")))
    if n_rows == 0:
        raise InputError(f"{file} has a header but no rows: it looks truncated. {FETCH_AGAIN}")


def read_table(file: DataFile, columns: Columns, may_be_blank: Collection[str] = ()) -> Block:
    """A small file in one piece."""
    (block,) = read_blocks(file, columns, may_be_blank, whole=True)
    return block


def write_csv(path: Path, parts: Iterable[Mapping[str, Any]]) -> None:
    """Consecutive groups of rows, each given as columns. Unquoted, like the real files."""
    options = pyarrow.csv.WriteOptions(include_header=False, quoting_style="none")
    with path.open("wb") as stream:
        for columns in parts:
            if stream.tell() == 0:
                stream.write(f"{','.join(columns)}\n".encode())
            pyarrow.csv.write_csv(pa.table(columns), stream, options)


def repeated(values: NDArray[Any]) -> NDArray[np.bool_]:
    """Marks every value that has appeared before."""
    marks = np.ones(len(values), bool)
    marks[np.unique(values, return_index=True)[1]] = False
    return marks


def _parse(
    file: DataFile, text: bytes, line: int, header: list[str], columns: Columns
) -> list[pa.RecordBatch]:
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(text),
            # Without threads, the parser's errors carry a row number.
            pyarrow.csv.ReadOptions(
                column_names=header, use_threads=False, block_size=len(text) + 1
            ),
            convert_options=pyarrow.csv.ConvertOptions(
                column_types=columns,
                include_columns=list(columns),
                null_values=["", "NA", "NaN", "nan"],
                strings_can_be_null=True,
            ),
        )
    except pa.ArrowInvalid as error:
        if row := re.search(r"Row #(\d+)", str(error)):
            place = f"{file}, line {line + _lines_before(text, int(row[1]) - 1)}"
        else:
            place = f"{file}, from line {line}"
        raise InputError(_explain(str(error), place, header, columns)) from error
    return [rows for rows in table.combine_chunks().to_batches() if rows.num_rows]


def _lines_before(text: bytes, row: int) -> int:
    # The parser skips empty lines, and an editor counts them.
    return [number for number, line in enumerate(text.splitlines()) if line][row]


def _explain(message: str, place: str, header: list[str], columns: Columns) -> str:
    if cells := re.search(r"Expected (\d+) columns, got (\d+)", message):
        return (
            f"{place}: {cells[2]} cells where the header has {cells[1]}. "
            f"The file is truncated or the row is damaged. {FETCH_AGAIN}"
        )
    if column := re.search(r"column #(\d+)", message):
        name = header[int(column[1])]
        value = re.search(r"'.{0,40}'", message)
        cell = value[0] if value else "the cell"
        return f"{place}, column {name}: {cell} is not {_kind(columns[name])}. {MEND_CELL}"
    return f"{place}: {message[:200]}. {FETCH_AGAIN}"


def _kind(column_type: pa.DataType) -> str:
    if pa.types.is_integer(column_type):
        return "a whole number in the column's range"
    if pa.types.is_floating(column_type):
        return "a number"
    if pa.types.is_date(column_type):
        return "a date like 2016-05-22"
    return "True, False or blank" if pa.types.is_boolean(column_type) else "UTF-8 text"


def _check_cells(block: Block, may_be_blank: Collection[str]) -> None:
    for name, values in zip(block.rows.schema.names, block.rows.columns, strict=True):
        if values.null_count and name not in may_be_blank:
            block.reject(np.asarray(pc.is_null(values)), name, "is blank")
