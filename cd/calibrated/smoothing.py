"""Splits sales into a smooth baseline, times known factors, plus sparse shocks."""

from __future__ import annotations

import numpy as np
from numba import njit, uint64

from cd.calibrated.observations import TINY, Grid, Mask, count_true
from cd.runtime.compiled import kept_on_disk

_GROSS = 10.0  # times a series' usual sale
_LEAST_NOISE = 0.3  # of its mean, added to each series' own: even a steady one drifts
_FLOOR = 1e-100  # keeps a decaying sum from denormal numbers, which are very slow
_NEARBY = np.arange(-7, 8)


def winsorized(sales: Grid, exposure: Grid) -> Grid:
    """A first cut that needs no fit, because a large shock would bend any fit toward itself."""
    return _capped(sales, exposure, _GROSS * typical_sale(sales) * np.maximum(exposure, 1))


def smooth_and_shocks(
    sales: Grid, exposure: Grid, memory: float, threshold: float
) -> tuple[Grid, Grid]:
    """The baseline, and what sales exceed it by beyond ``threshold`` standard deviations.

    ``exposure`` is the product of the factors, and 0 on days that are not evidence.
    """
    shocks = find_shocks(sales, exposure, memory, threshold)
    return _level(sales - shocks, exposure, memory, own_weight=1.0, prior=1e-6), shocks


def find_shocks(sales: Grid, exposure: Grid, memory: float, threshold: float) -> Grid:
    """Each day is judged against the days around it, so that it cannot raise its own bar."""
    usual = typical_sale(sales)
    kept = _capped(sales, exposure, _GROSS * usual * np.maximum(exposure, 1))
    mean = leave_one_out_level(kept, exposure, memory) * exposure
    residuals = kept - mean
    dispersion = np.einsum("nt,nt->n", residuals, residuals) / (mean.sum(axis=1) + TINY)
    # A sale of the usual size is never a shock, however rare sales are.
    ceiling = mean + threshold * np.sqrt(dispersion[:, None] * mean) + usual
    return sales - _capped(sales, exposure, ceiling)


def leave_one_out_level(sales: Grid, exposure: Grid, memory: float) -> Grid:
    """Sales over exposure on the other days. Where they are far off, the series' mean steps in."""
    return _level(sales, exposure, memory, own_weight=0.0, prior=1e-3)


def sale_sizes(sales: Grid, supplied: Mask) -> Grid:
    """The unit in which each series counts in a group: variance over mean, infinite without a sale.

    In plain units, a few large or lumpy series would speak for their whole group.
    """
    days = count_true(supplied).clip(1)
    mean = sales.sum(axis=1, dtype=np.float64) / days
    square = np.einsum("nt,nt->n", sales, sales, dtype=np.float64) / days
    variance = square - mean**2 + (_LEAST_NOISE * mean) ** 2
    return np.divide(variance, mean, out=np.full(len(mean), np.inf, np.float32), where=mean > 0)


def typical_sale(sales: Grid) -> Grid:
    count = count_true(sales > 0)[:, None].clip(1).astype(np.float32)
    return (np.sqrt(sales).sum(axis=1, keepdims=True) / count) ** 2


def _capped(sales: Grid, exposure: Grid, ceiling: Grid) -> Grid:
    """Shocks are sparse: a height that three nearby days reach is a new level, and is kept."""
    rows, days = np.divmod(np.flatnonzero(sales > ceiling), sales.shape[1])
    nearby = days[:, None] + _NEARBY
    at = rows[:, None], nearby.clip(0, sales.shape[1] - 1)
    heights = sales[at] / (exposure[at] + 1e-9) * (nearby == at[1])
    shared = np.sort(heights, axis=1)[:, -3] * exposure[rows, days]
    kept = sales.copy()
    kept[rows, days] = np.minimum(sales[rows, days], np.maximum(ceiling[rows, days], shared))
    return kept


def _level(sales: Grid, exposure: Grid, memory: float, own_weight: float, prior: float) -> Grid:
    """Sales over exposure, with exponential weights on both sides of each day.

    With an ``own_weight`` of 1, this is the kernel of a first-difference penalty of memory**2.
    ``prior`` is the weight of the series' mean, which steps in deep inside a long gap.
    """
    sales, exposure = (np.ascontiguousarray(values, np.float32) for values in (sales, exposure))
    level = np.empty_like(sales)
    _smooth_both_ways(sales, exposure, np.exp(-1 / memory), own_weight, prior, level)
    return level


@kept_on_disk
@njit(nogil=True, error_model="numpy", fastmath={"contract"})
def _smooth_both_ways(
    sales: Grid, exposure: Grid, decay: float, own_weight: float, prior: float, level: Grid
) -> None:
    """Fills ``level``. One loop runs forward and back at once, which halves the time."""
    n_days = sales.shape[1]
    before, after = np.empty((2, n_days)), np.empty((2, n_days))
    for row in range(len(sales)):
        y, x = sales[row], exposure[row]
        sold = exposed = sold_later = exposed_later = all_sold = all_exposed = 0.0
        for day in range(n_days):
            back = uint64(n_days - 1 - day)
            before[0, day], before[1, day] = sold, exposed
            after[0, back], after[1, back] = sold_later, exposed_later
            sold = decay * sold + (decay * y[day] + _FLOOR)
            exposed = decay * exposed + (decay * x[day] + _FLOOR)
            sold_later = decay * sold_later + (decay * y[back] + _FLOOR)
            exposed_later = decay * exposed_later + (decay * x[back] + _FLOOR)
            all_sold += y[day]
            all_exposed += x[day]
        pseudo_sales = prior * all_sold / (all_exposed + TINY)
        for day in range(n_days):
            sold = before[0, day] + after[0, day] + own_weight * y[day] + pseudo_sales
            exposed = before[1, day] + after[1, day] + own_weight * x[day] + prior
            level[row, day] = sold / exposed
