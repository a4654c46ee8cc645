"""Numbers with either decimal mark, thousands separators, currency signs and units."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice
from numbers import Real

import numpy as np
import pandas as pd

from cd.panel import Floats
from cd.planner.notes import Notes, listed, quoted
from cd.planner.reading.cells.table import Column, Table, cell_text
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
) -> Floats:
    """A number for each row; NaN for an empty cell. 20% is 0.2.

    ``other`` gives, for each distinct value, what to use if it is not a number.
    """
    column = table.usable(name)
    if pd.api.types.is_numeric_dtype(column.values):
        values = pd.Series(column.values).to_numpy(np.float64, na_value=np.nan)
    elif (bare := _bare_numbers(column, decimal)) is not None:
        values = bare
    else:
        readings = [read_cell(value) for value in column.values.tolist()]
        mark = decimal or _decimal_mark(table, column, readings, notes)
        if mark == ",":
            notes.add("read", f"numbers in {quoted(name)} have a decimal comma")
        values = np.array([reading.by_mark[mark] for reading in readings], dtype=np.float64)
        values /= [100 if reading.unit == "%" else 1 for reading in readings]
        bad = np.array([reading.by_mark[mark] is None for reading in readings])
        if other is not None:
            values = np.where(bad, other, values)
            bad &= np.isnan(other)
        else:
            _check_units(table, name, readings, notes)
        if bad.any():
            raise table.error(
                name,
                bad[column.codes],
                f"is not a number like 1234{mark}5. Correct it, or leave it empty if unknown.",
            )
    if (huge := np.abs(values) > largest).any():
        raise table.error(name, huge[column.codes], "is too large to be real. Correct it.")
    return values[column.codes]


def _bare_numbers(column: Column, decimal: str | None) -> Floats | None:
    """The quick way, for text like -12.5 whose decimal mark is beyond doubt."""
    if not isinstance(column.values.dtype, pd.StringDtype) or decimal == ",":
        return None
    texts = pd.Series(column.values).fillna("")
    if not texts.str.fullmatch(r"(-?[0-9]{1,30}(\.[0-9]+)?(e[-+]?[0-9]{1,2})?)?").all():
        return None
    doubtful = texts.str.fullmatch(r"-?[1-9][0-9]{0,2}\.[0-9]{3}")
    if not decimal and doubtful.any() and not texts[~doubtful].str.contains(".", regex=False).any():
        return None
    return np.array(texts.mask(texts == "", "nan").tolist(), dtype=np.float64)


def _check_units(table: Table, name: str, readings: list[Reading], notes: Notes) -> None:
    units = [reading.unit.casefold().rstrip("s.") for reading in readings]
    distinct = list(dict.fromkeys(filter(None, units)))
    if len(distinct) > 1:
        raise table.value_error(
            name, units.index(distinct[1]), f"mixes units ({listed(distinct)}). Convert to one."
        )
    if distinct:
        unit = readings[units.index(distinct[0])].unit
        notes.add("read", f"numbers in {quoted(name)} are in {quoted(unit)}")


def _marks_shown(readings: list[Reading]) -> list[str]:
    """The decimal marks that some cell demands, the commonest first."""
    votes = dict.fromkeys(_NOTATIONS, 0)
    for reading in readings:
        possible = [mark for mark, value in reading.by_mark.items() if value is not None]
        if len(possible) == 1:
            votes[possible[0]] += 1
    return sorted((mark for mark in votes if votes[mark]), key=lambda mark: -votes[mark])


def _decimal_mark(table: Table, column: Column, readings: list[Reading], notes: Notes) -> str:
    if shown := _marks_shown(readings):
        return shown[0]
    nonzero = [at for at, r in enumerate(readings) if abs(r.by_mark["."] or 0) > 0]
    doubtful = [at for at in nonzero if readings[at].by_mark["."] != readings[at].by_mark[","]]
    if not doubtful:
        return "."
    others = islice(table.columns.values(), 100)
    elsewhere = _marks_shown(
        [read_cell(v) for other in others for v in other.values[:200].tolist()]
    )
    if len(elsewhere) == 1:
        return elsewhere[0]
    first = readings[doubtful[0]].by_mark
    text = cell_text(column.values[doubtful[0]])
    # Commas between fields imply a decimal point, unless 1.020 stands among whole numbers.
    if table.separator == "," and ("," in text or len(doubtful) == len(nonzero)):
        notes.add(
            "assumed",
            f"{quoted(text)} in {quoted(column.name)} is {first['.']:g}. "
            f"If it is {first[',']:g}, pass --decimal ','.",
        )
        return "."
    problem = table.value_error(
        column.name,
        doubtful[0],
        f"is ambiguous. Pass --decimal '.' if it is {first['.']:g}, "
        f"or --decimal ',' if it is {first[',']:g}.",
    )
    # Among whole numbers, the mark is more likely to separate thousands.
    thousands = len(doubtful) < len(nonzero)
    raise UnsettledError(problem, {"decimal": "," if ("," in text) != thousands else "."})
