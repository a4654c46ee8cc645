"""Opening a file or a data frame as a table with one row per series and date."""

from __future__ import annotations

import gzip
import io
import os
import zlib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from cd.errors import InputError
from cd.planner import limits
from cd.planner.notes import Notes, counted
from cd.planner.options import ReadOptions
from cd.planner.reading.delimited import read_delimited
from cd.planner.reading.header import column_names, is_wide
from cd.planner.reading.spellings import looks_like_date
from cd.planner.reading.table import Column, Table, cell_text
from cd.planner.reading.workbook import read_workbook

Source = Table | pd.DataFrame | str | os.PathLike[str]


class EmptyTableError(InputError):
    """A header with no rows below it."""


def open_table(source: Source, options: ReadOptions, notes: Notes, with_sales: bool) -> Table:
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
    if with_sales and is_wide(list(table.columns)):
        return _unpivot(table, notes)
    return table


def _from_file(path: Path, options: ReadOptions, notes: Notes, with_sales: bool) -> Table:
    """The first bytes decide the format, because extensions are often wrong."""
    data, source = _read_bytes(path), path.name
    if data.startswith(b"PAR1"):
        notes.add("read", f"{source}: Parquet")
        return _from_frame(_read_parquet(data, source), source)
    if data.startswith(b"PK\x03\x04"):
        return read_workbook(data, source, options, notes, with_sales)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            f"{source} is an old (.xls) or password-protected workbook. "
            "Save it as .xlsx without a password, or as CSV."
        )
    return read_delimited(data, source, options, notes)


def _read_bytes(path: Path) -> bytes:
    try:
        limits.enforce(path.stat().st_size, limits.FILE_BYTES, f"Bytes in {path}", limits.PARTITION)
        data = path.read_bytes()
        if data.startswith(b"\x1f\x8b"):
            with gzip.open(io.BytesIO(data)) as packed:
                blocks: list[bytes] = []
                while block := packed.read(1 << 24):
                    blocks.append(block)
                    size = sum(map(len, blocks))
                    limits.enforce(
                        size, limits.FILE_BYTES, f"Unpacked bytes in {path}", limits.PARTITION
                    )
            data = b"".join(blocks)
    except (OSError, EOFError, zlib.error) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot read {path}: {reason}. Check the path and the file.") from error
    return data


def _read_parquet(data: bytes, source: str) -> pd.DataFrame:
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        file = pq.ParquetFile(pa.BufferReader(data))
        limits.enforce(file.metadata.num_rows, limits.ROWS, f"Rows in {source}", limits.PARTITION)
        return file.read().to_pandas(date_as_object=False, strings_to_categorical=True)
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"{source} is a damaged Parquet file. Export it again.") from error


def _from_frame(frame: pd.DataFrame, source: str) -> Table:
    limits.enforce(len(frame), limits.ROWS, f"Rows in {source}", limits.PARTITION)
    if any(frame.index.names) or isinstance(frame.index, pd.DatetimeIndex | pd.PeriodIndex):
        frame = frame.reset_index(drop=set(frame.index.names) <= set(frame.columns))
    names = column_names(list(frame.columns))
    columns = {name: Column.of(name, frame.iloc[:, at]) for at, name in enumerate(names)}
    return Table(source, columns, np.arange(1, len(frame) + 1, dtype=np.int32))


def _unpivot(table: Table, notes: Notes) -> Table:
    """A column per date becomes a row per date. As in a pivot table, an empty cell is no row."""
    days = [name for name in table.columns if looks_like_date(name)]
    cells = pd.concat(
        pd.Series(column.values.astype(object)[column.codes])
        for column in map(table.columns.__getitem__, days)
    )
    sales = Column.of("y", cells)
    filled = sales.where(bool)
    day_of, row_of = np.divmod(np.flatnonzero(filled), len(table))
    columns = {
        name: column.take(row_of)
        for name, column in table.columns.items()
        if name not in (*days, "ds", "y")
    }
    columns |= {"ds": Column.of("ds", pd.Series(np.array(days)[day_of])), "y": sales.take(filled)}
    notes.add("read", f"a wide layout: {counted(len(days), 'column')} of dates became 'ds' and 'y'")
    return replace(table, columns=columns, row_numbers=table.row_numbers[row_of])
