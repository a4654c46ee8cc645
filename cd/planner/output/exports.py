"""Tables as files: CSV for programs, and a workbook for people. No text becomes a formula."""

from __future__ import annotations

import io
import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from cd.runtime.files import temporary_folder

DECIMALS = 6
WORKBOOK_ROWS = 20_000
SHEET_ROWS = 1_048_575  # what a spreadsheet holds below its header
_CELLS_IN_MEMORY = 1_000_000
_DAY_ZERO = pd.Timestamp("1899-12-30")
# Text that a spreadsheet would run. Apostrophes in front count too, so that one can be undone.
_FORMULA = r"^('*[=+\-@])"
_NEGATIVE_NUMBER = r"-\d+(?:\.\d+)?"


def _defused(texts: pd.Series) -> pd.Series:
    return texts.where(
        texts.str.fullmatch(_NEGATIVE_NUMBER), texts.str.replace(_FORMULA, r"'\1", regex=True)
    )


def csv_bytes(frame: pd.DataFrame) -> bytes:
    columns = []
    for _, column in frame.items():
        if pd.api.types.is_datetime64_dtype(column):
            columns.append(pa.array(column).cast(pa.date32()))
        elif pd.api.types.is_float_dtype(column):
            columns.append(pa.array(column.round(DECIMALS) + 0.0))
        else:
            is_text = pd.api.types.is_string_dtype(column)
            columns.append(pa.array(_defused(column) if is_text else column))
    names = _defused(pd.Series(frame.columns)).tolist()
    content = io.BytesIO()
    csv.write_csv(pa.table(columns, names), content, csv.WriteOptions(quoting_header="needed"))
    return content.getvalue()


def workbook_bytes(sheets: Mapping[str, pd.DataFrame]) -> bytes:
    """Text cells keep ids exact, where a spreadsheet would read 0000023181 in a CSV as a number."""
    if sum(frame.size for frame in sheets.values()) <= _CELLS_IN_MEMORY:
        return _workbook(sheets, {"in_memory": True})
    with temporary_folder("plan.xlsx") as folder:
        return _workbook(sheets, {"constant_memory": True, "tmpdir": str(folder)})


def _workbook(sheets: Mapping[str, pd.DataFrame], options: Mapping[str, object]) -> bytes:
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    content = io.BytesIO()
    book = Workbook(content, options)
    bold, day = book.add_format({"bold": True}), book.add_format({"num_format": "yyyy-mm-dd"})
    for name, frame in sheets.items():
        sheet = book.add_worksheet(name)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(frame), len(frame.columns) - 1)
        sheet.set_row(0, None, bold)
        columns = []
        for at, (heading, column) in enumerate(frame.items()):
            longest = max([len(str(heading)) + 2, 10, *(len(str(v)) for v in _texts(column))])
            is_date = pd.api.types.is_datetime64_dtype(column)
            sheet.set_column(at, at, min(longest, 120) + 2)
            _write_cell(sheet, 0, at, heading)
            if is_date:
                column = (column - _DAY_ZERO) / pd.Timedelta(days=1)
            elif pd.api.types.is_float_dtype(column):
                column = column.round(3)
            columns.append(
                (
                    at,
                    np.where(column.isna(), np.array(None), column.to_numpy(object)),
                    day if is_date else None,
                )
            )
        for row in range(len(frame)):
            for at, values, style in columns:
                _write_cell(sheet, row + 1, at, values[row], style)
    try:
        book.close()
    except FileCreateError as error:
        raise error.args[0] from None
    return content.getvalue()


def _texts(column: pd.Series) -> pd.Series:
    return column.head(50 if pd.api.types.is_string_dtype(column) else 0)


def _write_cell(sheet: Any, row: int, column: int, value: Any, style: Any = None) -> None:
    if isinstance(value, bool):
        sheet.write_boolean(row, column, value)
    elif not isinstance(value, str):
        if value is not None and math.isfinite(value):
            sheet.write_number(row, column, value, style)
    elif value.startswith("<r>"):  # XlsxWriter would take it for its own markup.
        sheet.write_rich_string(row, column, "<", "r", value[2:])
    elif value:
        sheet.write_string(row, column, value)
