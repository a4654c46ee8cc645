"""A table whose cells are not yet interpreted, and which knows where each row came from."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cd.errors import InputError
from cd.planner.notes import quoted

Mask = NDArray[np.bool_]
Codes = NDArray[np.signedinteger[Any]]

SHEET_STRIDE = 10_000_000  # A row's number is its sheet's position times this, plus its row.
_LONGEST_CELL = 2_000  # No id, date or number is near this long, so the rest is never looked at.
_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\u200b\ufeff\ufffe\uffff]")


class Mark(NamedTuple):
    """The decimal mark of a column."""

    sign: str
    certainty: Literal["shown", "likely", "open"]


def cell_text(value: object) -> str:
    """A cell as text: trimmed, in one Unicode form, and 12.0 as 12."""
    if isinstance(value, str):
        if len(value) < 100 and value.isascii() and value.isalnum():
            return value
        text = _INVISIBLE.sub("", value[:_LONGEST_CELL]).replace("\xa0", " ").strip()
        if text.startswith('="') and text.endswith('"') and text[2:-1].isalnum():
            return text[2:-1]  # ="00123" is how exports keep zeros from a spreadsheet.
        return unicodedata.normalize("NFC", text)
    if value is None or value is pd.NaT or value is pd.NA or value != value:
        return ""
    if isinstance(value, float | np.floating) and float(value).is_integer():
        return str(int(value))
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


@dataclass(frozen=True, eq=False)
class Column:
    """Distinct values and a code for each row, so that a value is interpreted only once."""

    name: str
    values: pd.Index
    codes: Codes

    @classmethod
    def of(cls, name: str, cells: pd.Series) -> Column:
        try:
            codes, values = pd.factorize(cells, use_na_sentinel=False)
        except (TypeError, NotImplementedError):  # Cells that hold lists or records.
            codes, values = pd.factorize(cells.map(str), use_na_sentinel=False)
        if isinstance(values, pd.CategoricalIndex):
            values = pd.Index(values.astype(object).tolist(), tupleize_cols=False)
        return cls(name, values, codes.astype(np.int32))

    def texts(self, most: int | None = None) -> list[str]:
        if most is not None and len(self.values) > max(most, 300):
            return [cell_text(value) for value in self.values[:most].tolist()]
        return self._texts[:most]

    @cached_property
    def _texts(self) -> list[str]:
        return [cell_text(value) for value in self.values.tolist()]

    def where(self, test: Callable[[str], object]) -> Mask:
        return np.array([bool(test(text)) for text in self.texts()], dtype=bool)[self.codes]

    def cell(self, position: int) -> str:
        return cell_text(self.values[int(self.codes[position])])

    def take(self, rows: Mask | Codes | slice) -> Column:
        codes, used = pd.factorize(self.codes[rows])
        return Column(self.name, self.values[used], codes.astype(np.int32))


@dataclass(frozen=True, eq=False)
class Table:
    source: str
    columns: dict[str, Column]
    row_numbers: Codes
    sheets: tuple[str, ...] = ()
    separator: str | None = None
    flaws: Mapping[str, InputError] = field(
        default_factory=dict
    )  # column -> the error if it is used
    merged: Mapping[str, str] = field(default_factory=dict)  # column -> its first merged cell
    headed_by: str | None = None  # In a wide layout, the column of the headers that 'y' had.
    from_1904: bool = False  # Spreadsheet dates count from 1904.
    # In one partition of a source: the column that it shares, and the source's rows by day.
    parted_by: str | None = None
    source_days: Mapping[int, int] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.row_numbers)

    def usable(self, name: str) -> Column:
        """A column whose values are about to be used."""
        if name in self.flaws:
            raise self.flaws[name]
        return self.columns[name]

    def decimal_marks(self, name: str) -> list[tuple[Mask, Mark]]:
        """In a table that is part of several files: each file's rows, and its decimal mark."""
        return []

    def with_columns(self, *columns: Column) -> Table:
        return replace(self, columns=self.columns | {column.name: column for column in columns})

    def take(self, rows: Mask) -> Table:
        if rows.all():
            return self
        columns = {name: column.take(rows) for name, column in self.columns.items()}
        return replace(self, columns=columns, row_numbers=self.row_numbers[rows])

    def select(self, names: list[str]) -> Table:
        return replace(self, columns={name: self.columns[name] for name in names})

    def place(self, position: int) -> str:
        number = int(self.row_numbers[position])
        if not self.sheets:
            return f"row {number}"
        sheet, row = divmod(number, SHEET_STRIDE)
        return f"sheet {quoted(self.sheets[sheet])}, row {row}"

    def error(self, name: str, bad_rows: Mask, problem: str) -> InputError:
        """An error about the first of some cells, which ``problem`` goes on to describe."""
        return InputError(f"{self.describe(name, bad_rows)} {problem}")

    def describe(self, name: str, bad_rows: Mask) -> str:
        first, others = int(bad_rows.argmax()), int(bad_rows.sum()) - 1
        cell = self.columns[name].cell(first)
        if name == "y" and self.headed_by in self.columns:
            name = self.columns[self.headed_by].cell(first)
        return (
            f"{self.source}, {self.place(first)}{f' (and {others:,} more)' if others else ''}, "
            f"column {quoted(name)}: {quoted(cell) if cell else 'the empty cell'}"
        )

    def value_error(self, name: str, code: int, problem: str) -> InputError:
        return self.error(name, self.columns[name].codes == code, problem)
