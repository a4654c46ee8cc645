"""Tables as files: CSV for programs, and a workbook for people. No text becomes a formula."""

from __future__ import annotations

import io
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from cd.planner.precision import rounded
from cd.runtime.files import temporary_folder

WORKBOOK_ROWS = 20_000
SHEET_ROWS = 1_048_575  # what a spreadsheet holds below its header
_CELLS_IN_MEMORY = 1_000_000
_ROWS_AT_ONCE = 200_000
_OPEN_FILES = 200  # Each sheet that is not in memory holds one, and macOS allows 256.
_MONEY = ("value", "min_order_value", "shortfall")
_DAY_ZERO = pd.Timestamp("1899-12-30")
# Text that a spreadsheet would run. Apostrophes in front count too, so that one can be undone.
_FORMULA = r"^('*[=+\-@])"
_NEGATIVE_NUMBER = r"-\d+(?:\.\d+)?"


@dataclass(frozen=True, eq=False)
class Sheet:
    rows: pd.DataFrame
    footer: Mapping[str, Any] = field(default_factory=dict)  # by column


def _defused(texts: pd.Series) -> pd.Series:
    return texts.where(
        texts.str.fullmatch(_NEGATIVE_NUMBER), texts.str.replace(_FORMULA, r"'\1", regex=True)
    )


def csv_bytes(frame: pd.DataFrame) -> bytes:
    content = io.BytesIO()
    for first in range(0, max(len(frame), 1), _ROWS_AT_ONCE):
        options = csv.WriteOptions(include_header=not first, quoting_header="needed")
        csv.write_csv(_for_csv(frame.iloc[first : first + _ROWS_AT_ONCE]), content, options)
    return content.getvalue()


def _for_csv(frame: pd.DataFrame) -> pa.Table:
    columns = []
    for _, column in rounded(frame).items():
        if pd.api.types.is_datetime64_dtype(column):
            columns.append(pa.array(column).cast(pa.date32()))
        else:
            is_text = pd.api.types.is_string_dtype(column)
            columns.append(pa.array(_defused(column) if is_text else column))
    return pa.table(columns, _defused(pd.Series(frame.columns)).tolist())


def workbook_bytes(sheets: Mapping[str, Sheet]) -> bytes:
    """Text cells keep ids exact, where a spreadsheet would read 0000023181 in a CSV as a number."""
    cells = sum(sheet.rows.size for sheet in sheets.values())
    if cells <= _CELLS_IN_MEMORY or len(sheets) > _OPEN_FILES:
        return _workbook(sheets, {"in_memory": True})
    with temporary_folder("plan.xlsx") as folder:
        return _workbook(sheets, {"constant_memory": True, "tmpdir": str(folder)})


def _workbook(sheets: Mapping[str, Sheet], options: Mapping[str, object]) -> bytes:
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    content = io.BytesIO()
    book = Workbook(content, options)
    bold, day = book.add_format({"bold": True}), book.add_format({"num_format": "yyyy-mm-dd"})
    cents, total = (book.add_format({"num_format": "#,##0.00", "bold": b}) for b in (False, True))
    for name, table in sheets.items():
        sheet, frame = book.add_worksheet(name), rounded(table.rows)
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
            cells = np.where(column.isna(), np.array(None), column.to_numpy(object))
            columns.append((at, cells, day if is_date else cents if heading in _MONEY else None))
        for row in range(len(frame)):
            for at, values, style in columns:
                _write_cell(sheet, row + 1, at, values[row], style)
        for heading, value in table.footer.items():
            _write_cell(sheet, len(frame) + 2, frame.columns.get_loc(heading), value, total)
    try:
        book.close()
    except FileCreateError as error:
        raise error.args[0] from None
    return content.getvalue()


def _texts(column: pd.Series) -> pd.Series:
    return column.head(50 if pd.api.types.is_string_dtype(column) else 0)


def _write_cell(sheet: Any, row: int, column: Any, value: Any, style: Any = None) -> None:
    if isinstance(value, bool):
        sheet.write_boolean(row, column, value)
    elif not isinstance(value, str):
        if value is not None and math.isfinite(value):
            sheet.write_number(row, column, value, style)
    elif value.startswith("<r>"):  # XlsxWriter would take it for its own markup.
        sheet.write_rich_string(row, column, "<", "r", value[2:])
    elif value:
        sheet.write_string(row, column, value, style)
