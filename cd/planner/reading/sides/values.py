"""A column's cells as units of stock, steps or money, whatever unit they were given in."""

from __future__ import annotations

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from cd.data.steps import mean_days
from cd.panel import Floats
from cd.planner.notes import counted, listed, quoted
from cd.planner.reading.cells.meanings import UNKNOWN, Ideas, days_in, ideas
from cd.planner.reading.cells.numbers import LARGEST, read_cell, read_numbers
from cd.planner.reading.cells.table import Column, Mask
from cd.planner.reading.cells.vocabulary import DASHES, plain
from cd.planner.reading.sides.side import Side

CASES = frozenset({"pack", "cases"})
_FEW = 0.1  # Up to this share of faulty cells, a column is used without them.
_DISPENSABLE = ("pack_size", "unit_cost", "min_order_value", "shelf_life", "lead_time_sd")
_NONE_LEFT = frozenset(map(plain, ("not stocked", "out of stock", "sold out", "nil")))
_WITH_UNIT = re.compile(r"(?:\d+ ?(?:-|–|to) ?(?=\d+ ?\D))?(.*?\d) ?([^\W\d][^\d]*)")


def without(side: Side, name: str, values: Floats, bad: Mask, problem: str) -> Floats:
    """Faulty cells are taken as empty, with a check. Many of them need the user's word."""
    if not bad.any():
        return values
    error, role = side.table.error(name, bad, problem), side.roles[name]
    if bad.mean() > _FEW and side.in_sales:
        raise error
    if bad.mean() > _FEW and name not in side.named and role not in _DISPENSABLE:
        mend = f"Correct it, or pass {side.advice(role, name)} to take such cells as empty."
        raise side.unsettled(f"{error} {mend}", role, name)
    side.notes.add("check", f"{error} It is taken as empty.")
    return np.where(bad, np.nan, values)


def decimal_for(side: Side, column: Column) -> str | None:
    """The sales' --decimal holds for this file too, unless its own cells show the other mark."""
    mark = side.given.decimal
    if side.options.decimal or not mark:
        return side.options.decimal
    readings = (read_cell(text).by_mark for text in column.texts(300))
    return None if any(r[mark] is None and any(r.values()) for r in readings) else mark


def _figures(side: Side, name: str) -> tuple[Floats, Callable[[Callable[[Ideas], float]], Floats]]:
    """Each row's number, and a way to turn each row's unit into a number too."""
    column = side.table.usable(name)
    units = [""] * len(column.values)
    if not pd.api.types.is_numeric_dtype(column.values):
        cells = []
        for at, (value, text) in enumerate(zip(column.values, column.texts(), strict=True)):
            found = _WITH_UNIT.fullmatch(text) if isinstance(value, str) else None
            if found and (read_cell(text).unit or len(found[2]) > 2 or " " in text):
                value, units[at] = found[1], found[2]
            elif isinstance(value, str):
                value, units[at] = (0 if plain(text) in _NONE_LEFT else value), read_cell(text).unit
            cells.append(value)
        column = Column(name, pd.Index(cells, dtype=object), column.codes)
    unread = np.full(len(units), np.inf)
    table, decimal = side.table.with_columns(column), decimal_for(side, column)
    values = read_numbers(table, name, decimal, side.notes, unread, np.inf)
    values = without(side, name, values, np.isinf(values), "is not a number.")
    values = without(side, name, values, np.abs(values) > LARGEST, "is too large to be real.")
    stated = ideas(side.detail(name)) or side.meant(name)

    def by_unit(judge: Callable[[Ideas], float]) -> Floats:
        meant = (ideas(unit) or frozenset({UNKNOWN}) if unit else stated for unit in units)
        return np.array([judge(unit) for unit in meant], dtype=np.float64)[column.codes]

    if side.roles[name] not in ("on_hand", "available"):
        values = without(side, name, values, values < 0, "is negative.")
    if side.roles[name] != "service_level":
        shares = (by_unit(lambda unit: "percent" in unit) > 0) & (values > 0)
        values = without(side, name, values, shares, "is a percentage, not an amount.")
    return values, by_unit


def numbers(side: Side, name: str) -> Floats:
    return _figures(side, name)[0]


def pack_sizes(side: Side) -> Floats:
    if not (name := side.one("pack_size")):
        return np.full(len(side.table), np.nan)
    values, by_unit = _figures(side, name)
    sized = side.table.columns[name].where(lambda text: UNKNOWN in ideas(read_cell(text).unit))
    weighed = ((by_unit(lambda unit: bool(unit & {"measure", "money"})) > 0) | sized) & (values > 0)
    return without(side, name, values, weighed, "is not a count of the units that are sold.")


def amounts(side: Side, name: str, packs: Floats) -> tuple[Floats, Floats]:
    """Each row's units, and apart from them any figure that is money."""
    values, by_unit = _figures(side, name)
    sold_in = ideas(" ".join(n for n, role in side.history.columns.items() if role == "sales"))
    money = by_unit(lambda unit: bool(unit & {"money", "value"}) and not side.history.money) > 0
    cased = by_unit(lambda unit: bool(unit & CASES and not sold_in & CASES)) > 0
    cased |= _cased_by_column(side, name, packs) & (not sold_in & CASES)
    if (unsized := cased & (np.abs(values) > 0) & ~(packs > 0)).any():
        error = side.table.error(name, unsized, "is in cases, whose size is not given.")
        role = f"{side.roles[name]}:units"
        if side.detail(name) or side.in_sales or (packs > 0).any():
            side.notes.add("check", f"{error} It is taken as units.")
        else:
            raise side.unsettled(
                f"{error} Name the units in a case with {side.advice('pack_size')}. If the sales "
                f"count cases too, pass {side.advice(role, name)}.",
                role,
                name,
            )
    if (cased := cased & (packs > 0)).any():
        size = quoted(side.one("pack_size"))
        side.notes.add("read", f"cases in {quoted(name)} of {side.table.source} hold {size} units")
    odd = side.table.columns[name].where(lambda text: UNKNOWN in ideas(_unit_of(text)))
    odd |= by_unit(lambda unit: "measure" in unit and "measure" not in sold_in) > 0
    if (odd := odd & (values > 0)).any() and not side.detail(name):
        error = side.table.error(name, odd, "is taken to be in the unit of the sales.")
        side.notes.add("check", f"{error} If it is not, convert it.")
    values = np.where(cased, values * packs, values)
    return np.where(money, np.nan, values), np.where(money, values, np.nan)


def _unit_of(text: str) -> str:
    found = _WITH_UNIT.fullmatch(text)
    return found[2] if found else ""


def units(side: Side, role: str, packs: Floats) -> Floats:
    """The sum of the role's columns in each row: NaN where none has a figure."""
    parts = []
    for name in side.all(role):
        values, money = amounts(side, name, packs)
        parts.append(without(side, name, values, np.abs(money) > 0, "is money, not units."))
    if not parts:
        return np.full(len(side.table), np.nan)
    total = np.nansum(parts, axis=0)
    whole = [part for part in parts if parts[2:] and np.allclose(2 * np.nan_to_num(part), total)]
    if whole:  # One column is the total of the others.
        return whole[0]
    names, moot = side.all(role), role in ("committed", "unsellable") and side.one("available")
    if (
        sum(np.nansum(part) > 0 for part in parts) > 1
        and not moot
        and not all(name in side.named or "channel" in side.meant(name) for name in names)
    ):
        side.check(
            f"{listed(names, 9)} are added up as {role}. If one includes the others, "
            f"name it alone with {side.advice(role)}."
        )
    return np.where(np.isnan(parts).all(axis=0), np.nan, total)


def _cased_by_column(side: Side, name: str, packs: Floats) -> Mask:
    """The rows that a column of units of measure gives in cases of a known size."""
    unit = side.one("unit")
    if not unit or side.detail(name) or side.meant(name) & {"cases", "measure"}:
        return np.zeros(len(packs), dtype=bool)
    column = side.table.columns[unit]
    other = column.where(lambda text: not ideas(text) <= {"qty", "unit"} and text not in DASHES)
    cased = column.where(lambda text: bool(ideas(text) & CASES)) & (packs > 1)
    for rows, meaning in ((cased, "whole cases"), (other & ~cased, "the unit of the sales")):
        if rows.any() and (rows is cased or unit not in side.named):
            side.check(
                f"amounts with {listed(column.take(rows).texts())} in {quoted(unit)} are taken to "
                f"count {meaning}. If the sales count the same, pass {side.advice('unused', unit)}."
            )
    return cased


def steps(side: Side, name: str, whole: bool) -> Floats:
    """A time in steps of the sales. A range, as in '2-3 weeks', goes by its upper end."""
    history, role = side.history, side.roles[name]
    values, by_unit = _figures(side, name)
    step, days = mean_days(history.step_days), by_unit(lambda unit: days_in(unit) or np.nan)
    odd = side.table.columns[name].where(lambda text: _unit_of(text) and not _days(_unit_of(text)))
    if role.startswith("lead_time") and (unit := side.one("time_unit")) and not side.detail(name):
        column = side.table.columns[unit]
        stated = np.array([_days(text) or np.nan for text in column.texts()])[column.codes]
        days, odd = (
            np.where(np.isnan(days), stated, days),
            odd | np.isnan(stated) & column.where(bool),
        )
    values = without(
        side, name, values, odd & (values > 0), "is in a unit of time that is not known."
    )
    if (bare := np.isnan(days) & (values > 0)).any():
        text = f"{quoted(name)} is in {history.unit}s. If not, "
        other = "weeks" if step == 1 else "days"
        text += f"end its header with '({other})'"
        text += "." if side.in_sales else f", or pass {side.advice(f'{role}:{other}', name)}."
        if step > 1 and values[bare].max() * step >= 49:
            side.check(text)
        elif step > 1 or name != role:
            side.notes.add("assumed", text)
    if (working := days == days_in(frozenset({"workday"}))).any():
        side.notes.add("assumed", f"five working days to a week in {quoted(name)}")
    exact = values * np.where(np.isnan(days), step, days) / step
    if not whole:
        return exact
    rounded = np.ceil(exact - 0.02) + 0.0  # 31 days are a month.
    if count := int(((rounded > exact + 0.02) & ~working).sum()):
        what = counted(count, "value")
        side.notes.add("assumed", f"{what} of {quoted(name)} rounded up to whole {history.unit}s")
    if (long := rounded > history.longest_horizon).any():
        problem = f"is over the limit of {counted(history.longest_horizon, history.unit)}."
        if step > 1 and (long & bare).any() and not side.in_sales:
            error = side.table.error(name, long, f"{problem} It may be in days.")
            raise side.unsettled(error, f"{role}:days", name)
        return without(side, name, rounded, long, problem)
    return rounded


def _days(text: str) -> float | None:
    return days_in(ideas(text))
