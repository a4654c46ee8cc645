"""Ridge regressions: on a trend with Fourier terms, and on distributed lags."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from baselines.lag_features import DISTRIBUTED_LAG
from cd.errors import InputError
from cd.forecaster import SeriesForecast, SeriesForecaster
from cd.panel import Floats

_FREQUENCIES = np.array([1 / 7, 2 / 7, 3 / 7, 1 / 365, 2 / 365])  # cycles a day


def _fit_ridge(features: Floats, targets: Floats, penalty: float) -> Callable[[Floats], Floats]:
    from sklearn.linear_model import Ridge

    model = Ridge(alpha=penalty).fit(features, targets)
    return lambda rows: rows @ model.coef_ + model.intercept_


@dataclass(frozen=True)
class ProphetLike(SeriesForecaster):
    """A linear trend, weekly and annual Fourier terms, and the calendar channels.

    ``time_index="late"`` reads the trend and the Fourier terms one horizon after the days that
    are forecast, as the run behind the paper's numbers did; ``"aligned"`` reads them on those days.
    """

    penalty: float = 1.0
    time_index: str = "late"
    batch_size: ClassVar[int] = 1024

    def __post_init__(self) -> None:
        if self.time_index not in ("late", "aligned"):
            raise InputError(
                f"Prophet-like: time_index (protocol.prophet_time_index) must be 'late' or "
                f"'aligned', not {self.time_index!r}"
            )

    def forecast_series(self, demand: Floats, events: Floats, horizon: int) -> SeriesForecast:
        n = len(demand)
        times = np.arange(n + horizon)
        if self.time_index == "late":
            times[n:] += horizon
        angles = 2 * np.pi * np.outer(times, _FREQUENCIES)
        features = np.column_stack([times, np.sin(angles), np.cos(angles), events])
        path = _fit_ridge(features[:n], demand, self.penalty)(features)
        return SeriesForecast(path[n:], path[:n])


@dataclass(frozen=True)
class DistributedLagRidge(SeriesForecaster):
    """Lags 0 to 14 of every calendar channel and three demand lags, run recursively."""

    penalty: float = 1.0
    batch_size: ClassVar[int] = 1024

    def forecast_series(self, demand: Floats, events: Floats, horizon: int) -> SeriesForecast:
        features, targets = DISTRIBUTED_LAG.training_rows(demand, events)
        predict = _fit_ridge(features, targets, self.penalty)
        values = DISTRIBUTED_LAG.forecast(predict, demand, events, horizon)
        return SeriesForecast(values, predict(features))
