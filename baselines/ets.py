"""Holt-Winters smoothing on statsmodels, with a ridge regression of its errors on the calendar."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from functools import cache
from typing import Any, ClassVar

import numpy as np
from numba import njit

from cd.forecaster import SeriesForecast, SeriesForecaster
from cd.panel import Floats
from cd.runtime.compiled import kept_on_disk

_LADDER = ((True, True), (True, False), (False, False))  # (seasonal, remove_bias)
_GRID_SIDE = 29


@cache
def _starting_grid() -> Floats:
    """The level, trend and season weights, (3, points), that statsmodels tries before it fits."""
    points = [
        (alpha, beta, gamma)
        for alpha in np.linspace(0.005, 0.995, _GRID_SIDE)
        for gamma in np.linspace(0, 1 - alpha, int(np.ceil(_GRID_SIDE * np.sqrt(1 - alpha))))
        for beta in np.linspace(0, alpha, int(np.ceil(_GRID_SIDE * np.sqrt(alpha))))
    ]
    return np.array(points).T.copy()


@kept_on_disk
@njit
def _squared_errors(
    demand: Floats, grid: Floats, first_level: float, first_trend: float, first_season: Floats
) -> Floats:
    """Each grid point's sum of squared one-step errors, with all points advanced side by side."""
    alpha, beta, gamma = grid[0], grid[1], grid[2]
    points, period = len(alpha), len(first_season)
    level, trend = np.full(points, first_level), np.full(points, first_trend)
    seasons = np.repeat(first_season, points).reshape(period, points)
    total = np.zeros(points)
    for t in range(len(demand)):
        observed, season = demand[t], seasons[t % period]
        for i in range(points):
            error = observed - level[i] - trend[i] - season[i]
            total[i] += error * error
            level[i] += trend[i] + alpha[i] * error
            trend[i] += alpha[i] * beta[i] * error
            season[i] += gamma[i] * error
    return total


def _holt_winters(demand: Floats, period: int | None, remove_bias: bool) -> Any:
    from statsmodels.tsa.holtwinters import ExponentialSmoothing

    if period is None:
        return ExponentialSmoothing(demand, trend="add").fit(remove_bias=remove_bias)
    model = ExponentialSmoothing(demand, trend="add", seasonal="add", seasonal_periods=period)
    # statsmodels would search the same grid a point at a time, which is most of a fit's cost.
    level, trend, season = model.initial_values()
    grid = _starting_grid()
    errors = _squared_errors(demand, grid, float(level), float(trend), np.array(season, float))
    start = np.r_[grid[:, np.nanargmin(errors)], level, trend, season]
    return model.fit(start_params=start, remove_bias=remove_bias)


@dataclass(frozen=True)
class ETS(SeriesForecaster):
    """Additive trend and season. If that fit raises: without bias removal, then without season."""

    period: int = 7
    penalty: float = 1.0
    batch_size: ClassVar[int] = 32

    def forecast_series(self, demand: Floats, events: Floats, horizon: int) -> SeriesForecast:
        from sklearn.linear_model import Ridge

        n = len(demand)
        if n < 2:
            raise ValueError(f"needs at least 2 training days, has {n}")
        # statsmodels warns on most sparse series; what matters is kept in the diagnostics.
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")
            result, diagnostics = self._smooth(demand)
            path = np.r_[result.fittedvalues, result.forecast(horizon)]
        if events.shape[1]:
            path += Ridge(alpha=self.penalty).fit(events[:n], demand - path[:n]).predict(events)
        return SeriesForecast(path[n:], path[:n], diagnostics)

    def _smooth(self, demand: Floats) -> tuple[Any, dict[str, int]]:
        for rung, (seasonal, remove_bias) in enumerate(_LADDER):
            try:
                result = _holt_winters(demand, self.period if seasonal else None, remove_bias)
            except (ValueError, IndexError, ArithmeticError) as error:
                reason = str(error)
                continue
            return result, {
                "converged": int(result.mle_retvals.success),
                "fallback": int(rung > 0),
                "seasonal": int(seasonal),
            }
        raise ValueError(f"no smoothing model could be fitted: {reason}")
