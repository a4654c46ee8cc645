"""CSV and its relatives."""

from __future__ import annotations

import csv
import io
import re
from contextlib import suppress
from itertools import islice

import numpy as np
import pandas as pd

from cd.errors import InputError
from cd.planner import limits
from cd.planner.notes import Notes, counted
from cd.planner.options import ReadOptions
from cd.planner.reading.cells.table import Column, Table
from cd.planner.reading.files.encoding import recode, with_doubt
from cd.planner.reading.files.header import (
    SEARCHED_ROWS,
    find_header,
    header_score,
    names_and_first_row,
)

SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
_MANY_COLUMNS = 200  # Beyond this, the parser spends its time on joining chunks of categories.
_QUOTE_MEND = 'Put quotes round a value that holds the separator, such as "1,234".'


def read_delimited(data: bytes, source: str, options: ReadOptions, notes: Notes) -> Table:
    data, doubt, _ = recode(data, options.encoding, source, notes)
    data = _with_newlines(data.replace(b"\0", b""))
    n_lines = data.count(b"\n")
    limits.enforce(n_lines, limits.ROWS, f"Lines in {source}", limits.PARTITION)
    head = data[: 2 * limits.LINE_BYTES].decode(errors="ignore")
    if not head.strip():
        raise InputError(f"{source} is empty. Export it again.")
    if head.lstrip()[0] in "<{" or re.search(r"[\x01-\x08]", head[:200]):
        raise InputError(f"{source} is not a CSV, Excel or Parquet table. Save it as one.")
    _refuse_long_lines(data, source)
    separator, rows, header = _find_layout(head, source, options)
    above = f", below {counted(header, 'row')} of titles" if header else ""
    notes.add("read", f"{source}: text separated by {SEPARATORS[separator]}{above}")

    width = max(map(len, rows[header:])) + 1
    limits.enforce_columns(width - 1, source)
    limits.enforce(
        n_lines * width,
        max(len(data) * 4, limits.CELLS // 10),
        f"Lines times columns in {source}, most of them missing",
        "Give each line a value for each column.",
    )
    names, first = names_and_first_row(rows, header)
    frame = _parse(data, source, separator, header, width).iloc[first - header :]
    row_numbers = np.arange(len(frame), dtype=np.int32) + first + 1
    for position in range(len(names), width):
        overflow = Column.of("", frame[position]).where(bool)
        if overflow.any():
            raise InputError(
                f"{source}, row {row_numbers[overflow.argmax()]} has more values than the "
                f"{len(names)} column names in row {header + 1}. {_QUOTE_MEND}"
            )
    if width < _MANY_COLUMNS:
        columns = {name: Column.of(name, frame[at]) for at, name in enumerate(names)}
    else:
        factors = map(pd.factorize, frame.to_numpy().T)
        columns = {
            name: Column(name, pd.Index(values, dtype=object), codes.astype(np.int32))
            for name, (codes, values) in zip(names, factors, strict=False)
        }
    table = Table(source, columns, row_numbers, separator=separator)
    return with_doubt(table, doubt, notes) if doubt else table


def _with_newlines(data: bytes) -> bytes:
    if b"\r\r" in data:
        data = re.sub(rb"(?<!\r)\r+\n", b"\n", data)
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _refuse_long_lines(data: bytes, source: str) -> None:
    for inside in range(0, len(data), limits.LINE_BYTES):
        start, stop = data.rfind(b"\n", 0, inside) + 1, data.find(b"\n", inside)
        length = (len(data) if stop < 0 else stop) - start
        if length > limits.LINE_BYTES:
            line = data.count(b"\n", 0, start) + 1
            mend = "It has a very long cell or too many columns: shorten it, or delete the column."
            limits.enforce(length, limits.LINE_BYTES, f"Bytes in line {line} of {source}", mend)


def _find_layout(head: str, source: str, options: ReadOptions) -> tuple[str, list[list[str]], int]:
    """The separator under which the header reads best, the first rows, and the header's place."""
    layouts = []
    for separator in SEPARATORS:
        reader = csv.reader(io.StringIO(head), delimiter=separator, skipinitialspace=True)
        rows: list[list[str]] = []
        with suppress(csv.Error):  # A cell too long for this reader is left to the main one.
            rows.extend(islice(reader, SEARCHED_ROWS))
        if rows:
            header = find_header(rows, options)
            cells = rows[header]
            merit = (len(cells) > 1, header_score(cells[:200], options), len(cells))
            layouts.append((merit, (separator, rows, header)))
    if not layouts:
        raise InputError(
            f"{source}: the first row has a very long cell, or a quote that is never closed. "
            "It should name the columns."
        )
    return max(layouts, key=lambda layout: layout[0])[1]


def _parse(data: bytes, source: str, separator: str, header: int, width: int) -> pd.DataFrame:
    try:
        return pd.read_csv(
            io.BytesIO(data),
            sep=separator,
            header=None,
            names=list(range(width)),
            skiprows=header,
            dtype="category" if width < _MANY_COLUMNS else object,
            low_memory=width < _MANY_COLUMNS or len(data) > 100_000_000,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except pd.errors.ParserError as error:
        if place := re.search(r"fields in line (\d+)", str(error)):
            problem = f"row {place[1]} has more values than there are columns. {_QUOTE_MEND}"
        elif place := re.search(r"string starting at row (\d+)", str(error)):
            problem = f"row {int(place[1]) + 1} opens a quote that is never closed. Close it."
        else:
            problem = f"cannot be read as a table ({error}). Export it again."
        raise InputError(f"{source}, {problem}") from None
