"""The table in a workbook: .xlsx, .xlsb, .xls or .ods."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from cd.errors import InputError
from cd.planner import limits
from cd.planner.notes import Notes, counted, listed, quoted
from cd.planner.options import ReadOptions
from cd.planner.reading.cells.spellings import month_number
from cd.planner.reading.cells.table import SHEET_STRIDE, Column, Table, cell_text
from cd.planner.reading.files import header as headers
from cd.planner.reading.files.sheets import UNSAVED, Sheet, cell_name, load_sheets
from cd.planner.unsettled import UnsettledError


@dataclass(frozen=True, eq=False)
class _Part:
    frame: pd.DataFrame  # the rows below the header, indexed by their number in the sheet
    flaws: dict[str, InputError]
    merged: dict[str, str]


def read_workbook(
    data: bytes, source: str, options: ReadOptions, notes: Notes, with_sales: bool
) -> Table:
    sheets = {sheet.name: sheet for sheet in load_sheets(data, source)}
    for sheet in sheets.values():
        limits.enforce_columns(len(sheet.columns), source)
        _fill_merged(sheet)
    chosen = _choose_sheets(sheets, source, options, with_sales)
    parts = [_part(sheets[name], source, options) for name in chosen]
    notes.add("read", f"{source}: a workbook, sheet {listed(chosen, 12)}")
    if others := [name for name in sheets if name not in chosen]:
        notes.add("ignored", f"sheet {listed(others)} of {source}")
    if any(set(part.frame.columns) != set(parts[0].frame.columns) for part in parts):
        raise InputError(f"{source}: sheets {listed(chosen)} must have the same column names.")
    numbers = [part.frame.index + at * SHEET_STRIDE for at, part in enumerate(parts)]
    stacked = pd.concat([part.frame for part in parts])
    merged = {name: place for part in parts for name, place in part.merged.items()}
    if merged:
        notes.add("read", f"merged cells in {listed(merged)} hold for each row that they cover")
    table = Table(
        source,
        {name: Column.of(name, stacked[name]) for name in stacked.columns},
        np.concatenate(numbers),
        sheets=tuple(chosen),
        flaws={name: flaw for part in parts for name, flaw in part.flaws.items()},
        merged=merged,
        from_1904=sheets[chosen[0]].from_1904,
    )
    return _without_overlap(table, notes) if len(chosen) > 1 and not options.sheet else table


def _fill_merged(sheet: Sheet) -> None:
    """Downwards only: a cell merged across columns is a title or a label."""
    for (top, left), (bottom, _) in sheet.merged:
        if left in sheet.columns and top < sheet.height:
            cells, stop = sheet.columns[left], min(bottom + 1, sheet.height)
            cells[top:stop] = [cells[top]] * max(0, stop - top)


def _top_rows(sheet: Sheet) -> list[tuple[object, ...]]:
    tops = (sheet.columns[at][: headers.SEARCHED_ROWS] for at in sorted(sheet.columns))
    return list(zip(*tops, strict=True))


def _choose_sheets(
    sheets: dict[str, Sheet], source: str, options: ReadOptions, with_sales: bool
) -> list[str]:
    if options.sheet:
        by_name = {name.casefold(): name for name, sheet in sheets.items() if sheet.columns}
        if unknown := [name for name in options.sheet if name.casefold() not in by_name]:
            raise InputError(
                f"{source} has no sheet {listed(unknown)} with values, only "
                f"{listed(by_name.values(), 20)}."
            )
        return list(dict.fromkeys(by_name[name.casefold()] for name in options.sheet))
    merits, names = {}, {}
    for name, sheet in sheets.items():
        if rows := _top_rows(sheet):
            cells = names[name] = rows[headers.find_header(rows, options)]
            score = headers.header_score(cells, options)
            suits = score >= 2 and headers.names_sales(cells, options) == with_sales
            dated = suits and headers.names_dates(cells, options)
            own = options.merit([*map(cell_text, cells), name])  # for a stock list and the like
            merits[name] = (
                own or dated,
                suits and not own,
                0 if own or dated else score,
                sheet.visible,
            )
    if not merits:
        raise InputError(f"{source} is empty. Export it again.")
    best = [name for name, merit in merits.items() if merit == max(merits.values())]
    if len(best) == 1 or not merits[best[0]][0]:
        return best[:1]
    problem = f"{source}: sheets {listed(best, 20)} could each be the table."
    alike = all(set(names[name]) == set(names[best[0]]) for name in best)
    if with_sales and alike and all(map(_names_a_period, best)):
        return best
    raise UnsettledError(
        f"{problem} Choose with --sheet NAME, or stack several with --sheet A B.",
        {"sheet": (max(best, key=lambda name: sheets[name].height),)},
    )


def _names_a_period(name: str) -> bool:
    """'Year 2010-2011', 'March' or 'Q3'."""
    return bool(re.search(r"(?<!\d)(19|20)\d\d(?!\d)|^Q[1-4]\b", name) or month_number(name))


def _without_overlap(table: Table, notes: Notes) -> Table:
    """Sheets for periods often share some days, which must not count twice."""
    sheet = pd.Series(table.row_numbers // SHEET_STRIDE)
    first = sheet.groupby([column.codes for column in table.columns.values()]).transform("min")
    repeated = (sheet > first).to_numpy()
    notes.add("assumed", "the sheets are periods of one table (--sheet chooses among them)")
    if repeated.any():
        notes.add("dropped", f"{counted(int(repeated.sum()), 'row')} also on an earlier sheet")
    return table.take(~repeated)


def _part(sheet: Sheet, source: str, options: ReadOptions) -> _Part:
    rows, positions = _top_rows(sheet), sorted(sheet.columns)
    header = headers.find_header(rows, options)
    titles, first = headers.names_and_first_row(rows, header, positions)
    names = dict(zip(positions, titles, strict=True))

    def unsaved(row: int, column: int) -> InputError:
        return InputError(
            f"{source}, sheet {quoted(sheet.name)}, cell {cell_name(row, column)}: the formula "
            "has no saved value. Open the workbook in a spreadsheet program, and save it."
        )

    if UNSAVED in rows[header]:
        raise unsaved(header, positions[rows[header].index(UNSAVED)])
    frame = pd.DataFrame({names[at]: sheet.columns[at][first:] for at in positions}, dtype=object)
    frame.index += first + 1
    flaws = {}
    for at in sheet.unsaved:
        # A lone formula in the last rows is a total, which is dropped anyway.
        if UNSAVED in (cells := sheet.columns[at][first:]):
            row = first + cells.index(UNSAVED)
            if cells.count(UNSAVED) > 1 or row < sheet.height - 1:
                flaws[names[at]] = unsaved(row, at)
    merged = {
        names[left]: f"sheet {quoted(sheet.name)}, cell {cell_name(top, left)}"
        for (top, left), (bottom, _) in reversed(sheet.merged)
        if bottom > top >= first and left in names and top < sheet.height
        if sheet.columns[left][top] != ""
    }
    return _Part(frame, flaws, merged)
