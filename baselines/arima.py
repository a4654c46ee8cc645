"""The ARIMA family, on statsmodels: ARIMAX, STL+ARIMA and SARIMAX with order selection."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import product
from typing import Any, ClassVar

import numpy as np
from statsmodels.tsa.seasonal import STL
from statsmodels.tsa.stattools import adfuller, kpss

from baselines.arima_likelihood import CompiledSARIMAX
from cd.forecaster import SeriesForecast, SeriesForecaster
from cd.panel import Floats

_ARIMAX_ORDERS = ((1, 1, 1), (1, 1, 0), (0, 1, 1), (0, 1, 0))
_SEASONAL_ORDERS = ((0, 1), (1, 0), (1, 1))
_FIT_ERRORS = (ValueError, IndexError, ArithmeticError)  # LinAlgError is a ValueError
_MIN_DAYS = 3
_FLAT_RANGE = 1e-6


@contextmanager
def _quietly() -> Iterator[None]:
    """statsmodels warns on most sparse series; what matters is kept in the diagnostics."""
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        yield


def _require_days(demand: Floats, needed: int) -> None:
    if len(demand) < needed:
        raise ValueError(f"needs at least {needed} training days, has {len(demand)}")


def _is_flat(values: Floats) -> bool:
    """A flat series has no best fit: the likelihood grows without bound as the variance falls."""
    return bool(np.ptp(values) < _FLAT_RANGE)


def _usable_regressors(events: Floats, n_days: int, differenced: bool) -> Floats:
    """Drop channels that the training days cannot estimate. Differencing cancels any constant."""
    past = events[:n_days]
    return events[:, np.ptp(past, axis=0) > 0 if differenced else past.any(axis=0)]


def _fit(demand: Floats, regressors: Floats, max_iterations: int, **model: Any) -> Any:
    past = regressors[: len(demand)] if regressors.size else None
    return CompiledSARIMAX(demand, past, **model).fit(
        maxiter=max_iterations, disp=False, cov_type="none", low_memory=True
    )


def _forecast(result: Any, regressors: Floats, horizon: int) -> Floats:
    return result.forecast(horizon, exog=regressors[-horizon:] if regressors.size else None)


@dataclass(frozen=True)
class ARIMAX(SeriesForecaster):
    """Regression on the calendar with ARIMA(1,1,1) errors; simpler orders if that fit raises."""

    max_iterations: int = 50
    batch_size: ClassVar[int] = 64

    @_quietly()
    def forecast_series(self, demand: Floats, events: Floats, horizon: int) -> SeriesForecast:
        _require_days(demand, _MIN_DAYS)
        if _is_flat(demand):
            return SeriesForecast(np.full(horizon, demand[-1]), demand, {"fallback": 1})
        regressors = _usable_regressors(events, len(demand), differenced=True)
        for order in _ARIMAX_ORDERS:
            try:
                result = _fit(demand, regressors, self.max_iterations, order=order)
            except _FIT_ERRORS as error:
                reason = str(error)
                continue
            diagnostics = {
                "converged": int(result.mle_retvals["converged"]),
                "fallback": int(order != _ARIMAX_ORDERS[0]),
                "dropped_regressors": events.shape[1] - regressors.shape[1],
                "p": order[0],
                "q": order[2],
            }
            values = _forecast(result, regressors, horizon)
            return SeriesForecast(values, result.fittedvalues, diagnostics)
        raise ValueError(f"no ARIMA order could be fitted: {reason}")


@dataclass(frozen=True)
class STLARIMA(SeriesForecaster):
    """ARIMA(1,1,1) on demand less its robust STL season, plus the last season repeated."""

    period: int = 7
    max_iterations: int = 50
    batch_size: ClassVar[int] = 64

    @_quietly()
    def forecast_series(self, demand: Floats, events: Floats, horizon: int) -> SeriesForecast:
        _require_days(demand, 2 * self.period)
        parts = STL(demand, period=self.period, robust=True).fit()
        adjusted = demand - parts.seasonal
        season = np.resize(parts.seasonal[-self.period :], horizon)
        if _is_flat(adjusted):
            return SeriesForecast(adjusted[-1] + season, demand, {"fallback": 1})
        result = _fit(adjusted, events[:, :0], self.max_iterations, order=(1, 1, 1))
        # The published fit counts the trend twice: the ARIMA part holds it already.
        fit = parts.trend + parts.seasonal + result.fittedvalues
        diagnostics = {"converged": int(result.mle_retvals["converged"]), "fallback": 0}
        return SeriesForecast(result.forecast(horizon) + season, fit, diagnostics)


@dataclass(frozen=True)
class SARIMAX(SeriesForecaster):
    """Differences by ADF and KPSS, then (p, q) and the seasonal (P, Q) by AIC. Clipped at 0."""

    period: int = 7
    max_order: int = 2
    significance: float = 0.05
    max_iterations: int = 50
    batch_size: ClassVar[int] = 1

    @_quietly()
    def forecast_series(self, demand: Floats, events: Floats, horizon: int) -> SeriesForecast:
        _require_days(demand, 3 * self.period)  # The seasonal likelihood skips up to 12 days.
        if _is_flat(demand):
            return SeriesForecast(np.full(horizon, max(demand[-1], 0.0)), demand, {"fallback": 1})
        tested = next((d for d in range(3) if self._is_stationary(np.diff(demand, d))), None)
        d = 1 if tested is None else tested
        regressors = _usable_regressors(events, len(demand), differenced=d > 0)

        orders = [(p, d, q) for p, q in product(range(self.max_order + 1), repeat=2)]
        fits = self._fit_each(demand, regressors, [{"order": order} for order in orders])
        if not fits:
            raise ValueError(f"none of the {len(orders)} orders could be fitted")
        order = min(fits, key=lambda fit: fit.aic).model.order
        seasonal = [
            {"order": order, "seasonal_order": (ar, 0, ma, self.period)}
            for ar, ma in _SEASONAL_ORDERS
        ]
        fits += self._fit_each(demand, regressors, seasonal)
        best = min(fits, key=lambda fit: fit.aic)
        diagnostics = {
            "converged": int(best.mle_retvals["converged"]),
            "fallback": int(tested is None),
            "dropped_regressors": events.shape[1] - regressors.shape[1],
            "failed_candidates": len(orders) + len(seasonal) - len(fits),
            "seasonal": int(any(best.model.seasonal_order)),
            **dict(zip("pdq", order, strict=True)),
        }
        values = np.maximum(_forecast(best, regressors, horizon), 0.0)
        return SeriesForecast(values, best.fittedvalues, diagnostics)

    def _is_stationary(self, values: Floats) -> bool:
        try:
            return bool(
                kpss(values, regression="c", nlags="auto")[1] > self.significance
                and adfuller(values, autolag="AIC")[1] < self.significance
            )
        except _FIT_ERRORS:  # Neither test is defined for a constant series.
            return False

    def _fit_each(
        self, demand: Floats, regressors: Floats, models: list[dict[str, Any]]
    ) -> list[Any]:
        """The fits that succeed with a finite AIC."""
        unconstrained = {"enforce_stationarity": False, "enforce_invertibility": False}
        fits = []
        for model in models:
            try:
                fit = _fit(demand, regressors, self.max_iterations, **model, **unconstrained)
            except _FIT_ERRORS:
                continue
            if np.isfinite(fit.aic):
                fits.append(fit)
        return fits
