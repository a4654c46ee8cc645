"""Forecast metrics. Arrays are (series, days); each metric is NaN for a series where undefined."""

from __future__ import annotations

from typing import Any

import numpy as np
from numba import njit
from numpy.typing import NDArray

from cd.panel import Floats
from cd.runtime.compiled import kept_on_disk


def ratio(numerator: Floats, denominator: Floats) -> Floats:
    """The quotient where the denominator is positive, otherwise NaN."""
    return numerator / np.where(denominator > 0, denominator, np.nan)


def variance(values: Floats) -> Floats:
    """Population variance, and exactly 0 for a constant series in spite of rounding."""
    return np.var(values - values[..., :1], axis=-1)


def rmse(actual: Floats, forecast: Floats) -> Floats:
    """Root mean squared error."""
    return np.sqrt(np.mean((actual - forecast) ** 2, axis=-1))


def wmape(actual: Floats, forecast: Floats) -> Floats:
    """The sum of absolute errors over the sum of demand."""
    return ratio(np.abs(actual - forecast).sum(axis=-1), actual.sum(axis=-1))


def variance_ratio(actual: Floats, forecast: Floats) -> Floats:
    """The forecast's variance over the variance of demand."""
    return ratio(variance(forecast), variance(actual))


def volume_ratio(actual: Floats, forecast: Floats) -> Floats:
    """Forecast units over actual units."""
    return ratio(forecast.sum(axis=-1), actual.sum(axis=-1))


def naive_error(
    demand: NDArray[np.floating[Any]], lag: int, power: int, from_first_sale: bool = True
) -> Floats:
    """Mean of ``|y[t] - y[t - lag]| ** power``: the scale of MASE (power 1) and RMSSE (power 2)."""
    days = demand if demand.dtype == np.float32 else demand.astype(np.float64, copy=False)
    scales = np.empty(len(days))
    for row, series in enumerate(days):
        scales[row] = _mean_error(np.ascontiguousarray(series), lag, power, from_first_sale)
    return scales


@kept_on_disk
@njit(nogil=True, fastmath={"reassoc"})
def _mean_error(series: Floats, lag: int, power: float, from_first_sale: bool) -> float:
    first = 0
    while from_first_sale and first < len(series) and not series[first] > 0:
        first += 1
    earlier, later, total, count = series[first:], series[first + lag :], 0.0, 0
    for t in range(len(later)):
        miss = abs(np.float64(later[t]) - np.float64(earlier[t]))
        error = miss if power == 1 else miss * miss if power == 2 else miss**power
        total += error if error == error else 0.0
        count += error == error
    return total / count if count else np.nan


def mase(actual: Floats, forecast: Floats, scale: Floats) -> Floats:
    """``scale`` is ``naive_error(history, lag, power=1)``."""
    return ratio(np.abs(actual - forecast).mean(axis=-1), scale)


def rmsse(actual: Floats, forecast: Floats, scale: Floats) -> Floats:
    """``scale`` is ``naive_error(history, lag, power=2)``."""
    return ratio(rmse(actual, forecast), np.sqrt(scale))
