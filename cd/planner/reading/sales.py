"""From a table of sales to a History."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from cd.panel import Floats
from cd.planner import limits
from cd.planner.history import History
from cd.planner.notes import Notes, counted, listed
from cd.planner.options import ReadOptions
from cd.planner.reading import audit, timeline
from cd.planner.reading.account import column_roles
from cd.planner.reading.cells.dates import Dates
from cd.planner.reading.cells.table import Codes, Mask, Table
from cd.planner.reading.columns.money import is_money
from cd.planner.reading.columns.roles import Roles, sales_roles
from cd.planner.reading.frequency import Axis, Placed, lay_out
from cd.planner.reading.gaps import mask_missing
from cd.planner.reading.outages import empty_shelves
from cd.planner.reading.planned import read_planned
from cd.planner.reading.sales_rows import SalesRows, sales_rows
from cd.planner.reading.series import Series, identify
from cd.planner.reading.sources import Source, arrange, load_table
from cd.planner.reading.stock_list import columns_in_sales, stock_in_sales
from cd.planner.unsettled import in_one_message


@dataclass(frozen=True, eq=False)
class Reading:
    history: History
    roles: Roles
    rows: SalesRows


def read_sales(source: Source, options: ReadOptions, notes: Notes) -> History:
    return read_in_full(source, options, notes).history


def read_in_full(source: Source, options: ReadOptions, notes: Notes) -> Reading:
    loaded: dict[object, Table] = {}

    def read(options: ReadOptions) -> Reading:
        key = (options.encoding, options.sheet)
        if key not in loaded:
            loaded[key] = load_table(source, options, notes, with_sales=True)
        return _read(loaded[key], options, notes)

    return in_one_message(read, options)


def _read(loaded: Table, options: ReadOptions, notes: Notes) -> Reading:
    table = arrange(loaded, options, notes, with_sales=True)
    roles = sales_roles(table, options)
    audit.note_roles(roles, options, notes)
    stocked = columns_in_sales(table, roles.used(), options)
    rows = sales_rows(table, roles, "on_hand" in stocked, options, notes)
    others = [name for name in table.columns if name not in (*stocked.values(), *rows.sorted_by)]
    audit.note_unused_columns(table.select(others), roles, notes)
    series = identify(rows.table, roles, notes)
    if not (keep := _sold_or_planned(series, rows.dates.days, rows.sales, notes)).all():
        rows = rows.take(keep)
        series = identify(rows.table, roles, Notes())

    table, sales, observed = rows.table, rows.sales, ~np.isnan(rows.sales)
    axis = lay_out(table, roles.date, rows.dates, series.of_row, observed, options, notes)
    history = _empty_history(table, roles, series, rows.dates, axis, options)
    steps = history.step_of(series.of_row, axis.days)
    audit.note_extent(history, len(table), notes)
    money = is_money(table, roles, sales, options, notes)
    has_row = _fill_demand(history, series.of_row, steps, sales, notes)
    zero_filled = mask_missing(table, history, has_row, options.missing_rows, roles.log, notes)
    past = observed & (steps < axis.n_steps)
    audit.note_repeats(table.select(others), roles, series.of_row, axis.days, past, notes)
    audit.note_mixed_units(table.select(others), series, notes)
    placed = Placed(series.of_row, steps, sales, axis, has_row)
    drivers = read_planned(table, roles, history, placed, options, notes)
    stock = stock_in_sales(table, stocked, history, series.of_row, axis.days, options, notes)
    if "on_hand" in stock:
        drivers |= empty_shelves(table, stocked["on_hand"], history, placed, options, notes)
    audit.note_gaps(history, has_row, zero_filled, notes)
    history = replace(history, drivers=drivers, stock=stock, money=money)
    columns = column_roles(loaded, table, roles, history, stocked, rows.sorted_by)
    notes.account("sales", columns)
    return Reading(replace(history, columns=columns), roles, rows)


def _empty_history(
    table: Table, roles: Roles, series: Series, dates: Dates, axis: Axis, options: ReadOptions
) -> History:
    n_steps = axis.n_steps
    limits.enforce(
        len(series.ids) * n_steps,
        limits.CELLS,
        f"{table.source}, {len(series.ids):,} series times {n_steps:,} dates",
        f"Shorten it with --start, or add up the days with --freq weekly. {limits.PARTITION}",
    )
    week_date = options.week_date or timeline.week_date_of(roles.date)
    return History(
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
    )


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
