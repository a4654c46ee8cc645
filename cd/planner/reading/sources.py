"""Opening a file or a data frame as a table with one row per series and date."""

from __future__ import annotations

import json
import os
from dataclasses import replace
from pathlib import Path
from typing import Any, Protocol

import numpy as np
import pandas as pd

from cd.errors import InputError
from cd.planner import limits
from cd.planner.notes import Notes
from cd.planner.options import ReadOptions
from cd.planner.reading.cells.table import Column, Table, cell_text
from cd.planner.reading.columns.baskets import baskets_to_rows
from cd.planner.reading.columns.date_parts import date_numbered_periods, join_date_parts
from cd.planner.reading.columns.layouts import dates_to_rows, products_to_rows
from cd.planner.reading.files import archives
from cd.planner.reading.files.delimited import read_delimited
from cd.planner.reading.files.header import column_names
from cd.planner.reading.files.workbook import read_workbook


class ArrowFrame(Protocol):
    """Any frame with Arrow's stream interface, such as those of Polars, PyArrow and DuckDB."""

    def __arrow_c_stream__(self, requested_schema: Any = None) -> Any: ...


Source = Table | pd.DataFrame | ArrowFrame | str | os.PathLike[str]


class EmptyTableError(InputError):
    """A header with no rows below it."""


def is_frame(source: object) -> bool:
    return isinstance(source, pd.DataFrame) or hasattr(source, "__arrow_c_stream__")


def open_table(source: Source, options: ReadOptions, notes: Notes, with_sales: bool) -> Table:
    return arrange(load_table(source, options, notes, with_sales), options, notes, with_sales)


def arrange(table: Table, options: ReadOptions, notes: Notes, with_sales: bool) -> Table:
    """One column of dates and, for sales, one of amounts."""
    if not with_sales:
        return join_date_parts(table, options, notes)
    dating = (dates_to_rows, join_date_parts, date_numbered_periods)
    for step in (*dating, baskets_to_rows, products_to_rows):
        table = step(table, options, notes)
    return table


def load_table(source: Source, options: ReadOptions, notes: Notes, with_sales: bool) -> Table:
    """The columns as the source has them."""
    if isinstance(source, Table):
        table = source
    elif isinstance(source, str | os.PathLike):
        table = _from_file(Path(source), options, notes, with_sales)
    elif is_frame(source):
        name = "the sales frame" if with_sales else "the future frame"
        frame = source if isinstance(source, pd.DataFrame) else _read_arrow(source, name)
        table = _from_frame(frame, name)
    else:
        raise InputError(f"Expected a data frame or a path, not {type(source).__name__}.")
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


def _read_arrow(frame: ArrowFrame, source: str) -> pd.DataFrame:
    import pyarrow as pa

    try:
        table = pa.RecordBatchReader.from_stream(frame).read_all()
    except (pa.ArrowException, TypeError) as error:
        raise InputError(f"{source} is not a table of named columns ({error}).") from error

    def readable(cells: pa.ChunkedArray) -> pa.ChunkedArray:
        """Polars gives text as views, and its categories unsigned codes, which pandas refuses."""
        if pa.types.is_dictionary(cells.type):
            parts = [readable(part.dictionary).take(part.indices) for part in cells.chunks]
            return pa.chunked_array(parts, None if parts else pa.string())
        return cells.cast(pa.large_string()) if pa.types.is_string_view(cells.type) else cells

    columns = list(map(readable, table.columns))
    table = pa.table(columns, table.column_names, metadata=table.schema.metadata)
    return table.to_pandas(date_as_object=False, strings_to_categorical=True)


def _from_frame(frame: pd.DataFrame, source: str) -> Table:
    limits.enforce(len(frame), limits.ROWS, f"Rows in {source}", limits.PARTITION)
    limits.enforce_columns(frame.shape[1], source)
    if any(frame.index.names) or isinstance(frame.index, pd.DatetimeIndex | pd.PeriodIndex):
        frame = frame.reset_index(drop=set(frame.index.names) <= set(frame.columns))
    names = column_names(list(frame.columns))
    columns = {name: Column.of(name, frame.iloc[:, at]) for at, name in enumerate(names)}
    return Table(source, columns, np.arange(1, len(frame) + 1, dtype=np.int32))
