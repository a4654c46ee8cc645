"""The regressors behind the weekday, day-of-month, channel and price factors."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cd.calibrated.observations import Grid, row_blocks
from cd.panel import Panel

# Parts that the model names itself. A channel of the same name gets a suffix.
_OWN_PARTS = (
    "baseline",
    "trend",
    "season",
    "correction",
    "weekday",
    "day_of_month",
    "holidays",
    "price",
    "closed",
    "shocks",
)
_LARGEST_LOG_PRICE_CHANGE = 0.7
_LARGEST_RELATIVE_DEPTH = 4.0
_PATTERNS_KEPT = 64

Lags = list[tuple[int, int]]  # the nearest and farthest lag of each window


@dataclass(frozen=True)
class Term:
    """Regressors that belong to one part and share one prior."""

    part: str
    columns: slice
    prior_sd: float  # of the catalog-wide coefficients, on the log scale


class Design:
    """Builds (series, regressors, days) on demand, since a catalog's would not fit in memory."""

    def __init__(self, history: Panel, carry_over_days: int, month_harmonics: int) -> None:
        self._history = history
        self.terms: list[Term] = []
        self.width = 0
        self._dated: list[tuple[slice, NDArray[np.generic]]] = []
        step, steps = history.step_days, np.arange(history.calendar.n_days)
        if step == 1:
            self._dated.append((self._add("weekday", 7, 0.3), steps % 7 == np.arange(7)[:, None]))
        # A harmonic needs more than two steps in its period, and two months to show that it recurs.
        harmonics = min(month_harmonics, 14 // step) if history.n_days * step >= 56 else 0
        if harmonics:
            waves = _month_waves(history.first_date[0] + steps * step, harmonics)
            self._dated.append((self._add("day_of_month", len(waves), 0.02), waves))
        self._channels = [
            self._add_channel(position, _lag_windows(carry_over_days // step))
            for position in range(len(history.calendar.channels))
        ]
        self._log_prices = (
            None if history.prices is None else _log_prices(history.prices, history.n_days)
        )
        if self._log_prices is not None:
            self._add("price", 1, 1.0)
        n_patterns = len(history.calendar.patterns)
        self._built = self._build(np.arange(n_patterns)) if n_patterns <= _PATTERNS_KEPT else None

    def regressors(self, rows: slice) -> Grid:
        pattern_of = self._history.calendar.pattern_of[rows]
        regressors = self._build(pattern_of) if self._built is None else self._built[pattern_of]
        if self._log_prices is not None:
            regressors[:, -1] = self._log_prices[rows]
        return regressors

    def _build(self, used: NDArray[np.intp]) -> Grid:
        calendar = self._history.calendar
        patterns = np.zeros((len(used), self.width, calendar.n_days), np.float32)
        for columns, values in self._dated:
            patterns[:, columns] = values
        for position, (first, lags, usual_depth) in enumerate(self._channels):
            depth = calendar.patterns[used, position]
            on = depth > 0
            columns_of_channel = [on, *(_share_on(on, *window) for window in lags)]
            if usual_depth is not None:
                relative = np.minimum(depth / usual_depth, _LARGEST_RELATIVE_DEPTH)
                columns_of_channel.append(np.where(on, relative - 1, 0))
            for column, values in enumerate(columns_of_channel, first):
                patterns[:, column] = values
        return patterns

    def _add(self, part: str, width: int, prior_sd: float) -> slice:
        columns = slice(self.width, self.width + width)
        if width:
            self.terms.append(Term(part, columns, prior_sd))
        self.width += width
        return columns

    def _add_channel(self, position: int, lags: Lags) -> tuple[int, Lags, float | None]:
        """The channel's first column, its lags, and its mean depth if depths differ."""
        calendar, holidays = self._history.calendar, self._history.holidays
        if holidays is not None:
            on = calendar.patterns[:, position].any(axis=0)
            if not (on & ~holidays.patterns.any(axis=(0, 1))).any():
                lags = []  # It only marks holidays, and each has its own days after.
        name = calendar.channels[position]
        part = f"{name} (channel)" if name in _OWN_PARTS else name
        first = self._add(part, 1, 1.0).start
        self._add(part, len(lags), 0.1)
        past = calendar.patterns[:, position, : self._history.n_days]
        depths = past[past > 0]
        if not depths.size or depths.min() == depths.max():
            return first, lags, None
        self._add(part, 1, 0.5)
        return first, lags, float(depths.mean())


def _month_waves(dates: NDArray[np.datetime64], harmonics: int) -> NDArray[np.float64]:
    month = dates.astype("datetime64[M]")
    first, following = month.astype(dates.dtype), (month + 1).astype(dates.dtype)
    angle = (
        2 * np.pi * np.arange(1, harmonics + 1)[:, None] * ((dates - first) / (following - first))
    )
    return np.concatenate([np.cos(angle), np.sin(angle)])


def _lag_windows(longest: int) -> Lags:
    """Lags 1, 2-3, 4-7, ...: the carry-over kernel is constant within each."""
    return [(2**k, min(2 ** (k + 1) - 1, longest)) for k in range(longest.bit_length())]


def _share_on(on: NDArray[np.bool_], nearest: int, farthest: int) -> Grid:
    """The share of the steps from ``farthest`` to ``nearest`` ago on which a channel was on."""
    steps = np.arange(on.shape[1])
    lagged = [on[:, np.maximum(steps - lag, 0)] for lag in range(nearest, farthest + 1)]
    return np.mean(lagged, axis=0, dtype=np.float32)


def _log_prices(prices: Grid, n_days: int) -> NDArray[np.float16]:
    logs = np.empty(prices.shape, np.float16)
    for rows in row_blocks(len(logs), n_days):
        logs[rows] = _log_price(prices[rows], n_days)
    return logs


def _log_price(prices: Grid, n_days: int) -> Grid:
    """Log of price over the series' median price. A missing price is the last known one."""
    known = np.isfinite(prices) & (prices > 0)
    latest = np.maximum.accumulate(known * np.arange(prices.shape[1]), axis=1)
    latest = np.maximum(latest, known.argmax(axis=1)[:, None])
    logs = np.log(np.take_along_axis(np.where(known, prices, 1), latest, axis=1))
    logs -= np.median(logs[:, :n_days], axis=1, keepdims=True)
    return logs.clip(-_LARGEST_LOG_PRICE_CHANGE, _LARGEST_LOG_PRICE_CHANGE)
