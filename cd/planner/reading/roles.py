"""Deciding what each column is for. A column that nothing claims is never used."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from cd.errors import InputError
from cd.panel import Floats
from cd.planner import limits
from cd.planner.notes import Notes, listed, quoted
from cd.planner.options import ReadOptions
from cd.planner.reading import vocabulary as words
from cd.planner.reading.known import known_kind
from cd.planner.reading.numbers import read_numbers
from cd.planner.reading.spellings import looks_like_date
from cd.planner.reading.table import Table, cell_text

Tiers = Sequence[frozenset[str]]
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
    target: str | None
    keys: list[str]
    groups: list[str] = field(default_factory=list)
    drivers: dict[str, str] = field(default_factory=dict)  # column -> one of KINDS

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


class Picker:
    """Hands out a table's columns: those the user named, then those with a usual name."""

    def __init__(self, table: Table, options: ReadOptions) -> None:
        self.table, self.options = table, options
        asked = map(self.find, (*options.named_columns(), *options.ignore_cols))
        taken = set(asked)
        self.free = [name for name in table.columns if name not in taken]

    def find(self, wanted: str) -> str | None:
        if wanted in self.table.columns:
            return wanted
        key = words.plain(wanted)
        return next((name for name in self.table.columns if key and words.plain(name) == key), None)

    def present(self, wanted: Sequence[str | None]) -> list[str]:
        return list(dict.fromkeys(filter(None, (self.find(name) for name in wanted if name))))

    def all_in(self, vocabulary: frozenset[str]) -> list[str]:
        names = [name for name in self.free if words.plain(name) in vocabulary]
        return [name for name in names if self.has_values(name)]

    def has_values(self, name: str) -> bool:
        return any(map(cell_text, self.table.columns[name].values[:20].tolist()))

    def best(self, tiers: Tiers, flag: str | None = None) -> str | None:
        """The best-named free column. With a flag to settle it, a tie is an error."""
        for tier in tiers:
            names = self.all_in(tier)
            if flag and len(names) > 1:
                raise InputError(
                    f"{self.table.source}: columns {listed(names)} could be the same thing. "
                    f"Choose one with {flag}."
                )
            if names:
                return names[0]
        return None

    def missing(self, what: str, mend: str) -> InputError:
        names = listed(self.table.columns, 15)
        return InputError(f"{self.table.source} has no {what}. Its columns are {names}. {mend}")

    def date(self) -> str:
        if named := self.present([self.options.time_col]):
            return named[0]
        dated = [name for name in self.free if self._holds_dates(name)]
        name = self.best(words.DATE[:2], "--time-col") or (dated[0] if len(dated) == 1 else None)
        if name := name or self.best(words.DATE[2:]):
            return name
        if sum(bool(re.fullmatch(r"\D{0,5}[\d/-]+", name)) for name in self.free) > 12:
            raise self.missing(
                "date column",
                "It looks like a wide layout: head each day's column with its date "
                "(2024-01-31), or export one row per item and date.",
            )
        raise self.missing(
            "column that is clearly the date",
            "The first row must name the columns; choose the date with --time-col.",
        )

    def _holds_dates(self, name: str) -> bool:
        sample = [cell_text(value) for value in self.table.columns[name].values[:20].tolist()]
        return 2 * sum(map(looks_like_date, sample)) > len(sample)

    def keys(self, date: str, target: str) -> list[str]:
        if self.options.id_col:
            return self.present(self.options.id_col)
        if series := self.best(words.SERIES):
            return [series]
        item = self.best(words.ITEM)
        if not item and (ids := self.all_in(frozenset({"id"}))):
            numbers_rows = len(self.table.columns[ids[0]].values) > max(1, 0.9 * len(self.table))
            item = None if numbers_rows else ids[0]
        # With no item column, the category is the thing sold.
        items = [item] if item else self.all_in(words.GROUP)
        keys = [name for name in (self.best(words.PLACE), *items) if name]
        return keys if item else keys + self._telling_apart([date, *keys], target)

    def _telling_apart(self, known: list[str], target: str) -> list[str]:
        """The column, if any, that makes each row of a date unique: an id by another name."""

        def repeats(names: list[str]) -> float:
            codes = {name: self.table.columns[name].codes for name in names}
            return float(pd.DataFrame(codes).duplicated().mean())

        if repeats(known) < 0.25:
            return []
        taken = {*known, target, *self.drivers()}
        for name in self.free:
            few = len(self.table.columns[name].values) <= len(self.table) / 4
            if few and name not in taken and repeats([*known, name]) < 0.01:
                return [name]
        return []

    def drivers(self, sales: Floats | None = None) -> dict[str, str]:
        options = self.options
        found = dict.fromkeys(self.all_in(words.PROMOTION), "promotion")
        found |= dict.fromkeys(self.all_in(words.EVENT), "event")
        for named, meanings in (
            (options.price_col, {"price": words.PRICE}),
            (options.closed_col, {"closed": words.CLOSED, "open": words.OPEN}),
            (options.stockout_col, {"stockout": words.STOCKOUT, "in_stock": words.IN_STOCK}),
        ):
            if named and (name := self.find(named)):
                spelled = [k for k, tiers in meanings.items() if words.plain(name) in tiers[0]]
                found[name] = (spelled or list(meanings))[0]
            elif usual := [(n, k) for k, tiers in meanings.items() if (n := self.best(tiers))]:
                found |= usual[:1]
        found |= dict.fromkeys(self.present(options.event_cols), "event")
        for name in self.present(options.known_cols):
            if name in found:
                continue
            kind = known_kind(self.table, name, options.decimal, sales)
            if kind == "measure" and self._is_the_price(name, found):
                found, kind = {n: k for n, k in found.items() if k != "price"}, "price"
            found[name] = kind
        limits.enforce(len(found), limits.KNOWN_COLUMNS, "Known-future columns", "Merge some.")
        return found

    def _is_the_price(self, name: str, found: dict[str, str]) -> bool:
        """There is one price. Any other that the user names is a measure."""
        named_before = any(kind == "price" and n not in self.free for n, kind in found.items())
        if named_before or not any(words.plain(name) in tier for tier in words.PRICE):
            return False
        return not (read_numbers(self.table, name, self.options.decimal, Notes()) < 0).any()


def sales_roles(table: Table, options: ReadOptions) -> Roles:
    picker = Picker(table, options)
    # Known-future columns may come from a calendar alone, so they are checked later.
    for name in (*options.id_col, options.time_col, options.target_col, *options.group_cols):
        if name and not picker.find(name):
            raise picker.missing(f"column {quoted(name)}", "Check the spelling.")
    date = picker.date()
    target = picker.find(options.target_col) if options.target_col else None
    target = target or picker.best(words.QUANTITY, "--target-col")
    if not target:
        raise picker.missing(
            "column of units sold with a usual name and some values",
            "Choose it with --target-col. If each product has a column of its own (a wide "
            "layout), export one row per product and date instead.",
        )
    keys = picker.keys(date, target)
    groups = picker.present(options.group_cols)
    if not groups:
        places = [name for name in keys if any(words.plain(name) in t for t in words.PLACE)]
        place = places[0] if places else picker.best(words.PLACE)
        groups = [name for name in (place, *picker.all_in(words.GROUP)) if name]
        groups = [name for name in groups if [name] != keys]
    sales = None
    if options.known_cols:
        amounts = np.full(len(table.columns[target].values), np.inf)  # Text is dealt with later.
        sales = read_numbers(table, target, options.decimal, Notes(), amounts, np.inf)
        sales[np.isinf(sales)] = np.nan
    roles = Roles(date, target, keys, groups, picker.drivers(sales))
    claimed = [date, target, *keys, *roles.drivers]
    if twice := [name for name in claimed if claimed.count(name) > 1]:
        raise InputError(f"{table.source}: column {quoted(twice[0])} was given two roles.")
    return roles
