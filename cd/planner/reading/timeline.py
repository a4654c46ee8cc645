"""Whether every date is believable, and which day of a week its date is."""

from __future__ import annotations

import re

import numpy as np

from cd.planner import limits
from cd.planner.history import History
from cd.planner.notes import Notes, counted, quoted
from cd.planner.options import ReadOptions
from cd.planner.reading.cells.dates import day_number, day_text
from cd.planner.reading.cells.table import Codes, Mask, Table
from cd.planner.unsettled import UnsettledError

_STRAY_GAP_DAYS = 90
_STRAY_DATES = 3
_LAST_DAY = re.compile(
    r"(week|wk|period|wochen?)_?end|(^|_)(end|ending|ended|ende|fin|fim|we|w_e)(_|$)|^end(date|of)"
)
_FIRST_DAY = re.compile(r"start|begin|commenc|week_?of|(^|_)(wc|w_c|debut|inicio)(_|$)")


def refuse_impossible_years(table: Table, name: str, days: Codes, rows: Mask) -> None:
    first, last = limits.YEARS
    outside = (days < day_number(f"{first}-01-01")) | (days > day_number(f"{last}-12-31"))
    if (outside & rows).any():
        problem = table.error(
            name,
            outside & rows,
            f"is outside the years {first} to {last}, so it is probably mistyped. Correct it, "
            "or leave such rows out with --start or --end.",
        )
        if not (usual := days[rows & ~outside]).size:
            raise problem
        early = days[outside & rows].min() < usual.min()
        choice = {"start": day_text(usual.min())} if early else {"end": day_text(usual.max())}
        raise UnsettledError(problem, choice)


def without_stray_dates(
    table: Table,
    name: str,
    days: Codes,
    observed: Mask,
    log: bool,
    options: ReadOptions,
    notes: Notes,
) -> Mask:
    """The rows to keep. A few far from all others would add months of zeros to the history."""
    keep = np.ones(len(table), dtype=bool)
    distinct, counts = np.unique(days[observed], return_counts=True)
    gaps = np.diff(distinct)
    if len(gaps) < 3:
        return keep
    usual = np.quantile(gaps, 0.9 if len(gaps) > 30 else 0.5)
    for at in np.flatnonzero(gaps > max(_STRAY_GAP_DAYS, 15 * usual)):
        sides = (
            ("--start", options.start, slice(0, at + 1), distinct[at + 1], distinct[0]),
            ("--end", options.end, slice(at + 1, None), distinct[at], distinct[-1]),
        )
        for flag, given, side, inner, outer in sides:
            few = len(distinct[side]) <= _STRAY_DATES and 4 * counts[side].sum() <= counts.sum()
            if not few or given:
                continue
            rows = observed & np.isin(days, distinct[side])
            if log and rows.mean() < 0.002:
                keep &= ~rows
                notes.add(
                    "check",
                    f"{counted(int(rows.sum()), 'row')} {gaps[at]:,} days or more from the others "
                    f"are left out as mistyped (first: {table.place(int(rows.argmax()))}). "
                    f"{flag} {day_text(outer)} keeps them.",
                )
            else:
                problem = table.error(
                    name,
                    rows,
                    f"is {gaps[at]:,} days or more from the other dates, so it is probably "
                    f"mistyped. Correct it, leave it out with {flag} {day_text(inner)}, "
                    f"or keep it with {flag} {day_text(outer)}.",
                )
                raise UnsettledError(problem, {flag[2:]: day_text(inner)})
    return keep


def week_date_of(header: str) -> str | None:
    """'Week ending' dates a week by its last day, and 'w/c' by its first."""
    words = re.sub(r"[\W_]+|(?<=[a-z])(?=[A-Z])", "_", header).casefold()
    return "end" if _LAST_DAY.search(words) else "start" if _FIRST_DAY.search(words) else None


def note_week_date(history: History, notes: Notes) -> None:
    """Called where single days are put into weeks, which is the only place that it matters."""
    if history.step_days == 7 and not history.week_date:
        notes.add(
            "assumed",
            f"{quoted(history.date_column)} is each week's first day. If it is the last, pass "
            "--week-date end, or holidays and calendar days fall in the wrong week.",
        )
