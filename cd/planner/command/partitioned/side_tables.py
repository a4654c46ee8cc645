"""The stock list, open orders and calendar: matched to the whole catalog, then shared out.

Matching them in each partition would call every other partition's rows unknown, and would count
an item's stock once in every store.
"""

from __future__ import annotations

import hashlib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cd.errors import InputError
from cd.planner.history import History
from cd.planner.notes import Notes, counted, listed
from cd.planner.options import ReadOptions
from cd.planner.reading import calendar as future
from cd.planner.reading.cells.dates import read_dates
from cd.planner.reading.cells.spellings import looks_like_date
from cd.planner.reading.cells.table import Codes, Column, Table
from cd.planner.reading.clutter import drop_clutter
from cd.planner.reading.columns.roles import Picker, Roles
from cd.planner.reading.matching import find_keys, match
from cd.planner.reading.open_orders import read_open_orders
from cd.planner.reading.side_table import open_side_table, without_clutter
from cd.planner.reading.sources import EmptyTableError, open_table
from cd.planner.reading.stock_list import read_stock

SIDE_TABLES = ("future", "stock", "open_orders")


@dataclass(frozen=True, eq=False)
class SideTable:
    table: Table
    kind_of_row: Codes  # Rows that name the same series are of one kind.
    wanted: pd.DataFrame  # pairs of a kind and a partition

    def share(self, partition: int) -> Table | None:
        kinds = self.wanted["kind"][self.wanted["partition"] == partition]
        return self.table.take(np.isin(self.kind_of_row, kinds)) if len(kinds) else None


def fingerprint(table: Table | None) -> str | None:
    """Of a share, so that correcting one store's stock plans only that store again."""
    if table is None:
        return None
    digest = hashlib.sha256(ascii((table.source, table.separator)).encode())
    for name, column in table.columns.items():
        digest.update(ascii((name, column.texts())).encode() + column.codes.tobytes())
    return digest.hexdigest() + hashlib.sha256(table.row_numbers.tobytes()).hexdigest()


def open_side_tables(
    paths: Mapping[str, Path],
    catalog: History,
    partition_of: NDArray[np.intp],
    options: ReadOptions,
    notes: Notes,
) -> dict[str, SideTable]:
    """``options`` are the user's own: what was settled for the sales need not hold here."""
    opened = {}
    for name, path in paths.items():
        try:
            opener = _calendar if name == "future" else _ordering_table
            table, kind_of_row, kinds, series = opener(name, path, catalog, options, notes)
        except EmptyTableError:
            if name != "open_orders":
                raise
            notes.add("read", "no open orders: their table has no rows")
            continue
        wanted = pd.DataFrame({"kind": kinds, "partition": partition_of[series]}).drop_duplicates()
        opened[name] = SideTable(_with_plain_dates(table, catalog, options), kind_of_row, wanted)
    return opened


def _ordering_table(
    name: str, path: Path, catalog: History, options: ReadOptions, notes: Notes
) -> tuple[Table, Codes, Codes, Codes]:
    picker = open_side_table(path, name, options, notes)
    # A fault in the table is found once, and before any planning.
    (read_stock if name == "stock" else read_open_orders)(picker.table, catalog, options, Notes())
    keys = find_keys(picker, catalog)
    table = without_clutter(picker.table, list(keys), notes)
    pairs = match(table, keys, catalog, notes, may_miss_all=True)
    labels = {id(values): label for label, values in catalog.labels.items()}
    own_names = {column: labels.get(id(values), "unique_id") for column, values in keys.items()}
    return _renamed(table, own_names), np.arange(len(table)), pairs.rows, pairs.series


def _calendar(
    _: str, path: Path, catalog: History, options: ReadOptions, notes: Notes
) -> tuple[Table, Codes, Codes, Codes]:
    picker = Picker(open_table(path, options, notes, with_sales=False), options)
    selectors = future._selectors(picker, catalog)
    date = picker.find(catalog.date_column) or picker.date()
    table = drop_clutter(picker.table, Roles(date, None, list(selectors)), notes)
    read_dates(table, date, options, Notes(), catalog.date_order)
    kind_of_row = np.zeros(len(table), np.int64)
    for column in map(table.columns.__getitem__, selectors):
        kind_of_row = pd.factorize(kind_of_row * len(column.values) + column.codes)[0]
    examples = np.unique(kind_of_row, return_index=True)[1]
    rows, series = future._match(table, selectors, catalog, examples, Notes())
    if (unmatched := ~np.isin(kind_of_row, kind_of_row[rows])).any():
        first = int(unmatched.argmax())
        cells = listed(table.columns[column].cell(first) for column in selectors)
        notes.add(
            "check",
            f"{counted(int(unmatched.sum()), 'row')} of {table.source} match no series, and are "
            f"left out ({table.place(first)}: {cells})",
        )
    return table, kind_of_row, kind_of_row[rows], series


def _renamed(table: Table, names: Mapping[str, str]) -> Table:
    """A share may have too few rows to tell its id columns by their values."""
    columns = {names.get(n, n): replace(c, name=names.get(n, n)) for n, c in table.columns.items()}
    return replace(table, columns=columns)


def _with_plain_dates(table: Table, catalog: History, options: ReadOptions) -> Table:
    """Or to tell the day from the month."""
    columns = dict(table.columns)
    for name, column in table.columns.items():
        if not any(map(looks_like_date, column.texts(20))):
            continue
        dated, cells = column.where(bool), np.full(len(table), np.datetime64("NaT"), "M8[s]")
        with suppress(InputError):  # If the column is used, its reader names the fault.
            rows = table.select([name]).take(dated)
            days, order = read_dates(rows, name, options, Notes(), catalog.date_order)
            if order:
                cells[dated] = days.astype("M8[D]")
                columns[name] = Column.of(name, pd.Series(cells))
    return replace(table, columns=columns)
