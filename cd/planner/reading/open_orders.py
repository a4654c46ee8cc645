"""The open orders: what is coming, and the step at whose start it arrives."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cd.panel import Floats
from cd.planner.history import History
from cd.planner.notes import Notes, counted, listed, quoted
from cd.planner.options import ReadOptions
from cd.planner.reading.cells import stock_vocabulary as headers
from cd.planner.reading.cells.dates import read_dates
from cd.planner.reading.cells.numbers import read_numbers
from cd.planner.reading.cells.vocabulary import plain
from cd.planner.reading.columns.roles import Picker
from cd.planner.reading.matching import find_keys, match, refuse_shared
from cd.planner.reading.side_table import open_side_table, without_clutter
from cd.planner.reading.sources import EmptyTableError, Source


@dataclass(frozen=True, eq=False)
class Deliveries:
    series: NDArray[np.intp]
    steps: Floats  # 0 is the first forecast step; NaN where no date was given
    quantities: Floats


_NONE = Deliveries(np.empty(0, np.intp), np.empty(0), np.empty(0))


def read_open_orders(
    source: Source | None, history: History, options: ReadOptions, notes: Notes
) -> Deliveries:
    if source is None:
        return _NONE
    try:
        picker = open_side_table(source, "the open orders frame", options, notes)
    except EmptyTableError:
        notes.add("read", "no open orders: their table has no rows")
        return _NONE
    due, amount = _due_and_amount(picker, history)
    keys, table = find_keys(picker, history), picker.table
    series = f"series = {' + '.join(map(quoted, keys))}; " if keys else ""
    notes.add("read", f"in {table.source}, {series}due = {quoted(due)}; units = {quoted(amount)}")
    table = without_clutter(table, list(keys), notes)
    quantities = np.nan_to_num(read_numbers(table, amount, options.decimal, notes))
    if (quantities < 0).any():
        raise table.error(amount, quantities < 0, "is negative. Correct it, or delete the row.")
    if plain(amount) not in headers.OUTSTANDING[0] and (received := picker.best(headers.RECEIVED)):
        arrived = np.nan_to_num(read_numbers(table, received, options.decimal, notes))
        quantities = np.maximum(quantities - arrived, 0)
        notes.add("netted", f"{quoted(received)} against {quoted(amount)} in {table.source}")
    for status in picker.all_in(frozenset({"status", "state", "orderstatus", "postatus"})):
        over = table.columns[status].where(lambda text: plain(text) in headers.NOT_COMING)
        if over.any():
            what = counted(int(over.sum()), "row")
            notes.add("dropped", f"{what} of {table.source}, cancelled or already received")
            quantities = np.where(over, 0, quantities)
    pairs = match(table, keys, history, notes, may_miss_all=True)
    refuse_shared(table, amount, quantities > 0, pairs, history)
    pairs = pairs.where(quantities[pairs.rows] > 0)
    dated = table.columns[due].where(bool) & np.isin(np.arange(len(table)), pairs.rows)
    days, steps = np.zeros(len(table), np.int64), np.full(len(pairs.rows), np.nan)
    if dated.any():
        days[dated] = read_dates(table.take(dated), due, options, notes, history.date_order)[0]
        known = pairs.where(dated[pairs.rows])
        steps[dated[pairs.rows]] = history.step_of(known.series, days[known.rows]) - history.n_steps
    if (late := steps < 0).any():
        notes.add(
            "check",
            f"{counted(int(late.sum()), 'open order')} due before the forecast starts, and taken "
            f"to arrive in its first {history.unit}. Remove any that are already in the stock on "
            f"hand: {listed(dict.fromkeys(history.ids[pairs.series[late]]))}",
        )
    return Deliveries(pairs.series, np.maximum(steps, 0), quantities[pairs.rows])


def _due_and_amount(picker: Picker, history: History) -> tuple[str, str]:
    """Takes both out of the picker's free columns."""
    due = picker.best(headers.DUE)
    if not due and plain(history.date_column) not in headers.PLACED:
        due = picker.find(history.date_column)
    if not due:
        raise picker.missing("column of due dates", "Head it 'ds' or 'due date'.")
    picker.free.remove(due)
    if not (amount := picker.best(headers.OUTSTANDING)):
        raise picker.missing("column of units on order", "Head it 'quantity'.")
    picker.free.remove(amount)
    return due, amount
