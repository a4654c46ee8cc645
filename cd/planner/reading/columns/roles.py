"""Deciding what each column is for. A column that nothing claims is never used."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from cd.errors import InputError
from cd.planner import limits
from cd.planner.notes import Notes, listed, quoted
from cd.planner.options import ReadOptions
from cd.planner.reading.cells import vocabulary as words
from cd.planner.reading.cells.numbers import read_numbers
from cd.planner.reading.cells.table import Table
from cd.planner.reading.columns.evidence import Evidence
from cd.planner.reading.columns.keys import choose_keys, is_log, order_column
from cd.planner.reading.columns.picker import Picker
from cd.planner.reading.columns.target import amounts, choose_target, in_and_out, named_target

KINDS = {
    "promotion": "promotions",
    "event": "named days",
    "price": "price",
    "measure": "measures",
    "closed": "closed days",
    "open": "open days",
    "stockout": "out-of-stock days",
    "in_stock": "in-stock days",
}


@dataclass(frozen=True)
class Roles:
    date: str
    target: str | None  # None in a calendar, and where rows are counted
    keys: list[str]
    groups: list[str] = field(default_factory=list)
    drivers: dict[str, str] = field(default_factory=dict)  # column -> one of KINDS
    order: str | None = None  # the number of the order or the receipt
    log: bool = False  # A row is a line of an order or a receipt, not a date's total.
    assumed: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    receipts: str | None = None  # in a ledger whose target holds the issues alone

    def used(self) -> list[str]:
        names = (self.date, self.target, *self.keys, *self.groups, *self.drivers)
        return list(dict.fromkeys(name for name in names if name))

    def describe(self) -> str:
        parts = [f"date = {quoted(self.date)}"]
        parts += [f"sales = {quoted(self.target)}"] if self.target else []
        parts += [f"series = {' + '.join(map(quoted, self.keys))}"] if self.keys else []
        parts += [f"groups = {listed(self.groups, 20)}"] if self.groups else []
        for kind, meaning in KINDS.items():
            if names := [name for name in self.drivers if self.drivers[name] == kind]:
                parts.append(f"{meaning} = {listed(names, limits.KNOWN_COLUMNS)}")
        return "; ".join(parts)


def sales_roles(table: Table, options: ReadOptions) -> Roles:
    picker = Picker(table, options)
    # Known-future columns may come from a calendar alone, so they are checked later.
    for name in (*options.id_col, options.time_col, options.target_col, *options.group_cols):
        if name and not picker.find(name):
            raise picker.missing(f"column {quoted(name)}", "Check the spelling.")
    date = picker.date()
    picker.free = [name for name in picker.free if name != date]
    target = named_target(picker)
    order = order_column(picker)
    evidence, sides = Evidence(picker, date, order), in_and_out(picker)
    keys = choose_keys(picker, date, target, order, evidence)
    log = is_log(picker, date, keys, order)
    picker.free = [name for name in picker.free if name != order]
    if not target and not options.count_rows:
        target = choose_target(picker, keys, log, evidence)
    picker.free = [name for name in picker.free if name != target]
    sales = None
    if options.known_cols and target:
        texts = np.full(len(table.columns[target].values), np.inf)  # Text is dealt with later.
        sales = read_numbers(table, target, options.decimal, Notes(), texts, np.inf)
        sales[np.isinf(sales)] = np.nan
    groups, drivers = _groups(picker, keys), picker.drivers(sales)
    claimed = [name for name in (date, target, *keys, *drivers) if name]
    if twice := [name for name in claimed if claimed.count(name) > 1]:
        raise InputError(f"{table.source}: column {quoted(twice[0])} was given two roles.")
    # Under an unusual name, the target is a ledger's issues if another column fills its gaps.
    unusual = target and log and not any(picker.key[target] in tier for tier in words.QUANTITY)
    beside = [sides[0]] if sides and sides[1] == target else amounts(picker) if unusual else []
    receipts = next((name for name in beside if _take_turns(table, name, str(target))), None)
    said = tuple(picker.assumed), tuple(picker.doubts)
    return Roles(date, target, keys, groups, drivers, order, log, *said, receipts)


def _take_turns(table: Table, *sides: str) -> bool:
    """True if a row is a receipt or an issue, so that an empty issue is none, not unknown."""
    received, issued = (table.columns[name].where(bool) for name in sides)
    return bool((received & ~issued).sum() > 0.5 * received.sum())


def _groups(picker: Picker, keys: list[str]) -> list[str]:
    if named := picker.present(picker.options.group_cols):
        return named
    places = [name for name in keys if any(picker.key[name] in tier for tier in words.PLACE)]
    place = places[0] if places else picker.best(words.PLACE)
    if place and not places and "" in picker.table.columns[place].texts():
        place = None
    return [name for name in (place, *picker.all_in(words.GROUP)) if name and [name] != keys]
