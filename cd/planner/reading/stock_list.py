"""Stock and ordering terms for each series, from a table of their own or from the sales."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cd.data.steps import first_days, mean_days
from cd.errors import InputError
from cd.panel import Floats
from cd.planner.history import History
from cd.planner.notes import Notes, counted, listed, quoted
from cd.planner.options import ReadOptions
from cd.planner.reading.cells.dates import day_text
from cd.planner.reading.cells.meanings import ideas
from cd.planner.reading.cells.names import header_cores
from cd.planner.reading.cells.table import Codes, Table
from cd.planner.reading.columns.picker import Picker
from cd.planner.reading.columns.schemas import STOCK, role_in_sales
from cd.planner.reading.sides import values
from cd.planner.reading.sides.side import Rows, Side, read_side
from cd.planner.reading.sides.stock_rows import TEXTS, stock_rows
from cd.planner.reading.sides.successors import with_successors
from cd.planner.reading.sides.terms import TERMS, read_terms
from cd.planner.reading.sources import Source

_GRACE_DAYS = 3  # A count may be this far from the last sales without remark.
_RECENT_DAYS = 56


class StockList(dict[str, Floats]):
    """Numbers by role, with a value for each series of ``history``: NaN where none is stated.

    ``texts`` has supplier, description and replaced_by (the successor's id) likewise, with "".
    ``history`` is that of the sales, and then a series for each successor that has not sold yet.
    """

    def __init__(self, history: History) -> None:
        self.history = history
        self.texts: dict[str, NDArray[np.str_]] = {}


def read_stock(
    source: Source | Rows, history: History, options: ReadOptions, notes: Notes
) -> StockList:
    if not isinstance(source, Rows):
        source = read_side(STOCK, source, history, options, notes, stock_rows)
    history, frame = with_new_items(history, source.frame)
    frame = frame.assign(series=pd.Index(history.ids).get_indexer(pd.Index(frame["id"])))
    if "on_hand" in frame:
        frame = _without_expired(frame, source.name, history, notes)
        _note_dates(frame, source.name, history, notes)
    stock, every = StockList(history), range(len(history.ids))
    by_series = frame.replace(dict.fromkeys(TEXTS, ""), None).groupby("series")
    for role in frame:
        if role in ("on_hand", "on_order"):
            stock[role] = by_series[role].sum(min_count=1).reindex(every).to_numpy(np.float64)
        elif role in TERMS:
            stock[role] = by_series[role].agg(TERMS[role]).reindex(every).to_numpy(np.float64)
        elif role in TEXTS:
            stock.texts[role] = by_series[role].last().reindex(every).fillna("").to_numpy(str)
    if "on_hand" in stock:
        _note_totals(stock["on_hand"], frame, source.name, history, notes)
    return stock


def with_new_items(history: History, frame: pd.DataFrame) -> tuple[History, pd.DataFrame]:
    """Adds the successors that have not sold, and turns replaced_by into their series' ids."""
    if "replaced_by" not in frame:
        return history, frame
    items, ids = frame["replaced_by"].to_numpy(str), frame["replaced_by"].to_numpy(object).copy()
    waiting = items != ""
    while (ready := waiting & np.isin(frame["id"].to_numpy(str), history.ids)).any():
        old = pd.Index(history.ids).get_indexer(pd.Index(frame["id"][ready]))
        history, ids[ready] = with_successors(history, old, items[ready])
        waiting &= ~ready
    known = frame["id"].isin(history.ids)
    return history, frame.assign(replaced_by=ids)[known]


def _last_step(history: History) -> tuple[int, int]:
    """The first day of the last step with sales, and that of the forecast."""
    last = int(history.first_day.max()) - 6 * (
        history.week_date == "end" and history.step_days == 7
    )
    steps = np.array([history.n_steps - 1, history.n_steps])
    first, after = first_days(np.int64(last), history.step_days, steps).astype(np.int64)
    return int(first), int(after)


def _without_expired(
    frame: pd.DataFrame, source: str, history: History, notes: Notes
) -> pd.DataFrame:
    if "expiry" not in frame:
        return frame
    today = _last_step(history)[1]
    expired = (frame["expiry"] < today) & (frame["on_hand"] > 0)
    if expired.any():
        notes.add(
            "check",
            f"{counted(frame['on_hand'][expired].sum(), 'unit')} in {source} expired before "
            f"{day_text(today)}, and do not count: {listed(frame['id'][expired].unique())}",
        )
    frame = frame.assign(on_hand=frame["on_hand"].mask(expired, 0))
    step = mean_days(history.step_days)
    recent = np.nan_to_num(history.demand[:, -round(_RECENT_DAYS / step) :]).mean(axis=1) / step
    lots = frame[frame["on_hand"] > 0].sort_values("expiry")
    left = lots["expiry"] - today + 1
    unsold = lots.groupby("series")["on_hand"].cumsum() > recent[lots["series"]] * left
    if (soon := unsold & (left <= _RECENT_DAYS)).any():
        notes.add(
            "check",
            f"stock in {source} is counted although it will expire before it sells at the recent "
            f"rate, so order more than is shown for {listed(lots['id'][soon].unique(), 20)}",
        )
    return frame


def _note_dates(frame: pd.DataFrame, source: str, history: History, notes: Notes) -> None:
    if "day" not in frame:
        return
    (last, today), days = _last_step(history), frame["day"]
    if (old := days < min(last, today - 1 - _GRACE_DAYS)).any():
        ids = frame["id"][old].unique()
        notes.add(
            "check",
            f"the stock of {counted(len(ids), 'series')} in {source} is dated before the last "
            f"sales, as early as {day_text(int(days.min()))}, and may be out of date: "
            f"{listed(ids)}",
        )
    if days.max() >= today + max(_GRACE_DAYS + 1, today - last):
        notes.add(
            "check",
            f"the stock in {source} is dated {day_text(int(days.max()))}, but the sales are old: "
            f"they end on {day_text(today - 1)}, and the plan starts there. Export them again.",
        )


def _note_totals(
    on_hand: Floats, frame: pd.DataFrame, source: str, history: History, notes: Notes
) -> None:
    counts = frame.dropna(subset="on_hand")["id"]
    if len(several := counts[counts.duplicated()].unique()):
        notes.add(
            "summed",
            f"the rows of {counted(len(several), 'series')} that {source} lists more than once: "
            f"{listed(several)}",
        )
    _note_back_orders(on_hand, source, history, notes)


def _note_back_orders(on_hand: Floats, source: str, history: History, notes: Notes) -> None:
    if (owed := on_hand < 0).any():
        notes.add(
            "check",
            f"the stock of {counted(int(owed.sum()), 'series')} in {source} is below zero, which "
            f"is taken as back orders and adds to the order: {listed(history.ids[owed])}",
        )


def columns_in_sales(table: Table, used: Collection[str], options: ReadOptions) -> dict[str, str]:
    """Role -> column, among the columns that are not taken and not empty."""
    taken = {*used, *Picker(table, options).present(options.ignore_cols)}
    found: dict[str, str] = {}
    cores = header_cores(table.columns)
    for name in sorted(cores, key=lambda name: "closing" not in ideas(cores[name])):
        role = role_in_sales(cores[name])
        if role and name not in taken and any(table.columns[name].texts()):
            found.setdefault(role, name)
    return found


def stock_in_sales(
    table: Table,
    columns: dict[str, str],
    history: History,
    series: Codes,
    days: Codes,
    options: ReadOptions,
    notes: Notes,
) -> dict[str, Floats]:
    """Each series' latest value up to the last sales. A faulty column does not stop a forecast."""
    if not columns:
        return {}
    steps, stated = history.step_of(series, days), dict[str, Floats]()
    # A future row counts only where no past row has a value, and then the earliest does.
    recency = np.where(steps < history.n_steps, days, -days.astype(np.int64) - 10**6)
    for role in sorted(columns, key=lambda role: role != "pack_size"):
        name = columns[role]
        rows = np.flatnonzero(table.columns[name].where(bool))[::-1]
        latest = np.zeros(len(table), dtype=bool)
        latest[rows[pd.Series(recency[rows]).groupby(series[rows]).idxmax()]] = True
        own = table.select([name]).take(latest)
        side = Side(STOCK, own, history, options, options, notes, {name: role}, in_sales=True)
        packs = stated.get("pack_size", np.full(len(history.ids), np.nan))[series[latest]]
        try:
            if role in TERMS:
                packs = values.pack_sizes(side) if role == "pack_size" else packs
                figures = read_terms(side, packs)[role]
            else:
                figures = values.units(side, role, packs)
        except InputError as error:
            notes.add("check", f"column {quoted(name)} is not used. {error}")
            continue
        stated[role] = np.full(len(history.ids), np.nan)
        stated[role][series[latest]] = figures
        if role == "on_hand" and len(old := series[latest & (steps < history.n_steps - 1)]):
            notes.add(
                "check",
                f"the latest {quoted(name)} of {counted(len(old), 'series')} is from before the "
                f"last {history.unit}, and may be out of date: {listed(history.ids[old])}",
            )
    if "on_hand" in stated:
        _note_back_orders(stated["on_hand"], table.source, history, notes)
    if used := [f"{role.replace('_', ' ')} = {quoted(columns[role])}" for role in stated]:
        notes.add("read", f"from each series' latest row, {'; '.join(used)}")
    return stated
