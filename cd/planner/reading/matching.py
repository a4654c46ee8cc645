"""Which series the rows of a stock list or an order book are about."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cd.errors import InputError
from cd.planner.history import History
from cd.planner.notes import Notes, counted, listed, quoted
from cd.planner.reading.cells import vocabulary as words
from cd.planner.reading.cells.table import Mask
from cd.planner.reading.series import text_codes
from cd.planner.reading.sides.side import Side

Keys = dict[str, str | None]  # a column of the table -> the sales' label, or None for the whole id
_NAMED = 20
_CODE_AND_NAME = re.compile(r"\[(.+?)\] (.+)")  # as Odoo shows a product


@dataclass(frozen=True, eq=False)
class Pairs:
    """A row, and a series that it applies to."""

    rows: NDArray[np.intp]
    series: NDArray[np.intp]

    def where(self, keep: Mask) -> Pairs:
        return Pairs(self.rows[keep], self.series[keep])


def values_of(history: History, label: str | None) -> NDArray[np.str_]:
    return history.ids if label is None else history.labels[label]


def is_place(label: str) -> bool:
    return any(words.plain(label) in tier for tier in words.PLACE)


def item_label(history: History) -> str | None:
    return next((key for key in reversed(history.keys) if not is_place(key)), None)


def named_keys(side: Side) -> Keys:
    """A bare 'id' stands for whichever of the sales' keys it shares the most values with."""
    choices: list[str | None] = [*reversed(side.history.keys), None]
    return {
        name: side.detail(name) or max(choices, key=lambda label: _shared(side, name, label))
        for name in side.all("id")
    }


def find_keys(side: Side) -> Keys:
    """By the user's word, the sales' own column names, or which column holds the same values."""
    history, keys = side.history, named_keys(side)

    def free(label: str) -> str | None:
        return name if (name := side.find(label)) in side.free() and name not in keys else None

    if not keys and "unique_id" not in history.labels and (column := free("unique_id")):
        keys = {column: None}
    for label in () if None in keys.values() else history.keys:
        if label not in keys.values():
            same = free(label)
            if not (same and _shared(side, same, label)):
                same = _holding(side, label, keys) or same
            keys |= {same: label} if same else {}
    if not keys and len(history.keys) > 1 and (column := _holding(side, None, keys)):
        keys = {column: None}
    if len(keys) < len(history.keys) and None not in keys.values():
        keys |= {column: label for label in history.groups if (column := free(label))}
    if not keys and history.keys:
        keys = _without_a_match(side)
    keep_keys(side, keys)
    return keys


def keep_keys(side: Side, keys: Keys) -> None:
    for name, label in keys.items():
        side.roles[name] = "id"
        side.named[name] = f"id:{label}" if label and (label,) != side.history.keys else "id"


def _without_a_match(side: Side) -> Keys:
    history, usual = side.history, frozenset().union(*words.SERIES, *words.ITEM)
    label = item_label(history)
    if likely := [name for name in side.free() if words.plain(side.header(name)) in usual]:
        return {likely[0]: label}  # No row will match, and the error will show both ids.
    if len(history.ids) == 1 or len(side.table) == 1:
        return {}
    shared = {name: count for name in side.free() if (count := _shared(side, name, label))}
    best = sorted(shared, key=shared.__getitem__)[-1:]
    raise side.missing(f"column with ids like {listed(values_of(history, label), 3)}", "id", best)


def _shared(side: Side, name: str, label: str | None) -> int:
    """How many of a column's distinct values are among the sales'."""
    known = np.unique(values_of(side.history, label)).tolist()
    spelled = {spelling for text in known for spelling in _spellings(text)}
    return sum(not spelled.isdisjoint(_spellings(t)) for t in side.table.columns[name].texts() if t)


def _holding(side: Side, label: str | None, taken: Keys) -> str | None:
    place = bool(label and is_place(label))
    usual = frozenset().union(*(words.PLACE if place else (*words.SERIES, *words.ITEM)))
    n_known, shares = len(np.unique(values_of(side.history, label))), {}
    for name in side.free():
        figures = any(role.kind != "text" for role, _ in side.schema.suited(side.header(name)))
        if name in taken or figures or not (count := _shared(side, name, label)):
            continue
        texts = list(filter(None, side.table.columns[name].texts()))
        share, meant = count / min(len(texts), n_known), side.meant(name)
        # Any count could be mistaken for ids that are numbers, unless they are long ones.
        coded = "place" in meant if place else "id" in meant and not meant & {"place", "order"}
        long = count > len(texts) / 2 and max(map(len, texts)) > 2
        if words.plain(side.header(name)) in usual:
            shares[name] = 0.5 + share
        elif coded or long or not all(text.isdigit() for text in texts):
            shares[name] = share
    best = max(shares, key=shares.__getitem__, default=None)
    return best if best and shares[best] > 0.5 else None


def _spellings(text: str) -> list[str]:
    parts = found.groups() if (found := _CODE_AND_NAME.fullmatch(text)) else ()
    return [" ".join(part.casefold().split()).lstrip("0") or part for part in (text, *parts)]


def positions(texts: list[str], known: list[str], source: str, notes: Notes) -> NDArray[np.intp]:
    """A spreadsheet drops leading zeros, so a text also matches the only id that is like it."""
    exact = {text: at for at, text in enumerate(known)}
    found = np.array([exact.get(text, -1) for text in texts], dtype=np.intp)
    if (found >= 0).all():
        return found
    alike: dict[str, int] = {}
    for at, text in enumerate(known):
        for spelling in set(_spellings(text)):
            alike[spelling] = -1 if spelling in alike else at
    taken, loose = set(found.tolist()), []
    for row in np.flatnonzero(found < 0):
        spellings = _spellings(texts[row])
        at = next((alike[spelling] for spelling in spellings if spelling in alike), -1)
        # Two products may have one name under different codes.
        renamed = spellings[1:] and _spellings(known[at])[1:2] not in ([], spellings[1:2])
        if at not in taken and not renamed:
            found[row] = at
            loose.append(row)
    if loose:
        notes.add(
            "assumed",
            f"{quoted(texts[loose[0]])} in {source} is {quoted(known[found[loose[0]]])} "
            f"({counted(len(loose), 'id')} matched apart from case, spaces, leading zeros or a "
            "name beside the code)",
        )
    return found


def pair_up(side: Side, keys: Keys, notes: Notes) -> Pairs:
    left = pd.DataFrame({"row": np.arange(len(side.table)), -1: 0})
    right = pd.DataFrame({"series": np.arange(len(side.history.ids)), -1: 0})
    for at, (column, label) in enumerate(keys.items()):
        codes, texts = text_codes(side.table, column)
        right[at], known = pd.factorize(values_of(side.history, label))
        left[at] = positions(texts.tolist(), known.tolist(), side.table.source, notes)[codes]
    pairs = left.merge(right, on=[-1, *range(len(keys))])
    return Pairs(pairs["row"].to_numpy(), pairs["series"].to_numpy())


def drop_nameless(side: Side, keys: Keys) -> None:
    """Empty rows, totals and footers. Such a row in the midst of the table may be stock."""
    table = side.table
    named = np.any([table.columns[key].where(bool) for key in keys], axis=0)
    if not keys or not named.any():
        return
    amounts = [n for n, role in side.roles.items() if role in ("on_hand", "available", "quantity")]
    amounts += side.all("outstanding")
    inside = ~named & (np.arange(len(table)) < np.flatnonzero(named)[-1])
    for name in amounts:
        if (lost := inside & table.columns[name].where(lambda t: re.search("[1-9]", t))).any():
            error = table.error(name, lost, f"is left out, as its row has no {listed(keys)}.")
            side.notes.add("check", f"{error} Unless it is a total, fill that in.")
    side.drop(~named, "without an id")


def match(side: Side, keys: Keys, may_miss_all: bool = False) -> Pairs:
    """Keeps the rows that are about a series, and names the ids of the others."""
    table, pairs = side.table, pair_up(side, keys, side.notes)
    matched = np.isin(np.arange(len(table)), pairs.rows)
    is_sum = np.any([table.columns[name].where(words.TOTAL.fullmatch) for name in keys], axis=0)
    if (is_sum := is_sum & ~matched & matched.any()).any():
        side.notes.add("dropped", f"{counted(int(is_sum.sum()), 'totals row')} of {table.source}")
    if len(unmatched := np.flatnonzero(~matched & ~is_sum)):
        cells = [np.array(c.texts())[c.codes[unmatched]] for c in map(table.columns.get, keys) if c]
        ids = list(dict.fromkeys(map("|".join, zip(*cells, strict=True))))
        if not matched.any() and not may_miss_all:
            raise InputError(
                f"{table.source}: no row matches a series of the sales. It has {listed(ids, 3)} "
                f"in {listed(keys)}, and the sales have {listed(side.history.ids, 3)}. Name the "
                f"columns that have the same ids, with {side.advice('id')} and --id-col."
            )
        side.notes.add(
            "check",
            f"no series matches {counted(len(ids), 'id')} in {table.source}, left out from "
            f"{table.place(unmatched[0])} on: {listed(ids, _NAMED)}",
        )
        _note_depots(side, keys)
    side.table = table.take(matched)
    return Pairs(np.cumsum(matched)[pairs.rows] - 1, pairs.series)


def _note_depots(side: Side, keys: Keys) -> None:
    for name, label in keys.items():
        if not (label and is_place(label)):
            continue
        texts = list(filter(None, side.table.columns[name].texts()))
        known = np.unique(side.history.labels[label]).tolist()
        if (positions(texts, known, "", Notes()) < 0).any():
            side.check(
                f"some {quoted(name)} has no sales. A depot that supplies the stores is not "
                "planned: each store's order assumes that it can be filled. For what to buy in "
                f"all, run again{_together(side.history)}."
            )


def _together(history: History) -> str:
    item = item_label(history)
    return f" with --id-col {quoted(item)} alone" if item else " with the item as the id"


def refuse_shared(side: Side, name: str, stated: Mask, pairs: Pairs) -> None:
    """A lead time can hold for an item in every shop, but its units are in one of them."""
    shared = stated & (np.bincount(pairs.rows, minlength=len(side.table)) > 1)
    if shared.any():
        history = side.history
        ids = history.ids[pairs.series[pairs.rows == shared.argmax()]]
        raise side.table.error(
            name,
            shared,
            f"would count for several series ({listed(ids, 3)}). Give a row for each, and name "
            f"its {listed(history.keys)} with {side.advice('id')}, or plan all places together"
            f"{_together(history)}.",
        )
