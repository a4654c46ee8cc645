"""The files of a source, read a batch of rows at a time."""

from __future__ import annotations

import codecs
import io
import lzma
import zlib
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from cd.errors import InputError
from cd.planner.command.partitioned.folder import PARQUET, WHOLE, File
from cd.planner.notes import Notes
from cd.planner.options import ReadOptions
from cd.planner.reading.cells.table import Column, Table
from cd.planner.reading.columns.roles import sales_roles
from cd.planner.reading.files.delimited import read_delimited
from cd.planner.reading.files.encoding import text_encoding
from cd.planner.reading.files.header import SEARCHED_ROWS, column_names
from cd.planner.reading.sources import open_table

BATCH_CELLS = 6_000_000
# No header can be like these, because a column's name has no space in front.
ROW, OVERFLOW = " row", " overflow"
SEPARATOR = b"cd.separator"  # in the metadata of a batch of text
_SPARE_COLUMNS = 3
_WIDE_MARKS = {codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}


def batches(file: File, options: ReadOptions, notes: Notes) -> Iterator[pa.Table]:
    """Cells as they stand in the file, and each row's number under ROW."""
    try:
        head = file.head()
        if head.startswith(PARQUET):
            yield from _parquet(file)
        elif head.startswith(WHOLE):
            yield _whole(file, options, notes)
        else:
            yield from _text(file, head, options, notes)
    except pa.ArrowException as error:
        raise InputError(f"{file.name} is a damaged Parquet file. Export it again.") from error
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot read {file.path}: {reason}. Check the file.") from error


def named(table: pa.Table) -> pa.Table:
    """With the column names that the reader would give, and without a frame's row index."""
    table = table.rename_columns(column_names(table.column_names)).replace_schema_metadata()
    index = [f.name for f in table.schema if f.name.startswith("__index") and f.type == pa.int64()]
    return table.drop_columns(index)


def _parquet(file: File) -> Iterator[pa.Table]:
    first = 1
    with pq.ParquetFile(file.path, pre_buffer=False, buffer_size=1 << 20) as parquet:
        rows = max(1, BATCH_CELLS // max(1, parquet.metadata.num_columns))
        for batch in parquet.iter_batches(rows, use_threads=False):
            yield named(pa.table(batch)).append_column(ROW, [np.arange(first, first + len(batch))])
            first += len(batch)


def _whole(file: File, options: ReadOptions, notes: Notes) -> pa.Table:
    """These formats cannot be read in pieces, so the reader's size limits hold for them."""
    table = open_table(file.path, options, notes, with_sales=True)
    for name in sales_roles(table, options).used() if table.flaws else ():
        table.usable(name)
    columns = {name: _cells(column).take(column.codes) for name, column in table.columns.items()}
    metadata = {SEPARATOR: table.separator or ""}
    return pa.table(columns | {ROW: table.row_numbers.astype(np.int64)}, metadata=metadata)


def _cells(column: Column) -> pa.Array:
    """A number stays one. Among texts, 1.375 is written 1.3750, which cannot be a thousand."""
    cells = list(zip(column.values.tolist(), column.texts(), strict=True))
    if all(type(value) is float or not text for value, text in cells):
        return pa.array([value if text else None for value, text in cells], pa.float64())
    return pa.array(
        text + "0" * (type(value) is float and text[-4:-3] == ".") for value, text in cells
    )


def _text(file: File, head: bytes, options: ReadOptions, notes: Notes) -> Iterator[pa.Table]:
    encoding = _WIDE_MARKS.get(head[:2]) or options.encoding or _encoding(file, head, notes)
    top = _top_rows(head.decode(encoding, "ignore"), file, options, notes)
    if not len(top):
        return
    names, above = list(top.columns), int(top.row_numbers[0]) - 1
    try:
        with file.open() as stream, io.TextIOWrapper(stream, encoding) as lines:
            for frame in pd.read_csv(
                lines,
                sep=top.separator,
                names=list(range(len(names) + _SPARE_COLUMNS)),
                index_col=False,
                skiprows=above,
                chunksize=max(2, BATCH_CELLS // (len(names) + _SPARE_COLUMNS)),
                dtype=object,
                na_filter=False,
                skip_blank_lines=False,
                skipinitialspace=True,
            ):
                columns = {name: pa.array(frame[at], pa.string()) for at, name in enumerate(names)}
                columns[ROW] = frame.index.to_numpy(np.int64) + above + 1
                columns[OVERFLOW] = (frame.iloc[:, len(names) :].to_numpy() != "").any(axis=1)
                yield pa.table(columns, metadata={SEPARATOR: top.separator})
    except UnicodeDecodeError as error:
        raise InputError(
            f"{file.name}: byte 0x{error.object[error.start]:02X} does not belong to the encoding "
            f"{encoding}. Name the file's own with --encoding, such as cp1252."
        ) from None
    except pd.errors.ParserError as error:
        reason = str(error).rpartition("C error: ")[2].strip()
        raise InputError(f"{file.name}: {reason}. Check the quotes in that row.") from None


def _top_rows(head: str, file: File, options: ReadOptions, notes: Notes) -> Table:
    """The reader finds the separator and the header. Only whole rows are shown to it."""
    lines = io.StringIO(head, newline=None).readlines()[:SEARCHED_ROWS]
    closed = np.cumsum([line.count('"') for line in lines]) % 2 == 0
    whole = [at + 1 for at, line in enumerate(lines) if closed[at] and line.endswith("\n")]
    text = "".join(lines[: whole[-1]] if len(whole) > 1 else lines)
    return read_delimited(text.encode(), file.name, replace(options, encoding="utf-8"), notes)


def _encoding(file: File, head: bytes, notes: Notes) -> str:
    """The one that the reader settles on for the first lines."""
    lines = head[: head.rfind(b"\n") + 1 or None]
    if b"\0" in lines[:2]:
        return "utf-16-be" if lines[0] == 0 else "utf-16-le"
    return text_encoding(lines, file.name, notes)
