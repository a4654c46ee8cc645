"""Opening a stock list or an order book with the reader of the sales."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from cd.planner.notes import Notes, counted
from cd.planner.options import ReadOptions
from cd.planner.reading.cells.table import Table
from cd.planner.reading.columns.roles import Picker
from cd.planner.reading.sources import EmptyTableError, Source, open_table


def open_side_table(source: Source, frame_name: str, options: ReadOptions, notes: Notes) -> Picker:
    """The options that name the sales' columns and sheets do not apply."""
    options = ReadOptions(decimal=options.decimal, encoding=options.encoding)
    if isinstance(source, pd.DataFrame) and source.empty:
        raise EmptyTableError(f"{frame_name} has no rows. Give one for each series.")
    table = open_table(source, options, notes, with_sales=False)
    if isinstance(source, pd.DataFrame):
        table = replace(table, source=frame_name)
    return Picker(table, options)


def without_clutter(table: Table, keys: list[str], notes: Notes) -> Table:
    """Rows that name no series: empty rows, totals and footers."""
    named = np.any([table.columns[key].where(bool) for key in keys], axis=0)
    if not keys or named.all() or not named.any():
        return table
    what, first = counted(int((~named).sum()), "row"), table.place(int(named.argmin()))
    notes.add("dropped", f"{what} of {table.source} without an id (first: {first})")
    return table.take(named)
