"""Stage 1: a robust trend by Huber reweighting, one tridiagonal solve a round."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numba import njit, uint64
from numpy.typing import ArrayLike, NDArray

from cd.options import check_option, check_positive
from cd.panel import Floats
from cd.runtime.compiled import kept_on_disk
from cd.runtime.vectors import (
    WIDTH,
    aligned_empty,
    aligned_zeros,
    larger,
    load,
    magnitude,
    splat,
    store,
)

HUBER_THRESHOLDS = ("twice_mad", "standard")
_MAD_OF_A_NORMAL = 0.6745
_SMALLEST_THRESHOLD = 1e-6
_SETTLED = 1e-6
_LANES = 2 * WIDTH  # Series solved side by side: one recurrence leaves the processor waiting.
_IDLE = -1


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


# These work on flat arrays in which a day is _LANES numbers, one for each series: two vectors.
# No fastmath: which event windows open above a slow seller's trend can turn on the last bit.
_compiled = njit(nogil=True, error_model="numpy")


@kept_on_disk
@njit(nogil=True, error_model="numpy", inline="always")
def _eliminate(
    demand: Floats, trend: Floats, smooth: float, coupling: float, ratio: Floats, partial: Floats
) -> tuple[Floats, Floats]:
    """One day of the Thomas algorithm's forward pass, with weights 1 / miss."""
    miss = larger(magnitude(demand - trend), splat(1.0))
    share = 1.0 / (1.0 + miss * (coupling - smooth * ratio))
    link = smooth * miss * share
    return link, share * demand + link * partial


@kept_on_disk
@_compiled
def _round(
    demand: Floats, trend: Floats, smooth: float, ratio: Floats, new: Floats, change: Floats
) -> None:
    """The next trend into ``new``, and each lane's largest change into ``change``."""
    last = len(demand) - _LANES
    link_a = link_b = splat(1.0)  # takes the missing neighbour off the first day's diagonal
    value_a = value_b = splat(0.0)
    for a in range(0, last + 1, _LANES):
        b, coupling = a + WIDTH, 2 * smooth if a < last else smooth
        link_a, value_a = _eliminate(
            load(demand, a), load(trend, a), smooth, coupling, link_a, value_a
        )
        link_b, value_b = _eliminate(
            load(demand, b), load(trend, b), smooth, coupling, link_b, value_b
        )
        store(ratio, a, link_a)
        store(ratio, b, link_b)
        store(new, a, value_a)
        store(new, b, value_b)
    value_a = value_b = change_a = change_b = splat(0.0)
    for a in range(last, -1, -_LANES):
        b = a + WIDTH
        value_a = load(new, a) + load(ratio, a) * value_a
        value_b = load(new, b) + load(ratio, b) * value_b
        change_a = larger(magnitude(value_a - load(trend, a)), change_a)
        change_b = larger(magnitude(value_b - load(trend, b)), change_b)
        store(new, a, value_a)
        store(new, b, value_b)
    store(change, 0, change_a)
    store(change, WIDTH, change_b)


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
    """Replace each series by its trend, working in units of its threshold.

    A lane whose series has settled takes the next one at once.
    """
    n_days, waiting, unsettled = series.shape[1], 0, len(series) if max_rounds > 0 else 0
    size = n_days * _LANES
    demand, trend = aligned_zeros(size), aligned_zeros(size)
    ratio, before = aligned_empty(size), aligned_empty(size)
    change, row_of = np.empty(_LANES), np.empty(_LANES, np.intp)
    for lane in range(_LANES):
        row_of[lane] = _IDLE
    while unsettled:
        for lane in range(_LANES):
            if row_of[lane] == _IDLE and waiting < len(series):
                row_of[lane], unit = waiting, threshold[waiting]
                for t in range(n_days):
                    k = uint64(t * _LANES + lane)
                    demand[k] = trend[k] = series[waiting, t] / unit
                waiting += 1
        _round(demand, trend, smooth, ratio, before, change)
        before, trend = trend, before
        for lane in range(_LANES):
            row = row_of[lane]
            if row == _IDLE:
                continue
            rounds[row] += 1
            unit = threshold[row]
            settled = change[lane] * unit < _SETTLED
            if settled or rounds[row] == max_rounds:
                moving[row], row_of[lane] = not settled, _IDLE
                unsettled -= 1
                kept = before if settled and discard_last else trend
                for t in range(n_days):
                    series[row, t] = kept[uint64(t * _LANES + lane)] * unit
