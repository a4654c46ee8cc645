"""The simplest forecasts: what any method's scores should be read against."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from cd.errors import InputError
from cd.forecaster import SeriesForecast, SeriesForecaster
from cd.panel import Floats


@dataclass(frozen=True)
class Zero(SeriesForecaster):
    """No demand at all."""

    batch_size: ClassVar[int] = 1024

    def forecast_series(self, demand: Floats, events: Floats, horizon: int) -> SeriesForecast:
        return SeriesForecast(np.zeros(horizon), np.zeros(len(demand)))


@dataclass(frozen=True)
class SeasonalNaive(SeriesForecaster):
    """The last ``period`` days, repeated."""

    period: int = 7
    batch_size: ClassVar[int] = 1024

    def __post_init__(self) -> None:
        if self.period < 1:
            raise InputError(f"seasonal naive: period must be at least 1, not {self.period}")

    def forecast_series(self, demand: Floats, events: Floats, horizon: int) -> SeriesForecast:
        if len(demand) < self.period:
            raise ValueError(f"needs at least {self.period} training days, has {len(demand)}")
        fit = demand[: -self.period] if len(demand) > self.period else None
        return SeriesForecast(np.resize(demand[-self.period :], horizon), fit)


@dataclass(frozen=True)
class MovingAverage(SeriesForecaster):
    """``scale`` times the mean of the last ``window`` days, or of all days if there are fewer."""

    window: int = 56
    scale: float = 1.0
    batch_size: ClassVar[int] = 1024

    def __post_init__(self) -> None:
        if self.window < 1:
            raise InputError(f"moving average: window must be at least 1, not {self.window}")

    def forecast_series(self, demand: Floats, events: Floats, horizon: int) -> SeriesForecast:
        totals = np.convolve(demand, np.ones(self.window))[: len(demand)]
        means = self.scale * totals / np.minimum(np.arange(1, len(demand) + 1), self.window)
        return SeriesForecast(np.full(horizon, means[-1]), means[:-1] if len(means) > 1 else None)
