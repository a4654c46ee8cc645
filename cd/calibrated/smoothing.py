"""Splits sales into a smooth baseline, times known factors, plus sparse shocks."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from cd.calibrated.observations import TINY, Grid, Mask

_GROSS = 10.0  # times a series' usual sale
_LEAST_NOISE = 0.3  # of its mean, added to each series' own: even a steady one drifts
_NEARBY = np.arange(-7, 8)
_CHUNK = 32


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
    kept = sales - shocks
    weight = two_sided_sums(exposure, memory) + exposure + 1e-6
    overall = kept.sum(axis=1, keepdims=True) / (exposure.sum(axis=1, keepdims=True) + TINY)
    # Deep inside a long gap no day has any weight, and the series' mean steps in.
    return (two_sided_sums(kept, memory) + kept + 1e-6 * overall) / weight, shocks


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
    overall = sales.sum(axis=1, keepdims=True) / (exposure.sum(axis=1, keepdims=True) + TINY)
    return (two_sided_sums(sales, memory) + 1e-3 * overall) / (
        two_sided_sums(exposure, memory) + 1e-3
    )


def sale_sizes(sales: Grid, supplied: Mask) -> Grid:
    """The unit in which each series counts in a group: variance over mean, infinite without a sale.

    In plain units, a few large or lumpy series would speak for their whole group.
    """
    days = supplied.sum(axis=1).clip(1)
    mean = sales.sum(axis=1, dtype=np.float64) / days
    square = np.einsum("nt,nt->n", sales, sales, dtype=np.float64) / days
    variance = square - mean**2 + (_LEAST_NOISE * mean) ** 2
    return np.divide(variance, mean, out=np.full(len(mean), np.inf, np.float32), where=mean > 0)


def typical_sale(sales: Grid) -> Grid:
    count = (sales > 0).sum(axis=1, keepdims=True, dtype=np.int32).clip(1).astype(np.float32)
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


def two_sided_sums(values: Grid, memory: float) -> Grid:
    """Sums of the other days, with exponential weights on both sides.

    With the day itself, this is the kernel of a first-difference penalty of memory**2. It runs as
    matrix products within and between chunks of days, which is faster than a recursion.
    """
    n_series, n_days = values.shape
    n_chunks = -(-n_days // _CHUNK)
    within, outward, between, inward = _kernels(memory, n_chunks)
    chunks = np.zeros((n_series, n_chunks * _CHUNK), np.float32)
    chunks[:, :n_days] = values
    chunks = chunks.reshape(-1, _CHUNK)
    at_end, at_start = (outward @ chunks.T).reshape(2, n_series, n_chunks)
    carried = np.stack([at_end @ between, at_start @ between.T]).reshape(2, -1)
    sums: Grid = np.asarray(chunks @ within + carried.T @ inward)
    return sums.reshape(n_series, -1)[:, :n_days]


@lru_cache(maxsize=16)
def _kernels(memory: float, n_chunks: int) -> tuple[Grid, Grid, Grid, Grid]:
    def exponential_weights(lags: np.ndarray) -> Grid:
        # Cut off, because denormal numbers slow a product down a hundredfold.
        kept = (lags >= 0) & (lags < 20 * memory)
        return (np.exp(-np.abs(lags) / memory) * kept).astype(np.float32)

    day, chunk = np.arange(_CHUNK), np.arange(n_chunks)
    within = exponential_weights(np.abs(day - day[:, None])) - np.eye(_CHUNK, dtype=np.float32)
    outward = exponential_weights(np.stack([day[::-1], day]))
    between = exponential_weights((chunk - chunk[:, None] - 1) * _CHUNK)
    return within, outward, between, exponential_weights(np.stack([day, day[::-1]]) + 1)
