"""A cell that lists an order's items, such as '1× Cap, 2× Mug', turned into a row for each."""  # noqa: RUF002

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from cd.planner.notes import Notes, quoted
from cd.planner.options import ReadOptions
from cd.planner.reading.cells import vocabulary as words
from cd.planner.reading.cells.table import Column, Table
from cd.planner.reading.columns.keys import PRODUCT
from cd.planner.reading.columns.picker import Picker

_COUNT = r"(-?\d{1,5}) ?(?:× ?|[xX] (?=\D))"  # '2 x 4 timber' is one item.
_LINE = re.compile(rf"{_COUNT}(.+?)(?:\s*[,;|\n]\s*(?=-?\d{{1,5}} ?(?:×|[xX] \D))|$)", re.DOTALL)


def baskets_to_rows(table: Table, options: ReadOptions, notes: Notes) -> Table:
    picker = Picker(table, options)
    if options.count_rows or picker.present([options.target_col]):
        return table
    ignored = picker.present(options.ignore_cols)
    # Beside a quantity, '6 x Cola' is the name of a pack.
    fewest = 2 if picker.best(words.UNITS) else 1
    columns = {name: column for name, column in table.columns.items() if name not in ignored}
    found = (column for column in columns.values() if _lists_items(column, fewest))
    if not (column := next(found, None)):
        return table
    baskets = [
        _LINE.findall(text) if _LINE.match(text) else [("1" if text else "", text)]
        for text in table.usable(column.name).texts()
    ]
    sizes = np.array(list(map(len, baskets)))
    lines = pd.DataFrame([line for basket in baskets for line in basket], columns=["y", PRODUCT])
    row_of = np.arange(len(table)).repeat(sizes[column.codes])
    within = pd.Series(row_of).groupby(row_of).cumcount().to_numpy()
    line_of = (np.cumsum(sizes) - sizes)[column.codes[row_of]] + within
    columns = {name: c.take(row_of) for name, c in table.columns.items() if c is not column}
    columns |= {name: Column.of(name, lines[name]).take(line_of) for name in ("y", PRODUCT)}
    notes.add("read", f"the lists of items in {quoted(column.name)} became {PRODUCT!r} and 'y'")
    return replace(table, columns=columns, row_numbers=table.row_numbers[row_of])


def _lists_items(column: Column, fewest: int) -> bool:
    if column.values.dtype.kind in "biufMm":
        return False
    texts = list(filter(None, column.texts(100)))
    lengths = [len(_LINE.findall(text)) for text in texts if _LINE.match(text)]
    return len(lengths) > 0.9 * len(texts) and max(lengths) >= fewest
