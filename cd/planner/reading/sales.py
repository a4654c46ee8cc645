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
from cd.planner.orders.stock_table import columns_in_sales, stock_in_sales
from cd.planner.reading import audit, timeline
from cd.planner.reading.clutter import drop_clutter, drop_total_series
from cd.planner.reading.dates import day_number, read_date_column
from cd.planner.reading.drivers import agreement_with_sales, onto_grid, read_driver
from cd.planner.reading.frequency import lay_out
from cd.planner.reading.known import STOPPAGES, check_foreseeable
from cd.planner.reading.money import is_money
from cd.planner.reading.numbers import read_numbers
from cd.planner.reading.roles import KINDS, Roles, sales_roles
from cd.planner.reading.series import Series, identify
from cd.planner.reading.sources import Source, open_table
from cd.planner.reading.table import Codes, Mask, Table
from cd.planner.reading.vocabulary import plain


def read_sales(source: Source, options: ReadOptions, notes: Notes) -> History:
    table = open_table(source, options, notes, with_sales=True)
    roles = sales_roles(table, options)
    assert roles.target
    notes.add("read", roles.describe())
    stocked = columns_in_sales(table, roles.used(), options)
    others = [name for name in table.columns if name not in stocked.values()]
    audit.note_unused_columns(table.select(others), roles, notes)
    table = drop_clutter(table, roles, notes)
    dates = read_date_column(table, roles.date, options, notes)
    days = dates.days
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
    if not (keep := _sold_or_planned(series, days, sales, notes)).all():
        table, days, sales = table.take(keep), days[keep], sales[keep]
        series = identify(table, roles, Notes())

    observed = ~np.isnan(sales)
    timeline.refuse_stray_dates(table, roles.date, days, observed, options)
    dates = replace(dates, days=days)
    axis = lay_out(table, roles.date, dates, series.of_row, observed, options, notes)
    days, n_steps = axis.days, axis.n_steps
    limits.enforce(
        len(series.ids) * n_steps,
        limits.CELLS,
        f"{table.source}, {len(series.ids):,} series times {n_steps:,} dates",
        f"Use a shorter history with --start. {limits.PARTITION}",
    )
    week_date = options.week_date or timeline.week_date_of(roles.date)
    history = History(
        ids=series.ids,
        labels=series.labels,
        keys=tuple(roles.keys),
        groups=tuple(roles.groups),
        demand=np.zeros((len(series.ids), n_steps)),
        start=np.full(len(series.ids), n_steps, dtype=np.intp),
        first_day=axis.first_day,
        step_days=axis.step,
        drivers={},
        date_column=roles.date,
        date_order=dates.order,
        week_date="start" if dates.step or axis.summed else week_date,
        money=is_money(table, roles.target, sales, options, notes),
    )
    steps = history.step_of(series.of_row, days)
    audit.note_extent(history, len(table), notes)
    has_row = _fill_demand(history, series.of_row, steps, sales, notes)
    audit.note_repeats(table, roles, series.of_row, days, observed & (steps < n_steps), notes)
    drivers = _read_drivers(
        table, roles, history, series.of_row, steps, sales, axis.summed, options, notes
    )
    stock = stock_in_sales(table, stocked, history, series.of_row, days, options, notes)
    history = replace(history, drivers=drivers, stock=stock)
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


def _sold_or_planned(series: Series, days: Codes, sales: Floats, notes: Notes) -> Mask:
    """An item with only future rows is a launch. One with only empty past rows is nothing."""
    observed = ~np.isnan(sales)
    known = np.bincount(series.of_row, observed | (days > days[observed].max())) > 0
    if not known.all():
        notes.add(
            "dropped",
            f"{counted(int((~known).sum()), 'series')} with no sales figure, not even 0, and no "
            f"future row, and so no forecast: {listed(series.ids[~known])}",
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
        notes.add("dropped", f"the sales in {counted(late, 'row')} of an incomplete {unit}")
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
    summed: bool,
    options: ReadOptions,
    notes: Notes,
) -> dict[str, Driver]:
    ahead = int(np.clip(steps.max() + 1 - history.n_steps, 0, history.longest_horizon))
    shape = (len(history.ids), history.n_steps + ahead)
    drivers = {}
    for name, kind in roles.drivers.items():
        values, names = read_driver(table, name, kind, options.decimal, notes)
        named = plain(name) in map(plain, options.named_drivers())
        if kind == "measure":
            check_foreseeable(table, name, values, sales, series, notes)
        elif kind in ("price", "promotion") and agreement_with_sales(values, sales, series) >= 0.9:
            problem = (
                f"{quoted(name)} rises in step with sales, like a line total, so it cannot be "
                "known in advance. Give a unit price or a discount rate instead."
            )
            if named:
                raise InputError(f"{table.source}: {problem}")
            notes.add("ignored", problem)
            continue
        elif kind in STOPPAGES and plain(name) in map(plain, options.known_cols):
            notes.add("read", f"{quoted(name)} as {KINDS[kind]}: nothing sells when it says so")
        drivers[name] = Driver(kind, onto_grid(kind, values, series, steps, shape, summed), names)
    return drivers
