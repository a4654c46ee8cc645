"""Rows that are not data: empty rows, totals, repeated headers, units and footers."""

from __future__ import annotations

import numpy as np

from cd.panel import Floats
from cd.planner.notes import Notes, counted, quoted
from cd.planner.reading.cells.numbers import is_number
from cd.planner.reading.cells.spellings import looks_like_date
from cd.planner.reading.cells.table import Codes, Mask, Table
from cd.planner.reading.cells.vocabulary import TOTAL, plain
from cd.planner.reading.columns.roles import Roles


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def _is_amount(text: str) -> bool:
    """Not so a unit like 'm3'."""
    return text[:1].isdigit() or (_has_digit(text) and is_number(text))


def drop_clutter(table: Table, roles: Roles, notes: Notes) -> Table:
    """Only a row without a date can be clutter. Any other undated row is an error later on."""
    undated = table.columns[roles.date].where(lambda text: not _has_digit(text) or _is_prose(text))
    if not undated.any():
        return table
    rows, positions = table.take(undated), np.flatnonzero(undated)
    filled = np.sum([column.where(bool) for column in rows.columns.values()], axis=0)
    date = rows.columns[roles.date]
    nothing = np.zeros(len(rows), dtype=bool)
    has_amount = rows.columns[roles.target].where(_is_amount) if roles.target else nothing
    has_key = np.any([nothing, *(rows.columns[key].where(bool) for key in roles.keys)], axis=0)
    dated = table.row_numbers[~undated]
    if not len(dated):
        return table
    above, below = rows.row_numbers < dated.min(), rows.row_numbers > dated.max()
    kinds: dict[str, Mask] = {
        "empty row": filled == 0,
        "repeated header": date.where(lambda text: plain(text) == plain(roles.date)),
        "totals row": np.any([c.where(TOTAL.fullmatch) for c in rows.columns.values()], axis=0)
        | (below & has_amount & ~has_key & ~date.where(bool)),
        "remark": ~has_amount & (above | below),
    }
    keep = np.ones(len(table), dtype=bool)
    for kind, matches in kinds.items():
        dropped = positions[matches & keep[positions]]
        if len(dropped):
            keep[dropped] = False
            what = counted(len(dropped), kind)
            notes.add("dropped", f"{what} of {table.source} (first: {table.place(dropped[0])})")
    return table.take(keep)


def _is_prose(text: str) -> bool:
    """'Total 2024' or '(120 rows affected)': text with a number in it that is no date."""
    if text[:1].isdigit() and not text[-1].isalpha():
        return False
    return " " in text and not looks_like_date(text)


def drop_total_series(table: Table, roles: Roles, days: Codes, sales: Floats, notes: Notes) -> Mask:
    """The rows to keep. A dated 'Total' goes only if it adds up: a toothpaste has that name."""
    named = {key: table.columns[key].where(TOTAL.fullmatch) for key in roles.keys}
    any_named = np.any([np.zeros(len(table), dtype=bool), *named.values()], axis=0)
    keep = np.ones(len(table), dtype=bool)
    if not any_named.any():
        return keep
    day_of, amounts = np.unique(days, return_inverse=True)[1], np.nan_to_num(sales)
    rest = np.bincount(day_of, amounts * ~any_named)
    for key, rows in named.items():
        if not rows.any():
            continue
        label = quoted(table.columns[key].cell(int(rows.argmax())))
        totals = np.bincount(day_of, amounts * rows)
        times = max(1, round(totals.sum() / rest.sum())) if rest.sum() else 1  # With subtotals.
        if np.abs(totals - times * rest).sum() < 0.005 * np.abs(totals).sum():
            keep &= ~rows
            what = counted(int(rows.sum()), "totals row")
            notes.add("dropped", f"{what} ({label} in {quoted(key)}) that add up the other rows")
        elif plain(label) in ("total", "grandtotal", "subtotal"):
            notes.add("check", f"{label} is not the sum of the other rows, so it stays a series")
    return keep
