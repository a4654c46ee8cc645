"""The M5 competition's score: RMSSE at 12 levels of aggregation, weighted by recent revenue."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from cd.errors import InputError
from cd.panel import Floats, Panel

LEVELS: Mapping[str, tuple[str, ...]] = {
    "total": (),
    "state": ("state",),
    "store": ("store",),
    "category": ("category",),
    "department": ("department",),
    "state_category": ("state", "category"),
    "state_department": ("state", "department"),
    "store_category": ("store", "category"),
    "store_department": ("store", "department"),
    "item": ("item",),
    "item_state": ("item", "state"),
    "item_store": ("item", "store"),
}
_REVENUE_DAYS = 28
_ROWS_AT_ONCE = 2048


@dataclass(frozen=True)
class Score:
    total: float
    by_level: Mapping[str, float]
    left_out: int  # aggregates with revenue but no scale; the rest of their level is reweighted


@dataclass(frozen=True, eq=False)
class Hierarchy:
    """Every aggregate of a panel, level after level, and by label within a level."""

    summing: sparse.csr_array  # (aggregates, series)
    level_of: np.ndarray  # position in LEVELS
    weights: Floats  # share of the last 28 days' revenue; each level sums to 1
    scales: Floats  # mean squared one-day change since the first sale; NaN if there is none

    @classmethod
    def from_history(cls, history: Panel) -> Hierarchy:
        missing = sorted({name for names in LEVELS.values() for name in names} - {*history.labels})
        if missing:
            raise InputError(f"WRMSSE needs M5's hierarchy: add the labels {', '.join(missing)}.")
        if history.prices is None:
            raise InputError("WRMSSE weights series by revenue: load the data with its prices.")
        recent = slice(max(history.n_days - _REVENUE_DAYS, 0), history.n_days)
        sales = history.demand[:, recent].astype(np.float64)
        revenue = np.nansum(sales * history.prices[:, recent], axis=1)
        if not revenue.sum() > 0:
            raise InputError(
                f"WRMSSE has no weights: nothing was sold at a known price in the last "
                f"{_REVENUE_DAYS} days of the history. Choose another origin or more series."
            )
        levels = [_summing(history, names) for names in LEVELS.values()]
        summing = sparse.vstack(levels, format="csr")
        scales = [
            _scales(summing[first : first + _ROWS_AT_ONCE] @ history.demand)
            for first in range(0, summing.shape[0], _ROWS_AT_ONCE)
        ]
        return cls(
            summing=summing,
            level_of=np.repeat(np.arange(len(levels)), [level.shape[0] for level in levels]),
            weights=summing @ revenue / revenue.sum(),
            scales=np.concatenate(scales),
        )

    def score(self, actual: ArrayLike, forecast: ArrayLike) -> Score:
        """Both are (series, horizon). A forecast that holds a NaN scores NaN."""
        actual, forecast = np.asarray(actual, np.float64), np.asarray(forecast, np.float64)
        if actual.shape != forecast.shape or actual.shape[:-1] != self.summing.shape[1:]:
            raise ValueError(
                f"actuals {actual.shape} and forecasts {forecast.shape} must both be "
                f"({self.summing.shape[1]} series, horizon)"
            )
        scaled = self.scales > 0
        squared_error = np.mean((self.summing @ (actual - forecast)) ** 2, axis=1)
        rmsse = np.sqrt(squared_error[scaled] / self.scales[scaled])
        level_of, weights = self.level_of[scaled], self.weights[scaled]
        with np.errstate(invalid="ignore"):  # A level without any scale scores NaN.
            by_level = np.divide(
                np.bincount(level_of, weights * rmsse, len(LEVELS)),
                np.bincount(level_of, weights, len(LEVELS)),
            )
        return Score(
            total=float(by_level.mean()),
            by_level=dict(zip(LEVELS, by_level.tolist(), strict=True)),
            left_out=int(np.sum(~scaled & (self.weights > 0))),
        )


def wrmsse(history: Panel, actual: ArrayLike, forecast: ArrayLike) -> Score:
    """Score one forecast. To score several, build the ``Hierarchy`` once."""
    return Hierarchy.from_history(history).score(actual, forecast)


def _summing(history: Panel, names: tuple[str, ...]) -> sparse.csr_array:
    key = np.zeros(len(history), np.int64)
    for name in names:
        values, codes = np.unique(history.labels[name], return_inverse=True)
        key = key * len(values) + codes
    aggregate = np.unique(key, return_inverse=True)[1]
    # float32, so that the product with float32 demand does not copy the whole catalog.
    return sparse.csr_array((np.ones(len(key), np.float32), (aggregate, np.arange(len(key)))))


def _scales(totals: Floats) -> Floats:
    changes = np.diff(totals.astype(np.float64), axis=1)
    counted = np.logical_or.accumulate(np.nan_to_num(totals) != 0, axis=1)[:, :-1]
    counted &= np.isfinite(changes)
    with np.errstate(invalid="ignore"):
        return np.sum(changes**2, axis=1, where=counted) / counted.sum(axis=1)
