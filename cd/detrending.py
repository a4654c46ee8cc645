"""Stage 1: a robust trend by Huber reweighting, one tridiagonal solve a round."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numba import njit
from numpy.typing import ArrayLike, NDArray

from cd.options import check_option, check_positive
from cd.panel import Floats

HUBER_THRESHOLDS = ("twice_mad", "standard")
_MAD_OF_A_NORMAL = 0.6745
_SMALLEST_THRESHOLD = 1e-6
_SETTLED = 1e-6
_LANES = 16  # Series solved side by side: one recurrence alone leaves the processor waiting.


@dataclass(frozen=True, eq=False)
class Trend:
    values: Floats  # (series, days)
    threshold: Floats
    rounds: NDArray[np.int64]
    converged: NDArray[np.bool_]


def detrend(
    demand: ArrayLike,
    huber_threshold: str = "standard",
    lambda_smooth: float = 10.0,
    max_rounds: int = 30,
) -> Trend:
    """Repeat (W + lambda D1'D1) trend = W demand, with Huber weights W, until the trend settles."""
    check_option("huber_threshold", huber_threshold, HUBER_THRESHOLDS)
    check_positive("lambda_smooth", lambda_smooth)
    series = np.atleast_2d(np.ascontiguousarray(demand, dtype=np.float64))
    threshold = _threshold(series, huber_threshold)
    trend = np.empty_like(series)
    rounds, moving = np.zeros(len(series), np.int64), np.ones(len(series), np.bool_)
    for first in range(0, len(series), _LANES):
        lanes = slice(first, first + _LANES)
        by_day = series[lanes].T.copy()
        fitted = by_day.copy()
        _reweight(
            by_day,
            threshold[lanes],
            float(lambda_smooth),
            max_rounds,
            fitted,
            rounds[lanes],
            moving[lanes],
        )
        trend[lanes] = fitted.T
    return Trend(trend, threshold, rounds, ~moving)


def _threshold(series: Floats, rule: str) -> Floats:
    if series.shape[1] < 2:
        return np.full(len(series), _SMALLEST_THRESHOLD)
    steps = np.diff(series, axis=1)
    spread = _median(np.abs(steps - _median(steps)[:, None])) / _MAD_OF_A_NORMAL
    if rule == "twice_mad":
        return np.maximum(2 * spread, _SMALLEST_THRESHOLD)
    sigma = np.where(spread > 0, spread, steps.std(axis=1)) / np.sqrt(2)
    return np.maximum(1.345 * sigma, _SMALLEST_THRESHOLD)


def _median(rows: Floats) -> Floats:
    """On counts, with their many ties, a sort is quicker than the selection in np.median."""
    ordered, size = np.sort(rows, axis=1), rows.shape[1]
    return (ordered[:, (size - 1) // 2] + ordered[:, size // 2]) / 2


# No fastmath: a series must give the same bits in a vector lane as on its own.
@njit(cache=True, nogil=True, error_model="numpy")
def _reweight(
    demand: Floats,
    threshold: Floats,
    smooth: float,
    max_rounds: int,
    trend: Floats,
    rounds: NDArray[np.int64],
    moving: NDArray[np.bool_],
) -> None:
    """The Thomas algorithm on (days, lanes). A lane that has settled is left as it is."""
    n_days, lanes = demand.shape
    ratio, partial = np.empty((n_days, lanes)), np.empty((n_days, lanes))
    last_ratio, carried, change = np.empty(lanes), np.empty(lanes), np.empty(lanes)
    for _ in range(max_rounds):
        for i in range(lanes):
            last_ratio[i] = carried[i] = change[i] = 0.0
        for t in range(n_days):
            coupling = smooth * ((t > 0) + (t < n_days - 1))
            for i in range(lanes):
                miss = abs(demand[t, i] - trend[t, i])
                weight = threshold[i] / (miss if miss > threshold[i] else threshold[i])
                inverse = 1.0 / (weight + coupling - smooth * last_ratio[i])
                carried[i] = (weight * demand[t, i] + smooth * carried[i]) * inverse
                last_ratio[i] = smooth * inverse
                ratio[t, i], partial[t, i] = last_ratio[i], carried[i]
        for i in range(lanes):
            carried[i] = 0.0
        for t in range(n_days - 1, -1, -1):
            for i in range(lanes):
                new, old = partial[t, i] + ratio[t, i] * carried[i], trend[t, i]
                carried[i] = new
                change[i] = max(change[i], abs(new - old))
                trend[t, i] = new if moving[i] else old
        unsettled = 0
        for i in range(lanes):
            rounds[i] += moving[i]
            moving[i] = moving[i] and change[i] >= _SETTLED
            unsettled += moving[i]
        if not unsettled:
            return
