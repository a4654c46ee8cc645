"""A second table with the calendar: promotions, prices, named and closed days."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from cd.data import steps as calendar
from cd.errors import InputError
from cd.panel import Floats
from cd.planner.history import Driver, History
from cd.planner.notes import Notes, counted, listed, quoted
from cd.planner.options import ReadOptions
from cd.planner.reading.cells import vocabulary as words
from cd.planner.reading.cells.dates import read_dates
from cd.planner.reading.cells.table import Codes
from cd.planner.reading.columns.drivers import onto_grid, read_driver
from cd.planner.reading.columns.roles import Roles
from cd.planner.reading.columns.schemas import CALENDAR
from cd.planner.reading.matching import Pairs, refuse_shared
from cd.planner.reading.sides.calendar_roles import calendar_roles, match_selectors
from cd.planner.reading.sides.dates import usual_order
from cd.planner.reading.sides.side import Side, read_side
from cd.planner.reading.sides.values import decimal_for, numbers
from cd.planner.reading.sources import Source
from cd.planner.reading.timeline import note_week_date, refuse_impossible_years

_SAME_MEANING = {"open": "closed", "in_stock": "stockout"}


def add_calendar(
    history: History, source: Source, n_steps: int, options: ReadOptions, notes: Notes
) -> History:
    """What the table states replaces what the sales said, for past dates too."""
    return read_side(CALENDAR, source, history, options, notes, partial(_add, n_steps=n_steps))


def _add(side: Side, n_steps: int) -> History:
    history, notes = side.history, side.notes
    roles, selectors = calendar_roles(side)
    table, date = side.table, roles.date
    days, _ = read_dates(table, date, side.options, notes, usual_order(side))
    refuse_impossible_years(table, date, days, np.ones(len(table), dtype=bool))
    earliest, latest = (
        np.array([at]) for at in (history.first_day.argmin(), history.first_day.argmax())
    )
    in_range = (history.step_of(earliest, days) >= 0) & (history.step_of(latest, days) < n_steps)
    if outside := int((~in_range).sum()):
        what = counted(outside, "row")
        notes.add("ignored", f"{what} of {table.source} before the history or after the forecast")
    rows, series = match_selectors(table, selectors, history, np.flatnonzero(in_range), notes)
    steps = history.step_of(series, days[rows])
    if not (steps >= history.n_steps).any():
        notes.add("check", f"{table.source} has no row for the forecast's dates")

    by_day = _is_by_day(history, series, days[rows])
    if by_day:
        note_week_date(history, notes)
    drivers = dict(history.drivers)
    shape = (len(history.ids), n_steps)
    for column, kind in roles.drivers.items():
        name = _counterpart(column, roles, history, notes)
        before = drivers.get(name, Driver(kind, np.empty((shape[0], 0), np.float32)))
        decimal = decimal_for(side, table.columns[column])
        values, names = read_driver(table, column, kind, decimal, notes, before.names)
        grid = onto_grid(kind, values[rows], series, steps, shape)
        on = values[rows] > 0
        if by_day and kind in ("closed", "open"):  # A step is closed only if all its days are.
            grid *= _days_on(series[on], steps[on], days[rows][on], shape) >= _lengths(
                history, n_steps
            )
        elif by_day and kind == "measure" and _counts_days(before, values):
            grid = grid * 0 + _days_on(series[on], steps[on], days[rows][on], shape)
            notes.add("summed", f"the days of {quoted(column)} to a count for each {history.unit}")
        merged = np.where(np.isnan(grid), before.widened(n_steps), grid)
        drivers[name] = Driver(before.kind, merged, names)
    if own := side.one("override"):
        drivers["override"] = _overrides(side, own, Pairs(rows, series), steps, shape)
    return replace(history, drivers=drivers)


def _overrides(side: Side, name: str, pairs: Pairs, steps: Codes, shape: tuple[int, int]) -> Driver:
    """The planner's own figures. Those for the days of a week or a month are added up."""
    figures, history = numbers(side, name), side.history
    refuse_shared(side, name, figures > 0, pairs)
    stated = ~np.isnan(figures[pairs.rows]) & (steps >= 0) & (steps < shape[1])
    cells, grid = (pairs.series[stated], steps[stated]), np.full(shape, np.nan, np.float32)
    grid[cells] = 0
    np.add.at(grid, cells, figures[pairs.rows][stated])
    if stated.sum() > (~np.isnan(grid)).sum():
        side.check(
            f"figures of {quoted(name)} for the same series and {history.unit} are added up, and "
            f"their sum stands for the whole {history.unit}."
        )
    return Driver("override", grid)


def _is_by_day(history: History, series: Codes, days: Codes) -> bool:
    if history.step_days != calendar.MONTH:
        return bool(((days - history.first_day[series]) % history.step_days).any())
    distinct = np.unique(days)
    inside = calendar.step_of(distinct - 1, calendar.MONTH, distinct + 1) == 0
    usual = calendar.dates_of(
        history.first_day[0], calendar.MONTH, history.step_of(np.zeros(1, np.intp), distinct)
    )
    return bool((inside & (usual.astype(np.int64) != distinct)).any())


def _lengths(history: History, n_steps: int) -> Codes:
    starts = calendar.first_days(history.first_day[0], history.step_days, np.arange(n_steps + 1))
    return np.diff(starts).astype(np.int64)


def _days_on(series: Codes, steps: Codes, days: Codes, shape: tuple[int, int]) -> Codes:
    inside = (steps >= 0) & (steps < shape[1])
    cells = series[inside].astype(np.int64) * shape[1] + steps[inside]
    distinct = np.unique(cells * 32 + days[inside] % 32) // 32
    return np.bincount(distinct, minlength=shape[0] * shape[1]).reshape(shape).astype(np.int16)


def _counts_days(before: Driver, daily: Floats) -> bool:
    """True where the sales hold a count of days, and the calendar a yes or no for each."""
    flags = np.isin(daily[~np.isnan(daily)], (0, 1)).all()
    return bool(flags and (before.values > 1).any() and not (before.values % 1 > 0).any())


def refuse_absent_drivers(history: History, options: ReadOptions) -> None:
    """Checked last, because a known-future column may be in the calendar alone."""
    present = set(map(words.plain, history.drivers))
    if absent := [name for name in options.named_drivers() if words.plain(name) not in present]:
        raise InputError(
            f"Neither the sales nor the calendar has a column {listed(absent)}. Check the spelling."
        )


def _counterpart(column: str, roles: Roles, history: History, notes: Notes) -> str:
    """The sales' column of the same name or, failing that, the only one of the same kind."""

    def meaning(kind: str) -> str:
        return _SAME_MEANING.get(kind, kind)

    kind = meaning(roles.drivers[column])
    theirs = [name for name, driver in history.drivers.items() if meaning(driver.kind) == kind]
    if same := [name for name in theirs if words.plain(name) == words.plain(column)]:
        return same[0]
    ours = [name for name, other in roles.drivers.items() if meaning(other) == kind]
    # 'onpromotion' continues 'promo', but 'display' does not.
    alike = kind != "promotion" or {words.plain(n) for n in (*ours, *theirs)} <= words.PROMO_FLAG
    if len(ours) == len(theirs) == 1 and kind not in ("event", "measure") and alike:
        notes.add("assumed", f"the calendar's {quoted(column)} continues {quoted(theirs[0])}")
        return theirs[0]
    return column
