"""Whether sales are daily or weekly, and whether every date is believable."""

from __future__ import annotations

import numpy as np

from cd.errors import InputError
from cd.planner import limits
from cd.planner.notes import Notes, counted
from cd.planner.options import ReadOptions
from cd.planner.reading.dates import MONTHLY, day_number, day_text
from cd.planner.reading.table import Codes, Mask, Table

_STRAY_GAP_DAYS = 90
_STRAY_DATES = 3


def refuse_impossible_years(table: Table, name: str, days: Codes, rows: Mask) -> None:
    first, last = limits.YEARS
    outside = (days < day_number(f"{first}-01-01")) | (days > day_number(f"{last}-12-31"))
    if (outside & rows).any():
        raise table.error(
            name,
            outside & rows,
            f"is outside the years {first} to {last}, so it is probably mistyped. Correct it, "
            "or leave such rows out with --start or --end.",
        )


def refuse_stray_dates(
    table: Table, name: str, days: Codes, observed: Mask, options: ReadOptions
) -> None:
    """A few rows far from all others would add months or years of zeros to the history."""
    distinct, counts = np.unique(days[observed], return_counts=True)
    gaps = np.diff(distinct)
    if len(gaps) < 3:
        return
    usual = np.quantile(gaps, 0.9 if len(gaps) > 30 else 0.5)
    for at in np.flatnonzero(gaps > max(_STRAY_GAP_DAYS, 15 * usual)):
        sides = (
            ("--start", options.start, slice(0, at + 1), distinct[at + 1], distinct[0]),
            ("--end", options.end, slice(at + 1, None), distinct[at], distinct[-1]),
        )
        for flag, given, side, inner, outer in sides:
            few = len(distinct[side]) <= _STRAY_DATES and 4 * counts[side].sum() <= counts.sum()
            if few and not given:
                raise table.error(
                    name,
                    observed & np.isin(days, distinct[side]),
                    f"is {gaps[at]:,} days or more from the other dates, so it is probably "
                    f"mistyped. Correct it, leave it out with {flag} {day_text(inner)}, "
                    f"or keep it with {flag} {day_text(outer)}.",
                )


def find_step(
    table: Table, name: str, days: Codes, series: Codes, observed: Mask, freq: str | None
) -> int:
    """1 for daily and 7 for weekly sales, judged by the gaps within each series."""
    if freq == "daily":
        return 1
    stamps = np.sort(series[observed].astype(np.int64) << 32 | (days[observed] + (1 << 20)))
    gaps = np.diff(stamps)
    gaps = gaps[(gaps > 0) & (gaps < 1 << 24)]  # Not between series, and not within a day.
    if not len(gaps):
        return 7 if freq == "weekly" else 1
    whole_weeks = np.mean(gaps % 7 == 0)
    if freq == "weekly":
        if np.mean(gaps < 4) > 0.25:
            raise InputError(
                f"{table.source} has several dates a week, so --freq weekly does not fit. "
                "Leave it out, and add up the daily forecast."
            )
        return 7
    distinct = np.unique(days[observed])
    spacing = np.diff(distinct)
    if len(spacing) > 1 and spacing.min() >= 13 and _is_regular(spacing):
        raise InputError(
            f"{table.source}: dates are {spacing.min()} or more days apart "
            f"({', '.join(map(day_text, distinct[:3]))}, ...), as in monthly or fortnightly data. "
            f"{MONTHLY} If the days between had no sales, pass --freq daily."
        )
    if whole_weeks == 1 and len(gaps) > 1:
        return 7
    if whole_weeks > 0.6 and len(gaps) > 4 and (gaps == 7).any():
        raise table.error(
            name,
            observed & (days % 7 != usual_weekdays(days, series, observed)[series]),
            "is not on its series' usual weekday, in a file that looks weekly. Pass --freq weekly "
            "to move it to the nearest such day, or --freq daily if the sales are daily.",
        )
    return 1


def _is_regular(spacing: Codes) -> bool:
    months = (spacing >= 28) & (np.abs(spacing - 30.4 * np.round(spacing / 30.4)) < 5)
    return bool(np.mean(months | (spacing <= 16)) > 0.7)


def usual_weekdays(days: Codes, series: Codes, observed: Mask) -> Codes:
    """Each series' commonest ``day % 7``; the whole file's breaks a tie."""
    n_series = int(series.max()) + 1
    cells = series[observed].astype(np.int64) * 7 + days[observed] % 7
    counts = np.bincount(cells, minlength=7 * n_series).reshape(n_series, 7)
    return np.argmax(counts + counts.sum(axis=0) / (counts.sum() + 1), axis=1)


def onto_weekdays(days: Codes, weekdays: Codes, observed: Mask, notes: Notes) -> Codes:
    """Moves each row of weekly sales to the nearest day with its series' weekday."""
    shift = np.where(observed, (weekdays - days + 3) % 7 - 3, 0)
    if moved := int(np.count_nonzero(shift)):
        notes.add("assumed", f"{counted(moved, 'row')} moved to the series' usual weekday")
    return days + shift
