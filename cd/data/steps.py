"""Days, weeks and calendar months as numbered steps."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

MONTH = 30  # The value of ``step_days`` that stands for calendar months.
UNITS = {1: "day", 7: "week", MONTH: "month"}
YEAR_DAYS = 365.25
WHOLE_WEEK_YEAR_DAYS = 364  # Dates this far apart share a weekday.


def mean_days(step_days: int) -> float:
    return YEAR_DAYS / 12 if step_days == MONTH else float(step_days)


def dates_of(first: ArrayLike, step_days: int, steps: ArrayLike) -> NDArray[np.datetime64]:
    """The dates of some steps, given that of step 0. The two arrays are broadcast.

    Months keep the first date's day of the month, or stay at the month's end if it is there.
    """
    first, steps = np.asarray(first).astype("datetime64[D]"), np.asarray(steps)
    if step_days != MONTH:
        return np.asarray(first + steps * step_days)
    month = first.astype("datetime64[M]")
    last = (month + steps + 1).astype("datetime64[D]") - 1
    same_day = (month + steps).astype("datetime64[D]") + (first - month.astype("datetime64[D]"))
    at_the_end = (first + 1).astype("datetime64[M]") > month
    return np.where(at_the_end, last, np.minimum(same_day, last))


def first_days(first: ArrayLike, step_days: int, steps: ArrayLike) -> NDArray[np.datetime64]:
    """Like ``dates_of``, but a month is given by its first day."""
    dates = dates_of(first, step_days, steps)
    return dates.astype("datetime64[M]").astype("datetime64[D]") if step_days == MONTH else dates


def step_of(first: ArrayLike, step_days: int, dates: ArrayLike) -> NDArray[np.int64]:
    """The step that holds each date, if weeks are dated by their first day."""
    first, dates = (np.asarray(days).astype("datetime64[D]") for days in (first, dates))
    if step_days == MONTH:
        return (dates.astype("datetime64[M]") - first.astype("datetime64[M]")).astype(np.int64)
    return (dates - first).astype(np.int64) // step_days


def yearly_keys(dates: NDArray[np.datetime64]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Numbers that come back each year: by date, and by weekday, as in May's first Monday."""
    months = dates.astype("datetime64[M]")
    month, day = months.astype(np.intp) % 12, (dates - months).astype(np.intp)
    return month * 31 + day, (month * 5 + day // 7) * 7 + dates.astype(np.intp) % 7
