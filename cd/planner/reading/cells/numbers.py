"""Numbers with either decimal mark, thousands separators, currency signs and units."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice
from numbers import Real

import numpy as np
import pandas as pd

from cd.panel import Floats
from cd.planner.notes import Notes, listed, quoted
from cd.planner.reading.cells.table import Column, Mark, Mask, Table, cell_text
from cd.planner.reading.cells.vocabulary import DASHES, MISSING
from cd.planner.unsettled import UnsettledError

LARGEST = 1e12  # Beyond this it is a barcode in the wrong column.
CURRENCY = "[$€£¥₹₩₽₺]"
CURRENCY_CODE = "USD|EUR|GBP|CHF|CAD|AUD|JPY|INR|SEK|NOK|DKK|PLN|BRL|IDR|TRY|CNY|RMB|MXN|CZK|RUB"
_DRESSED = re.compile(
    rf"(?P<before>[A-Z]{{0,2}}{CURRENCY}|{CURRENCY_CODE}|Rp\.?|Rs\.?)? ?"
    r"(?P<sign>[-+]?)(?P<digits>[.,]?\d[\d.,' ]*?(?:[eE][-+]?\d+)?) ?"
    rf"(?P<after>%|{CURRENCY}|[^\W\d]{{1,8}}\.?)?"
)
_MULTIPLIERS = ("k", "m", "mm", "bn", "mio", "tsd", "thousand", "million", "万", "千")


def _notation(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands}' ]\d{{2,3}})*[{thousands}' ]\d{{3}}"
    return re.compile(rf"(?:{grouped}|\d*)(?:[{decimal}]\d*)?(?:[eE][-+]?\d+)?")


_NOTATIONS = {".": _notation(".", ","), ",": _notation(",", ".")}


@dataclass(frozen=True)
class Reading:
    """One cell under each decimal mark; None where it is not a number."""

    by_mark: dict[str, float | None]
    unit: str = ""

    @property
    def is_doubtful(self) -> bool:
        """True of 1.250, which is a number under either mark, but not the same."""
        point, comma = self.by_mark.values()
        return point is not None and comma is not None and abs(point - comma) > 0


def read_cell(value: object) -> Reading:
    text = cell_text(value)
    if text.casefold() in MISSING:
        return Reading(dict.fromkeys(_NOTATIONS, np.nan))
    if isinstance(value, Real | Decimal):
        return Reading(dict.fromkeys(_NOTATIONS, float(value)))
    if len(text) > 60:
        return Reading(dict.fromkeys(_NOTATIONS))
    text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("’", "'").lstrip("'")
    if re.sub(CURRENCY, "", text).strip() in DASHES:  # An accountant's zero.
        return Reading(dict.fromkeys(_NOTATIONS, 0.0))
    negative = re.fullmatch(r"\((.*)\)|(.*)-|-(.*)", text)
    found = _DRESSED.fullmatch(negative[negative.lastindex or 0].strip() if negative else text)
    if not found or (negative and found["sign"]) or str(found["after"]).lower() in _MULTIPLIERS:
        return Reading(dict.fromkeys(_NOTATIONS))
    sign = -1 if negative or found["sign"] == "-" else 1
    by_mark: dict[str, float | None] = dict.fromkeys(_NOTATIONS)
    for mark, notation in _NOTATIONS.items():
        if notation.fullmatch(found["digits"]):
            bare = re.sub(rf"[^\deE+\-{mark}]", "", found["digits"])
            by_mark[mark] = sign * float(bare.replace(",", "."))
    return Reading(by_mark, found["before"] or found["after"] or "")


def is_number(text: str) -> bool:
    return any(value is not None for value in read_cell(text).by_mark.values())


def read_numbers(
    table: Table,
    name: str,
    decimal: str | None,
    notes: Notes,
    other: Floats | None = None,
    largest: float = LARGEST,
    per: Sequence[str] = (),
) -> Floats:
    """A number for each row; NaN for an empty cell. 20% is 0.2.

    ``other`` gives, for each distinct value, what to use if it is not a number.
    Units may differ between rows only where one of the columns in ``per`` does.
    """
    column = table.usable(name)
    files = [] if decimal else table.decimal_marks(name)
    if pd.api.types.is_numeric_dtype(column.values):
        values = pd.Series(column.values).to_numpy(np.float64, na_value=np.nan)[column.codes]
    elif (bare := _bare_numbers(column, decimal, files)) is not None:
        values = bare[column.codes]
    else:
        readings = [read_cell(value) for value in column.values.tolist()]
        if other is None:
            _check_units(table, name, readings, per, notes)
        values = np.empty(len(table))
        for rows, mark in files or [(np.ones(len(table), bool), _mark(table, readings, decimal))]:
            values[rows] = _under_mark(table, name, readings, rows, mark, other, notes)
    if (huge := np.abs(values) > largest).any():
        raise table.error(name, huge, "is too large to be real. Correct it.")
    return values


def _under_mark(
    table: Table,
    name: str,
    readings: list[Reading],
    rows: Mask,
    mark: Mark,
    other: Floats | None,
    notes: Notes,
) -> Floats:
    codes = table.columns[name].codes
    if mark.certainty != "shown":
        doubtful = np.array([reading.is_doubtful for reading in readings])[codes] & rows
        if doubtful.any():
            _doubt_mark(table, name, doubtful, mark, notes)
    if mark.sign == ",":
        notes.add("read", f"numbers in {quoted(name)} have a decimal comma")
    values = np.array([reading.by_mark[mark.sign] for reading in readings], dtype=np.float64)
    values /= [100 if reading.unit == "%" else 1 for reading in readings]
    bad = np.array([reading.by_mark[mark.sign] is None for reading in readings])
    if other is not None:
        values = np.where(bad, other, values)
        bad &= np.isnan(other)
    if (bad := bad[codes] & rows).any():
        problem = (
            f"is not a number like 1234{mark.sign}5. Correct it, or leave it empty if unknown."
        )
        raise table.error(name, bad, problem)
    return values[codes[rows]]


def _bare_numbers(
    column: Column, decimal: str | None, files: list[tuple[Mask, Mark]]
) -> Floats | None:
    """The quick way, for text like -12.5 whose decimal mark is beyond doubt."""
    commas = decimal == "," or any(mark.sign == "," for _, mark in files)
    if commas or not isinstance(column.values.dtype, pd.StringDtype):
        return None
    texts = pd.Series(column.values).fillna("")
    if not texts.str.fullmatch(r"(-?[0-9]{1,30}(\.[0-9]+)?(e[-+]?[0-9]{1,2})?)?").all():
        return None
    doubtful = texts.str.fullmatch(r"-?[1-9][0-9]{0,2}\.[0-9]{3}")
    if not decimal and doubtful.any() and not texts[~doubtful].str.contains(".", regex=False).any():
        return None
    return np.array(texts.mask(texts == "", "nan").tolist(), dtype=np.float64)


def _check_units(
    table: Table, name: str, readings: list[Reading], per: Sequence[str], notes: Notes
) -> None:
    units = [reading.unit.casefold().rstrip("s.") for reading in readings]
    distinct = list(dict.fromkeys(filter(None, units)))
    if len(distinct) > 1:
        by_row = pd.Series(np.array([unit or None for unit in units])[table.columns[name].codes])
        groups = [table.columns[key].codes for key in per] or [np.zeros(len(table), np.int8)]
        odd = by_row.notna() & (by_row != by_row.groupby(groups).transform("first"))
        if odd.any():
            problem = f"mixes units ({listed(distinct)}). Convert to one."
            raise table.error(name, odd.to_numpy(), problem)
    if distinct:
        spelled = listed(readings[units.index(unit)].unit for unit in distinct)
        notes.add("read", f"numbers in {quoted(name)} are in {spelled}")


def _marks_shown(readings: list[Reading]) -> list[str]:
    """The decimal marks that some cell demands, the commonest first."""
    votes = dict.fromkeys(_NOTATIONS, 0)
    for reading in readings:
        possible = [mark for mark, value in reading.by_mark.items() if value is not None]
        if len(possible) == 1:
            votes[possible[0]] += 1
    return sorted((mark for mark in votes if votes[mark]), key=lambda mark: -votes[mark])


def _mark(table: Table, readings: list[Reading], decimal: str | None) -> Mark:
    if decimal:
        return Mark(decimal, "shown")
    others = islice(table.columns.values(), 100)
    cells = (value for other in others for value in other.values[:200].tolist())
    return decimal_mark(readings, cells, table.separator)


def decimal_mark(readings: list[Reading], others: Iterable[object], separator: str | None) -> Mark:
    """By a column's own cells, or else by the ``others`` of its file, or by its separator."""
    if shown := _marks_shown(readings):
        return Mark(shown[0], "shown")
    nonzero = [reading for reading in readings if abs(reading.by_mark["."] or 0) > 0]
    if not (doubtful := [reading.by_mark for reading in nonzero if reading.is_doubtful]):
        return Mark(".", "shown")
    if len(elsewhere := _marks_shown(list(map(read_cell, others)))) == 1:
        return Mark(elsewhere[0], "shown")
    has_comma = abs(doubtful[0]["."] or 0) > abs(doubtful[0][","] or 0)
    # Among whole numbers, the mark is more likely to separate thousands.
    thousands = len(doubtful) < len(nonzero)
    # Commas between fields imply a decimal point, unless 1.020 stands among whole numbers.
    if separator == "," and (has_comma or not thousands):
        return Mark(".", "likely")
    return Mark("," if has_comma != thousands else ".", "open")


def _doubt_mark(table: Table, name: str, doubtful: Mask, mark: Mark, notes: Notes) -> None:
    text = table.columns[name].cell(int(doubtful.argmax()))
    point, comma = read_cell(text).by_mark.values()
    if mark.certainty == "open":
        problem = (
            f"is ambiguous. Pass --decimal '.' if it is {point:g}, or --decimal ',' if it is "
            f"{comma:g}."
        )
        raise UnsettledError(table.error(name, doubtful, problem), {"decimal": mark.sign})
    notes.add(
        "assumed",
        f"{quoted(text)} in {quoted(name)} is {point:g}. If it is {comma:g}, pass --decimal ','.",
    )
