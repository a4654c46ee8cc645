"""A column that names weeks or months, such as 202405, as their first days."""

from __future__ import annotations

from datetime import date, timedelta

from cd.data.steps import MONTH
from cd.planner.notes import Notes, quoted
from cd.planner.reading.cells import spellings
from cd.planner.reading.cells.vocabulary import WEEK_WORD, plain

Numbered = tuple[int, int] | None  # a year, and a week or a month in it


def read_periods(
    texts: list[str], name: str, freq: str | None, notes: Notes
) -> tuple[list[date | None], int]:
    """The first day of each period, or None, and the periods' step."""
    bare = list(map(_numbered, texts))
    weeks = list(map(spellings.week_of, texts))
    numbers = [pair[1] for pair in bare if pair]
    over_twelve = sum(number > 12 for number in numbers)
    named_weeks = freq == "weekly" or (freq != "monthly" and WEEK_WORD.search(plain(name)))
    # One 13 among months is a slip, not a sign of weeks.
    if any(weeks) or (numbers and named_weeks) or over_twelve > max(1, len(numbers) / 20):
        return _week_starts([a or b for a, b in zip(weeks, bare, strict=True)], name, notes), 7
    if numbers and not freq and len(numbers) <= 12:
        notes.add(
            "assumed",
            f"{quoted(name)} holds years and months. If they are weeks, pass --freq weekly.",
        )
    return [
        date(*pair, 1) if pair and 1 <= pair[1] <= 12 else spellings.month_of(text)
        for text, pair in zip(texts, bare, strict=True)
    ], MONTH


def _numbered(text: str) -> Numbered:
    found = spellings.YEAR_AND_NUMBER.fullmatch(text)
    if not found:
        return None
    return int(found["year"] or found["year_last"]), int(found["number"] or found["number_first"])


def _week_starts(weeks: list[Numbered], name: str, notes: Notes) -> list[date | None]:
    """ISO weeks, unless a week 0 or a week 53 shows another way of counting."""
    weeks = [pair if pair and pair[1] <= 54 and 1 < pair[0] < 9999 else None for pair in weeks]
    stated = [pair for pair in weeks if pair]
    if any(week == 0 for _, week in stated):
        held, kind, rule = 7, "assumed", "week 1 starts on the year's first Monday"
    elif any(week > date(year, 12, 28).isocalendar().week for year, week in stated):
        held, kind, rule = 1, "assumed", "week 1 holds 1 January"
    else:
        held, kind, rule = 4, "read", "ISO weeks"
    notes.add(kind, f"{quoted(name)} holds years and weeks ({rule}), each dated by its Monday")

    def monday(year: int, week: int) -> date:
        in_first_week = date(year, 1, held)
        return in_first_week + timedelta(7 * (week - 1) - in_first_week.weekday())

    return [monday(*pair) if pair else None for pair in weeks]
