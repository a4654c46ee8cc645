"""What the columns of a log show about each other, whatever their headers say."""

from __future__ import annotations

from functools import cached_property
from itertools import combinations

import numpy as np
import pandas as pd

from cd.panel import Floats
from cd.planner.reading.cells import spellings
from cd.planner.reading.cells import vocabulary as words
from cd.planner.reading.cells.table import Codes, Table
from cd.planner.reading.columns import clues
from cd.planner.reading.columns.picker import Picker

_ROWS, _COLUMNS = 20_000, 12
_COUNTING = words.UNIT_WORDS.union(*words.UNITS[1:])


class Evidence:
    """Worked out from the first rows, and only where the names leave a question open."""

    def __init__(self, picker: Picker, date: str, order: str | None) -> None:
        self._picker, self._date, self._order = picker, date, order
        self._names = [name for name in picker.free if name not in picker.table.flaws]

    @cached_property
    def _table(self) -> Table:
        table = self._picker.table
        return table.take(np.arange(len(table)) < _ROWS)

    @cached_property
    def _days(self) -> Codes:
        dates = self._table.columns[self._date]
        days = pd.Series(dates.texts(), dtype="str").str.replace(spellings.TIME, "", regex=True)
        return np.asarray(pd.factorize(days)[0][dates.codes])

    @cached_property
    def _orders(self) -> Codes | None:
        """A receipt's number or time: a day has several, and each lies within one day."""
        if self._order:
            return self._table.columns[self._order].codes
        for name in (*self._names[: 3 * _COLUMNS], self._date):
            column = self._table.columns[name]
            if len(column.values) > 1.2 * (self._days.max() + 1) and (
                (clues.follows(self._days, column.codes) or 0) > 0.98
            ):
                return column.codes
        return None

    def is_of_the_order(self, name: str) -> bool:
        """An order has one customer, till and time, but several items and quantities."""
        codes = self._table.columns[name].codes
        return any(
            groups is not None and (clues.follows(codes, groups) or 0) > 0.97
            for groups in (self._orders, self._days)
        )

    def numbers_lines(self, name: str) -> bool:
        if self._orders is None or name not in self._numbers:
            return False
        rises = pd.Series(self._numbers[name]).groupby(self._orders).diff().dropna()
        return len(rises) >= 10 and bool((rises == rises.iloc[0]).mean() > 0.9 and rises.iloc[0])

    def is_fixed_by(self, name: str, keys: list[str]) -> float:
        """From 0 to 1: how far the keys tell a column's value, beyond chance."""
        return self._fixed(self._table.columns[name].codes, keys)

    def _fixed(self, codes: Codes, keys: list[str]) -> float:
        agreeing = clues.follows(codes, clues.joint_codes(self._table, keys))
        chance = float(((np.bincount(codes) / len(codes)) ** 2).sum())
        return 0 if agreeing is None or chance > 0.999 else (agreeing - chance) / (1 - chance)

    @cached_property
    def _numbers(self) -> dict[str, Floats]:
        columns = {name: self._table.columns[name] for name in self._names}
        numeric = [name for name, column in columns.items() if clues.numbers_in(column)]
        return {name: clues.row_numbers(columns[name]) for name in numeric[:_COLUMNS]}

    @cached_property
    def product(self) -> tuple[str, ...]:
        """Two columns and a third that is their product: a quantity, a price and a line total."""
        numbers = {name: np.abs(values[:500]) for name, values in self._numbers.items()}
        for first, second in combinations(numbers, 2):
            rows = (numbers[first] > 1) & (numbers[second] > 0) & (numbers[second] != 1)
            exact = numbers[first][rows] * numbers[second][rows]
            for total in (name for name in numbers if name not in (first, second)):
                if rows.sum() >= 5 and np.isclose(numbers[total][rows], exact, 0.01).mean() > 0.6:
                    return first, second, total
        return ()

    def has_a_price(self, name: str) -> bool:
        """An item sells at one price for a while, which a customer or a region does not."""
        prices = (codes for made_of, codes in self._prices.items() if name not in made_of)
        return any(self._fixed(codes, [name]) > 0.5 for codes in prices)

    @cached_property
    def _prices(self) -> dict[tuple[str, ...], Codes]:
        """What may be the price of a unit: a column, or a line's total over its quantity."""
        numbers = self._numbers
        named = [n for tier in words.PRICE for n in self._names if self._picker.key[n] in tier]
        if sure := named or self.product[:2]:
            return {(name,): self._table.columns[name].codes for name in sure}
        found: dict[tuple[str, ...], Floats]
        found = {(name,): values for name, values in numbers.items() if (values % 1 > 0).any()}
        for name in (name for name in numbers if self._picker.says(name, _COUNTING)):
            units = np.where(numbers[name] == 0, np.nan, numbers[name])
            found |= {(total, name): numbers[total] / units for total in numbers if total != name}
        return {
            names: pd.factorize(values.round(2), use_na_sentinel=False)[0]
            for names, values in found.items()
        }

    def outlasts(self, code: str, name: str) -> bool:
        """True of a code whose item was renamed: its names follow one another in time."""
        codes, names = (self._picker.table.columns[column] for column in (code, name))
        if "" in codes.texts() or not 1 < len(codes.values) < len(names.values):
            return False
        if clues.follows(codes.codes, names.codes) != 1:
            return False
        rows = pd.DataFrame({"code": codes.codes, "name": names.codes})
        changes = (rows.groupby("code")["name"].diff().fillna(0) != 0).sum()
        few = 2 * len(codes.values) >= len(names.values)
        return bool(few and changes <= 1.5 * (len(names.values) - len(codes.values)))
