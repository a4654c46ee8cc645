"""A column's cells as days, where some may be empty or no date at all."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from cd.data.steps import MONTH
from cd.errors import InputError
from cd.panel import Floats
from cd.planner.reading.cells.dates import read_date_column
from cd.planner.reading.cells.spellings import looks_like_date
from cd.planner.reading.cells.vocabulary import DASHES, MISSING, plain
from cd.planner.reading.sides.side import Side
from cd.planner.unsettled import UnsettledError

_DAY_AND_MONTH = re.compile(r"(\d\d?)[./-](\d\d?)[./-]\d{4}\b")


def days_of(side: Side, name: str, strict: bool = False, last: bool = False) -> Floats:
    """Each row's day, or NaN. With ``last``, a month or a week goes by its last day.

    Unless ``strict``, dates like 03/04/2025 are read in their likeliest order, with a check.
    """
    column, days = side.table.usable(name), np.full(len(side.table), np.nan)
    filled = column.where(lambda text: re.search("[1-9]", text) and text.casefold() not in MISSING)
    dated = filled & column.where(lambda t: looks_like_date(t) or re.fullmatch(r"[\d.]{5,}", t))
    worded = column.where(
        lambda text: text.casefold() not in MISSING | DASHES and plain(text).strip("0")
    )
    if (bad := worded & ~dated).any():
        error = side.table.error(name, bad, "is not a date like 2024-01-31.")
        side.notes.add("check", f"{error} It is taken as empty.")
    if not dated.any():
        return days
    rows, options = side.table.select([name]).take(dated), side.options
    try:
        dates = read_date_column(rows, name, options, side.notes, usual_order(side))
    except UnsettledError as error:
        if strict or "date_order" not in error.choices:
            raise
        side.notes.add("check", f"{error.problem} It is read as {error.choices['date_order']}.")
        dates = read_date_column(rows, name, replace(options, **error.choices), side.notes)
    except InputError as error:
        raise side.unsettled(error, "unused", name) from None
    length = {MONTH: 30, 7: 6}.get(dates.step or 1, 0) if last else 0
    days[dated] = dates.days + length
    return days


def usual_order(side: Side) -> str | None:
    """Of day and month: as another column of the file shows it, or else as the sales have it."""
    for column in side.table.columns.values():
        for found in filter(None, map(_DAY_AND_MONTH.match, column.texts(300))):
            if max(int(found[1]), int(found[2])) > 12 >= min(int(found[1]), int(found[2])):
                return "dmy" if int(found[1]) > 12 else "mdy"
    return side.history.date_order or side.given.date_order
