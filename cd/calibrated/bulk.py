"""Finds single sales so far above all a series' others that they say nothing about its demand."""

from __future__ import annotations

import numpy as np

from cd.calibrated.observations import TINY, Grid, Index, Observations, count_true
from cd.data.steps import WHOLE_WEEK_YEAR_DAYS, YEAR_DAYS, mean_days
from cd.panel import Floats, Panel
from cd.runtime.threads import in_parallel, row_blocks

_FEWEST_SALES, _ENOUGH_SALES = 3, 5
_TIMES_THE_REST = 3.0
_TIMES_IF_DOUBTFUL = 8.0  # as on a promotion, a price cut or a named day
_SAME_TIME_DAYS = 35  # wide enough for Easter
_UNUSUAL = 2  # So few large sales do not show that there will be more.
_FREQUENCIES = (0.3, 0.7)  # the share of steps with a sale
_SHARED = 0.15  # of the series; so many bulk orders on one day are an event


def bulk_orders(history: Panel, data: Observations) -> tuple[Index, Index]:
    """Their series and steps."""

    def candidates(rows: slice) -> list[tuple[int, int]]:
        sales = data.sales(rows)
        n_sales = count_true(sales > 0)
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
    since_launch, age = step - int(np.argmax(sales > 0)), len(sales) - 1 - step
    other_years = sum(steps * days // WHOLE_WEEK_YEAR_DAYS for steps in (since_launch, age))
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


class BulkLoading:
    """Gives back what was cut from the largest sales, as far as such sales are usual.

    This is an insurer's loading for large claims. A series keeps its own excess as far as it has
    recurred. The rest is shared among the series that sell about as often.
    """

    def __init__(self, history: Panel, bulk: tuple[Index, Index]) -> None:
        self._demand, self._bulk = history.demand, bulk
        self._kept, self._own, self._shared, self._frequency = np.zeros((4, len(history)))
        self._largest_at = np.zeros(len(history), np.intp)

    def read(self, rows: slice, excess: Grid) -> None:
        """``excess`` is what was cut from shocks. The bulk orders are added to it."""
        demand, (series, steps) = self._demand[rows], self._bulk
        here = (series >= rows.start) & (series < rows.stop)
        excess[series[here] - rows.start, steps[here]] = self._demand[series[here], steps[here]]
        sold = (demand > 0) & np.isfinite(demand)
        self._kept[rows] = (np.where(sold, demand, 0) - excess).clip(0).sum(axis=1)
        self._frequency[rows] = count_true(sold) / (sold.shape[1] - sold.argmax(axis=1))
        for row in np.flatnonzero(excess.any(axis=1)):
            sizes = excess[row][excess[row] > 0]
            usual = _usual_total(sizes)
            self._own[rows.start + row] = usual
            self._shared[rows.start + row] = sizes.sum() - usual
            self._largest_at[rows.start + row] = excess[row].argmax()

    def factors(self) -> Floats:
        loading = self._own / (self._kept + TINY)
        classes = np.digitize(self._frequency, _FREQUENCIES)
        for members in (classes == k for k in np.unique(classes)):
            cut = members & (self._shared > 0)
            if len(np.unique(self._largest_at[cut])) > _UNUSUAL:
                loading[members] += _usual_total(self._shared[cut]) / (
                    self._kept[members].sum() + TINY
                )
        return 1 + loading


def _usual_total(sizes: Grid | Floats) -> float:
    """A winsorized sum with a credibility weight: a mistyped quantity or two count for nothing."""
    if len(sizes) <= _UNUSUAL:
        return 0.0
    credibility = 1 - (_UNUSUAL / len(sizes)) ** 2
    return float(credibility * np.minimum(sizes, np.sort(sizes)[-1 - _UNUSUAL]).sum())
