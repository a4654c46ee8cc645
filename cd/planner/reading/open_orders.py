"""The open orders: what is really coming, and the step at whose start it arrives."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cd.data.steps import mean_days
from cd.panel import Floats
from cd.planner.history import History
from cd.planner.notes import Notes, counted, listed, quoted
from cd.planner.options import ReadOptions
from cd.planner.reading.cells.meanings import UNKNOWN
from cd.planner.reading.cells.table import Mask
from cd.planner.reading.columns import clues
from cd.planner.reading.columns.schemas import ORDERS
from cd.planner.reading.matching import drop_nameless, find_keys, match, refuse_shared
from cd.planner.reading.sides import states, values
from cd.planner.reading.sides.assignment import account, assign_roles, guess_amount, release
from cd.planner.reading.sides.dates import days_of
from cd.planner.reading.sides.side import Rows, Side, read_side
from cd.planner.reading.sources import EmptyTableError, Source


@dataclass(frozen=True, eq=False)
class Deliveries:
    series: NDArray[np.intp]
    steps: Floats  # 0 is the first forecast step; NaN where no date was given
    quantities: Floats


_OPEN = ("coming", "partial")
_STALE_DAYS = 90
_NONE = Deliveries(np.empty(0, np.intp), np.empty(0), np.empty(0))


def read_open_orders(
    source: Source | Rows | None, history: History, options: ReadOptions, notes: Notes
) -> Deliveries:
    if source is not None and not isinstance(source, Rows):
        source = order_rows(source, history, options, notes)
    if source is None or source.frame.empty:
        return _NONE
    frame = source.frame
    series = pd.Index(history.ids).get_indexer(pd.Index(frame["id"]))

    def steps_of(days: Floats) -> Floats:
        steps = history.step_of(series, np.nan_to_num(days).astype(np.int64)) - history.n_steps
        return np.where(np.isnan(days), np.nan, steps)

    received, due = (steps_of(frame[name].to_numpy()) for name in ("received_on", "due"))
    if (arrived := received < 0).any():
        what = counted(int(arrived.sum()), "row")
        notes.add("dropped", f"{what} of {source.name}, received before the forecast starts")
    steps = np.where(np.isnan(received), due, received)
    stale = (steps * mean_days(history.step_days) < -_STALE_DAYS) & ~arrived
    if (stale := stale & ~frame["said_open"].to_numpy()).any():
        notes.add(
            "check",
            f"{counted(int(stale.sum()), 'order')} in {source.name} due over {_STALE_DAYS} days "
            "ago, with nothing to show that it is still open, and so left out. Give a new date to "
            f"any that is coming: {listed(dict.fromkeys(history.ids[series[stale]]))}",
        )
    coming = ~(arrived | stale)
    series, steps, quantities = series[coming], steps[coming], frame["quantity"].to_numpy()[coming]
    for rows, fate in (
        (
            steps < 0,
            f"due before the forecast starts, and taken to arrive in its first {history.unit}. "
            "Remove any that are already in the stock on hand",
        ),
        (np.isnan(steps), "without a due date, and taken to arrive within the lead time"),
    ):
        if rows.any():
            ids = dict.fromkeys(history.ids[series[rows]])
            notes.add("check", f"{counted(int(rows.sum()), 'open order')} {fate}: {listed(ids)}")
    return Deliveries(series, np.maximum(steps, 0), quantities)


def order_rows(source: Source, history: History, options: ReadOptions, notes: Notes) -> Rows | None:
    try:
        return read_side(ORDERS, source, history, options, notes, _rows)
    except EmptyTableError:
        notes.add("read", "no open orders: their table has no rows")
        return None


def _rows(side: Side) -> Rows:
    keys = find_keys(side)
    _settle_roles(side)
    account(side)
    _carry_down(side)
    drop_nameless(side, keys)
    counted_down = bool(side.one("outstanding") or side.one("received"))
    side.drop(_not_coming(side, counted_down), "received, cancelled or not yet placed")
    quantities = _outstanding(side) if len(side.table) else np.empty(0)
    side.table, quantities = side.table.take(quantities > 0), quantities[quantities > 0]
    if not len(side.table):
        return Rows(side.table.source, pd.DataFrame())
    frame = pd.DataFrame({"quantity": quantities}, index=side.table.row_numbers)
    pairs = match(side, keys, may_miss_all=True)
    amount = str(side.one("outstanding") or side.one("quantity"))
    refuse_shared(side, amount, np.ones(len(side.table), dtype=bool), pairs)
    frame = frame.loc[side.table.row_numbers].assign(due=np.nan, received_on=np.nan)
    said = [states.states(side, name, states.of_order) for name in side.all("status") if len(frame)]
    frame["said_open"] = np.full(len(frame), counted_down) | np.isin(said, _OPEN).any(axis=0)
    # Where the units received are counted, a date of receipt may be that of a part.
    for role in ("due",) if counted_down else ("due", "received_on"):
        # A confirmed date comes before a requested one.
        for name in sorted(
            side.all(role), key=lambda n: ORDERS[role].rank(side.header(n)) or (0, 0)
        ):
            if frame[role].isna().any():
                days = days_of(side, name, strict=role == "due")
                frame[role] = np.where(frame[role].isna(), days, frame[role])
    frame = frame.iloc[pairs.rows].assign(id=side.history.ids[pairs.series])
    return Rows(side.table.source, frame)


def _settle_roles(side: Side) -> None:
    taken_as_it_is = side.one("quantity") or side.one("outstanding")
    assign_roles(side)
    if taken_as_it_is:
        release(side, "outstanding", "quantity")
    if (rest := side.one("outstanding")) and (whole := side.one("quantity")):
        more = np.subtract(*(clues.row_numbers(side.table.columns[n]) for n in (rest, whole))) > 0
        if more.mean() > 0.5:  # An 'Open balance' above the quantity is money.
            release(side, "outstanding")
    if not (side.one("quantity") or side.one("outstanding")):
        if (name := side.one("received")) and "delivery" in side.meant(name):
            side.roles[name] = "quantity"
        else:
            guess_amount(side, "quantity", "units on order")
    if not side.one("due") and "due" not in side.empty.values():
        dated = [name for name in side.free() if clues.holds_dates(side.table.columns[name])]
        likely = [name for name in dated if side.meant(name) <= {UNKNOWN, "date"}]
        if same := [name for name in dated if name == side.find(side.history.date_column)]:
            likely = same
        if len(likely) > 1:
            raise side.missing("column that is surely the due date", "due", likely[-1:])
        side.roles |= dict.fromkeys(likely, "due")
    states.find_by_values(side, states.of_order, {"over", "partial"})


def _carry_down(side: Side) -> None:
    """Odoo and others give an order's number, status and dates on its first line alone."""
    if not (order := side.one("order")):
        return
    first = side.table.columns[order].where(bool)
    head = np.maximum.accumulate(np.where(first, np.arange(len(first)), 0))
    for name in (*side.all("status"), *side.all("due"), *side.all("received_on")):
        column = side.table.columns[name]
        if not first.all() and not column.where(bool)[~first].any():
            side.table = side.table.with_columns(replace(column, codes=column.codes[head]))
            side.notes.add("filled", f"{quoted(name)} on each order's later lines, from its first")


def _not_coming(side: Side, counted_down: bool) -> Mask:
    over, whole = np.zeros(len(side.table), dtype=bool), side.table
    for name in side.all("status"):
        over |= states.states(side, name, states.of_order) == "over"
    side.table = whole.take(~over)
    for name in side.all("status") if len(side.table) else ():
        partial = states.states(side, name, states.of_order, "coming") == "partial"
        if partial.any() and not counted_down:
            error = side.table.error(name, partial, "does not say how much is still to come.")
            mend = f"The whole quantity counts, unless {side.advice('received')} names the rest."
            side.notes.add("check", f"{error} {mend}")
    side.table = whole
    return over


def _outstanding(side: Side) -> Floats:
    packs = values.pack_sizes(side)
    stated, ordered = (values.units(side, role, packs) for role in ("outstanding", "quantity"))
    gone = [role for role in ("received", "cancelled") if side.one(role)]
    if gone and (np.isnan(stated) & ~np.isnan(ordered)).any():
        names = listed(side.one(role) for role in gone)
        amount = quoted(side.one("quantity"))
        side.notes.add("netted", f"{names} against {amount} in {side.table.source}")
        for role in gone:
            ordered = ordered - np.nan_to_num(values.units(side, role, packs))
    coming = np.where(np.isnan(stated), ordered, stated)
    if np.isnan(coming).any():
        name = str(side.one("quantity") or side.one("outstanding"))
        error = side.table.error(name, np.isnan(coming), "gives no quantity.")
        side.notes.add("check", f"{error} Such orders are left out.")
    return np.nan_to_num(coming)
