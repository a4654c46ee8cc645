"""The forecast: Stream A carries the baseline on, Stream B adds the known future events."""

from __future__ import annotations

import numpy as np
from numba import njit

from cd.operator import apply_operator, build_operator
from cd.options import check_option
from cd.panel import Floats
from cd.runtime.compiled import kept_on_disk

STREAM_A = ("linear", "flat", "holt_winters", "seasonal_naive", "least_squares")
SHOCK_RULES = ("overall_median", "channel_median", "channel_mean")
SMALLEST_SHOCK = 1e-3  # Anything smaller counts as zero.
_SMALLEST_CHANNEL_SHOCK, _MIN_CHANNEL_SHOCKS = 1e-9, 3
_SMOOTHING_GRID = (0.01, 0.1, 0.5, 0.99)


def extend_baseline(
    baseline: Floats, horizon: int, rule: str = "linear", trend_window: int = 30, period: int = 7
) -> Floats:
    """Stream A, (series, horizon). A series too short for a season is treated as having none."""
    check_option("stream_a", rule, STREAM_A)
    n_days, last, ahead = baseline.shape[1], baseline[:, -1:], np.arange(horizon)
    if rule == "linear":
        window = min(trend_window, n_days)
        return last + (ahead + 1) * (last - baseline[:, [-window]]) / window
    if rule == "least_squares" and (window := min(trend_window, n_days)) > 1:
        recent, middle = baseline[:, -window:], (window - 1) / 2
        centred = np.arange(window) - middle
        slope = (recent * centred).sum(axis=1, keepdims=True) / (centred**2).sum()
        return recent.mean(axis=1, keepdims=True) + slope * (middle + 1 + ahead)
    if rule == "seasonal_naive" and n_days >= period:
        return baseline.take(n_days - period + ahead % period, axis=1)
    if rule == "holt_winters" and n_days >= 2:
        period = period if n_days >= 2 * period else 1
        forecast = np.full((len(baseline), horizon), np.nan)
        for values, out in zip(np.ascontiguousarray(baseline), forecast, strict=True):
            _holt_winters(values, period, np.array(_SMOOTHING_GRID), out)
        return forecast
    return np.repeat(last, horizon, axis=1)


def inject_events(
    baseline: Floats,
    shocks: Floats,
    events: Floats,
    kernels: Floats,
    rule: str = "channel_mean",
    gating: str = "source",
    form: str = "causal",
) -> Floats:
    """Stream B, (series, channels, horizon), from events (channels, days + horizon)."""
    check_option("shock_rule", rule, SHOCK_RULES)
    n_series, n_days = shocks.shape
    past, future = events[:, :n_days], events[:, n_days:]
    planned = np.zeros((n_series, *future.shape))
    if not planned.size:
        return planned
    if rule == "channel_mean":
        for channel in range(len(events)):
            planned[:, channel] = _mean_by_depth(shocks, past[channel], future[channel])
    elif (rule, form) == ("overall_median", "identity"):
        # The authors' identity has no channels to tell apart: the whole shock on any event day.
        size = _median_above(shocks, SMALLEST_SHOCK, 1, 0.3 * baseline.std(axis=1))
        planned = size[:, None, None] * ((future > 0) & ((future > 0).cumsum(axis=0) == 1))
    else:
        planned = _median_shocks(baseline, shocks, past > 0, future > 0, rule)
    if form == "identity":
        return planned

    # The median rules see the horizon alone, and pass a day's whole shock through every channel.
    carried = min(kernels.shape[1] - 1, n_days) if rule == "channel_mean" else 0
    parts = np.empty_like(planned)
    for channel, kernel in enumerate(kernels):
        operator = build_operator(events[channel, n_days - carried :], kernel, gating, form)
        coming = planned[:, channel] if rule == "channel_mean" else sum(planned.swapaxes(0, 1))
        both = np.concatenate([shocks[:, n_days - carried :], coming], axis=1)
        parts[:, channel] = apply_operator(operator, both)[:, carried:]
    return parts


def _mean_by_depth(shocks: Floats, past: Floats, future: Floats) -> Floats:
    """The least-squares line of shock on depth, within the depths seen; the mean if all agree."""
    days = np.flatnonzero(past > 0)
    if not len(days):
        return np.zeros((len(shocks), len(future)))
    seen, depth = shocks.take(days, axis=1), past[days]
    expected = seen.mean(axis=1, keepdims=True)
    if depth.min() < depth.max():
        centred = depth - depth.mean()
        slope = (seen * centred).sum(axis=1, keepdims=True) / (centred**2).sum()
        expected = expected + slope * (future.clip(depth.min(), depth.max()) - depth.mean())
    return expected * (future > 0)


def _median_shocks(
    baseline: Floats, shocks: Floats, past: np.ndarray, future: np.ndarray, rule: str
) -> Floats:
    last_resort = baseline.std(axis=1) / 2
    if rule == "overall_median":
        # Whole on the first channel's days, half on the other channels' remaining days.
        share = (future & (future.cumsum(axis=0) == 1)) / 2
        share[0] *= 2
        return _median_above(shocks, SMALLEST_SHOCK, 1, last_resort)[:, None, None] * share
    overall = _median_above(shocks, _SMALLEST_CHANNEL_SHOCK, 1, last_resort)
    sizes = [
        _median_above(shocks[:, days], _SMALLEST_CHANNEL_SHOCK, _MIN_CHANNEL_SHOCKS, overall)
        for days in past
    ]
    return np.stack(sizes, axis=1)[:, :, None] * future


def _median_above(shocks: Floats, floor: float, least: int, otherwise: Floats) -> Floats:
    medians = otherwise.copy()
    for row in np.flatnonzero((shocks > floor).sum(axis=1) >= least):
        kept = np.sort(shocks[row, shocks[row] > floor])  # np.median takes several times as long.
        medians[row] = (kept[(len(kept) - 1) // 2] + kept[len(kept) // 2]) / 2
    return medians


@kept_on_disk
@njit(nogil=True)
def _holt_winters(values: Floats, period: int, grid: Floats, forecast: Floats) -> None:
    """Additive Holt-Winters, with the three weights from the grid that best predict a day ahead.

    It starts from the first two seasons. Compiled, because it is fitted to whole catalogs.
    """
    first = second = 0.0
    for t in range(period):
        first += values[t] / period
        second += values[period + t] / period
    season, least = np.empty(period), np.inf
    for alpha in grid:
        for beta in grid:
            for gamma in grid:
                level, trend, loss, phase = first, (second - first) / period, 0.0, 0
                for t in range(period):
                    season[t] = values[t] - first
                for value in values:
                    error = value - level - trend - season[phase]
                    level += trend + alpha * error
                    trend += alpha * beta * error
                    if period > 1:
                        season[phase] += gamma * (1 - alpha) * error
                    loss += error * error
                    phase = phase + 1 if phase + 1 < period else 0
                if loss < least:
                    least = loss
                    for day in range(len(forecast)):
                        forecast[day] = level + (day + 1) * trend + season[(phase + day) % period]
