"""Which series the rows of a stock list or an order book are about."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cd.errors import InputError
from cd.planner.history import History
from cd.planner.notes import Notes, counted, listed, quoted
from cd.planner.reading.cells import vocabulary as words
from cd.planner.reading.cells.table import Mask, Table
from cd.planner.reading.columns.roles import Picker
from cd.planner.reading.series import text_codes

Keys = dict[str, NDArray[np.str_]]  # a column of the table -> each series' value of it
_NAMED = 20


@dataclass(frozen=True, eq=False)
class Pairs:
    """A row, and a series that it applies to."""

    rows: NDArray[np.intp]
    series: NDArray[np.intp]

    def where(self, keep: Mask) -> Pairs:
        return Pairs(self.rows[keep], self.series[keep])


def find_keys(picker: Picker, history: History) -> Keys:
    """By the sales' own column names, or else by which column holds the same values."""
    if "unique_id" not in history.labels and (column := picker.find("unique_id")):
        return {column: history.ids}
    keys: Keys = {}
    for label in history.keys:
        values = history.labels[label]
        if column := picker.find(label) or _holding(values, label, picker, keys):
            keys[column] = values
    if not keys and len(history.keys) > 1 and (column := _holding(history.ids, "", picker, keys)):
        return {column: history.ids}
    if len(keys) < len(history.keys):
        for label in history.groups:
            if column := picker.find(label):
                keys[column] = history.labels[label]
    if not keys and history.keys and (column := picker.best((*words.SERIES, *words.ITEM))):
        return {column: history.ids}  # No row will match, and the error will show both ids.
    if not keys and history.keys and len(history.ids) > 1 and len(picker.table) > 1:
        raise picker.missing(
            "column that says which series a row is for", f"Add {listed(history.keys)}."
        )
    return keys


def _holding(values: NDArray[np.str_], label: str, picker: Picker, taken: Keys) -> str | None:
    is_place = any(words.plain(label) in tier for tier in words.PLACE)
    usual = frozenset().union(*(words.PLACE if is_place else (*words.SERIES, *words.ITEM)))
    known, shares = set(map(_folded, np.unique(values).tolist())), {}
    for name in picker.free:
        texts = set(map(_folded, picker.table.columns[name].texts())) - {""}
        share = len(texts & known) / max(min(len(texts), len(known)), 1)
        if name in taken or not share:
            continue
        if words.plain(name) in usual:
            shares[name] = 1 + share
        elif share > 0.5 and len(texts & known) > len(texts) / 2 and not _are_small_numbers(texts):
            shares[name] = share
    return max(shares, key=shares.__getitem__, default=None)


def _are_small_numbers(texts: set[str]) -> bool:
    """Any count could be mistaken for ids like these."""
    return all(text.isdigit() and len(text) < 3 for text in texts)


def _folded(text: str) -> str:
    return " ".join(text.casefold().split()).lstrip("0") or text


def match(
    table: Table, keys: Keys, history: History, notes: Notes, may_miss_all: bool = False
) -> Pairs:
    """Names the ids that match no series, and refuses a table that has no others."""
    left = pd.DataFrame({"row": np.arange(len(table)), -1: 0})
    right = pd.DataFrame({"series": np.arange(len(history.ids)), -1: 0})
    for at, (column, values) in enumerate(keys.items()):
        codes, texts = text_codes(table, column)
        right[at], known = pd.factorize(values)
        left[at] = _positions(texts.tolist(), known.tolist(), table.source, notes)[codes]
    pairs = left.merge(right, on=[-1, *range(len(keys))])
    unmatched = np.setdiff1d(left["row"], pairs["row"])
    sums = [table.columns[column].where(words.TOTAL.fullmatch)[unmatched] for column in keys]
    if len(pairs) and (is_sum := np.any(sums, axis=0)).any():
        notes.add("dropped", f"{counted(int(is_sum.sum()), 'totals row')} of {table.source}")
        unmatched = unmatched[~is_sum]
    if len(unmatched):
        cells = [np.array(c.texts())[c.codes[unmatched]] for c in map(table.columns.get, keys) if c]
        ids = list(dict.fromkeys(map("|".join, zip(*cells, strict=True))))
        if pairs.empty and not may_miss_all:
            raise InputError(
                f"{table.source}: no row matches a series of the sales. It has {listed(ids, 3)} "
                f"in {listed(keys)}, and the sales have {listed(history.ids, 3)}. Use the same ids."
            )
        notes.add(
            "check",
            f"no series matches {counted(len(ids), 'id')} in {table.source}, left out from "
            f"{table.place(unmatched[0])} on: {listed(ids, _NAMED)}",
        )
    return Pairs(pairs["row"].to_numpy(), pairs["series"].to_numpy())


def _positions(texts: list[str], known: list[str], source: str, notes: Notes) -> NDArray[np.intp]:
    """A spreadsheet drops leading zeros, so a text also matches the only id that is like it."""
    exact = {text: at for at, text in enumerate(known)}
    positions = np.array([exact.get(text, -1) for text in texts], dtype=np.intp)
    if (positions < 0).any():
        alike: dict[str, int] = {}
        for at, folded in enumerate(map(_folded, known)):
            alike[folded] = -1 if folded in alike else at
        taken = set(positions.tolist())
        loose = [
            at
            for at in np.flatnonzero(positions < 0)
            if alike.get(_folded(texts[at]), -1) not in taken
        ]
        positions[loose] = [alike[_folded(texts[at])] for at in loose]
        if loose:
            notes.add(
                "assumed",
                f"{quoted(texts[loose[0]])} in {source} is {quoted(known[positions[loose[0]]])} "
                f"({counted(len(loose), 'id')} matched apart from case, spaces or leading zeros)",
            )
    return positions


def refuse_shared(table: Table, name: str, stated: Mask, pairs: Pairs, history: History) -> None:
    """A lead time can hold for an item in every shop, but its units are in one of them."""
    shared = stated & (np.bincount(pairs.rows, minlength=len(table)) > 1)
    if shared.any():
        ids = history.ids[pairs.series[pairs.rows == shared.argmax()]]
        raise table.error(
            name,
            shared,
            f"would count for several series ({listed(ids, 3)}). "
            f"Give a row for each, with {listed(history.keys)}.",
        )
