"""The share of each step without stock, from flags, shares, hours or days, or a stock level.

A share of 1 on a step with a sale means that it sold out at a time that is not known.
"""

from __future__ import annotations

import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cd.data import steps
from cd.errors import InputError
from cd.panel import Floats
from cd.planner.history import Driver, History
from cd.planner.notes import Notes, counted, listed, quoted
from cd.planner.options import ReadOptions
from cd.planner.reading.cells.names import tokens
from cd.planner.reading.cells.numbers import read_numbers
from cd.planner.reading.cells.table import Mask, Table
from cd.planner.reading.cells.vocabulary import TIME_UNITS
from cd.planner.reading.columns.drivers import onto_grid, read_driver, stoppage_amounts
from cd.planner.reading.frequency import Placed

_PER_HOUR = {"hours": 1, "minutes": 60}
_PERCENT = re.compile("(?i)%|pct|percent")


def read_outages(
    table: Table,
    name: str,
    kind: str,
    history: History,
    rows: Placed,
    shape: tuple[int, int],
    options: ReadOptions,
    notes: Notes,
) -> NDArray[np.float32]:
    amounts = stoppage_amounts(table, name, kind, options.decimal, notes)
    whole = _whole_row(table, name, kind, amounts, history, rows, options, notes)
    if whole is None:
        out = read_driver(table, name, kind, options.decimal, notes)[0]
    else:
        if (bad := (amounts < 0) | (amounts > whole * 1.001)).any():
            raise table.error(
                name,
                bad,
                f"is not between 0 and {np.broadcast_to(whole, bad.shape)[bad][0]:g}, the whole "
                "of its row's time. Correct it, or use --ignore-cols.",
            )
        share = np.minimum(amounts / whole, 1)
        out = 1 - share if kind == "in_stock" else share
    if not rows.axis.summed:
        return onto_grid(kind, out, rows.series, rows.steps, shape)
    out = np.where((out == 1) & (rows.sales > 0), 0.5, out)  # Sold out within the day.
    return onto_grid("measure", out, rows.series, rows.steps, shape)


def _whole_row(
    table: Table,
    name: str,
    kind: str,
    amounts: Floats,
    history: History,
    rows: Placed,
    options: ReadOptions,
    notes: Notes,
) -> Floats | float | None:
    """The amount that stands for all of a row's time. None where an amount only says yes or no."""
    most = float(np.nanmax(amounts, initial=0))
    unit = next((unit for unit, names in TIME_UNITS.items() if tokens(name) & names), None)
    days, state = _row_days(history, rows), "with" if kind == "in_stock" else "without"
    if not most or (most <= 1 and not unit):
        return None
    if unit == "days":
        notes.add("read", f"{quoted(name)} as days {state} stock")
        return np.minimum(days, most) if kind == "in_stock" else days  # A shop may open on six.
    if unit and options.open_hours:
        notes.add("read", f"{quoted(name)} as {unit} {state} stock, of {options.open_hours:g} h")
        return days * options.open_hours * _PER_HOUR[unit]
    if unit and (kind == "in_stock" or _hardly_sells(amounts == most, rows)):
        daily = min(float(np.nanmax(amounts / days)), 24 * _PER_HOUR[unit])
        notes.add(
            "assumed",
            f"{quoted(name)} holds {unit} {state} stock, and a trading day has {daily:g}, the "
            "most that it shows (--open-hours gives the length)",
        )
        return days * daily
    if unit:
        notes.add(
            "check",
            f"{quoted(name)} holds {unit} without stock, but the length of a trading day is not "
            "known, so it only marks what sold out. Give the length with --open-hours.",
        )
        return None
    if _PERCENT.search(name):
        return 100.0
    if kind == "in_stock" and _is_usual_top(amounts, most, rows):
        notes.add(
            "assumed",
            f"{quoted(name)} is the time in stock, of {most:g}. If it counts units, head it "
            "'on_hand'.",
        )
        return most
    return None


def _row_days(history: History, rows: Placed) -> Floats:
    if rows.axis.summed or history.step_days != steps.MONTH:
        return np.full(len(rows.steps), 1.0 if rows.axis.summed else history.step_days)
    first, following = (steps.first_days(rows.axis.days, steps.MONTH, at) for at in (0, 1))
    return (following - first).astype(np.float64)


def _hardly_sells(marked: Mask, rows: Placed) -> bool:
    usual = pd.Series(rows.sales).groupby(rows.series).transform("mean").to_numpy()
    return bool(np.nansum(rows.sales[marked]) < 0.2 * np.nansum(usual[marked]))


def _is_usual_top(amounts: Floats, most: float, rows: Placed) -> bool:
    """Time in stock is mostly at one ceiling in all series, which a count of units is not."""
    reached = np.bincount(rows.series, amounts == most) > 0
    return bool(
        (most <= 31 or most == 100) and np.mean(amounts == most) > 0.4 and reached.mean() > 0.8
    )


def empty_shelves(
    table: Table, name: str, history: History, rows: Placed, options: ReadOptions, notes: Notes
) -> dict[str, Driver]:
    """The steps that a column of stock on hand shows to have ended with none."""
    try:
        levels = read_numbers(table, name, options.decimal, Notes())
    except InputError as error:
        notes.add("check", f"column {quoted(name)} is not searched for empty shelves. {error}")
        return {}
    if not (levels <= 0).any():
        return {}
    closing, sold = _closing_stock(levels, history, rows), history.demand > 0
    empty = (closing <= 0) & (closing > 0).any(axis=1, keepdims=True)
    # Where sales go on as usual without stock, the count is wrong and the shelf is not empty.
    throughout = empty & np.roll(empty, 1, axis=1)
    without, usual = (
        (sold & cells).sum(axis=1) / np.maximum(cells.sum(axis=1), 1)
        for cells in (throughout, closing > 0)
    )
    miscounted = empty.any(axis=1) & (without > 0.5 * usual) & (without < 0.95)
    miscounted |= empty.any(axis=1) & ((sold & (closing < 0)).sum(axis=1) > 2)
    if miscounted.any():
        notes.add(
            "assumed",
            f"{counted(int(miscounted.sum()), 'series')} sold on while {quoted(name)} showed no "
            f"stock, so it marks no empty shelves there: {listed(history.ids[miscounted], 3)}",
        )
    empty[miscounted] = False
    if not empty.any():
        return {}
    what = counted(int(empty.sum()), history.unit)
    notes.add("read", f"{what} that {quoted(name)} shows to end without stock, counted per series")
    return {f"{name} at 0": Driver("stockout", empty.astype(np.float32))}


def _closing_stock(levels: Floats, history: History, rows: Placed) -> NDArray[np.float32]:
    """(series, steps). A step without a row keeps the level before it."""
    days, demand = rows.axis.days, history.demand
    stated = np.flatnonzero(~np.isnan(levels) & (rows.steps >= 0) & (rows.steps < history.n_steps))
    stated = stated[::-1] if days[0] > days[-1] else stated
    stated = stated[np.argsort(days[stated], kind="stable")]
    grid = np.full(demand.shape, np.nan, dtype=np.float32)
    grid[rows.series[stated], rows.steps[stated]] = levels[stated]
    fall = -np.diff(grid, axis=1)
    if (fall == demand[:, :-1]).sum() > 1.5 * (fall == demand[:, 1:]).sum() + 3:
        left = grid - demand  # The level is that before the step's sales.
        grid = np.where(left < 0, np.nan, left).astype(np.float32)  # A delivery came between.
    carried = pd.DataFrame(grid).ffill(axis=1).to_numpy(np.float32)
    return np.where(np.isnan(grid) & (demand > 0), np.nan, carried)
