"""Whether every date is believable, and which day of a week its date is."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping

import numpy as np

from cd.planner import limits
from cd.planner.history import History
from cd.planner.notes import Notes, quoted
from cd.planner.options import ReadOptions
from cd.planner.reading.cells.dates import day_number, day_text
from cd.planner.reading.cells.table import Codes, Mask, Table
from cd.planner.unsettled import UnsettledError

_STRAY_GAP_DAYS = 90
STRAY_DATES = 3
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


def stray_days(
    counts: Mapping[int, int],
    cell_of: Callable[[int], str],
    log: bool,
    options: ReadOptions,
    notes: Notes,
) -> list[int]:
    """The days to leave out. A few far from all others would add months of zeros to the history.

    ``counts`` has the rows of each day with sales, and ``cell_of`` names a day's first cell.
    """
    days, strays = np.array(sorted(counts)), []
    gaps, n_rows = np.diff(days), sum(counts.values())
    if len(gaps) < 3:
        return []
    usual = np.quantile(gaps, 0.9 if len(gaps) > 30 else 0.5)
    for at in np.flatnonzero(gaps > max(_STRAY_GAP_DAYS, 15 * usual)):
        sides = (
            ("start", days[: at + 1].tolist(), days[at + 1], days[0]),
            ("end", days[at + 1 :].tolist(), days[at], days[-1]),
        )
        for flag, side, inner, outer in sides:
            rows = sum(counts[day] for day in side)
            if len(side) > STRAY_DATES or 4 * rows > n_rows or getattr(options, flag):
                continue
            problem = (
                f"{cell_of(side[0])} is {gaps[at]:,} days or more from the other dates, so it is "
                "probably mistyped."
            )
            keep = f"--{flag} {day_text(outer)}"
            if not log or rows >= 0.002 * n_rows:
                mend = f"Correct it, leave it out with --{flag} {day_text(inner)}, or keep it with"
                raise UnsettledError(f"{problem} {mend} {keep}.", {flag: day_text(inner)})
            notes.add("check", f"{problem} Such rows ({rows:,}) are left out; {keep} keeps them.")
            strays += side
    return strays


def rows_by_day(days: Codes) -> dict[int, int]:
    counts = np.bincount(days - days.min())
    return {int(at + days.min()): int(counts[at]) for at in np.flatnonzero(counts)}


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
