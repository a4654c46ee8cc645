"""Stage 1: a robust trend by Huber reweighting, one tridiagonal solve a round."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numba import njit, uint64
from numpy.typing import ArrayLike, NDArray

from cd.compiled import kept_on_disk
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
    """Repeat (W + lambda D1'D1) trend = W demand, with Huber weights W, until the trend settles.

    ``twice_mad`` is the published procedure, which discards the move that it finds small enough.
    On a slow seller that move decides which event windows open above the trend.
    """
    check_option("huber_threshold", huber_threshold, HUBER_THRESHOLDS)
    check_positive("lambda_smooth", lambda_smooth)
    series = np.atleast_2d(np.ascontiguousarray(demand, dtype=np.float64))
    threshold = _threshold(series, huber_threshold)
    trend = series.copy()
    rounds, moving = np.zeros(len(series), np.int64), np.ones(len(series), np.bool_)
    discard_last = huber_threshold == "twice_mad"
    _reweight(trend, threshold, float(lambda_smooth), max_rounds, discard_last, rounds, moving)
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


# These work on flat arrays in which a day is _LANES numbers, one for each series, so that the
# recurrences vectorise. No fastmath: a series must give the same bits in any lane.
_compiled = njit(nogil=True, error_model="numpy")


@kept_on_disk
@_compiled
def _eliminate(
    demand: Floats, trend: Floats, smooth: float, coupling: float, ratio: Floats, partial: Floats
) -> None:
    """The Thomas algorithm's forward pass, with weights 1 / miss. Its results run a day ahead."""
    for k in range(len(demand)):
        miss = abs(demand[k] - trend[k])
        miss = miss if miss > 1.0 else 1.0
        share = 1.0 / (1.0 + miss * (coupling - smooth * ratio[k]))
        link = smooth * miss * share
        ratio[k + _LANES], partial[k + _LANES] = link, share * demand[k] + link * partial[k]


@kept_on_disk
@_compiled
def _substitute(ratio: Floats, partial: Floats, trend: Floats) -> None:
    """The backward pass. Leaves each lane's largest change in the first day of ``ratio``."""
    for back in range(len(trend)):
        k, next_day = uint64(len(trend) - 1 - back), uint64(len(trend) - 1 - back + _LANES)
        new = partial[k] + ratio[k] * partial[next_day]
        change, later = abs(new - trend[k]), ratio[next_day]
        partial[k], trend[k], ratio[k] = new, new, change if change > later else later


@kept_on_disk
@_compiled
def _reweight(
    series: Floats,
    threshold: Floats,
    smooth: float,
    max_rounds: int,
    discard_last: bool,
    rounds: NDArray[np.int64],
    moving: NDArray[np.bool_],
) -> None:
    """Replace each series by its trend, working in units of its threshold."""
    n_days = series.shape[1]
    size, last = n_days * _LANES, (n_days - 1) * _LANES
    demand, trend, before = np.zeros(size), np.zeros(size), np.zeros(size)
    ratio, partial = np.zeros(size + 2 * _LANES), np.zeros(size + 2 * _LANES)
    for lane in range(_LANES):
        ratio[lane] = 1.0  # takes the missing neighbour off the first day's diagonal
    for first in range(0, len(series), _LANES):
        unsettled = lanes = min(_LANES, len(series) - first)
        for t in range(n_days):
            for lane in range(lanes):
                k = t * _LANES + lane
                demand[k] = trend[k] = series[first + lane, t] / threshold[first + lane]
        for done in range(1, max_rounds + 1):
            for k in range(size if discard_last else 0):
                before[k] = trend[k]
            _eliminate(demand[:last], trend, smooth, 2 * smooth, ratio, partial)
            _eliminate(demand[last:], trend[last:], smooth, smooth, ratio[last:], partial[last:])
            _substitute(ratio[_LANES:], partial[_LANES:], trend)
            for lane in range(lanes):
                row = first + lane
                settled = ratio[_LANES + lane] * threshold[row] < _SETTLED
                if moving[row] and (settled or done == max_rounds):
                    rounds[row], moving[row] = done, not settled
                    unsettled -= 1
                    kept = before if settled and discard_last else trend
                    for t in range(n_days):
                        series[row, t] = kept[t * _LANES + lane] * threshold[row]
            if not unsettled:
                break
