"""The stock list, open orders and calendar: matched to the whole catalog, then shared out.

Matching them in each partition would call every other partition's rows unknown, and would count
an item's stock once in every store.
"""

from __future__ import annotations

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cd.errors import InputError
from cd.planner.history import History
from cd.planner.notes import Notes, counted, listed
from cd.planner.options import ReadOptions
from cd.planner.reading.cells.dates import read_dates
from cd.planner.reading.cells.table import Codes, Column, Table
from cd.planner.reading.columns.clues import joint_codes
from cd.planner.reading.columns.schemas import CALENDAR, STOCK
from cd.planner.reading.matching import Pairs, refuse_shared
from cd.planner.reading.open_orders import order_rows
from cd.planner.reading.sides.calendar_roles import calendar_roles, match_selectors
from cd.planner.reading.sides.dates import usual_order
from cd.planner.reading.sides.side import Rows, Side, read_side
from cd.planner.reading.sides.stock_rows import stock_rows
from cd.planner.reading.sides.values import numbers
from cd.planner.reading.stock_list import with_new_items
from cd.planner.unsettled import in_one_message

SIDE_TABLES = ("future", "stock", "open_orders")


@dataclass(frozen=True, eq=False)
class SideTable:
    table: Table | Rows
    kind_of_row: Codes  # Rows that name the same series are of one kind.
    wanted: pd.DataFrame  # pairs of a kind and a partition

    def share(self, partition: int) -> Table | Rows | None:
        kinds = self.wanted["kind"][self.wanted["partition"] == partition]
        if not len(kinds):
            return None
        rows = np.isin(self.kind_of_row, kinds)
        if isinstance(self.table, Table):
            return self.table.take(rows)
        return replace(self.table, frame=self.table.frame[rows].reset_index(drop=True))


def fingerprint(table: Table | Rows | None) -> str | None:
    """Of a share, so that correcting one store's stock plans only that store again."""
    if table is None:
        return None
    if isinstance(table, Rows):
        return hashlib.sha256(ascii((table.name, table.frame.to_csv())).encode()).hexdigest()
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
    return in_one_message(partial(_open, paths, catalog, partition_of, notes), options)


def _open(
    paths: Mapping[str, Path],
    catalog: History,
    partition_of: NDArray[np.intp],
    notes: Notes,
    options: ReadOptions,
) -> dict[str, SideTable]:
    read: dict[str, Rows | None] = {}
    if "stock" in paths:
        read["stock"] = stock = read_side(
            STOCK, paths["stock"], catalog, options, notes, stock_rows
        )
        catalog, frame = with_new_items(catalog, stock.frame)
        partition_of = _with_successors(catalog, frame, partition_of)
    if "open_orders" in paths:
        read["open_orders"] = order_rows(paths["open_orders"], catalog, options, notes)

    def side_table(table: Table | Rows, of_row: Codes, kinds: Codes, series: Codes) -> SideTable:
        wanted = pd.DataFrame({"kind": kinds, "partition": partition_of[series]})
        return SideTable(table, of_row, wanted.drop_duplicates())

    opened = {}
    for name, rows in read.items():
        if rows is not None and len(rows.frame):
            series = pd.Index(catalog.ids).get_indexer(pd.Index(rows.frame["id"]))
            opened[name] = side_table(rows, series, series, series)
    if "future" in paths:
        calendar = read_side(CALENDAR, paths["future"], catalog, options, notes, _calendar)
        opened["future"] = side_table(*calendar)
    return opened


def _with_successors(
    catalog: History, frame: pd.DataFrame, partition_of: NDArray[np.intp]
) -> NDArray[np.intp]:
    """A successor inherits a history, so it is planned with the item that it replaces."""
    if "replaced_by" not in frame:
        return partition_of
    replaced, ids = frame[frame["replaced_by"] != ""], pd.Index(catalog.ids)
    old, new = (ids.get_indexer(pd.Index(replaced[name])) for name in ("id", "replaced_by"))
    partition_of = np.r_[partition_of, np.full(len(ids) - len(partition_of), -1)]
    while (waiting := (partition_of[new] < 0) & (partition_of[old] >= 0)).any():
        partition_of[new[waiting]] = partition_of[old[waiting]]
    if (apart := partition_of[old] != partition_of[new]).any():
        raise InputError(
            f"{listed(ids[old[apart]], 3)} and its successor {listed(ids[new[apart]], 3)} are in "
            "different partitions. Partition by a column that they share, such as the store."
        )
    return partition_of


def _calendar(side: Side) -> tuple[Table, Codes, Codes, Codes]:
    loaded, catalog = side.table, side.history
    roles, selectors = calendar_roles(side)
    table = side.table
    days, order = read_dates(table, roles.date, side.options, Notes(), usual_order(side))
    kind_of_row = joint_codes(table, list(selectors))
    examples = np.unique(kind_of_row, return_index=True)[1]
    rows, series = match_selectors(table, selectors, catalog, examples, Notes())
    if (unmatched := ~np.isin(kind_of_row, kind_of_row[rows])).any():
        first = int(unmatched.argmax())
        cells = listed(table.columns[column].cell(first) for column in selectors)
        side.notes.add(
            "check",
            f"{counted(int(unmatched.sum()), 'row')} of {table.source} match no series, and are "
            f"left out ({table.place(first)}: {cells})",
        )
    if own := side.one("override"):
        stated = np.bincount(kind_of_row, numbers(side, own) > 0)[kind_of_row] > 0
        refuse_shared(side, own, stated, Pairs(rows, series))
    whole = loaded.take(np.isin(loaded.row_numbers, table.row_numbers))
    if order and roles.date in whole.columns:  # A share may be too short to tell day from month.
        whole = whole.with_columns(Column.of(roles.date, pd.Series(days.astype("M8[D]"))))
    return whole, kind_of_row, kind_of_row[rows], series
