"""Notes on what reading did to the data, and on what looks wrong with it."""

from __future__ import annotations

import calendar
import re

import numpy as np
import pandas as pd

from cd.planner.history import History
from cd.planner.notes import Notes, counted, listed, quoted
from cd.planner.options import ReadOptions
from cd.planner.reading.cells.table import Codes, Mask, Table
from cd.planner.reading.cells.vocabulary import ORDER, plain, word_set
from cd.planner.reading.columns.clues import holds_times, numbers_in
from cd.planner.reading.columns.roles import Roles
from cd.planner.reading.series import Series

_UNIT_HEADERS = word_set(
    "unit uom unitofmeasure unitofentry salesunit einheit unité unidad unidade satuan birim "
    "đơnvịtính едизм 单位 単位 단위 الوحدة"
)


def note_roles(roles: Roles, options: ReadOptions, notes: Notes) -> None:
    notes.add("read", roles.describe())
    for text in roles.assumed:
        notes.add("assumed", text)
    for text in roles.doubts:
        notes.add("check", f"a guess from the values: {text}")
    if not roles.target:
        mend = (
            "" if options.count_rows else ", as no column holds a quantity (--target-col names one)"
        )
        notes.add(
            "read" if options.count_rows else "assumed", f"rows are counted, each as one unit{mend}"
        )
    elif plain(roles.target) in ORDER:
        notes.add(
            "check",
            f"{quoted(roles.target)} looks like the number of a receipt or an order, not units "
            "sold. If each row is one unit, pass --count-rows in place of --target-col.",
        )


def note_unused_columns(table: Table, roles: Roles, notes: Notes) -> None:
    unused = [
        name
        for name, column in table.columns.items()
        if name not in roles.used()
        and not (re.fullmatch(r"column \d+", name) and not any(column.texts()))
    ]
    if unused:
        notes.add(
            "ignored",
            f"column {listed(unused, 30)} of {table.source} "
            "(if one is planned in advance, name it in --known-cols)",
        )


def note_extent(history: History, n_rows: int, notes: Notes) -> None:
    first, last = history.dates(0, 1), history.dates(history.n_steps - 1, history.n_steps)
    rhythm = "daily" if history.step_days == 1 else "monthly"
    if history.step_days == 7:
        weekdays = np.unique((history.first_day + 3) % 7)
        rhythm = f"weekly ({', '.join(calendar.day_name[day] for day in weekdays)})"
    notes.add(
        "read",
        f"{counted(n_rows, 'row')}, {counted(len(history.ids), 'series')}, {rhythm}, "
        f"{first.min()} to {last.max()}",
    )


def note_repeats(
    table: Table, roles: Roles, series: Codes, days: Codes, observed: Mask, notes: Notes
) -> None:
    cells = pd.Series(series[observed].astype(np.int64) << 32 | (days[observed] + (1 << 20)))
    repeats = int((np.diff(np.sort(cells)) == 0).sum())
    if not repeats:
        return
    notes.add(
        "summed", f"{counted(repeats, 'row')} into an earlier row of the same series and date"
    )
    for name, column in table.columns.items():
        may_be_key = name not in (roles.date, roles.target, *roles.drivers) and not roles.order
        may_be_key = may_be_key and not holds_times(column)
        if may_be_key and 1 < len(column.values) < len(cells) / 8:
            pairs = pd.DataFrame({"cell": cells, "code": column.codes[observed]})
            if not pairs.duplicated().any():
                flags = " ".join(f"--id-col {quoted(key)}" for key in (*roles.keys, name))
                notes.add(
                    "check",
                    f"column {quoted(name)} tells those rows apart. "
                    f"To forecast them separately, pass {flags}.",
                )
                return
    if repeats >= 0.05 * len(cells) and roles.target:
        every = pd.DataFrame({name: column.codes for name, column in table.columns.items()})
        # In a log of single units most rows are alike, in groups of any size.
        sizes = every[observed].value_counts()
        copies = int((sizes - 1).sum())
        if copies >= 0.9 * repeats and (sizes[sizes > 1] % 2 == 0).mean() > 0.9:
            notes.add(
                "check", f"{copies:,} of them are exact copies. Was something exported twice?"
            )


def note_mixed_units(table: Table, series: Series, notes: Notes) -> None:
    """Boxes and pieces of one item are added up as they stand."""
    for name in (name for name in table.columns if plain(name) in _UNIT_HEADERS):
        column = table.columns[name]
        if len(column.values) > 1 and not numbers_in(column):
            units = pd.Series([plain(text).rstrip("s") or None for text in column.texts()])
            spelled = pd.Series(units.to_numpy()[column.codes]).groupby(series.of_row)
            if len(mixed := np.flatnonzero(spelled.nunique() > 1)):
                notes.add(
                    "check",
                    f"{counted(len(mixed), 'series')} ({listed(series.ids[mixed], 3)}) have rows "
                    f"in more than one {quoted(name)}, which are added up. Convert them to one.",
                )


def note_gaps(history: History, has_row: Mask, filled: Mask, notes: Notes) -> None:
    unit = history.unit
    if n_filled := int(filled.sum()):
        notes.add(
            "filled",
            f"{counted(n_filled, unit)} without a row as 0, in "
            f"{counted(int(filled.any(axis=1).sum()), 'series')} (from its first row to the end)",
        )
    _note_empty_stretch(history, has_row | np.isnan(history.demand), notes)
    _note_last_step(history, notes)


def _note_empty_stretch(history: History, has_row: Mask, notes: Notes) -> None:
    rows = has_row.sum(axis=0)
    present = np.r_[np.flatnonzero(rows), history.n_steps]
    gaps = np.diff(present) - 1
    at = int(gaps.argmax())
    if gaps[at] * history.step_days >= 7 and gaps[at] > 10 * np.quantile(gaps, 0.9):
        first = history.dates(present[at] + 1, present[at] + 2).min()
        notes.add(
            "check",
            f"no series has a row for {counted(int(gaps[at]), history.unit)} from {first}. If "
            "data is missing there, add rows with empty sales, or use --start or --end.",
        )


def _note_last_step(history: History, notes: Notes) -> None:
    """An export made at noon, or future rows filled with 0, would pull every forecast down."""
    season = 7 if history.step_days == 1 else 1
    totals = np.nansum(history.demand, axis=0)
    sold = np.flatnonzero(totals)
    if not len(sold):
        return
    last = history.dates(sold[-1], sold[-1] + 1).max()
    trailing = history.n_steps - 1 - int(sold[-1])
    if trailing > 1 and trailing > np.diff(sold).max(initial=1) and totals[sold].mean() >= 5:
        notes.add(
            "check",
            f"nothing sold in the last {counted(trailing, history.unit)}. If they are the "
            f"future, leave their sales empty or pass --end {last}.",
        )
    earlier = totals[::-season][1:9]
    if not trailing and len(earlier) >= 4 and earlier.min() > max(30, 2 * totals[-1]):
        notes.add(
            "check",
            f"{last} sold under half of the usual. If that {history.unit} is incomplete, "
            f"pass --end {history.dates(sold[-1] - 1, sold[-1]).max()}.",
        )
