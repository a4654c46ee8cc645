"""From a table of sales to a History."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from cd.errors import InputError
from cd.panel import Floats
from cd.planner import limits
from cd.planner.history import History
from cd.planner.notes import Notes, counted, listed, quoted
from cd.planner.options import STEPS, ReadOptions
from cd.planner.reading import audit, order_lines, timeline
from cd.planner.reading.cells.dates import Dates, day_number, read_date_column
from cd.planner.reading.cells.numbers import read_numbers
from cd.planner.reading.cells.table import Codes, Mask, Table
from cd.planner.reading.clutter import drop_clutter, drop_total_series
from cd.planner.reading.columns.money import is_money
from cd.planner.reading.columns.roles import Roles, sales_roles
from cd.planner.reading.frequency import Axis, Placed, lay_out
from cd.planner.reading.gaps import mask_missing
from cd.planner.reading.outages import empty_shelves
from cd.planner.reading.planned import read_planned
from cd.planner.reading.series import Series, identify
from cd.planner.reading.sources import Source, arrange, load_table
from cd.planner.reading.stock_list import columns_in_sales, stock_in_sales
from cd.planner.unsettled import in_one_message


def read_sales(source: Source, options: ReadOptions, notes: Notes) -> History:
    loaded: dict[object, Table] = {}

    def read(options: ReadOptions) -> History:
        key = (options.encoding, options.sheet)
        if key not in loaded:
            loaded[key] = load_table(source, options, notes, with_sales=True)
        return _read(arrange(loaded[key], options, notes, with_sales=True), options, notes)

    return in_one_message(read, options)


def _read(table: Table, options: ReadOptions, notes: Notes) -> History:
    roles = sales_roles(table, options)
    audit.note_roles(roles, options, notes)
    stocked = columns_in_sales(table, roles.used(), options)
    statuses = order_lines.status_columns(table, roles, options)
    others = [name for name in table.columns if name not in (*stocked.values(), *statuses)]
    audit.note_unused_columns(table.select(others), roles, notes)
    table, dates, sales = _sales_rows(table, roles, statuses, options, notes)
    series = identify(table, roles, notes)
    if not (keep := _sold_or_planned(series, dates.days, sales, notes)).all():
        table, dates, sales = table.take(keep), replace(dates, days=dates.days[keep]), sales[keep]
        series = identify(table, roles, Notes())

    observed = ~np.isnan(sales)
    axis = lay_out(table, roles.date, dates, series.of_row, observed, options, notes)
    history = _empty_history(table, roles, series, dates, axis, options)
    steps = history.step_of(series.of_row, axis.days)
    audit.note_extent(history, len(table), notes)
    money = is_money(table, roles, sales, options, notes)
    has_row = _fill_demand(history, series.of_row, steps, sales, notes)
    zero_filled = mask_missing(history, has_row, options.missing_rows, roles.log, notes)
    past = observed & (steps < axis.n_steps)
    audit.note_repeats(table, roles, series.of_row, axis.days, past, notes)
    placed = Placed(series.of_row, steps, sales, axis, has_row)
    drivers = read_planned(table, roles, history, placed, options, notes)
    stock = stock_in_sales(table, stocked, history, series.of_row, axis.days, options, notes)
    if "on_hand" in stock:
        drivers |= empty_shelves(table, stocked["on_hand"], history, placed, options, notes)
    audit.note_gaps(history, has_row, zero_filled, notes)
    history = replace(history, drivers=drivers, stock=stock, money=money)
    used = {name: role for name, role in roles.by_column().items() if name not in roles.drivers}
    used |= {name: kind for name, kind in roles.drivers.items() if name in drivers}
    used |= dict.fromkeys(statuses, "status") | {stocked[field]: field for field in stock}
    columns = {name: used.get(name, "unused") for name in table.columns}
    return replace(history, columns=columns, settled=_settled(history, roles))


def _settled(history: History, roles: Roles) -> dict[str, Any]:
    return {
        "time_col": roles.date,
        "target_col": roles.target,
        "count_rows": not roles.target,
        "id_col": history.keys,
        "group_cols": history.groups,
        "freq": next(name for name, step in STEPS.items() if step == history.step_days),
        "date_order": history.date_order,
        "sales_in": "money" if history.money else "units",
    }


def _sales_rows(
    table: Table, roles: Roles, statuses: list[str], options: ReadOptions, notes: Notes
) -> tuple[Table, Dates, Floats]:
    """The rows that state a sale or plan a date, with their dates and their sales."""
    if roles.target in table.merged:
        raise InputError(
            f"{table.source}, {table.merged[str(roles.target)]}: a merged cell gives one sales "
            "figure for several rows. Unmerge it, and give each row its own."
        )
    table = order_lines.carry_down(table, roles, statuses, notes)
    table = drop_clutter(table, roles, notes)
    table = order_lines.name_blank_items(table, roles, options, notes)
    table = order_lines.drop_incomplete(table, roles, notes)
    dates = read_date_column(table, roles.date, options, notes)
    days, sales = dates.days, np.ones(len(table))
    if roles.target:
        sales = read_numbers(table, roles.target, options.decimal, notes)
    keep = order_lines.standing_sales(table, statuses, sales, options, notes)
    keep &= _within_window(table, roles, days, sales, options, notes)
    keep &= drop_total_series(table, roles, days, sales, notes)
    observed = keep & ~np.isnan(sales)
    if not observed.any():
        raise InputError(
            f"{table.source} has no sales in column {quoted(roles.target or roles.date)}"
            f"{' between --start and --end' if options.start or options.end else ''}"
            f"{' that are not cancelled' if statuses else ''}. "
            "Check the export, or choose the column with --target-col."
        )
    keep &= timeline.without_stray_dates(
        table, roles.date, days, observed, roles.log, options, notes
    )
    return table.take(keep), replace(dates, days=days[keep]), sales[keep]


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
