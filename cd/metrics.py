"""Forecast metrics. Arrays are (series, days); each metric is NaN for a series where undefined."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from cd.panel import Floats

_SERIES_PER_BLOCK = 2048


def ratio(numerator: Floats, denominator: Floats) -> Floats:
    """The quotient where the denominator is positive, otherwise NaN."""
    return numerator / np.where(denominator > 0, denominator, np.nan)


def variance(values: Floats) -> Floats:
    """Population variance, and exactly 0 for a constant series in spite of rounding."""
    return np.var(values - values[..., :1], axis=-1)


def rmse(actual: Floats, forecast: Floats) -> Floats:
    return np.sqrt(np.mean((actual - forecast) ** 2, axis=-1))


def wmape(actual: Floats, forecast: Floats) -> Floats:
    return ratio(np.abs(actual - forecast).sum(axis=-1), actual.sum(axis=-1))


def variance_ratio(actual: Floats, forecast: Floats) -> Floats:
    return ratio(variance(forecast), variance(actual))


def volume_ratio(actual: Floats, forecast: Floats) -> Floats:
    """Forecast units over actual units."""
    return ratio(forecast.sum(axis=-1), actual.sum(axis=-1))


def naive_error(
    demand: NDArray[np.floating[Any]], lag: int, power: int, from_first_sale: bool = True
) -> Floats:
    """Mean of ``|y[t] - y[t - lag]| ** power``: the scale of MASE (power 1) and RMSSE (power 2)."""
    scales = []
    for first in range(0, max(len(demand), 1), _SERIES_PER_BLOCK):
        block = demand[first : first + _SERIES_PER_BLOCK].astype(np.float64)
        errors = np.abs(block[:, lag:] - block[:, :-lag]) ** power
        counted = ~np.isnan(errors)
        if from_first_sale:
            counted &= np.logical_or.accumulate(block > 0, axis=1)[:, :-lag]
        scales.append(ratio(errors.sum(axis=1, where=counted), counted.sum(axis=1)))
    return np.concatenate(scales)


def mase(actual: Floats, forecast: Floats, scale: Floats) -> Floats:
    """``scale`` is ``naive_error(history, lag, power=1)``."""
    return ratio(np.abs(actual - forecast).mean(axis=-1), scale)


def rmsse(actual: Floats, forecast: Floats, scale: Floats) -> Floats:
    """``scale`` is ``naive_error(history, lag, power=2)``."""
    return ratio(rmse(actual, forecast), np.sqrt(scale))
