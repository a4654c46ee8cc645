"""Finds single sales so far above all a series' others that they say nothing about its demand."""

from __future__ import annotations

import numpy as np

from cd.calibrated.observations import Grid, Index, Observations
from cd.data.steps import WHOLE_WEEK_YEAR_DAYS, YEAR_DAYS, mean_days
from cd.panel import Panel
from cd.runtime.threads import in_parallel, row_blocks

_FEWEST_SALES, _ENOUGH_SALES = 3, 5
_TIMES_THE_REST = 3.0
_TIMES_IF_DOUBTFUL = 8.0  # as on a promotion, a price cut or a named day
_SAME_TIME_DAYS = 35  # wide enough for Easter
_SHARED = 0.15  # of the series; so many bulk orders on one day are an event


def bulk_orders(history: Panel, data: Observations) -> tuple[Index, Index]:
    """Their series and steps."""

    def candidates(rows: slice) -> list[tuple[int, int]]:
        sales = data.sales(rows)
        n_sales = (sales > 0).sum(axis=1)
        # The bar is set by the highest sale but a few, so that a second such order does not hide.
        skipped = np.maximum((n_sales // 5).clip(1, 3), n_sales // 100)
        rank = np.maximum(sales.shape[1] - 1 - skipped, 0)
        threshold = np.sort(sales, axis=1)[np.arange(len(sales)), rank]
        threshold[n_sales < _FEWEST_SALES] = np.inf
        # Among sales of one or two units, a few more are chance.
        threshold += data.whole[rows] * np.float32(1.5)
        found = np.divmod(
            np.flatnonzero(sales > _TIMES_THE_REST * threshold[:, None]), sales.shape[1]
        )
        return [
            (rows.start + row, step)
            for row, step in zip(*found, strict=True)
            if _is_bulk(history, rows.start + row, step, sales[row], threshold[row])
        ]

    found = in_parallel(candidates, row_blocks(*data.seen.shape))
    series, steps = np.array([at for block in found for at in block], np.intp).reshape(-1, 2).T
    together = np.bincount(steps, minlength=history.n_days)[steps]
    alone = together < max(_SHARED * len(history), np.clip(len(history) / 2, 3, 8))
    return series[alone], steps[alone]


def _is_bulk(history: Panel, row: int, step: int, sales: Grid, threshold: float) -> bool:
    """Not if it goes on for three steps, or comes again at the same time of most other years."""
    days, like = mean_days(history.step_days), sales > sales[step] / 2
    apart = (np.flatnonzero(like) - step) * days
    years = np.rint(apart / YEAR_DAYS)
    again = np.unique(years[np.abs(apart - years * YEAR_DAYS) <= _SAME_TIME_DAYS])
    age = len(sales) - 1 - step
    other_years = (
        step - int(np.argmax(sales > 0))
    ) * days // WHOLE_WEEK_YEAR_DAYS + age * days // WHOLE_WEEK_YEAR_DAYS
    high = np.count_nonzero(sales[max(step - 2, 0) : step + 3] > sales[step] / 3)
    if high > 2 or np.count_nonzero(again) >= max(other_years / 2, 1):
        return False
    explained = _is_explained(history, row, step)
    if high == 2 and explained:
        return False
    # With no other year to compare, what was sold a year before the horizon may be a season.
    untested = not other_years and (age + history.horizon) * days > YEAR_DAYS - _SAME_TIME_DAYS
    doubtful = explained or untested or high == 2 or np.count_nonzero(sales) < _ENOUGH_SALES
    return bool(sales[step] > _TIMES_IF_DOUBTFUL * threshold or not doubtful)


def _is_explained(history: Panel, row: int, step: int) -> bool:
    for calendar in (history.calendar, history.holidays):
        if calendar is not None and calendar.patterns[calendar.pattern_of[row], :, step].any():
            return True
    if history.prices is None:
        return False
    prices = history.prices[row, : history.n_days]
    return bool(prices[step] > 0 and prices[step] < 0.9 * np.median(prices[prices > 0]))
