"""Croston's method and the Syntetos-Boylan approximation (SBA)."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import accumulate
from typing import ClassVar

import numpy as np

from cd.errors import InputError
from cd.forecaster import SeriesForecast, SeriesForecaster
from cd.panel import Floats


@dataclass(frozen=True)
class Croston(SeriesForecaster):
    """Smoothed size of a sale over smoothed gap between sales; the mean if there is no gap."""

    smoothing: float = 0.1
    batch_size: ClassVar[int] = 1024

    def __post_init__(self) -> None:
        if not 0 <= self.smoothing <= 1:
            raise InputError(f"Croston, SBA: smoothing must be from 0 to 1, not {self.smoothing}")

    def forecast_series(self, demand: Floats, events: Floats, horizon: int) -> SeriesForecast:
        sale_days = np.flatnonzero(demand > 0)
        if len(sale_days) < 2:
            mean = self._bias_factor() * demand.mean()
            return SeriesForecast(np.full(horizon, mean), None, {"fallback": 1})
        sizes = self._smooth(demand[sale_days])
        gaps = self._smooth(np.diff(sale_days).astype(np.float64))
        rates = self._bias_factor() * sizes / np.r_[gaps[0], gaps]
        latest_sale = np.maximum(np.cumsum(demand > 0) - 1, 0)
        return SeriesForecast(np.full(horizon, rates[-1]), rates[latest_sale], {"fallback": 0})

    def _smooth(self, values: Floats) -> Floats:
        levels = accumulate(values.tolist(), lambda old, new: old + self.smoothing * (new - old))
        return np.fromiter(levels, np.float64)

    def _bias_factor(self) -> float:
        return 1.0


@dataclass(frozen=True)
class SBA(Croston):
    """Croston's forecast times ``1 - smoothing / 2``, which removes most of its upward bias."""

    def _bias_factor(self) -> float:
        return 1 - self.smoothing / 2
