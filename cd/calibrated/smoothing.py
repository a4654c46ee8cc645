"""Splits sales into a smooth baseline, times known factors, plus sparse shocks."""

from __future__ import annotations

import numpy as np
from scipy.signal import lfilter

from cd.calibrated.observations import TINY, Grid, Mask

_GROSS = 10.0  # times a series' usual sale
_LEAST_NOISE = 0.3  # of its mean, added to each series' own: even a steady one drifts
_NEARBY = np.arange(-7, 8)


def without_gross_shocks(sales: Grid, exposure: Grid) -> Grid:
    """A first cut that needs no fit, because a large shock would bend any fit toward itself."""
    return _capped(sales, exposure, _GROSS * _usual_sale(sales) * np.maximum(exposure, 1))


def smooth_and_shocks(
    sales: Grid, exposure: Grid, memory: float, threshold: float
) -> tuple[Grid, Grid]:
    """The baseline, and what sales exceed it by beyond ``threshold`` standard deviations.

    ``exposure`` is the product of the factors, and 0 on days that are not evidence.
    """
    weight = _two_sided(exposure, memory) + TINY
    kept = without_gross_shocks(sales, exposure)
    mean = _two_sided(kept, memory) / weight * exposure
    squares = ((kept - mean) ** 2).sum(axis=1, keepdims=True)
    dispersion = squares / (mean.sum(axis=1, keepdims=True) + TINY)
    # A sale of the usual size is never a shock, however rare sales are.
    ceiling = mean + threshold * np.sqrt(dispersion * mean) + _usual_sale(sales)
    kept = _capped(sales, exposure, ceiling)
    return (_two_sided(kept, memory) / weight).astype(np.float32), sales - kept


def sale_sizes(sales: Grid, supplied: Mask) -> Grid:
    """The unit in which each series counts in a group: variance over mean, infinite without a sale.

    In plain units, a few large or lumpy series would speak for their whole group.
    """
    kept = without_gross_shocks(sales * supplied, supplied.astype(np.float32)).astype(np.float64)
    days = supplied.sum(axis=1).clip(1)
    mean, square = kept.sum(axis=1) / days, (kept**2).sum(axis=1) / days
    variance = square - mean**2 + (_LEAST_NOISE * mean) ** 2
    return np.divide(variance, mean, out=np.full(len(mean), np.inf, np.float32), where=mean > 0)


def _usual_sale(sales: Grid) -> Grid:
    count = np.count_nonzero(sales, axis=1, keepdims=True).clip(1).astype(np.float32)
    return (np.sqrt(sales).sum(axis=1, keepdims=True) / count) ** 2


def _capped(sales: Grid, exposure: Grid, ceiling: Grid) -> Grid:
    """Shocks are sparse: a height that three nearby days reach is a new level, and is kept."""
    rows, days = np.nonzero(sales > ceiling)
    nearby = days[:, None] + _NEARBY
    at = rows[:, None], nearby.clip(0, sales.shape[1] - 1)
    heights = sales[at] / (exposure[at] + TINY) * (nearby == at[1])
    shared = np.sort(heights, axis=1)[:, -3] * exposure[rows, days]
    kept = sales.copy()
    kept[rows, days] = np.minimum(sales[rows, days], np.maximum(ceiling[rows, days], shared))
    return kept


def _two_sided(values: Grid, memory: float) -> Grid:
    """Exponential weights on both sides: the kernel of a first-difference penalty of memory**2."""
    decay = [1.0, -np.exp(-1 / memory)]
    forward, backward = lfilter([1.0], decay, values), lfilter([1.0], decay, values[:, ::-1])
    return forward + backward[:, ::-1] - values
