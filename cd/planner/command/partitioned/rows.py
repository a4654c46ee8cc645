"""A partition's pieces as one table for the reader, each row still knowing its file and number."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from cd.errors import InputError
from cd.planner.command.partitioned.batches import ROW, SEPARATOR, named
from cd.planner.command.partitioned.folder import File
from cd.planner.reading.cells.numbers import decimal_mark, read_cell
from cd.planner.reading.cells.table import Column, Mark, Mask, Table

_FILE_STRIDE = 1 << 40


@dataclass(frozen=True)
class Parcel:
    """A piece as it travels to a worker, which may not see our disk."""

    file: File
    content: bytes


@dataclass(frozen=True, eq=False)
class _TableOfFiles(Table):
    files: tuple[File, ...] = ()

    def place(self, position: int) -> str:
        file, row = divmod(int(self.row_numbers[position]), _FILE_STRIDE)
        name = self.files[file].name
        return f"row {row}" + ("" if name == self.source else f" of {name}")

    def decimal_marks(self, name: str) -> list[tuple[Mask, Mark]]:
        if not any(file.marks for file in self.files):
            return []
        file_of_row, files = self.row_numbers // _FILE_STRIDE, defaultdict(list)
        for at, file in enumerate(self.files):
            mark = file.marks.get(name)
            if not mark:  # A column that is no text, or that the reader made from several.
                cells = self.columns[name].take(file_of_row == at).values.tolist()
                others = ["1,5"] if (",", "shown") in file.marks.values() else []
                mark = decimal_mark(list(map(read_cell, cells)), others, self.separator)
            files[mark].append(at)
        return [(np.isin(file_of_row, some), mark) for mark, some in files.items()]


def table_of(parcels: Sequence[Parcel], source: str, column: str, days: Mapping[int, int]) -> Table:
    files = {parcel.file.name: parcel.file for parcel in parcels}
    position = {name: at for at, name in enumerate(files)}
    pieces, numbers, separators = [], [], set()
    for parcel in parcels:
        rows = _opened(parcel)
        separators.add((rows.schema.metadata or {}).get(SEPARATOR, b"").decode() or None)
        if ROW in rows.column_names:
            own, rows = rows[ROW].to_numpy(), rows.drop_columns(ROW)
        else:
            own = np.arange(1, len(rows) + 1)
        rows = named(rows)
        columns = {name: _column(name, rows[name]) for name in rows.column_names}
        for name, value in parcel.file.constants.items():
            columns.setdefault(name, _constant(name, value, len(rows)))
        renames = parcel.file.renames
        renamed = (replace(c, name=renames.get(name, name)) for name, c in columns.items())
        pieces.append({one.name: one for one in renamed})
        numbers.append(own + position[parcel.file.name] * _FILE_STRIDE)
    joined = {
        name: _joined(
            [
                piece.get(name) or _constant(name, "", len(own))
                for piece, own in zip(pieces, numbers, strict=True)
            ]
        )
        for name in dict.fromkeys(name for piece in pieces for name in piece)
    }
    separator = separators.pop() if len(separators) == 1 else None
    return _TableOfFiles(
        source,
        joined,
        np.concatenate(numbers),
        separator=separator,
        parted_by=column,
        source_days=days,
        files=tuple(files.values()),
    )


def _opened(parcel: Parcel) -> pa.Table:
    try:
        texts = [
            field.name
            for field in pq.read_schema(pa.BufferReader(parcel.content))
            if pa.types.is_string(field.type) or pa.types.is_large_string(field.type)
        ]
        file = pq.ParquetFile(pa.BufferReader(parcel.content), read_dictionary=texts)
        return file.read(use_threads=False)
    except (pa.ArrowException, OSError) as error:
        raise InputError(
            f"{parcel.file.name} is a damaged Parquet file. Export it again."
        ) from error


def _column(name: str, cells: pa.ChunkedArray) -> Column:
    return Column.of(name, cells.to_pandas(date_as_object=False))


def _constant(name: str, value: str, rows: int) -> Column:
    return Column(name, pd.Index([value]), np.zeros(rows, np.int32))


def _joined(columns: list[Column]) -> Column:
    if len(columns) == 1:
        return columns[0]
    every = pd.concat([pd.Series(column.values) for column in columns], ignore_index=True)
    merged = Column.of(columns[0].name, every)
    firsts = np.cumsum([0, *(len(column.values) for column in columns)])
    codes = [merged.codes[first:][c.codes] for first, c in zip(firsts, columns, strict=False)]
    return Column(merged.name, merged.values, np.concatenate(codes))
