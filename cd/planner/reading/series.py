"""Which series each row belongs to."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cd.planner import limits
from cd.planner.notes import Notes, counted, listed, quoted
from cd.planner.reading.cells.table import Codes, Table
from cd.planner.reading.columns.roles import Roles

SINGLE_SERIES = "all"
LONGEST_NAME = 500


@dataclass(frozen=True, eq=False)
class Series:
    of_row: Codes
    ids: NDArray[np.str_]
    labels: dict[str, NDArray[np.str_]]


def text_codes(table: Table, name: str) -> tuple[Codes, NDArray[np.str_]]:
    """Each row's position among the column's sorted texts, and those texts."""
    column = table.usable(name)
    texts = column.texts()
    if long := [code for code, text in enumerate(texts) if len(text) > LONGEST_NAME]:
        raise table.value_error(
            name, long[0], f"is over {LONGEST_NAME} characters long. Look for a stray quote."
        )
    distinct, positions = np.unique(np.array(texts, dtype=str), return_inverse=True)
    return positions.astype(np.int32)[column.codes], distinct


def identify(table: Table, roles: Roles, notes: Notes) -> Series:
    of_row = np.zeros(len(table), dtype=np.int64)
    coded = {name: text_codes(table, name) for name in (*roles.keys, *roles.groups)}
    for name in roles.keys:
        codes, texts = coded[name]
        if not texts[0]:
            raise table.error(
                name,
                codes == 0,
                "does not say which series the row belongs to. Fill it in or delete the row, "
                "or name the right column with --id-col.",
            )
        _note_lookalikes(name, texts.tolist(), notes)
        of_row = pd.factorize(of_row * len(texts) + codes, sort=True)[0]
    n_series = int(of_row.max()) + 1
    limits.enforce(
        n_series,
        limits.SERIES,
        f"Series in {table.source}",
        f"Check that {listed(roles.keys)} is the right --id-col. {limits.PARTITION}",
    )
    labels = {}
    for name, (codes, texts) in coded.items():
        stated = texts.astype(bool)[codes]
        last = np.zeros(n_series, dtype=np.intp)
        last[of_row[stated]] = codes[stated]
        labels[name] = texts[last]
        if changing := len(np.unique(of_row[stated & (last[of_row] != codes)])):
            what = counted(changing, "series")
            notes.add("assumed", f"{what} with more than one {quoted(name)}: the last is used")
    if not roles.keys:
        notes.add("assumed", "no id column, so all rows are one series (--id-col names one)")
    return Series(of_row.astype(np.int32), joined_ids([labels[key] for key in roles.keys]), labels)


def _note_lookalikes(name: str, texts: list[str], notes: Notes) -> None:
    """They are not merged, because some systems do tell 'a1' from 'A1'."""
    if rounded := [text for text in texts if re.fullmatch(r"\d[.,]\d+E\+\d+", text)]:
        notes.add(
            "check",
            f"{listed(rounded, 3)} in {quoted(name)}: a spreadsheet seems to have rounded long "
            "ids, which can merge different items. Use the original export.",
        )
    spellings: dict[str, list[str]] = {}
    for text in texts:
        folded = " ".join(unicodedata.normalize("NFKC", text).casefold().split())
        spellings.setdefault(folded.rstrip(".").lstrip("0"), []).append(text)
    if alike := [group for group in spellings.values() if len(group) > 1]:
        notes.add(
            "check",
            f"{counted(len(alike), 'value')} of {quoted(name)} in spellings that differ only in "
            f"case, spacing, dots or leading zeros, such as {listed(alike[0])}. Each spelling is "
            "a series of its own; if they are one thing, make them the same.",
        )


def joined_ids(keys: list[NDArray[np.str_]]) -> NDArray[np.str_]:
    """'store|sku'. A bar within a value is escaped, so two series never share an id."""
    if len(keys) < 2:
        return keys[0] if keys else np.array([SINGLE_SERIES])
    escapes = str.maketrans({"|": "\\|", "\\": "\\\\"})
    rows = zip(*(key.tolist() for key in keys), strict=True)
    return np.array(["|".join(value.translate(escapes) for value in row) for row in rows])
