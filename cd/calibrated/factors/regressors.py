"""Turns each kind of known column into regressors on the log scale."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numba import njit
from numpy.typing import NDArray

from cd.calibrated.observations import TINY, Grid, Index, Mask
from cd.panel import Calendar, Panel
from cd.runtime.compiled import kept_on_disk
from cd.runtime.threads import in_parallel, row_blocks

Columns = list[NDArray[Any]]
_LARGEST_LOG_PRICE_CHANGE = 1.4  # a quarter of the usual price, or four times it
_LARGEST_RELATIVE_DEPTH = 4.0
_SKEWED = 3.0  # a mean this many times the median


def month_fourier_terms(dates: NDArray[np.datetime64], harmonics: int) -> Columns:
    month = dates.astype("datetime64[M]")
    first, following = month.astype(dates.dtype), (month + 1).astype(dates.dtype)
    angles = np.arange(1, harmonics + 1)[:, None] * ((dates - first) / (following - first))
    return [*np.cos(2 * np.pi * angles), *np.sin(2 * np.pi * angles)]


def turn_of_month(dates: NDArray[np.datetime64]) -> Columns:
    """A month's first day and its last two, which are too sharp for Fourier terms."""
    firsts = (dates + shift for shift in range(3))
    return [days == days.astype("datetime64[M]") for days in firsts]


class Channel:
    """A lift while it is on, a slope in depth, and a kernel on both sides of it."""

    def __init__(self, calendar: Calendar, position: int, longest_lag: int, n_days: int) -> None:
        self._values, self._pattern_of = calendar.patterns[:, position], calendar.pattern_of
        # Lags 1, 2-3, 4-7, ...: the kernel is constant within each.
        self._lags = [
            range(2**k, min(2 ** (k + 1), longest_lag + 1)) for k in range(longest_lag.bit_length())
        ]
        past = self._values[:, :n_days]
        depths = past[past > 0]
        varies = depths.size and depths.min() < depths.max()
        self._usual_depth = float(depths.mean()) if varies else None
        n_lags = len(self._lags)
        self.terms = [(1, 1.0), (n_lags, 0.1), (n_lags, 0.1), (min(n_lags, 2), 0.05)]
        self.terms.append((int(bool(varies)), 0.5))

    def __call__(self, rows: Index) -> Columns:
        depth = self._values[self._pattern_of[rows]]
        on = depth > 0
        off = ~on
        before = [_share_on(on, lags) for lags in self._lags]
        ahead = [_share_on(on, [-lag for lag in lags]) for lags in self._lags[:2]]
        columns = [on, *(share * on for share in before), *(share * off for share in before)]
        columns += [share * off for share in ahead]
        if self._usual_depth is not None:
            relative = np.minimum(depth / self._usual_depth, _LARGEST_RELATIVE_DEPTH)
            columns.append((relative - 1) * on)
        return columns


class Measure:
    """A number, as its distance from the series' usual value, with a square, a lag and a lead.

    Positive or skewed numbers go by their logarithm. An unknown value counts as the usual one.
    """

    def __init__(self, history: Panel, position: int, proportional: bool) -> None:
        assert history.measures is not None
        raw, self._pattern_of = history.measures.patterns[:, position], history.measures.pattern_of
        known = np.isfinite(raw) & ((raw > 0) if proportional else True)
        past = raw[:, : history.n_days][known[:, : history.n_days]]
        values = np.where(known, raw, 1).astype(np.float64)
        if past.size and past.min() > 0:
            values = np.log(values.clip(past.min() / 10))
        elif past.size and past.min() == 0 and past.max() > 0:
            usual = np.median(past[past > 0])
            if past[past > 0].mean() > _SKEWED * usual or past.max() > 20 * usual:
                values = np.log1p(values.clip(0) / usual)
        counted = known & (np.arange(raw.shape[1]) < history.n_days)
        days = counted.sum(axis=1, keepdims=True)
        values -= (values * counted).sum(axis=1, keepdims=True) / days.clip(1)
        values *= known & (days > 0)
        self._values = np.zeros(raw.shape, np.float32)
        self.terms = [(1, 0.15), (1, 0.02), (2, 0.02)]
        if past.size and (spread := values[counted].std()) > 1e-9:
            days_open = (
                past.min() > 0 and past.max() <= history.step_days + 1 and not (past % 1).any()
            )
            if proportional or (
                days_open and history.step_days > 1
            ):  # Half the days open is plausible, however rare it has been.
                spread = max(spread, 0.15)
            else:  # Nothing is known of values beyond those seen.
                values = values.clip(*np.quantile(values[counted], [0.0005, 0.9995]))
                spread = max(spread, np.abs(values).max() / 6)
            self._values[:] = values / spread
        quadratic = self._values.clip(-3, 3) ** 2 / 2
        # Unknown steps get the mean square, or it would tell which steps have a row.
        mean_quadratic = (quadratic * counted).sum(axis=1, keepdims=True) / days.clip(1)
        self._quadratic = ((quadratic - mean_quadratic) * known).astype(np.float32)

    def __call__(self, rows: Index) -> Columns:
        values = self._values[self._pattern_of[rows]]
        mild = values.clip(-3, 3)
        return [
            values,
            self._quadratic[self._pattern_of[rows]],
            _shifted(mild, 1),
            _shifted(mild, -1),
        ]


def near_closures(closed: Mask, lags: Sequence[int], rows: Index) -> Columns:
    """People stock up before a closed day, and catch up after it."""
    return [_shifted(closed[rows], lag) for lag in lags]


def _shifted(values: NDArray[Any], lag: int) -> NDArray[Any]:
    """Each step's value ``lag`` steps earlier; the nearest one where there is none."""
    n_steps = values.shape[1]
    padded = np.pad(values, ((0, 0), (max(lag, 0), max(-lag, 0))), mode="edge")
    return padded[:, :n_steps] if lag > 0 else padded[:, -n_steps:]


def _share_on(on: Mask, lags: Sequence[int]) -> Grid:
    count = sum((_shifted(on, lag).view(np.uint8) for lag in lags), np.zeros(on.shape, np.uint16))
    return count * np.float32(1 / len(lags))


def log_prices(prices: Grid, n_days: int) -> NDArray[np.int16]:
    """Log of price over the series' median price, in ten-thousandths to save memory."""
    logs = np.empty(prices.shape, np.int16)

    def fill(rows: slice) -> None:
        logs[rows] = np.rint(10_000 * _log_price(prices[rows], n_days))

    in_parallel(fill, row_blocks(*prices.shape))
    return logs


def _log_price(prices: Grid, n_days: int) -> Grid:
    """A missing price is the last known one."""
    prices = np.ascontiguousarray(prices, np.float32)
    known = np.isfinite(prices) & (prices > 0)
    logs = np.log(np.where(known, prices, 1) + TINY)
    _fill_forward(logs, known)
    logs -= np.sort(logs[:, :n_days], axis=1)[:, n_days // 2, None]
    return logs.clip(-_LARGEST_LOG_PRICE_CHANGE, _LARGEST_LOG_PRICE_CHANGE)


@kept_on_disk
@njit(nogil=True, error_model="numpy")
def _fill_forward(values: Grid, known: Mask) -> None:
    """Steps before the first known one take its value."""
    for row in range(len(values)):
        latest = values[row, known[row].argmax()]
        for step in range(values.shape[1]):
            values[row, step] = latest = values[row, step] if known[row, step] else latest
