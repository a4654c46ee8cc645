"""Feature sets of the autoregressive baselines, and the recursion that forecasts with them.

One function builds both the training rows and each forecast day's row, so the two cannot differ.
"Months" and "weeks" are functions of the day's index, not of its date.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cd.panel import Floats

Days = NDArray[np.intp]
_MIN_TRAINING_ROWS = 51


@dataclass(frozen=True)
class FeatureSet:
    """``build(demand, events, days)`` gives a row per day, from demand before that day only."""

    build: Callable[[Floats, Floats, Days], Floats]
    first_day: int

    def training_rows(self, demand: Floats, events: Floats) -> tuple[Floats, Floats]:
        """Features and targets for every day that has all its lags."""
        needed = self.first_day + _MIN_TRAINING_ROWS
        if len(demand) < needed:
            raise ValueError(f"needs at least {needed} training days, has {len(demand)}")
        days = np.arange(self.first_day, len(demand))
        return self.build(demand, events, days), demand[days]

    def forecast(
        self, predict: Callable[[Floats], Floats], demand: Floats, events: Floats, horizon: int
    ) -> Floats:
        """Predict a day at a time; each raw prediction is demand to the days after it."""
        path = np.r_[demand, np.full(horizon, np.nan)]
        for day in range(len(demand), len(path)):
            path[day] = predict(self.build(path, events, np.array([day])))[0]
        return path[len(demand) :]


def _lagged(values: Floats, days: Days, lags: Sequence[int]) -> Floats:
    return values[days[:, None] - np.asarray(lags)]


def _window(values: Floats, days: Days, width: int) -> Floats:
    """The ``width`` days before each day, oldest first, along axis 1."""
    return _lagged(values, days, range(width, 0, -1))


def _weekday_month_index(days: Days) -> list[Days]:
    return [days % 7, days // 30 % 12, days]


def _rolling(demand: Floats, events: Floats, days: Days) -> Floats:
    widths = (7, 14, 28)
    columns = [_lagged(demand, days, (1, 2, 3, 4, 5, 6, 7, 14, 21, 28))]
    for width in widths:
        window = _window(demand, days, width)
        columns += [window.mean(1), window.std(1) + 1e-8, window.min(1), window.max(1)]
    columns += [events[days], *(_window(events, days, width).sum(1) for width in widths)]
    weekday, month, index = _weekday_month_index(days)
    # Column subsampling picks by position, so the order and the constant column both matter.
    clock = [weekday, month, days % 30, weekday >= 5, days // 7 % 52, days % 30 / 30]
    return np.column_stack([*columns, *clock, np.full(len(days), 30), index])


def _basic(demand: Floats, events: Floats, days: Days) -> Floats:
    first_channel = _window(events[:, :1], days, 7).sum(1)
    other_channels = _window(events[:, 1:], np.maximum(days, 30), 30).sum(1)
    other_channels[days < 30] = 0
    lags = _lagged(demand, days, (1, 7, 14))
    return np.column_stack(
        [lags, events[days], first_channel, other_channels, *_weekday_month_index(days)]
    )


def _distributed_lag(demand: Floats, events: Floats, days: Days) -> Floats:
    event_lags = [_lagged(channel, days, range(15)) for channel in events.T]
    lags = _lagged(demand, days, (1, 7, 14))
    return np.column_stack([*event_lags, lags, *_weekday_month_index(days)])


ROLLING = FeatureSet(_rolling, first_day=28)
BASIC = FeatureSet(_basic, first_day=14)
DISTRIBUTED_LAG = FeatureSet(_distributed_lag, first_day=14)
