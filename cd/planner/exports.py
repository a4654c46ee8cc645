"""Tables as files: CSV for programs, and a workbook for people. No text becomes a formula."""

from __future__ import annotations

import io
from collections.abc import Mapping

import pandas as pd
import pyarrow as pa
from pyarrow import csv

DECIMALS = 6
WORKBOOK_ROWS = 20_000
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
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)

    def cell(value: object) -> object:
        if isinstance(value, str):
            text = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(" ", value))
            text.data_type = "s"
            return text
        if value is pd.NaT or value != value:
            return None
        if isinstance(value, pd.Timestamp):
            return value.date()
        return round(value, 3) if isinstance(value, float) else value

    for name, frame in sheets.items():
        sheet = book.create_sheet(name)
        sheet.freeze_panes = "A2"
        for position, heading in enumerate(frame.columns, 1):
            longest = max([len(heading), *(len(str(v)) for v in frame[heading].head(50))])
            is_text = pd.api.types.is_string_dtype(frame[heading])
            width = min(longest, 120) if is_text else max(len(heading), 10)
            sheet.column_dimensions[get_column_letter(position)].width = width + 2
        sheet.append([cell(heading) for heading in frame.columns])
        for row in frame.itertuples(index=False):
            sheet.append([cell(value) for value in row])
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
