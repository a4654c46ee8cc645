"""CSV and its relatives."""

from __future__ import annotations

import csv
import io
import re
from itertools import islice

import numpy as np
import pandas as pd

from cd.errors import InputError
from cd.planner import limits
from cd.planner.notes import Notes, counted
from cd.planner.options import ReadOptions
from cd.planner.reading.encoding import to_utf8
from cd.planner.reading.header import SEARCHED_ROWS, column_names, find_header, header_score
from cd.planner.reading.table import Column, Table

SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
_HEAD_BYTES = 1_000_000
_QUOTE_MEND = 'Put quotes round a value that holds the separator, such as "1,234".'


def read_delimited(data: bytes, source: str, options: ReadOptions, notes: Notes) -> Table:
    data = to_utf8(data, options.encoding, source, notes).replace(b"\0", b"")
    if b"\r" in data:
        data = re.sub(rb"\r+\n|\r", b"\n", data)
    limits.enforce(data.count(b"\n"), limits.ROWS, f"Lines in {source}", limits.PARTITION)
    head = data[:_HEAD_BYTES].decode(errors="ignore")
    if not head.strip():
        raise InputError(f"{source} is empty. Export it again.")
    if head.lstrip()[0] in "<{" or re.search(r"[\x01-\x08]", head[:200]):
        raise InputError(f"{source} is not a CSV, Excel (.xlsx) or Parquet table. Save it as one.")
    separator, rows, header = _find_layout(head, source, options)
    above = f", below {counted(header, 'row')} of titles" if header else ""
    notes.add("read", f"{source}: text separated by {SEPARATORS[separator]}{above}")

    names = column_names(rows[header])
    width = max(map(len, rows[header:])) + 1
    frame = _parse(data, source, separator, header, width).iloc[1:]
    row_numbers = np.arange(len(frame), dtype=np.int32) + header + 2
    for position in range(len(names), width):
        overflow = Column.of("", frame[position]).where(bool)
        if overflow.any():
            raise InputError(
                f"{source}, row {row_numbers[overflow.argmax()]} has more values than the "
                f"{len(names)} column names in row {header + 1}. {_QUOTE_MEND}"
            )
    columns = {name: Column.of(name, frame[position]) for position, name in enumerate(names)}
    return Table(source, columns, row_numbers, separator=separator)


def _find_layout(head: str, source: str, options: ReadOptions) -> tuple[str, list[list[str]], int]:
    """The separator under which the header reads best, the first rows, and the header's place."""
    layouts = []
    for separator in SEPARATORS:
        reader = csv.reader(io.StringIO(head), delimiter=separator, skipinitialspace=True)
        try:
            rows = list(islice(reader, SEARCHED_ROWS))
        except csv.Error:
            continue
        header = find_header(rows, options)
        merit = (len(rows[header]) > 1, header_score(rows[header], options), len(rows[header]))
        layouts.append((merit, (separator, rows, header)))
    if not layouts:
        raise InputError(f"{source}: a quote in the first rows is never closed. Close it.")
    return max(layouts, key=lambda layout: layout[0])[1]


def _parse(data: bytes, source: str, separator: str, header: int, width: int) -> pd.DataFrame:
    try:
        return pd.read_csv(
            io.BytesIO(data),
            sep=separator,
            header=None,
            names=list(range(width)),
            skiprows=header,
            dtype="category",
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
