"""Lag-by-lag kernels from the detrended demand of series that share a calendar."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numba import njit
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike, NDArray

from cd.panel import Floats
from cd.runtime.compiled import kept_on_disk
from cd.runtime.vectors import WIDTH, aligned_zeros, lane, load, splat, total

_MIN_ACTIVE_DAYS = 3
# At 2, one series in twenty with no effect at all would pass and bring its noise to the pool.
_STANDARD_ERRORS = 3.0
_ROUNDING = 1e-9  # What detrending leaves of a constant series is not an effect.


class Outcome(IntEnum):
    FITTED = 0
    TOO_FEW_EVENTS = 1
    NO_CLEAR_EFFECT = 2


@dataclass(frozen=True, eq=False)
class Estimates:
    """One channel's kernels (series, lags): 1 at lag 0, or NaN where the outcome is not FITTED."""

    kernels: Floats
    outcome: NDArray[np.int_]


def event_starts(channel: ArrayLike) -> NDArray[np.intp]:
    """The first day of each run of event days."""
    active = np.asarray(channel) > 0
    active[1:] &= ~active[:-1]
    return np.flatnonzero(active)


def event_window_kernels(
    residuals: ArrayLike,
    channel: ArrayLike,
    max_lag: int = 14,
    pre_event_window: int = 30,
    min_events: int = 2,
) -> Estimates:
    """The lag-wise median of the windows that open above the median of the days before them."""
    series = np.atleast_2d(np.asarray(residuals, dtype=np.float64))
    n_series, n_days = series.shape
    active = np.asarray(channel)[:n_days] > 0
    starts = event_starts(active)
    starts = starts[(starts >= pre_event_window) & (starts < n_days - max_lag)]
    if len(starts) < max(min_events, 1) or active.sum() < _MIN_ACTIVE_DAYS:
        return _too_few_events(n_series, max_lag)

    before = sliding_window_view(series, pre_event_window, axis=1)[:, starts - pre_event_window]
    before.sort(axis=2)
    level = (before[..., (pre_event_window - 1) // 2] + before[..., pre_event_window // 2]) / 2
    windows = series.take(np.arange(max_lag + 1)[:, None] + starts, axis=1) - level[:, None]
    usable = windows[:, 0] > 0
    ordered = np.sort(np.where(usable[:, None], windows, np.inf), axis=2)
    count, rows = usable.sum(axis=1), np.arange(n_series)
    medians = (ordered[rows, :, (count - 1) // 2] + ordered[rows, :, count // 2]) / 2
    return _scaled(medians, count >= max(min_events, 1))


def ridge_coefficients(
    residuals: ArrayLike, events: ArrayLike, max_lag: int = 14, lambda_kernel: float = 1.0
) -> tuple[Floats, Floats]:
    """Ridge, with a free intercept, on all lags of all channels (channels, days) at once.

    Returns the coefficients and their standard errors, each (series, channels, lags).
    """
    series = np.atleast_2d(np.ascontiguousarray(residuals, dtype=np.float64))
    n_series, n_days = series.shape
    active = np.atleast_2d(np.asarray(events))[:, :n_days] > 0
    padded = np.pad(active.astype(np.float64), ((0, 0), (max_lag, 0)))
    design = sliding_window_view(padded, n_days, axis=1)[:, ::-1].reshape(-1, n_days)
    design = design - design.mean(axis=1, keepdims=True)
    gram = design @ design.T
    inverse = np.linalg.inv(gram + lambda_kernel * np.eye(len(gram)))

    moments, squares = _moments(series, series.mean(axis=1), np.ascontiguousarray(active), max_lag)
    # Stacked products, one for each series: a single large one rounds a row by its position.
    coefficients = (inverse @ moments[:, :, None])[:, :, 0]
    explained = (coefficients * (moments + lambda_kernel * coefficients)).sum(axis=1)
    squared_error = np.maximum(squares - explained, 0.0)
    hat = inverse @ gram
    freedom = n_days - 1 - np.trace(2 * hat - hat @ hat)
    variance = squared_error / freedom if freedom >= 1 else np.full(n_series, np.nan)
    errors = np.sqrt(variance[:, None] * np.abs(np.diag(hat @ inverse)))
    shape = (n_series, len(active), max_lag + 1)
    return coefficients.reshape(shape), errors.reshape(shape)


@kept_on_disk
@njit(nogil=True)
def _moments(
    series: Floats, means: Floats, active: NDArray[np.bool_], max_lag: int
) -> tuple[Floats, Floats]:
    """The centred series' sums at each lag after each channel's days, and their sums of squares."""
    (n_series, n_days), n_lags = series.shape, max_lag + 1
    moments, squares = np.empty((n_series, len(active) * n_lags)), np.empty(n_series)
    days, ends = np.empty(active.size, np.intp), np.zeros(len(active) + 1, np.intp)
    for channel in range(len(active)):
        ends[channel + 1] = ends[channel]
        for day in range(n_days):
            days[ends[channel + 1]] = day
            ends[channel + 1] += active[channel, day]
    centred = aligned_zeros(n_days + n_lags + WIDTH)
    for i in range(n_series):
        mean, sums = means[i], splat(0.0)
        for t in range(n_days):
            centred[t] = series[i, t] - mean
        for t in range(0, n_days, WIDTH):
            sums = sums + load(centred, t) * load(centred, t)
        squares[i] = total(sums)
        for channel in range(len(active)):
            for lag in range(0, n_lags, WIDTH):
                sums = splat(0.0)
                for position in range(ends[channel], ends[channel + 1]):
                    sums = sums + load(centred, days[position] + lag)
                for k in range(min(WIDTH, n_lags - lag)):
                    moments[i, channel * n_lags + lag + k] = lane(sums, k)
    return moments, squares


def ridge_kernels(
    residuals: ArrayLike,
    events: ArrayLike,
    max_lag: int = 14,
    lambda_kernel: float = 1.0,
    min_events: int = 2,
) -> list[Estimates]:
    """Each channel's ridge coefficients over the one at lag 0, where that is clearly not 0."""
    series = np.atleast_2d(np.asarray(residuals))
    channels = np.atleast_2d(np.asarray(events))[:, : series.shape[1]]
    coefficients, errors = ridge_coefficients(series, channels, max_lag, lambda_kernel)
    clear = np.abs(coefficients[..., 0]) > _STANDARD_ERRORS * errors[..., 0] + _ROUNDING
    return [
        _scaled(coefficients[:, position], clear[:, position])
        if len(event_starts(channel)) >= min_events
        else _too_few_events(len(series), max_lag)
        for position, channel in enumerate(channels)
    ]


def _scaled(responses: Floats, clear: NDArray[np.bool_]) -> Estimates:
    kernels = np.full(responses.shape, np.nan)
    kernels[clear] = responses[clear] / responses[clear, :1]
    return Estimates(kernels, np.where(clear, Outcome.FITTED, Outcome.NO_CLEAR_EFFECT))


def _too_few_events(n_series: int, max_lag: int) -> Estimates:
    return Estimates(
        np.full((n_series, max_lag + 1), np.nan), np.full(n_series, Outcome.TOO_FEW_EVENTS)
    )
