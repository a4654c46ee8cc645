"""The interface that CD and every baseline share."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from cd.panel import Floats, Panel


@dataclass(frozen=True, eq=False)
class Forecast:
    """Forecasts (series, horizon). A failed series is a row of NaN with a reason."""

    values: Floats
    fit_sd: Floats  # SD of the in-sample fit; NaN where the method has none
    diagnostics: Mapping[str, Floats] = field(default_factory=dict)  # one number per series
    failures: Mapping[int, str] = field(default_factory=dict)  # row -> reason


class Forecaster(ABC):
    """Sees past demand and the future calendar. Subclasses are frozen dataclasses of settings."""

    batch_size: ClassVar[int] = 16  # series per unit of work
    joint: ClassVar[bool] = False  # True: series inform each other, so a panel is never cut up
    needs_prices: ClassVar[bool] = False
    worker_group: ClassVar[str] = "default"  # methods of different groups never share a process

    def learn(self, pool: Panel) -> Forecaster:
        """A forecaster that carries whatever this method pools across series."""
        return self

    @abstractmethod
    def forecast(self, history: Panel) -> Forecast:
        """Forecast the days by which the calendar runs past the demand."""


@dataclass(frozen=True, eq=False)
class SeriesForecast:
    values: Floats
    fit: Floats | None = None
    diagnostics: Mapping[str, float] = field(default_factory=dict)


class SeriesForecaster(Forecaster):
    """A method fitted to one series at a time; an error fails that series alone."""

    @abstractmethod
    def forecast_series(self, demand: Floats, events: Floats, horizon: int) -> SeriesForecast:
        """``demand`` is (days,); ``events`` is (days + horizon, channels) of 0 and 1."""

    def forecast(self, history: Panel) -> Forecast:
        values = np.full((len(history), history.horizon), np.nan)
        fit_sd = np.full(len(history), np.nan)
        diagnostics: dict[str, Floats] = {}
        failures: dict[int, str] = {}
        for row in range(len(history)):
            try:
                result = self._forecast_row(history, row)
            except ImportError:
                raise  # A missing library is a fault of the installation, not of this series.
            except Exception as error:
                failures[row] = f"{type(error).__name__}: {error}"
                continue
            values[row] = result.values
            if result.fit is not None:
                fit_sd[row] = np.std(result.fit)
            for name, value in result.diagnostics.items():
                diagnostics.setdefault(name, np.full(len(history), np.nan))[row] = value
        return Forecast(values, fit_sd, diagnostics, failures)

    def _forecast_row(self, history: Panel, row: int) -> SeriesForecast:
        start, calendar = history.start[row], history.calendar
        demand = history.demand[row, start:].astype(np.float64)
        if not len(demand):
            raise ValueError("no training days")
        events = (calendar.patterns[calendar.pattern_of[row], :, start:] > 0).T.astype(np.float64)
        result = self.forecast_series(demand, events, history.horizon)
        if np.shape(result.values) != (history.horizon,):
            raise ValueError(f"forecast of shape {np.shape(result.values)}, not {history.horizon}")
        if not np.isfinite(result.values).all():
            raise ValueError("the forecast is not finite")
        return result
