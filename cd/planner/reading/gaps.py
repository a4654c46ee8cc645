"""Dates without a row: whether nothing sold, and what that means for the other columns."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cd.panel import Floats
from cd.planner.history import History
from cd.planner.notes import Notes, counted, listed
from cd.planner.reading.cells.table import Codes, Mask, Table

Grid = NDArray[np.float32]
BUSY_ROWS = 5  # in a week or a month


def _inside(has_row: Mask) -> Mask:
    """From each series' first row to its last."""
    before = np.logical_or.accumulate(has_row, axis=1)
    return before & np.logical_or.accumulate(has_row[:, ::-1], axis=1)[:, ::-1]


def mask_missing(
    table: Table, history: History, has_row: Mask, rule: str | None, log: bool, notes: Notes
) -> Mask:
    """Masks the cells where the lack of a row cannot mean 0, and returns those where it does."""
    missing = ~has_row & (np.arange(history.n_steps) >= history.start[:, None])
    if rule == "zero" or not missing.any():
        return missing
    unknown = missing if rule else missing & _absent_steps(table, history, has_row)
    if unknown.any():
        history.demand[unknown] = np.nan
        what = counted(int(unknown.sum()), history.unit)
        notes.add("masked", f"{what} without a row, counted per series: unknown, not 0")
        if not rule:
            dates = history.dates(0, history.n_steps)[0, unknown.any(axis=0)].astype(str)
            notes.add(
                "assumed",
                f"no series has a row for {listed(dates)}, so the export lacks them. If nothing "
                "sold then, pass --missing-rows zero.",
            )
    missing = missing & ~unknown
    if not log:
        _note_unlikely_zeros(history, has_row, missing, notes)
    return missing


def _absent_steps(table: Table, history: History, has_row: Mask) -> Mask:
    """A shop shuts for a day, but a whole week or month without a row is a hole in the export."""
    rows = has_row.sum(axis=0)
    if history.step_days == 1:
        return np.zeros(history.n_steps, dtype=bool)
    if table.source_days:
        first = np.array([history.first_day.argmin()])
        steps = history.step_of(first, np.array(list(table.source_days)))
        inside = (steps >= 0) & (steps < history.n_steps)
        counts = np.array(list(table.source_days.values()))[inside]
        rows = np.bincount(steps[inside], counts, history.n_steps).astype(np.int64)
    busy = np.median(rows[rows > 0]) >= BUSY_ROWS and np.mean(rows > 0) > 0.4
    days = pd.DatetimeIndex(history.take(np.zeros(1, np.intp)).dates(0, history.n_steps)[0])
    week_53 = (days.isocalendar()["week"] == 53).to_numpy(bool) & (history.step_days == 7)
    return np.asarray((rows == 0) & (busy | (week_53 & (np.mean(rows > 0) > 0.9))))


def _note_unlikely_zeros(history: History, has_row: Mask, missing: Mask, notes: Notes) -> None:
    holes = missing & _inside(has_row) & _trading(history, has_row)
    rows = np.flatnonzero(holes.any(axis=1))
    demand = history.demand[rows]
    large = rows[np.where(demand > 0, demand, np.inf).min(axis=1, initial=np.inf) >= 20]
    writes_zeros = (has_row & (history.demand == 0)).sum() > 0.02 * has_row.sum()
    if len(rows := rows if writes_zeros else large):
        why = "the file writes 0 elsewhere" if writes_zeros else "they never sell under 20"
        notes.add(
            "check",
            f"{counted(len(rows), 'series')} ({listed(history.ids[rows], 3)}) lack rows for "
            f"{counted(int(holes[rows].sum()), history.unit)}, taken as 0 though {why}. If those "
            "sales are unknown, pass --missing-rows unknown.",
        )


def _trading(history: History, has_row: Mask) -> Mask:
    """False on the weekdays that hardly ever have a row."""
    weekday = np.arange(history.n_steps) % (7 if history.step_days == 1 else 1)
    rows = np.bincount(weekday, has_row.sum(axis=0))
    return np.asarray(rows > 0.05 * rows.max())[weekday]


def unsold_steps(history: History, has_row: Mask) -> Mask | None:
    """The steps on which nothing sold, if they are common enough to bias a column they lack."""
    inside = _inside(has_row) & _trading(history, has_row)
    unsold = inside & (history.demand == 0)
    return unsold if unsold.sum() > max(10, 0.1 * inside.sum()) else None


def lacking_when_unsold(grid: Grid, history: History, unsold: Mask) -> bool:
    """True of a column that was left empty, or filled with 0, wherever nothing sold."""
    sold = history.demand > 0
    if not sold.any():
        return False
    without, with_sales = (grid[:, : history.n_steps][cells] for cells in (unsold, sold))
    if np.isnan(without).mean() > 0.98 and np.isnan(with_sales).mean() < 0.1:
        return True
    # Even on promotion, a slow seller has days without a sale.
    on = with_sales > 0
    slow = on.sum() >= 50 and history.demand[sold][on].mean() < 2.5
    return bool(slow and not (without > 0).any())


def shared_by_all(grid: Grid) -> Grid | None:
    """The one calendar of all series, if they agree wherever they have a row, and cover it."""
    highest, lowest = np.fmax.reduce(grid, axis=0), np.fmin.reduce(grid, axis=0)
    witnesses = (~np.isnan(grid)).sum(axis=0)
    if np.mean(witnesses > 1) < 0.8 or not np.array_equal(highest, lowest, equal_nan=True):
        return None
    return np.tile(highest, (len(grid), 1))


def differs_by_line(values: Floats, series: Codes, days: Codes) -> bool:
    """True of a discount that some of a day's buyers get, which is likelier the more there are."""
    rows = slice(500_000)
    lines = pd.Series(np.abs(np.nan_to_num(values[rows]))).groupby([series[rows], days[rows]])
    deepest, least = lines.max(), lines.min()
    return bool((deepest > 0).sum() >= 10 and (least < deepest)[deepest > 0].mean() > 0.2)
