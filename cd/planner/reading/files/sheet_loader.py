"""A program that turns a workbook on its input into pickled sheets on its output.

It runs in a process of its own, because calamine holds a sheet as a full rectangle, and ends the
process if a damaged file or a far-off cell makes that too large.
"""

from __future__ import annotations

import io
import pickle
import sys
from contextlib import suppress
from typing import Any


def _sheets(data: bytes) -> list[dict[str, Any]]:
    import python_calamine as calamine

    book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = []
    for about in book.sheets_metadata:
        if about.typ != calamine.SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        rows = sheet.to_python(skip_empty_area=False)
        columns = enumerate(zip(*rows, strict=True))
        sheets.append(
            {
                "name": about.name,
                "visible": about.visible == calamine.SheetVisibleEnum.Visible,
                "columns": {
                    at: list(cells) for at, cells in columns if cells.count("") < len(rows)
                },
                "merged": sheet.merged_cell_ranges or [],
            }
        )
    return sheets


if __name__ == "__main__":
    with suppress(ImportError, ValueError, OSError):  # Not every system can cap memory.
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (int(sys.argv[1]),) * 2)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    pickle.dump(_sheets(sys.stdin.buffer.read()), sys.stdout.buffer)
