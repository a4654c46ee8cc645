"""Columns that may say what kind of movement a row is."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from cd.panel import Floats
from cd.planner.options import ReadOptions
from cd.planner.reading.cells import movement_words as words
from cd.planner.reading.cells.conditions import unnumbered
from cd.planner.reading.cells.movement_words import Movement
from cd.planner.reading.cells.names import mentions
from cd.planner.reading.cells.table import Codes, Column, Mask, Table, cell_text
from cd.planner.reading.cells.vocabulary import word_set
from cd.planner.reading.columns import clues
from cd.planner.reading.columns.picker import Picker
from cd.planner.reading.columns.roles import Roles

FEWEST_ROWS = 20  # Fewer show no shape.
_MOST_KINDS = 60
_TRANSACTION = word_set(
    "transaction trans txn document doc entry action operation dokumentu documento transaksi"
)
_DESTINATION = word_set("to tolocation destination destinationlocation locationdestid")
_CONSUMERS = word_set("customers production")


@dataclass(frozen=True, eq=False)
class Kinds:
    column: Column
    movements: list[Movement]  # for each distinct value
    headed: bool  # Its header says "type" or the like.
    directed: bool  # Its header says "movement" or the like.
    speaks: bool  # Its values are known well enough to go by.

    @property
    def name(self) -> str:
        return self.column.name

    @property
    def codes(self) -> Codes:
        return self.column.codes

    @property
    def of_transactions(self) -> bool:
        return mentions(self.name, _TRANSACTION)

    def has(self, movement: Movement) -> bool:
        return movement in self.movements

    def rows(self, *movements: Movement) -> Mask:
        return np.array([one in movements for one in self.movements], dtype=bool)[self.codes]

    def labels(self, rows: Mask) -> list[str]:
        texts = self.column.texts()
        return sorted({texts[code] for code in pd.unique(self.codes[rows])})

    def share_by_label(self, marked: Mask, among: Mask) -> Floats:
        """For each row, the share of its label's rows that are marked."""
        counts = np.bincount(self.codes, among)
        return (np.bincount(self.codes, marked & among) / np.maximum(counts, 1))[self.codes]


def kind_columns(table: Table, roles: Roles, options: ReadOptions) -> list[Kinds]:
    """The unused columns with few values, the likeliest to give a direction first."""
    picker, used, found = Picker(table, options), roles.used(), []
    # A ledger has several rows for some date and item.
    several = roles.log or clues.repeats(table, roles.date, roles.keys) > 0.005
    for name in (name for name in picker.free if name not in (*used, roles.receipts)):
        column = table.columns[name]
        if len(column.values) > _MOST_KINDS and several:
            column = _by_prefix(column)
        if len(column.values) > _MOST_KINDS or (name in table.flaws and not is_headed(name)):
            continue
        table.usable(name)
        kinds = _kinds(column, picker.key[name])
        unnamed = not clues.names_another_role(name) and len(column.values) <= 6
        if kinds.speaks or kinds.directed or (several and (kinds.headed or unnamed)):
            found.append(kinds)
    return sorted(found, key=lambda kinds: (not kinds.directed, not kinds.headed))


def _by_prefix(column: Column) -> Column:
    """Documents numbered IN-17 and OUT-18 are of two kinds, IN-* and OUT-*."""
    if not isinstance(column.values.dtype, pd.StringDtype) and column.values.dtype != object:
        return column
    sample = column.values[:: 1 + len(column.values) // 300].tolist()
    prefixes = {unnumbered(cell_text(value)) for value in sample}
    if not 1 < sum(any(map(str.isalpha, prefix)) for prefix in prefixes) <= 6:
        return column
    return Column.of(column.name, pd.Series(map(unnumbered, column.texts()))).take(column.codes)


def is_headed(name: str) -> bool:
    other = mentions(name, words.OTHER_HEADERS | clues.CALENDAR - {"name", "of"})
    numbered = mentions(name, clues.IDENTIFIER) and not mentions(name, word_set("type"))
    directed = mentions(name, words.DIRECTION_HEADERS)
    return mentions(name, words.KIND_HEADERS) and not other and (directed or not numbered)


def _kinds(column: Column, key: str) -> Kinds:
    texts, headed = column.texts(), is_headed(column.name)
    if key in _DESTINATION and any("/" in t and mentions(t, _CONSUMERS) for t in texts):
        used_up = [mentions(text, _CONSUMERS) for text in texts]  # as in Odoo's stock moves
        movements = [Movement.ISSUE if used else Movement.RECEIPT for used in used_up]
        return Kinds(column, movements, headed=True, directed=True, speaks=True)
    directed = headed and mentions(column.name, words.DIRECTION_HEADERS)
    movements = words.movements_of(texts, coded=headed)
    if headed:
        speaks = bool({Movement.ISSUE, Movement.BOOKING, Movement.RECEIPT} & {*movements})
    else:
        known = np.array([movement is not Movement.UNKNOWN for movement in movements])
        both = {Movement.ISSUE, Movement.RECEIPT} <= {*movements}
        speaks = both and known[column.codes].mean() > 0.8
    return Kinds(column, movements, headed, directed, speaks)


def large_receipts(kinds: Kinds, sales: Floats, series: Codes, rows: Mask) -> Mask | None:
    """The rows of those labels that are rare and large, if they about balance the others."""
    labels, sizes, series = kinds.codes[rows], sales[rows], series[rows]
    relative = sizes / pd.Series(sizes).groupby(series).transform("mean").to_numpy()
    counts = np.bincount(labels, minlength=len(kinds.movements))
    means = np.bincount(labels, relative, len(counts)) / np.maximum(counts, 1)
    large = means > 2.5 * means[counts.argmax()]
    received, issued = (np.bincount(series, sizes * (large[labels] == side)) for side in (1, 0))
    imbalance = np.abs(received - issued).sum() / sizes.sum()
    # Trade customers also buy seldom and much, but only by chance as much as all others.
    stark = means.max() > 6 * means[counts.argmax()]
    allowed = 0.7 if kinds.directed else 0.2 + 0.2 * kinds.headed + 0.2 * stark
    return (
        np.asarray(large[kinds.codes])
        if counts[large].sum() >= 3 and imbalance <= allowed
        else None
    )
