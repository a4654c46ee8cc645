"""Opening a file or a data frame as a table with one row per series and date."""

from __future__ import annotations

import json
import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from cd.errors import InputError
from cd.planner import limits
from cd.planner.notes import Notes
from cd.planner.options import ReadOptions
from cd.planner.reading.cells.table import Column, Table, cell_text
from cd.planner.reading.columns.date_parts import date_numbered_periods, join_date_parts
from cd.planner.reading.columns.layouts import dates_to_rows, products_to_rows
from cd.planner.reading.files import archives
from cd.planner.reading.files.delimited import read_delimited
from cd.planner.reading.files.header import column_names
from cd.planner.reading.files.workbook import read_workbook

Source = Table | pd.DataFrame | str | os.PathLike[str]


class EmptyTableError(InputError):
    """A header with no rows below it."""


def open_table(source: Source, options: ReadOptions, notes: Notes, with_sales: bool) -> Table:
    return arrange(load_table(source, options, notes, with_sales), options, notes, with_sales)


def arrange(table: Table, options: ReadOptions, notes: Notes, with_sales: bool) -> Table:
    """One column of dates and, for sales, one of amounts."""
    if not with_sales:
        return join_date_parts(table, options, notes)
    for step in (dates_to_rows, join_date_parts, date_numbered_periods, products_to_rows):
        table = step(table, options, notes)
    return table


def load_table(source: Source, options: ReadOptions, notes: Notes, with_sales: bool) -> Table:
    """The columns as the source has them."""
    if isinstance(source, Table):
        table = source
    elif isinstance(source, pd.DataFrame):
        table = _from_frame(source, "the sales frame" if with_sales else "the future frame")
    elif isinstance(source, str | os.PathLike):
        table = _from_file(Path(source), options, notes, with_sales)
    else:
        raise InputError(f"Expected a pandas data frame or a path, not {type(source).__name__}.")
    if not any(cell_text(v) for column in table.columns.values() for v in column.values[:20]):
        raise EmptyTableError(f"{table.source} has no rows below its header. Export it again.")
    return table


def _from_file(path: Path, options: ReadOptions, notes: Notes, with_sales: bool) -> Table:
    """The first bytes decide the format, because extensions are often wrong."""
    data, source = archives.read_bytes(path), path.name
    if data.startswith(archives.ZIP) and (
        found := archives.table_in_zip(data, source, options, notes)
    ):
        data, member = found
        options = replace(options, sheet=[n for n in options.sheet if not member.endswith(n)])
    if data.startswith(b"PAR1"):
        notes.add("read", f"{source}: Parquet")
        return _from_frame(_read_parquet(data, source), source)
    if data.startswith((archives.ZIP, b"\xd0\xcf\x11\xe0")):
        return read_workbook(data, source, options, notes, with_sales)
    return read_delimited(data, source, options, notes)


def _read_parquet(data: bytes, source: str) -> pd.DataFrame:
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        file = pq.ParquetFile(pa.BufferReader(data))
        limits.enforce(file.metadata.num_rows, limits.ROWS, f"Rows in {source}", limits.PARTITION)
        return file.read().to_pandas(date_as_object=False, strings_to_categorical=True)
    except (pa.ArrowException, OSError, UnicodeError, KeyError, json.JSONDecodeError) as error:
        raise InputError(f"{source} is a damaged Parquet file. Export it again.") from error


def _from_frame(frame: pd.DataFrame, source: str) -> Table:
    limits.enforce(len(frame), limits.ROWS, f"Rows in {source}", limits.PARTITION)
    limits.enforce_columns(frame.shape[1], source)
    if any(frame.index.names) or isinstance(frame.index, pd.DatetimeIndex | pd.PeriodIndex):
        frame = frame.reset_index(drop=set(frame.index.names) <= set(frame.columns))
    names = column_names(list(frame.columns))
    columns = {name: Column.of(name, frame.iloc[:, at]) for at, name in enumerate(names)}
    return Table(source, columns, np.arange(1, len(frame) + 1, dtype=np.int32))
