"""From a table of sales to a History."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from cd.errors import InputError
from cd.panel import Floats
from cd.planner import limits
from cd.planner.history import Driver, History
from cd.planner.notes import Notes, counted, listed, quoted
from cd.planner.options import ReadOptions
from cd.planner.reading import audit, timeline
from cd.planner.reading.clutter import drop_clutter, drop_total_series
from cd.planner.reading.dates import day_number, read_dates
from cd.planner.reading.drivers import onto_grid, read_driver, rises_with_sales
from cd.planner.reading.numbers import read_numbers
from cd.planner.reading.roles import Roles, sales_roles
from cd.planner.reading.series import Series, identify
from cd.planner.reading.sources import Source, open_table
from cd.planner.reading.table import Codes, Mask, Table
from cd.planner.reading.vocabulary import plain


def read_sales(source: Source, options: ReadOptions, notes: Notes) -> History:
    table = open_table(source, options, notes, with_sales=True)
    roles = sales_roles(table, options)
    assert roles.target
    notes.add("read", roles.describe())
    audit.note_unused_columns(table, roles, notes)
    audit.note_money(table, roles.target, notes)
    table = drop_clutter(table, roles, notes)
    days, date_order = read_dates(table, roles.date, options, notes)
    sales = read_numbers(table, roles.target, options.decimal, notes)
    keep = _within_window(table, roles, days, sales, options, notes)
    keep &= drop_total_series(table, roles, days, sales, notes)
    table, days, sales = table.take(keep), days[keep], sales[keep]
    if np.isnan(sales).all():
        raise InputError(
            f"{table.source} has no sales in column {quoted(roles.target)}"
            f"{' between --start and --end' if options.start or options.end else ''}. "
            "Check the export, or choose the column with --target-col."
        )
    series = identify(table, roles, notes)
    if not (keep := _have_sales(series, sales, notes)).all():
        table, days, sales = table.take(keep), days[keep], sales[keep]
        series = identify(table, roles, Notes())

    observed = ~np.isnan(sales)
    timeline.refuse_stray_dates(table, roles.date, days, observed, options)
    step = timeline.find_step(table, roles.date, days, series.of_row, observed, options.freq)
    weekdays = timeline.usual_weekdays(days, series.of_row, observed)
    if step == 7:
        days = timeline.onto_weekdays(days, weekdays[series.of_row], observed, notes)
    end = day_number(options.end) if options.end else int(days[observed].max())
    last_day = end - (end - weekdays) % step
    n_steps = int((last_day[series.of_row] - days)[observed].max()) // step + 1
    limits.enforce(
        len(series.ids) * n_steps,
        limits.CELLS,
        f"{table.source}, {len(series.ids):,} series times {n_steps:,} dates",
        "Use a shorter history with --start, or split the file.",
    )
    history = History(
        ids=series.ids,
        labels=series.labels,
        keys=tuple(roles.keys),
        groups=tuple(roles.groups),
        demand=np.zeros((len(series.ids), n_steps)),
        start=np.full(len(series.ids), n_steps, dtype=np.intp),
        first_day=(last_day - (n_steps - 1) * step).astype(np.int64),
        step_days=step,
        drivers={},
        date_column=roles.date,
        date_order=date_order,
    )
    steps = history.step_of(series.of_row, days)
    audit.note_extent(history, len(table), notes)
    has_row = _fill_demand(history, series.of_row, steps, sales, notes)
    audit.note_repeats(table, roles, series.of_row, steps, observed & (steps < n_steps), notes)
    drivers = _read_drivers(table, roles, history, series.of_row, steps, sales, options, notes)
    history = replace(history, drivers=drivers)
    audit.note_gaps(history, has_row, notes)
    return history


def _within_window(
    table: Table, roles: Roles, days: Codes, sales: Floats, options: ReadOptions, notes: Notes
) -> Mask:
    """The rows to keep. Rows after --end stay as the future calendar, and lose their sales."""
    keep = np.ones(len(table), dtype=bool)
    if options.start:
        keep = days >= day_number(options.start)
        if early := int((~keep).sum()):
            notes.add("dropped", f"{counted(early, 'row')} before {options.start}")
    late = days > day_number(options.end) if options.end else np.zeros(len(table), dtype=bool)
    if hidden := int((late & ~np.isnan(sales)).sum()):
        notes.add("dropped", f"the sales in {counted(hidden, 'row')} after {options.end}")
        sales[late] = np.nan
    timeline.refuse_impossible_years(table, roles.date, days, keep & ~late)
    return keep


def _have_sales(series: Series, sales: Floats, notes: Notes) -> Mask:
    known = np.bincount(series.of_row, ~np.isnan(sales)) > 0
    if not known.all():
        notes.add(
            "dropped",
            f"{counted(int((~known).sum()), 'series')} with no past sales figure, not even 0, "
            f"and so no forecast: {listed(series.ids[~known])}",
        )
    return known[series.of_row]


def _fill_demand(
    history: History, series: Codes, steps: Codes, sales: Floats, notes: Notes
) -> Mask:
    """Fills in the history's demand and start, and tells which of its cells have a row."""
    demand, n_steps, unit = history.demand, history.n_steps, history.unit
    cells = series.astype(np.int64) * n_steps + steps
    in_past = (steps >= 0) & (steps < n_steps)
    observed = ~np.isnan(sales) & in_past
    if late := int((~np.isnan(sales) & ~in_past).sum()):
        notes.add("dropped", f"the sales in {counted(late, 'row')} of a week after --end")
    np.minimum.at(history.start, series[observed], steps[observed])
    blank = np.isnan(sales) & in_past & (steps >= history.start[series])
    demand.flat[cells[blank]] = np.nan
    demand.flat[cells[observed]] = 0
    np.add.at(demand.reshape(-1), cells[observed], sales[observed])
    if unknown := int(np.isnan(demand).sum()):
        notes.add("masked", f"{counted(unknown, f'past {unit}')} with empty sales: unknown, not 0")
    if early := int((np.isnan(sales) & (steps < history.start[series])).sum()):
        notes.add("dropped", f"{counted(early, 'row')} with empty sales before the series' start")
    if (returns := sales[observed & (sales < 0)]).size:
        below = demand[demand < 0]
        notes.add(
            "netted",
            f"{counted(len(returns), 'row')} of returns ({counted(-returns.sum(), 'unit')}) "
            f"against that {unit}'s sales; {counted(len(below), unit)} ended below zero "
            f"(by {counted(abs(below.sum()), 'unit')}) and became 0",
        )
        demand[demand < 0] = 0
    if future := int((steps >= n_steps).sum()):
        notes.add("read", f"{counted(future, 'row')} after the last sales: the future calendar")
    has_row = np.zeros(demand.shape, dtype=bool)
    has_row.flat[cells[in_past]] = True
    return has_row


def _read_drivers(
    table: Table,
    roles: Roles,
    history: History,
    series: Codes,
    steps: Codes,
    sales: Floats,
    options: ReadOptions,
    notes: Notes,
) -> dict[str, Driver]:
    ahead = int(np.clip(steps.max() + 1 - history.n_steps, 0, history.longest_horizon))
    shape = (len(history.ids), history.n_steps + ahead)
    drivers = {}
    for name, kind in roles.drivers.items():
        values, names = read_driver(table, name, kind, options.decimal, notes)
        if kind in ("price", "promotion") and rises_with_sales(values, sales, series):
            problem = (
                f"{quoted(name)} rises in step with sales, like a line total, so it cannot be "
                "known in advance. Give a unit price or a discount rate instead."
            )
            if plain(name) in map(plain, options.named_drivers()):
                raise InputError(f"{table.source}: {problem}")
            notes.add("ignored", problem)
            continue
        drivers[name] = Driver(kind, onto_grid(kind, values, series, steps, shape), names)
    return drivers
