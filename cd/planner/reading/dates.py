"""Dates in the spellings that exports use, as days since 1970."""

from __future__ import annotations

import re
import unicodedata
from contextlib import suppress
from datetime import date, timedelta

import numpy as np
import pandas as pd
from dateutil import parser

from cd.planner.notes import Notes, quoted
from cd.planner.options import ReadOptions
from cd.planner.reading.table import Codes, Column, Table

MONTHLY = "Monthly data is not supported: export one row per day or per week."
_EPOCH = date(1970, 1, 1)
_EXCEL_EPOCH = date(1899, 12, 30)
_TIME = r"(?i)[T\s,]+\d{1,2}:\d{2}.*$"
_ZONE = r"(?i):\d{2}(?:\.\d+)?\s*(?:Z|UTC|GMT|[+-]\d{2}(?::?\d{2})?)$"
_UTC = r"(?i):\d{2}(?:\.\d+)?\s*(?:Z|UTC|GMT|\+00(?::?00)?)$"
_YEAR_FIRST = re.compile(r"(\d{4})[-/.年년] ?(\d{1,2})[-/.月월] ?(\d{1,2})[.日일]?")
_COMPACT = re.compile(r"(\d{4})(\d{2})(\d{2})(?:\.0)?")
_UNORDERED = re.compile(r"(?:[^\W\d]+\.?,? )?(\d{1,2})[-/.] ?(\d{1,2})[-/.] ?(\d{4}|\d{2})")
_ISO_WEEK = re.compile(r"(\d{4})[- ]?W(\d{1,2})", re.IGNORECASE)
_SERIAL = re.compile(r"\d{5}(?:[.,]\d+)?")
_MONTH = re.compile(r"\d{4}[-/.]\d{1,2}|\d{1,2}[-/.]\d{4}|[^\W\d]{3,9}[-. ]+(\d{4}|\d{2})")
_MONTH_NAME = re.compile(r"(?i)jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec")
_ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


def day_number(text: str) -> int:
    return (date.fromisoformat(text) - _EPOCH).days


def day_text(day: int | np.integer) -> str:
    return str(np.datetime64(int(day), "D"))


def looks_like_date(text: str) -> bool:
    """True for text that can only be a date, which a bare number never is."""
    text = re.sub(_TIME, "", text)
    if len(text) > 40 or re.fullmatch(r"[\d.]\d*[.,]?\d*", text):
        return False
    return bool(_UNORDERED.fullmatch(text) or _unambiguous(text))


def read_dates(
    table: Table, name: str, options: ReadOptions, notes: Notes, usual_order: str | None = None
) -> tuple[Codes, str | None]:
    """Each row's day, and the order of day and month. ``usual_order`` settles a tie."""
    column, order = table.columns[name], None
    spelled = Column.of(name, _without_times(column, options.timezone, notes))
    texts = [unicodedata.normalize("NFKC", text) for text in spelled.texts()]
    codes = spelled.codes[column.codes]
    unordered = {
        at: found for at, text in enumerate(texts) if (found := _UNORDERED.fullmatch(text))
    }
    dates = [None if at in unordered else _unambiguous(text) for at, text in enumerate(texts)]
    if unordered:
        _refuse_half_converted(table, name, codes, dates, unordered)
        order = options.date_order or _infer_order(table, name, codes, unordered, usual_order)
        notes.add("read", f"dates in {quoted(name)} have the {_ORDER_NAMES[order]}")
        for at, found in unordered.items():
            dates[at] = _in_order(found, order)
    if any(map(_SERIAL.fullmatch, texts)):
        notes.add("read", f"numbers in {quoted(name)} are spreadsheet dates (45292 is 2024-01-01)")
    if None in dates:
        bad = np.array([day is None for day in dates])[codes]
        if _MONTH.fullmatch(texts[codes[bad.argmax()]]) and bad.mean() > 0.5:
            raise table.error(name, bad, f"is a month. {MONTHLY}")
        how = f" with the {_ORDER_NAMES[order]}" if order else ""
        raise table.error(
            name,
            bad,
            f"is not a date{how}. Write it like 2024-01-31, delete the row, "
            "or name the date column with --time-col.",
        )
    return np.array([(day - _EPOCH).days for day in dates if day], dtype=np.int32)[codes], order


def _without_times(column: Column, timezone: str | None, notes: Notes) -> pd.Series:
    """The date part of each distinct value. A zoned time goes to its local date."""
    values = column.values
    if isinstance(values, pd.PeriodIndex) and values.freqstr[0] in "DW":
        values = values.to_timestamp()
    if isinstance(values, pd.DatetimeIndex):
        if values.tz is not None:
            _note_zone(column.name, timezone, str(values.tz) == "UTC", notes)
            values = (values.tz_convert(timezone) if timezone else values).tz_localize(None)
        days = Column.of("", pd.Series(values.to_numpy().astype("datetime64[D]").view(np.int64)))
        spelled = days.values.to_numpy().view("datetime64[D]").astype(str)
        return pd.Series(pd.Categorical.from_codes(days.codes, pd.Index(spelled)))
    texts = pd.Series(column.texts(), dtype="str")
    zoned = texts.str.contains(_ZONE)
    if zoned.any():
        _note_zone(column.name, timezone, bool(texts.str.contains(_UTC).any()), notes)
        if timezone:
            stamps = pd.to_datetime(
                texts[zoned].str.replace(r"\s*(UTC|GMT)$", "Z", regex=True),
                utc=True,
                format="ISO8601",
                errors="coerce",
            )
            local = stamps.dt.tz_convert(timezone).dt.strftime("%Y-%m-%d")
            texts[zoned] = local.fillna("not convertible")
    return texts.str.replace(_TIME, "", regex=True)


def _note_zone(name: str, timezone: str | None, in_utc: bool, notes: Notes) -> None:
    if timezone:
        notes.add("read", f"times in {quoted(name)} went to their date in {timezone}")
    elif in_utc:
        notes.add(
            "assumed",
            f"times in {quoted(name)} are in UTC, and went to their UTC date. "
            "For the shop's own date, pass --timezone, such as America/Chicago.",
        )
    else:
        notes.add("read", f"times in {quoted(name)} went to their local date")


def _unambiguous(text: str) -> date | None:
    with suppress(ValueError, OverflowError):
        if found := _YEAR_FIRST.fullmatch(text) or _COMPACT.fullmatch(text):
            return date(*map(int, found.groups()))
        if found := _ISO_WEEK.fullmatch(text):
            return date.fromisocalendar(int(found[1]), int(found[2]), 1)
        if _SERIAL.fullmatch(text):
            return _EXCEL_EPOCH + timedelta(int(text[:5]))
        if _MONTH_NAME.search(text) and len(re.findall(r"\d+", text)) == 2:
            return parser.parse(text, dayfirst=not text[:4].isdigit(), ignoretz=True).date()
    return None


def _in_order(found: re.Match[str], order: str) -> date | None:
    parts = dict(zip(order, found.groups(), strict=True))
    year = int(parts["y"])
    if len(parts["y"]) <= 2:
        year += 2000 if year < 70 else 1900
    try:
        return date(year, int(parts["m"]), int(parts["d"]))
    except ValueError:
        return None


def _infer_order(
    table: Table, name: str, codes: Codes, found: dict[int, re.Match[str]], usual: str | None
) -> str:
    """The order that reads the most dates. Whatever it cannot read is reported by the caller."""
    readings = {
        order: [day for match in found.values() if (day := _in_order(match, order))]
        for order in _ORDER_NAMES
    }
    spans = {order: (max(days) - min(days)).days for order, days in readings.items() if days}
    # 31/01/24 can always be read year first, which counts only if it packs the dates closer.
    if "ymd" in spans and spans["ymd"] > min(spans.values()):
        del readings["ymd"]
    most = max(map(len, readings.values()))
    best = [order for order, days in readings.items() if len(days) == most]
    if usual and usual in best:
        return usual
    if all(readings[order] == readings[best[0]] for order in best):
        return best[0]
    at, match = next(
        (at, match)
        for at, match in found.items()
        if len({_in_order(match, order) for order in best}) > 1
    )
    ways = " or ".join(
        f"--date-order {order} ({_in_order(match, order) or _ORDER_NAMES[order]})" for order in best
    )
    raise table.error(
        name, codes == at, f"is ambiguous, and no other date settles the order. Pass {ways}."
    )


def _refuse_half_converted(
    table: Table,
    name: str,
    codes: Codes,
    dates: list[date | None],
    unordered: dict[int, re.Match[str]],
) -> None:
    """A spreadsheet set to the other order swaps the dates it can, and leaves the rest as text."""
    converted = [day for day in dates if day]
    only_impossible = all(max(int(m[1]), int(m[2])) > 12 for m in unordered.values())
    if not (only_impossible and converted and all(day.day <= 12 for day in converted)):
        return
    if len({day.month for day in converted}) > 2:
        raise table.error(
            name,
            np.isin(codes, list(unordered)),
            "is text, while days 1 to 12 are real dates: a spreadsheet has probably swapped "
            "their day and month. Use the original export, with dates like 2024-01-31.",
        )
