"""Columns known in advance: promotions, named days, prices, measures and stoppages."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cd.panel import Floats
from cd.planner import limits
from cd.planner.history import UNSIZED
from cd.planner.notes import Notes, counted, listed, quoted
from cd.planner.reading.cells.names import tokens
from cd.planner.reading.cells.numbers import is_number, read_numbers
from cd.planner.reading.cells.table import Codes, Table
from cd.planner.reading.cells.vocabulary import DASHES, MISSING, NO, TIME_UNITS, YES, plain

_NO_SWITCH = "is neither yes nor no. Write 1 or 0, or use --ignore-cols."


def switch(text: str) -> bool | None:
    """True for a yes; False for a no or nothing; None for any other text."""
    if text.casefold() in MISSING | DASHES or plain(text) in NO or text in ("0", "0.0", "0,0"):
        return False
    return True if plain(text) in YES or text in ("1", "1.0", "1,0", "✓", "✔") else None


def read_driver(
    table: Table,
    name: str,
    kind: str,
    decimal: str | None,
    notes: Notes,
    names: tuple[str, ...] = (),
) -> tuple[Floats, tuple[str, ...]]:
    """A value for each row, and for named days ``names`` with any new ones appended."""
    table.usable(name)
    if kind == "event":
        return _read_events(table, name, names)
    if kind == "price":
        return _read_prices(table, name, decimal, notes), ()
    if kind == "measure":
        return _read_measures(table, name, decimal, notes), ()
    if kind == "promotion":
        return _read_promotions(table, name, decimal, notes), ()
    return _read_stoppages(table, name, kind, decimal, notes), ()


def stoppage_amounts(
    table: Table, name: str, kind: str, decimal: str | None, notes: Notes
) -> Floats:
    """How far what the header says holds: 1 for a yes, 0 for a no, or the cell's number."""
    column, inverted = table.usable(name), kind in ("open", "in_stock")
    if len(column.values) > 2 and pd.api.types.is_numeric_dtype(column.values):
        return read_numbers(table, name, decimal, notes)
    worded = np.full(len(column.values), np.nan)
    for code, text in enumerate(column.texts()):
        if plain(text) in ("closed", "outofstock", "oos", "soldout", "stockout"):
            worded[code] = not inverted
        elif plain(text) in ("open", "instock", "available"):
            worded[code] = inverted
        elif (on := switch(text)) is not None:
            worded[code] = on
        elif not is_number(text):
            raise table.value_error(name, code, _NO_SWITCH)
    return read_numbers(table, name, decimal, notes, worded)


def _read_stoppages(
    table: Table, name: str, kind: str, decimal: str | None, notes: Notes
) -> Floats:
    """The share of a row's time that was closed or out of stock, whichever way round it is put."""
    amounts = stoppage_amounts(table, name, kind, decimal, notes)
    timed = any(tokens(name) & units for units in TIME_UNITS.values())
    shares = not (timed or ((amounts < 0) | (amounts > 1)).any())
    if kind == "in_stock" and shares:
        return 1 - amounts
    if kind in ("open", "in_stock"):  # Days open, or units on hand.
        return np.where(np.isnan(amounts), np.nan, amounts <= 0)
    if kind == "stockout" and (shares or timed):
        return np.sign(amounts) if timed else amounts
    if (odd := ~np.isnan(amounts) & ~np.isin(amounts, (0, 1))).any():
        units = " For time without stock, end the header with '(hours)' or '(days)'."
        raise table.error(name, odd, _NO_SWITCH + units * (kind == "stockout"))
    return amounts


def _read_events(table: Table, name: str, known: tuple[str, ...]) -> tuple[Floats, tuple[str, ...]]:
    column = table.columns[name]
    meaning = {True: name, False: ""}
    events = [text if (on := switch(text)) is None else meaning[on] for text in column.texts()]
    names = tuple(dict.fromkeys((*known, *sorted(filter(None, events)))))
    limits.enforce(
        len(names),
        limits.EVENT_NAMES,
        f"Named days in column {quoted(name)} of {table.source}",
        "Give a recurring day the same name every year, or use --ignore-cols.",
    )
    values = np.array([names.index(event) + 1.0 if event else 0.0 for event in events])
    return values[column.codes], names


def _read_measures(table: Table, name: str, decimal: str | None, notes: Notes) -> Floats:
    column, words = table.columns[name], None
    if len(column.values) < 8:  # A calendar may say yes or no where the sales count such days.
        words = np.array([switch(text) for text in column.texts()], dtype=np.float64)
    return read_numbers(table, name, decimal, notes, words, largest=1e38)


def _read_prices(table: Table, name: str, decimal: str | None, notes: Notes) -> Floats:
    prices = read_numbers(table, name, decimal, notes)
    if unusable := int((prices <= 0).sum()):
        what = counted(unusable, "price")
        notes.add("ignored", f"{what} of zero or less in {quoted(name)} of {table.source}")
    return np.where(prices > 0, prices, np.nan)


def _read_promotions(table: Table, name: str, decimal: str | None, notes: Notes) -> Floats:
    column = table.columns[name]
    if pd.api.types.is_numeric_dtype(column.values):
        return _one_sign(table, name, read_numbers(table, name, decimal, notes))
    texts = column.texts()
    if errors := [code for code, text in enumerate(texts) if _is_spreadsheet_error(text)]:
        raise table.value_error(name, errors[0], "is a spreadsheet error. Correct or empty it.")
    words = np.array([0.0 if switch(text) is False else UNSIZED for text in texts])
    values = read_numbers(table, name, decimal, notes, other=words)
    named = [text for text in texts if switch(text) is None and not is_number(text)]
    if named:
        notes.add("assumed", f"{listed(named, 8)} in {quoted(name)}: each means 'on promotion'")
    worded = column.where(lambda text: not is_number(text))
    sizes = _one_sign(table, name, np.where(worded, 0, np.nan_to_num(values)))
    values = np.where(worded, np.nan_to_num(values), sizes)
    return np.where(column.where(bool), values, np.nan)


def _one_sign(table: Table, name: str, sizes: Floats) -> Floats:
    if (sizes < 0).any() and (sizes > 0).any():
        raise table.error(name, sizes < 0, "is negative, unlike others. Give discounts one sign.")
    return np.abs(sizes)


def _is_spreadsheet_error(text: str) -> bool:
    return text.startswith("#") and text.endswith(("!", "?"))


def onto_grid(
    kind: str,
    values: Floats,
    series: Codes,
    steps: Codes,
    shape: tuple[int, int],
    summed: bool = False,
) -> NDArray[np.float32]:
    """Several rows for one step give their mean price or measure, or else the strongest value.

    Where days were ``summed``, a step is closed if all its rows are.
    """
    stated = ~np.isnan(values) & (steps >= 0) & (steps < shape[1])
    cells = series[stated].astype(np.int64) * shape[1] + steps[stated]
    values = values[stated]
    grid = np.full(shape[0] * shape[1], np.nan, dtype=np.float32)
    grid[cells] = values
    if (grid[cells] != values.astype(np.float32)).any():
        if kind in ("price", "measure") or (summed and kind in ("closed", "open")):
            means = pd.Series(values).groupby(cells).mean()
            grid[means.index] = means if kind in ("price", "measure") else means >= 1
        else:
            unsized = values == UNSIZED
            np.fmax.at(grid, cells, values.astype(np.float32))
            grid[cells[unsized & (grid[cells] == 0)]] = UNSIZED
    return grid.reshape(shape)


def agreement_with_sales(values: Floats, sales: Floats, series: Codes) -> float:
    """Near 1 for a line total or a discount amount, which is worked out from the sales."""
    rows = np.flatnonzero((values > 0) & (sales > 0))[:200_000]
    pair = pd.DataFrame({"value": values[rows], "sales": sales[rows]})
    if len(pair) < 30 or pair["value"].nunique() < 6:
        return 0.0
    logs = pair.apply(np.log)
    logs -= logs.groupby(series[rows]).transform("mean")
    # A real discount also rises with sales, but not in proportion to them.
    if logs.std().min() < 1e-9 or not 0.8 < logs["value"].std() / logs["sales"].std() < 1.25:
        return 0.0
    return float(logs["value"].corr(logs["sales"]))
