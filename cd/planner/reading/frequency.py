"""Whether sales are daily, weekly or monthly, and the grid of dates that holds them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cd.data import steps
from cd.data.steps import MONTH
from cd.errors import InputError
from cd.panel import Floats
from cd.planner.notes import Notes, counted
from cd.planner.options import STEPS, ReadOptions
from cd.planner.reading.cells.dates import Dates, day_number, day_text
from cd.planner.reading.cells.table import Codes, Mask, Table
from cd.planner.unsettled import UnsettledError

CLOSEST = {1: 1, 7: 4, MONTH: 20}  # Rows fewer days apart are parts of one step.


@dataclass(frozen=True, eq=False)
class Axis:
    step: int
    first_day: NDArray[np.int64]  # for each series
    n_steps: int
    days: Codes  # for each row; weekly rows are on their series' weekday
    summed: bool = False  # Days were added up to weeks or months.


@dataclass(frozen=True, eq=False)
class Placed:
    """Where each row lies in the history, and which of the history's cells have a row."""

    series: Codes
    steps: Codes
    sales: Floats
    axis: Axis
    has_row: Mask


def lay_out(
    table: Table,
    name: str,
    dates: Dates,
    series: Codes,
    observed: Mask,
    options: ReadOptions,
    notes: Notes,
) -> Axis:
    days, n_series = dates.days, int(series.max()) + 1
    distinct = _distinct(days[observed])
    end = day_number(options.end) if options.end else int(distinct[-1])
    if options.freq == "daily" and not dates.step:
        gaps = np.empty(0, dtype=np.int64)
    else:
        gaps = gaps_within_series(days[observed], series[observed])
    step = STEPS.get(options.freq or "") or dates.step or _step(table, distinct, gaps)
    if dates.step not in (None, step):
        raise InputError(
            f"{table.source} has a row for each {steps.UNITS[dates.step]}, so "
            f"--freq {options.freq} does not fit. Leave it out."
        )
    if step > 1 and len(gaps) and np.mean(gaps < CLOSEST[step]) > 0.25:
        if step == MONTH and np.mean(gaps % 7 == 0) > 0.9:
            raise InputError(
                f"{table.source} is weekly, and weeks do not add up to months. Leave out --freq."
            )
        return _summed(table, step, days, distinct, end, n_series, notes)
    if step == MONTH:
        first = _first_month_day(distinct)
        n_steps = int(steps.step_of(first, MONTH, max(end, distinct[-1]))) + 1
        if options.end and steps.dates_of(first, MONTH, n_steps - 1) > np.datetime64(end, "D"):
            n_steps = max(1, n_steps - 1)
        return Axis(MONTH, np.full(n_series, first), n_steps, days)
    weekdays = np.zeros(n_series, dtype=np.intp)
    nearly_weekly = (
        not options.freq and len(gaps) > 4 and np.mean(gaps % 7 == 0) > 0.6 and (gaps == 7).any()
    )
    if step == 7 or nearly_weekly:
        weekdays = _usual_weekdays(days, series, observed)
    if step == 1 and nearly_weekly:
        problem = table.error(
            name,
            observed & (days % 7 != weekdays[series]),
            "is not on its series' usual weekday, in a file that looks weekly. Pass --freq weekly "
            "to move it to the nearest such day, or --freq daily if the sales are daily.",
        )
        raise UnsettledError(problem, {"freq": "weekly"})
    if step == 7:
        days = _onto_weekdays(days, weekdays[series], observed, notes)
        end = end if options.end else int(days[observed].max())
    last_day = end - (end - weekdays) % step
    n_steps = max(0, int((last_day[series] - days)[observed].max())) // step + 1
    return Axis(step, (last_day - (n_steps - 1) * step).astype(np.int64), n_steps, days)


def _distinct(days: Codes) -> Codes:
    return np.flatnonzero(np.bincount(days - days.min())) + days.min()


def gaps_within_series(days: Codes, series: Codes) -> Codes:
    gaps = np.diff(np.sort(series.astype(np.int64) << 32 | (days + (1 << 20))))
    return gaps[(gaps > 0) & (gaps < 1 << 24)]  # Not between series, and not within a day.


def _step(table: Table, distinct: Codes, gaps: Codes) -> int:
    spacing = np.diff(distinct)
    months = np.diff(steps.step_of(distinct[0], MONTH, distinct))
    whole_months = (months > 0) & (np.abs(spacing - 30.4 * months) < 5)
    aligned = len(spacing) > 1 or _day_of_month(distinct).max() == 1 or _month_ends(distinct)
    four_weekly = len(spacing) > 3 and (spacing == 28).all()
    if aligned and (months == 1).any() and whole_months.all() and not four_weekly:
        return MONTH
    regular = len(spacing) > 1 and np.mean(whole_months | (spacing <= 16) | (spacing == 28)) > 0.7
    if regular and len(gaps) and spacing.min() >= 13:
        raise InputError(
            f"{table.source}: dates are {spacing.min()} or more days apart "
            f"({', '.join(map(day_text, distinct[:3]))}, ...), as in fortnightly, quarterly or "
            "yearly data. Export a row for each day, week or month. If the dates between had no "
            "sales, pass --freq daily, weekly or monthly."
        )
    shifted_weeks = len(spacing) > 8 and spacing.min() >= 5 and np.mean(spacing == 7) > 0.8
    return 7 if len(gaps) > 1 and (shifted_weeks or not (gaps % 7).any()) else 1


def _day_of_month(days: Codes) -> Codes:
    return days - steps.first_days(days, MONTH, 0).astype(np.int64) + 1


def _month_ends(days: Codes) -> bool:
    return bool((_day_of_month(days + 1) == 1).all())


def _first_month_day(distinct: Codes) -> int:
    """Months keep the day that the file dates them by, or else go by their first."""
    in_month = _day_of_month(distinct)
    keeps = _month_ends(distinct) or (in_month == in_month[0]).all()
    return int(distinct[0] if keeps else distinct[0] - in_month[0] + 1)


def _summed(
    table: Table, step: int, days: Codes, distinct: Codes, end: int, n_series: int, notes: Notes
) -> Axis:
    """Whole months, or whole weeks that end with the last day."""
    idle = int(np.quantile(np.diff(distinct), 0.9)) - 1  # Such as a weekend without trade.
    opening = int(distinct[0]) - idle
    if step == 7:
        n_steps = (end - opening + 1) // 7
        first = end + 1 - 7 * n_steps
    else:
        first = int(steps.first_days(opening - 1, MONTH, 1).astype(np.int64))
        n_steps = int(steps.step_of(first, MONTH, end + idle + 1))
    unit = steps.UNITS[step]
    if n_steps < 1:
        raise InputError(f"{table.source} does not cover one whole {unit}. Leave out --freq.")
    notes.add("summed", f"days into {counted(n_steps, f'whole {unit}')} from {day_text(first)}")
    return Axis(step, np.full(n_series, first), n_steps, days, summed=True)


def _usual_weekdays(days: Codes, series: Codes, observed: Mask) -> Codes:
    """Each series' commonest ``day % 7``; the whole file's breaks a tie."""
    n_series = int(series.max()) + 1
    rows = observed | (np.bincount(series, observed) == 0)[series]
    cells = series[rows].astype(np.int64) * 7 + days[rows] % 7
    counts = np.bincount(cells, minlength=7 * n_series).reshape(n_series, 7)
    return np.argmax(counts + counts.sum(axis=0) / (counts.sum() + 1), axis=1)


def _onto_weekdays(days: Codes, weekdays: Codes, observed: Mask, notes: Notes) -> Codes:
    """Moves each row of weekly sales to the nearest day with its series' weekday."""
    shift = np.where(observed, (weekdays - days + 3) % 7 - 3, 0)
    if moved := int(np.count_nonzero(shift)):
        notes.add("assumed", f"{counted(moved, 'row')} moved to the series' usual weekday")
    return days + shift
