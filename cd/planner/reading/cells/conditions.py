"""The rows that --where picks: COLUMN=VALUE keeps some, and COLUMN!=VALUE leaves some out.

In a value, * stands for a number, so that SO-* picks SO-1 and SO-2.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cd.errors import InputError
from cd.planner.notes import Notes, counted, listed, quoted
from cd.planner.reading.cells.table import Mask, Table
from cd.planner.reading.cells.vocabulary import plain


@dataclass(frozen=True)
class Condition:
    column: str
    value: str
    wanted: bool


def conditions(table: Table, texts: Sequence[str], flag: str = "--where") -> list[Condition]:
    return [_condition(table, text, flag) for text in texts]


def _condition(table: Table, text: str, flag: str) -> Condition:
    """A header may hold an equals sign too, so each is tried as the divide."""
    for at in (at for at, letter in enumerate(text) if letter == "="):
        name, value = text[:at].removesuffix("!").strip(), text[at + 1 :].strip()
        if columns := _alike(name, list(table.columns)):
            return Condition(columns[0], value, not text[:at].endswith("!"))
    raise InputError(
        f"{flag} {quoted(text)} names no column of {table.source}. Its columns are "
        f"{listed(table.columns, 15)}. Check the spelling."
    )


def unnumbered(text: str) -> str:
    return re.sub(r"\d+", "*", text)


def _alike(wanted: str, texts: list[str]) -> list[str]:
    if wanted in texts:
        return [wanted]
    if "*" in wanted:
        return [text for text in texts if unnumbered(text) == unnumbered(wanted)]
    return [text for text in texts if plain(wanted) and plain(text) == plain(wanted)]


def picked_rows(table: Table, texts: Sequence[str], notes: Notes, flag: str = "--where") -> Mask:
    """Several values of one column mean any of them. Every column's condition must hold."""
    keep, asked = np.ones(len(table), dtype=bool), conditions(table, texts, flag)
    for name in dict.fromkeys(one.column for one in asked):
        column = table.usable(name)
        values: dict[bool, list[str]] = {}
        for one in (one for one in asked if one.column == name):
            found = _alike(one.value, column.texts())
            values.setdefault(one.wanted, []).extend(found)
            if one.wanted and not found and not table.parted_by:
                notes.add("check", f"no row has {quoted(one.value)} in {quoted(name)} ({flag})")
        for wanted, some in values.items():
            keep &= column.where(set(some).__contains__) == wanted
        if not keep.any() and not table.parted_by:
            raise InputError(
                f"{flag} leaves no row of {table.source}. Its column {quoted(name)} holds "
                f"{listed(column.texts(13), 12)}. Check the spelling."
            )
    if left := int((~keep).sum()):
        notes.add("dropped", f"{counted(left, 'row')} of {table.source}, by {flag}")
    return keep
