"""Excel workbooks."""

from __future__ import annotations

import io
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from cd.errors import InputError
from cd.planner import limits
from cd.planner.notes import Notes, listed
from cd.planner.options import ReadOptions
from cd.planner.reading import header as headers
from cd.planner.reading.table import SHEET_STRIDE, Column, Table


def read_workbook(
    data: bytes, source: str, options: ReadOptions, notes: Notes, with_sales: bool
) -> Table:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        limits.enforce(
            unpacked, limits.WORKBOOK_BYTES, f"Unpacked bytes in {source}", "Save it as CSV."
        )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About styles and extensions, which are not read.
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = {sheet.title: sheet for sheet in book.worksheets}
            chosen = _choose_sheets(sheets, source, options, with_sales)
            frames = [_frame(sheets[name], options) for name in chosen]
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise.
        raise InputError(
            f"{source} is damaged, or is not an Excel (.xlsx) workbook ({error}). "
            "Unpack it if it is an archive, or save it again as .xlsx or CSV."
        ) from error
    notes.add("read", f"{source}: Excel, sheet {listed(chosen)}")
    if others := [name for name in sheets if name not in chosen]:
        notes.add("ignored", f"sheet {listed(others)} of {source}")
    if any(set(frame.columns) != set(frames[0].columns) for frame in frames):
        raise InputError(f"{source}: sheets {listed(chosen)} must have the same column names.")
    numbers = [frame.index + position * SHEET_STRIDE for position, frame in enumerate(frames)]
    stacked = pd.concat(frames)
    columns = {name: Column.of(name, stacked[name]) for name in stacked.columns}
    return Table(source, columns, np.concatenate(numbers), sheets=tuple(chosen))


def _choose_sheets(
    sheets: dict[str, Any], source: str, options: ReadOptions, with_sales: bool
) -> list[str]:
    if with_sales and options.sheet:
        by_name = {name.casefold(): name for name in sheets}
        if unknown := [name for name in options.sheet if name.casefold() not in by_name]:
            raise InputError(f"{source} has no sheet {listed(unknown)}, only {listed(sheets, 20)}.")
        return list(dict.fromkeys(by_name[name.casefold()] for name in options.sheet))
    merits = {}
    for name, sheet in sheets.items():
        if rows := list(islice(_rows(sheet), headers.SEARCHED_ROWS)):
            cells = rows[headers.find_header(rows, options)]
            score = headers.header_score(cells, options)
            suits = score >= 2 and headers.names_sales(cells, options) == with_sales
            dated = suits and headers.names_dates(cells, options)
            merits[name] = (dated, suits, 0 if dated else score, sheet.sheet_state == "visible")
    if not merits:
        raise InputError(f"{source} is empty. Export it again.")
    best = [name for name, merit in merits.items() if merit == max(merits.values())]
    if len(best) > 1 and merits[best[0]][0]:
        mend = "Choose with --sheet NAME, repeated to stack several" if with_sales else "Keep one"
        raise InputError(f"{source}: sheets {listed(best, 20)} could each be the table. {mend}.")
    return best[:1]


def _rows(sheet: Any) -> Iterator[list[object]]:
    sheet.reset_dimensions()  # Some exporters record a wrong size, which would cut the table.
    for row in sheet.iter_rows():
        yield [_shown(cell) for cell in row]


def _shown(cell: Any) -> object:
    """The value, but 23181 in the format 0000023181 keeps its zeros."""
    if type(cell.value) is int:
        shape = cell.number_format
        if len(shape) > 1 and not shape.strip("0"):
            return f"{cell.value:0{len(shape)}d}"
    return cell.value


def _frame(sheet: Any, options: ReadOptions) -> pd.DataFrame:
    """The rows below the header, indexed by their number in the sheet."""
    rows = list(_rows(sheet)) or [[]]
    header = headers.find_header(rows[: headers.SEARCHED_ROWS], options)
    frame = pd.DataFrame(rows[header:], dtype=object)
    frame.columns = pd.Index(headers.column_names(frame.iloc[0].tolist()))
    frame.index += header + 1
    return frame.iloc[1:]
