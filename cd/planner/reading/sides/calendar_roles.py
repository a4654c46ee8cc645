"""The calendar's columns, which are found as the sales' are, and the series of its rows."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from cd.errors import InputError
from cd.planner import limits
from cd.planner.history import History
from cd.planner.notes import Notes, counted, listed, quoted
from cd.planner.reading.audit import note_unused_columns
from cd.planner.reading.cells import vocabulary as words
from cd.planner.reading.cells.table import Codes, Table
from cd.planner.reading.clutter import drop_clutter
from cd.planner.reading.columns.picker import Picker
from cd.planner.reading.columns.roles import Roles
from cd.planner.reading.matching import Keys, keep_keys, named_keys
from cd.planner.reading.series import text_codes
from cd.planner.reading.sides.assignment import is_empty, keep_roles
from cd.planner.reading.sides.side import UNUSED, Side
from cd.planner.reading.sources import arrange

_ROLE_OF_KIND = {"promotion": "known", "measure": "known", "open": "closed", "in_stock": "stockout"}
_OVERRIDE = words.word_set("override forecastoverride manualforecast manualoverride")


def calendar_roles(side: Side) -> tuple[Roles, Keys]:
    """Leaves the side's table with one column of dates, and without totals and footers."""
    history, notes, loaded = side.history, side.notes, side.table
    picker = _picker(side)
    table = picker.table
    selectors = named_keys(side) or _selectors(picker, history)
    date = (not side.one("date") and picker.find(history.date_column)) or picker.date()
    picker.free = [name for name in picker.free if name not in (date, *selectors)]
    roles = Roles(date, None, list(selectors), drivers=_kinds(picker, history))
    own = side.one("override") or picker.best([_OVERRIDE])
    if not own and (forecast := picker.best([frozenset({"forecast"})])):
        if roles.drivers:
            mend = side.advice("override", forecast)
            side.check(
                f"{quoted(forecast)} is not used. If it holds your own figures, pass {mend}."
            )
        else:
            own = forecast
    others = [n for n in table.columns if n not in (*roles.used(), *history.labels, "y", own)]
    if others and not (roles.drivers or own or any(map(_is_override, others))):
        what = "column of promotions, prices, named days or closed days"
        raise side.missing(what, "known", others[:1])
    overrides = f"; overrides = {quoted(own)}" if own else ""
    notes.add("read", f"in {table.source}, {roles.describe()}{overrides}")

    keep_keys(side, selectors)
    side.roles |= {name: _ROLE_OF_KIND.get(kind, kind) for name, kind in roles.drivers.items()}
    side.roles |= {date: "date"} | ({own: "override"} if own else {})
    # The parts of a date and columns that are still empty are left to be found again.
    side.empty = {
        n: "" for n, c in loaded.columns.items() if is_empty(c) or date not in loaded.columns
    }
    keep_roles(side)
    note_unused_columns(table.select([name for name in table.columns if name != own]), roles, notes)
    if not selectors and len(history.ids) > 1:
        notes.add("assumed", f"{table.source} names no series, so each row holds for all of them")
    side.table = drop_clutter(table, roles, notes)
    return roles, selectors


def _is_override(name: str) -> bool:
    return words.plain(name) in _OVERRIDE | {"forecast"}


def _picker(side: Side) -> Picker:
    """The flags that name the sales' columns hold here too, but --future-col comes first."""
    given = side.given
    own: dict[str, Any] = {
        "time_col": "+".join(side.all("date")) or given.time_col,
        "known_cols": (*given.known_cols, *side.all("known")),
        "event_cols": (*given.event_cols, *side.all("event")),
        "ignore_cols": [*given.ignore_cols, *side.all("override")],
    }
    for role in ("price", "closed", "stockout"):
        own[f"{role}_col"] = side.one(role) or getattr(given, f"{role}_col")
    options = replace(given, decimal=side.options.decimal or given.decimal, **own)
    table = side.table.select([n for n in side.table.columns if side.roles.get(n) != UNUSED])
    return Picker(arrange(table, options, side.notes, with_sales=False), options)


def _kinds(picker: Picker, history: History) -> dict[str, str]:
    """A column that continues one of the sales is read as that was, whatever its few values."""
    kinds = picker.drivers()
    for name, driver in history.drivers.items():
        if column := picker.find(name):
            kinds[column] = driver.kind
    return kinds


def _selectors(picker: Picker, history: History) -> Keys:
    """The columns that say which series a row is for, and the label (None: the id) of each."""
    found: Keys = {}
    if "unique_id" not in history.labels and (column := picker.find("unique_id")):
        return {column: None}
    for label in history.keys:
        tiers = next(
            (t for t in (words.SERIES, words.ITEM, words.PLACE) if _is_in(label, t)), words.ITEM
        )
        if column := picker.find(label) or picker.best(tiers):
            found[column] = label
    if len(found) < len(history.keys):
        found |= {column: label for label in history.groups if (column := picker.find(label))}
        for tiers in (words.SERIES, words.ITEM, words.PLACE):
            other = picker.best(tiers)
            if other and not any(_is_in(column, tiers) for column in found):
                if tiers is words.PLACE or found:
                    raise picker.missing(
                        f"counterpart in the sales for its column {quoted(other)}",
                        f"The sales have {listed(history.labels)}. Name one of these as in "
                        "--future-col id:LABEL=COLUMN, or pass --future-col unused=COLUMN.",
                    )
                found[other] = None
    return found


def _is_in(name: str, tiers: tuple[frozenset[str], ...]) -> bool:
    return any(words.plain(name) in tier for tier in tiers)


def match_selectors(
    table: Table, selectors: Keys, history: History, rows: Codes, notes: Notes
) -> tuple[Codes, Codes]:
    """Pairs of a row and a series that it applies to. An absent or empty selector means all."""
    left = pd.DataFrame({"row": rows, "all": 0})
    right = pd.DataFrame({"series": np.arange(len(history.ids)), "all": 0})
    given = np.zeros(len(rows), dtype=np.int64)
    for bit, (column, label) in enumerate(selectors.items()):
        codes, texts = text_codes(table, column)
        left[bit] = codes[rows]
        right[bit] = pd.Index(texts).get_indexer(
            pd.Index(history.labels[label] if label else history.ids)
        )
        given |= texts.astype(bool)[codes[rows]].astype(np.int64) << bit
    pairs = [np.empty((0, 2), dtype=np.int64)]
    for pattern in np.unique(given):
        on = ["all", *(bit for bit in range(len(selectors)) if pattern >> bit & 1)]
        some = left[given == pattern]
        sizes = right.groupby(on).size().rename("size").reset_index()
        limits.enforce(
            int(some.merge(sizes, on=on)["size"].sum()),
            2 * limits.CELLS,
            f"Pairs of a row of {table.source} and a series",
            "Give each date once.",
        )
        pairs.append(some.merge(right, on=on)[["row", "series"]].to_numpy())
    matched, series = np.concatenate(pairs).T
    unmatched = np.setdiff1d(rows, matched)
    if len(unmatched):
        example = listed(table.columns[column].cell(unmatched[0]) for column in selectors)
        where = f"{table.place(unmatched[0])}: {example}"
        if not len(matched):
            raise InputError(
                f"{table.source}: no row matches a series of the sales ({where}; the sales have "
                f"{listed(history.ids, 3)}). Check for lost leading zeros."
            )
        what = counted(len(unmatched), "row")
        notes.add("check", f"{what} of {table.source} match no series, and are left out ({where})")
    return matched, series
