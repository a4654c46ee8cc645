"""A column of dates, as days since 1970."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import pandas as pd

from cd.planner.notes import Notes, quoted
from cd.planner.options import ReadOptions
from cd.planner.reading.cells import spellings
from cd.planner.reading.cells.periods import read_periods
from cd.planner.reading.cells.table import Codes, Column, Mask, Table
from cd.planner.unsettled import UnsettledError

_EPOCH = date(1970, 1, 1)
_DAYS_TO_1904 = 1462
_ZONE = r"(?i):\d{2}(?:\.\d+)?\s*(?:Z|UTC|GMT|[+-]\d{2}(?::?\d{2})?)$"
_UTC = r"(?i):\d{2}(?:\.\d+)?\s*(?:Z|UTC|GMT|\+00(?::?00)?)$"
_ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


@dataclass(frozen=True, eq=False)
class Dates:
    days: Codes
    order: str | None  # of day and month, where the spelling leaves it open
    step: int | None  # where the cells name weeks or months, each given by its first day
    unread: Mask  # the few rows whose cell is no date, where slips are allowed


def day_number(text: str) -> int:
    return (date.fromisoformat(text) - _EPOCH).days


def day_text(day: int | np.integer) -> str:
    return str(np.datetime64(int(day), "D"))


def read_dates(
    table: Table, name: str, options: ReadOptions, notes: Notes, usual_order: str | None = None
) -> tuple[Codes, str | None]:
    """Each row's day, and the order of day and month. ``usual_order`` settles a tie."""
    dates = read_date_column(table, name, options, notes, usual_order)
    return dates.days, dates.order


def read_date_column(
    table: Table,
    name: str,
    options: ReadOptions,
    notes: Notes,
    usual_order: str | None = None,
    slips: int = 0,
) -> Dates:
    """Up to ``slips`` rows may hold something that is no date."""
    column, order, step = table.usable(name), None, None
    spelled = Column.of(name, _without_times(column, options.timezone, notes))
    texts = [spellings.span_start(unicodedata.normalize("NFKC", t[:80])) for t in spelled.texts()]
    codes = spelled.codes[column.codes]
    unordered = {
        at: found for at, text in enumerate(texts) if (found := spellings.UNORDERED.fullmatch(text))
    }
    dates = [None if at in unordered else spellings.day_of(text) for at, text in enumerate(texts)]
    if unordered:
        _refuse_half_converted(table, name, codes, dates, unordered)
        order = options.date_order or _infer_order(
            table, name, codes, unordered, usual_order, notes
        )
        notes.add("read", f"dates in {quoted(name)} have the {_ORDER_NAMES[order]}")
        for at, found in unordered.items():
            dates[at] = _in_order(found, order)
    elif 2 * dates.count(None) > len(dates):
        periods, step = read_periods(texts, name, options.freq, notes)
        dates = [day or period for day, period in zip(dates, periods, strict=True)]
    if serial := [at for at, text in enumerate(texts) if spellings.SERIAL.fullmatch(text)]:
        shift = _DAYS_TO_1904 * table.from_1904
        for at in serial:
            dates[at] = (day := dates[at]) and day + timedelta(shift)
        example = f"{45292 - shift} is 2024-01-01"
        notes.add("read", f"numbers in {quoted(name)} are spreadsheet dates ({example})")
    unread = np.array([day is None for day in dates])[codes]
    if unread.any():
        problem = f"is not a date{f' with the {_ORDER_NAMES[order]}' if order else ''}"
        if unread.sum() > slips:
            mend = "Write it like 2024-01-31, delete the row, or name the date column with"
            raise table.error(name, unread, f"{problem}. {mend} --time-col.")
        notes.add("check", f"{table.describe(name, unread)} {problem}. Such rows are left out.")
    days = np.array([((day or _EPOCH) - _EPOCH).days for day in dates], dtype=np.int32)
    return Dates(days[codes], order, step, unread)


def _without_times(column: Column, timezone: str | None, notes: Notes) -> pd.Series:
    """The date part of each distinct value. A zoned time goes to its local date."""
    values = column.values
    if isinstance(values, pd.PeriodIndex) and values.freqstr[0] in "DW":
        values = values.to_timestamp()
    if all(re.fullmatch(r"1\d{9}(\d{3})?", text) for text in column.texts(20)):  # Unix time.
        seconds = pd.to_numeric(pd.Series(column.texts()).str[:10], errors="coerce")
        values = pd.DatetimeIndex(pd.to_datetime(seconds, unit="s", utc=True, errors="coerce"))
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
    return texts.str.replace(spellings.TIME, "", regex=True)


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


def _in_order(found: re.Match[str], order: str) -> date | None:
    parts = dict(zip(order, found.groups(), strict=True))
    try:
        return date(spellings.full_year(parts["y"]), int(parts["m"]), int(parts["d"]))
    except ValueError:
        return None


def _infer_order(
    table: Table,
    name: str,
    codes: Codes,
    found: dict[int, re.Match[str]],
    usual: str | None,
    notes: Notes,
) -> str:
    """The order that reads the most dates. Whatever it cannot read is reported by the caller."""
    readings = {
        order: [day for match in found.values() if (day := _in_order(match, order))]
        for order in _ORDER_NAMES
    }
    spans = {order: (max(days) - min(days)).days for order, days in readings.items() if days}
    # Over 12 monthly dates read the other way would be the first days of each January alone.
    for order, other in (("dmy", "mdy"), ("mdy", "dmy")):
        days = readings[order]
        if len(set(days)) > 12 and len(days) == len(found) and {day.day for day in days} == {1}:
            notes.add(
                "assumed",
                f"dates in {quoted(name)} are the first days of months. If they are days in "
                f"January, pass --date-order {other}.",
            )
            return order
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
    problem = f"is ambiguous, and no other date settles the order. Pass {ways}."
    closest = min(best, key=lambda order: spans.get(order, 0))
    raise UnsettledError(table.error(name, codes == at, problem), {"date_order": closest})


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
