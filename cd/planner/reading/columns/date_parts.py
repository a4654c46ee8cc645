"""Dates that are split over columns, or that are only numbered."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from cd.data import steps
from cd.panel import Floats
from cd.planner.notes import Notes, quoted
from cd.planner.options import STEPS, ReadOptions
from cd.planner.reading.cells import vocabulary as words
from cd.planner.reading.cells.spellings import full_year, month_number
from cd.planner.reading.cells.table import Column, Table
from cd.planner.reading.columns import clues
from cd.planner.reading.columns.picker import Picker
from cd.planner.unsettled import UnsettledError

_NUMBERED = re.compile(r"(\D{0,12}?)(\d{1,4})\D?")


def join_date_parts(table: Table, options: ReadOptions, notes: Notes) -> Table:
    """A year with a week, or with a month and perhaps a day, becomes one column in their place."""
    parts = _parts(Picker(table, ReadOptions(ignore_cols=options.ignore_cols)), options.time_col)
    if not parts:
        return table
    name = options.time_col or " + ".join(parts)
    columns = [table.usable(part) for part in parts]
    combined = clues.joint_codes(table, parts)
    examples = np.unique(combined, return_index=True)[1]
    cells = (np.array(column.texts(), dtype=object)[column.codes[examples]] for column in columns)
    weekly = len(parts) == 2 and words.WEEK_WORD.search(words.plain(parts[1]))
    monthly = len(parts) == 2 and words.plain(parts[1]) in words.MONTH
    joiner = "-W" if weekly else "M" if monthly else "-"
    texts = [_joined(row, joiner) for row in zip(*cells, strict=True)]
    joined = Column.of(name, pd.Series(np.array(texts, dtype=object)[combined]))
    notes.add("read", f"the date from the columns {' and '.join(map(quoted, parts))}")
    return table.select([n for n in table.columns if n not in parts]).with_columns(joined)


def _parts(picker: Picker, time_col: str | None) -> list[str]:
    named = picker.find(time_col) if time_col else None
    if time_col and "+" in time_col and time_col not in picker.table.columns:
        asked = picker.present([part.strip() for part in time_col.split("+")])
        return asked if 2 <= len(asked) == time_col.count("+") + 1 <= 3 else []
    year = picker.best([words.YEAR])
    if not year or (time_col and not named):
        return []
    columns = picker.table.columns
    if clues.holds_dates(columns[named], True) if named else picker.dated():
        return []
    month, week = picker.best([words.MONTH]), picker.best([words.WEEK])
    day = picker.best([words.DAY, words.DATE[0]])
    if month and day and (days := clues.numbers_in(columns[day])) and days.values.max() > 7:
        parts = [year, month, day]
    elif week and not (month and len(columns[week].values) <= 6) and named in (None, week):
        parts = [year, week]
    else:
        parts = [year, month] if month else []
    return parts if not named or named in parts else []


def _joined(cells: tuple[str, ...], joiner: str) -> str:
    """Cells that are no date stay as they are, to be reported or dropped as clutter."""
    year, *rest = cells
    numbers = [re.fullmatch(r"\D{0,8}?(\d{1,2})(?:\.0)?\D{0,12}", cell) for cell in rest]
    later = [int(n[1]) if n else month_number(cell) for n, cell in zip(numbers, rest, strict=True)]
    found = re.fullmatch(r"\D{0,2}(\d{4}|\d{2})(?:\.0|年)?", year)
    if not found or None in later:
        return cells[0] if not any(map(str.isdigit, "".join(cells))) else " ".join(cells).strip()
    return joiner.join([str(full_year(found[1])), *(f"{number:02}" for number in later)])


def date_numbered_periods(table: Table, options: ReadOptions, notes: Notes) -> Table:
    """'week 1', 'week 2', ... count on from --first-date."""
    picker = Picker(table, options)
    name = picker.find(options.time_col or "")
    if not name and not picker.dated():
        name = picker.best((*words.DATE, frozenset(words.PERIODS)))
    numbers = _period_numbers(table.columns[name]) if name else None
    if not name or numbers is None:
        return table
    column = table.columns[name]
    stems = [found[1] for text in column.texts(3) if (found := _NUMBERED.fullmatch(text))]
    named = (words.PERIODS.get(words.plain(word)) for word in (*stems, name))
    freq = next(filter(None, named), options.freq)
    if not (options.first_date and freq):
        needed = {"first_date": options.first_date or "2024-01-01"} | (
            {} if freq else {"freq": "weekly"}
        )
        raise UnsettledError(
            f"{table.source} numbers its periods and gives no dates. Pass the true date of the "
            f"first with --first-date{'' if freq else ', and their length with --freq'}.",
            needed,
        )
    counted = np.nan_to_num(numbers - np.nanmin(numbers)).astype(np.int64)
    dates = steps.dates_of(options.first_date, STEPS[freq], counted).astype(str)
    texts = np.where(np.isnan(numbers), column.texts(), dates)
    notes.add(
        "read", f"{quoted(name)} counts {steps.UNITS[STEPS[freq]]}s from {options.first_date}"
    )
    return table.with_columns(Column.of(name, pd.Series(texts[column.codes])))


def _period_numbers(column: Column) -> Floats | None:
    """A number for each distinct value. Months' names count in the order in which they come."""
    if len(column.values) > 10_000 or clues.holds_dates(column, True):
        return None
    texts = column.texts()
    months = np.array([month_number(text) or np.nan for text in texts])
    if np.mean(months > 0) > 0.7:
        return (months - months[months > 0][0]) % 12
    numbers = np.array(
        [int(n[2]) if (n := _NUMBERED.fullmatch(text)) else np.nan for text in texts]
    )
    return numbers if np.mean(numbers >= 0) > 0.7 and np.nanmin(numbers) < 1900 else None
