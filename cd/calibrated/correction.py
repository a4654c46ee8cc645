"""What a group of series has lately done together, which no one series shows through its noise."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.ndimage import uniform_filter1d

from cd.calibrated.observations import Grid
from cd.calibrated.origins import LAUNCH_STEPS, YEAR_DAYS, Outcomes
from cd.calibrated.pooling import Tier
from cd.panel import Floats

DAYS_READ = YEAR_DAYS + 56
_STEADYING_SALES = 100.0  # added below each ratio, so that a small group corrects little
_LARGEST_ERROR = 0.5
_WEEK = 7
_TESTED_DAYS = 28  # ahead; last year's errors are not carried further


@dataclass(frozen=True)
class _Rule:
    """The share of a past error that is expected again, and the days over which it is read."""

    share: float
    days: float


_LEVEL = _Rule(0.3, 6)
_BIAS = _Rule(0.4, 60)
_WEEKDAY = _Rule(0.5, 50)
_WEEKDAY_A_YEAR_AGO = _Rule(0.4, 25)
_DAY_A_YEAR_AGO = 0.2


@dataclass(frozen=True, eq=False)
class _Totals:
    """Daily sums of a tier's groups, with each series counted in sales of its own size."""

    tier: Tier
    counting: sparse.csr_array

    @classmethod
    def of(cls, tiers: Sequence[Tier], labels: set[str], sale_size: Floats) -> _Totals:
        """The finest tier that uses no other labels than these."""
        tier = [tier for tier in tiers if set(tier.labels) <= labels][-1]
        return cls(tier, tier.counting(sale_size))

    def __call__(self, values: Grid | Floats) -> Floats:
        return np.asarray(self.counting @ values, np.float64)

    def error(self, sold: Floats, due: Floats) -> Floats:
        """The relative error of each series' group."""
        ratio = (sold - due) / (due + _STEADYING_SALES)
        return ratio.clip(-_LARGEST_ERROR, _LARGEST_ERROR)[self.tier.group_of]


def log_correction(
    tiers: Sequence[Tier],
    outcomes: Outcomes,
    series_age: NDArray[np.int32],
    levels: Grid,
    sales: Grid,
    fitted: Grid,
    exposure: Grid,
    horizon: int,
) -> Floats:
    """A log factor (series, horizon) for daily data. The three grids end at the origin."""
    catalog, stores, departments = (
        _Totals.of(tiers, labels, outcomes.sale_size)
        for labels in (set(), {"store"}, {"store", "category", "department"})
    )
    n_days = sales.shape[1]
    age, ahead = np.arange(n_days)[::-1], n_days + np.arange(horizon)

    fading = np.exp(-age / _LEVEL.days).clip(1e-20).astype(np.float32)[:, None]
    due = exposure @ fading * levels[:, 0, :1]
    log = _LEVEL.share * departments.error(departments(sales @ fading), departments(due))

    origins = outcomes.origins
    fading = np.exp(-(origins.days[0] - origins.days) / _BIAS.days)[:, None]
    sold, due = outcomes.sold.sum(axis=2), (levels * outcomes.exposure).sum(axis=2)
    # A launch's errors say nothing about the group's bias.
    settled = (series_age >= LAUNCH_STEPS) & (levels[:, :, 0] > 0)
    sold, due = sold * settled, due * settled
    log = log + _BIAS.share * stores.error(stores(sold @ fading), stores(due @ fading))

    sold, due = stores(sales), stores(fitted)
    sold_a_week, due_a_week = uniform_filter1d([sold, due], _WEEK, axis=2).clip(0)
    due = due * sold_a_week / (due_a_week + 1e-9)
    weekdays = _weekday_errors(stores, sold, due, np.exp(-age / _WEEKDAY.days))
    log = log + _WEEKDAY.share * weekdays[:, ahead % _WEEK]

    if n_days > YEAR_DAYS + _WEEK:
        sold, due = catalog(sales), catalog(fitted)
        near = ahead[:_TESTED_DAYS] - YEAR_DAYS
        apart = (
            np.arange(n_days) - (n_days + _TESTED_DAYS / 2 - YEAR_DAYS)
        ) / _WEEKDAY_A_YEAR_AGO.days
        weekdays = _weekday_errors(catalog, sold, due, np.exp(-(apart**2) / 2))
        log[:, : len(near)] += _WEEKDAY_A_YEAR_AGO.share * weekdays[:, near % _WEEK]
        log[:, : len(near)] += _DAY_A_YEAR_AGO * catalog.error(sold[:, near], due[:, near])
    return np.asarray(log)


def _weekday_errors(totals: _Totals, sold: Floats, due: Floats, weights: Floats) -> Floats:
    by_weekday = (np.arange(len(weights))[:, None] % _WEEK == np.arange(_WEEK)) * weights[:, None]
    errors = totals.error(sold @ by_weekday, due @ by_weekday)
    return np.asarray(errors - errors.mean(axis=1, keepdims=True))
