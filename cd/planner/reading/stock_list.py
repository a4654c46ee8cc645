"""Stock and ordering terms for each series, from a table of their own or from the sales."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cd.data.steps import mean_days
from cd.errors import InputError
from cd.panel import Floats
from cd.planner.history import History
from cd.planner.notes import Notes, counted, listed, quoted
from cd.planner.options import ReadOptions
from cd.planner.reading.cells import stock_vocabulary as headers
from cd.planner.reading.cells import vocabulary as words
from cd.planner.reading.cells.dates import read_dates
from cd.planner.reading.cells.numbers import read_cell, read_numbers
from cd.planner.reading.cells.table import Codes, Table
from cd.planner.reading.columns.roles import Picker
from cd.planner.reading.matching import Pairs, find_keys, match, refuse_shared
from cd.planner.reading.side_table import open_side_table, without_clutter
from cd.planner.reading.sources import Source

_UNITS = ("on_hand", "on_order")


class StockList(dict[str, Floats]):
    """Numbers by role, with a value for each series of ``history``: NaN where none is stated.

    ``texts`` has supplier, description and replaced_by (the successor's id) likewise, with "".
    ``history`` is that of the sales, and then a series for each successor that has not sold yet.
    """

    def __init__(self, history: History) -> None:
        self.history = history
        self.texts: dict[str, NDArray[np.str_]] = {}


def columns_in_sales(table: Table, used: Collection[str], options: ReadOptions) -> dict[str, str]:
    return _find_columns(table, [*used, *Picker(table, options).present(options.ignore_cols)], 1)


def _find_columns(table: Table, taken: Collection[str], tiers: int) -> dict[str, str]:
    """Field -> column, among the columns that are not taken and not empty."""
    found: dict[str, str] = {}
    for field, spellings in headers.STOCK.items():
        spell = headers.stem if field in headers.TIMED else words.plain
        free = [name for name in table.columns if name not in taken]
        names = (name for tier in spellings[:tiers] for name in free if spell(name) in tier)
        if name := next((name for name in names if any(table.columns[name].texts())), None):
            found[field] = name
    return found


def read_stock(source: Source, history: History, options: ReadOptions, notes: Notes) -> StockList:
    picker = open_side_table(source, "the stock frame", options, notes)
    table = picker.table
    columns = _find_columns(table, picker.present(list(history.labels)), tiers=3)
    if not columns:
        raise picker.missing("column of stock on hand with some values", "Head it 'on_hand'.")
    picker.free = [name for name in picker.free if name not in columns.values()]
    keys = find_keys(picker, history)
    notes.add("read", f"in {table.source}, {_describe(columns, history, list(keys))}")
    table = without_clutter(table, list(keys), notes)
    pairs = match(table, keys, history, notes)
    dated = picker.all_in(headers.SNAPSHOT)[:1] if pd.Index(pairs.series).has_duplicates else []
    if dated:
        days = read_dates(table, dated[0], options, notes, history.date_order)[0][pairs.rows]
        latest = days == pd.Series(days).groupby(pairs.series).transform("max").to_numpy()
        if not latest.all():
            what = counted(int((~latest).sum()), "row")
            notes.add("dropped", f"{what} of {table.source} before the series' latest date")
        pairs = pairs.where(latest)
    if unused := [name for name in picker.free if name not in (*keys, *dated)]:
        notes.add("ignored", f"column {listed(unused, 30)} of {table.source}")
    matched = np.isin(np.arange(len(table)), pairs.rows)
    table, pairs = table.take(matched), Pairs(np.cumsum(matched)[pairs.rows] - 1, pairs.series)
    stated = StockList(history)
    for field, name in columns.items():
        values = _read_field(table, field, name, history, options, notes)
        stated[field] = _per_series(table, field, name, values, pairs, history, notes)
    return stated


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
    steps, stated = history.step_of(series, days), {}
    # A future row counts only where no past row has a value, and then the earliest does.
    recency = np.where(steps < history.n_steps, days, -days.astype(np.int64) - 10**6)
    for field, name in columns.items():
        rows = np.flatnonzero(table.columns[name].where(bool))[::-1]
        latest = np.zeros(len(table), dtype=bool)
        latest[rows[pd.Series(recency[rows]).groupby(series[rows]).idxmax()]] = True
        try:
            values = _read_field(
                table.select([name]).take(latest), field, name, history, options, notes
            )
        except InputError as error:
            notes.add("check", f"column {quoted(name)} is not used. {error}")
            continue
        stated[field] = np.full(len(history.ids), np.nan)
        stated[field][series[latest]] = values
        if field == "on_hand" and len(old := series[latest & (steps < history.n_steps - 1)]):
            notes.add(
                "check",
                f"the latest {quoted(name)} of {counted(len(old), 'series')} is from before the "
                f"last {history.unit}, and may be out of date: {listed(history.ids[old])}",
            )
    if used := {field: columns[field] for field in stated}:
        notes.add("read", f"from each series' latest row, {_describe(used, history, [])}")
    return stated


def _describe(columns: dict[str, str], history: History, keys: list[str]) -> str:
    parts = [f"series = {' + '.join(map(quoted, keys))}"] if keys else []
    for field, name in columns.items():
        in_steps = field in ("lead_time", "review_period") and not headers.days_in(name)
        unit = f" (in {history.unit}s)" if in_steps else ""
        parts.append(f"{field.replace('_', ' ')} = {quoted(name)}{unit}")
    return "; ".join(parts)


def _read_field(
    table: Table, field: str, name: str, history: History, options: ReadOptions, notes: Notes
) -> Floats:
    if field == "ended":
        return _read_ended(table, name, notes)
    column, timed = table.columns[name], field in ("lead_time", "review_period")
    # With `other`, the cells may differ in their units: 3 days, 2 weeks.
    other = np.full(len(column.values), np.nan) if timed else None
    values = read_numbers(table, name, options.decimal, notes, other)
    if field == "on_hand":
        if negative := int((values < 0).sum()):
            notes.add("assumed", f"0 for {counted(negative, 'negative value')} of {quoted(name)}")
        return np.maximum(values, 0)
    if (values < 0).any():
        raise table.error(name, values < 0, "is negative. Correct it, or leave it empty.")
    if timed:
        return _in_steps(table, name, values, history, notes)
    if field == "service_level":
        values = np.where(values > 1, (values / 100).round(9), values)
        if (bad := (values < 0.001) | (values > 0.999)).any():
            raise table.error(name, bad, "must lie between 0.001 and 0.999, like 0.95 or 95%.")
    elif (shares := column.where(lambda text: "%" in text or "%" in name) & (values > 0)).any():
        raise table.error(name, shares, "is a percentage. Give an amount.")
    if field == "holding_cost" and (days := headers.days_in(name)):
        values = values * mean_days(history.step_days) / days
    return values


def _in_steps(table: Table, name: str, values: Floats, history: History, notes: Notes) -> Floats:
    column, step = table.columns[name], mean_days(history.step_days)
    units = [read_cell(value).unit for value in column.values.tolist()]
    if odd := [code for code, unit in enumerate(units) if unit and not headers.days_in(unit)]:
        raise table.value_error(name, odd[0], "is not in days, weeks or months. Convert it.")
    days = np.array([headers.days_in(unit or name) or step for unit in units])[column.codes]
    exact = values * days / step
    steps = np.ceil(exact - 0.02) + 0.0  # 31 days are a month.
    if rounded := int((steps > exact + 0.02).sum()):
        what = counted(rounded, "value")
        notes.add("assumed", f"{what} of {quoted(name)} rounded up to whole {history.unit}s")
    if (long := steps > history.longest_horizon).any():
        raise table.error(
            name,
            long,
            f"is over the limit of {counted(history.longest_horizon, history.unit)}. Shorten it, "
            "or if it is in days, end the header with '(days)'.",
        )
    return steps


def _read_ended(table: Table, name: str, notes: Notes) -> Floats:
    column, header = table.columns[name], words.plain(name)
    yes, no = words.YES | {"1"}, words.NO | {"0"}
    if header.endswith("active") and header != "inactive":
        yes, no = no, yes
    elif header in headers.STOCK["ended"][2]:  # A status: only its words tell.
        yes = no = frozenset()
    values = np.full(len(column.values), np.nan)
    for code, text in enumerate(column.texts()):
        if words.plain(text) in headers.ENDED | yes:
            values[code] = 1
        elif words.plain(text) in headers.RUNNING | no:
            values[code] = 0
        elif yes and text.casefold() not in words.MISSING | words.DASHES:
            raise table.value_error(name, code, "is neither yes nor no. Write 1 or 0.")
        elif text:
            notes.add(
                "assumed", f"other words than 'ended' and the like in {quoted(name)}: on sale"
            )
    return values[column.codes]


def _per_series(
    table: Table,
    field: str,
    name: str,
    values: Floats,
    pairs: Pairs,
    history: History,
    notes: Notes,
) -> Floats:
    """Several rows, as for bins or batches, add up their units and must agree on the rest."""
    pairs = pairs.where(~np.isnan(values[pairs.rows]))
    result, given = np.full(len(history.ids), np.nan), values[pairs.rows]
    result[pairs.series] = given
    if field in _UNITS:
        refuse_shared(table, name, values > 0, pairs, history)
        several = np.bincount(pairs.series, minlength=len(result)) > 1
        if several.any():
            result[several] = np.bincount(pairs.series, given, len(result))[several]
            notes.add(
                "summed",
                f"{quoted(name)} over the rows of {counted(int(several.sum()), 'series')} that "
                f"{table.source} lists more than once: {listed(history.ids[several])}",
            )
    elif (differs := result[pairs.series] != given).any():
        raise table.error(
            name,
            np.isin(np.arange(len(table)), pairs.rows[differs]),
            f"differs from a later row for {quoted(history.ids[pairs.series[differs][0]])}. "
            "Keep one value.",
        )
    return result
