"""What a group of series has lately done together, which no one series shows through its noise.

A ridge regression predicts the group's next error from its past errors. The coefficients are
shrunk toward values found on M5.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from cd.calibrated.level.states import LevelStates
from cd.calibrated.observations import Grid
from cd.calibrated.origins import Outcomes
from cd.calibrated.pooling import ridge_toward_prior
from cd.calibrated.tiers import Tier
from cd.data.steps import WHOLE_WEEK_YEAR_DAYS
from cd.panel import Floats

DAYS_READ = 2 * WHOLE_WEEK_YEAR_DAYS
_PSEUDO_COUNT = 100.0  # added below each ratio, so that a small group corrects little
_LARGEST_ERROR = 0.5
_WEEK = 7
_LEVEL_PRIOR = np.array([0.3, 0.4])  # of the last days' error, and of the bias at recent origins
_WEEKDAY_PRIOR = np.array([0.5, 0.4])  # of the recent weekday errors, and of those a year ago
_PRIOR_SD = 0.15
_BIAS_DAYS, _WEEKDAY_WEEKS, _YEAR_AGO_WEEKS = 45, 7.0, 3.5
_SERIES_IN_A_DEPARTMENT, _FEW_SERIES = 25, 10


@dataclass(frozen=True, eq=False)
class Totals:
    """Sums over a tier's groups, with each series counted in sales of its own size."""

    tier: Tier
    counting: sparse.csr_array

    @classmethod
    def of(cls, tier: Tier, sale_size: Grid) -> Totals:
        return cls(tier, tier.counting(sale_size))

    @property
    def breadth(self) -> Floats:
        """(groups, 1). A group of a few series shows nothing that their own levels have missed."""
        sizes = np.bincount(self.tier.group_of)[:, None]
        return (sizes - 1) / (sizes + _FEW_SERIES)

    def __call__(self, values: Grid) -> Floats:
        sums = self.counting @ values.reshape(len(values), -1)
        return np.asarray(sums, np.float64).reshape(-1, *values.shape[1:])


def correcting_tiers(tiers: Sequence[Tier]) -> tuple[Tier, Tier]:
    """The stores, or else the catalog; and the finest tier of large groups, each within a store."""
    stores = [tier for tier in tiers if set(tier.labels) <= {"store"}][-1]
    most = len(stores.group_of) / _SERIES_IN_A_DEPARTMENT
    within = [t for t in tiers if len(t) <= most and set(stores.labels) <= set(t.labels)]
    return stores, (within or [stores])[-1]


def level_correction(
    stores: Totals, departments: Totals, known: LevelStates, outcomes: Outcomes, levels: Grid
) -> Grid:
    """A log factor (departments, origins, stretches) on ``levels``."""
    origins = outcomes.origins
    recent = _relative_error(
        departments(known.latest[..., 0]), departments(known.latest[..., 1] * levels[..., 0])
    )
    # A launch's errors say nothing about the group's bias.
    settled = ((known.age >= origins.launch_steps) & (levels[:, :, 0] > 0))[..., None]
    sold, expected = outcomes.sold * settled, levels * outcomes.exposure * settled
    earlier = [origins.finished(end, origins.steps(_BIAS_DAYS)) for end in origins.edges[1:]]
    sold_before, expected_before = (
        np.sum([sums[..., k] @ earlier[k] for k in range(origins.near)], axis=0)
        for sums in (stores(sold), stores(expected))
    )
    bias = _relative_error(sold_before, expected_before)
    store_of = np.zeros(len(departments.tier), np.intp)
    store_of[departments.tier.group_of] = stores.tier.group_of
    design = np.stack([recent * departments.breadth, (bias * stores.breadth)[store_of]], axis=2)
    sold_by_group, expected_by_group = departments(sold), departments(expected)
    logs = []
    for stretch, ahead in enumerate(origins.centres):
        weight = expected_by_group[..., stretch]
        effective_cases = (
            np.count_nonzero(weight.any(axis=0)) / origins.overlap(ahead) * len(weight) ** 0.5
        )
        error = _relative_error(sold_by_group[..., stretch], weight)
        prior = _LEVEL_PRIOR * min(origins.steps(28) / (ahead + 1), 1)
        coefficients = ridge_toward_prior(
            design.reshape(-1, 2), error.ravel(), weight.ravel(), prior, _PRIOR_SD, effective_cases
        )
        logs.append(design @ coefficients.clip(0, 1))
    return np.stack(logs, axis=2).astype(np.float32)


def weekday_correction(stores: Totals, sales: Grid, fitted: Grid, horizon: int) -> Floats:
    """A log factor (stores, horizon). The two grids are whole weeks that end at the origin."""
    sold, expected = (
        stores(values).reshape(len(stores.tier), -1, _WEEK) for values in (sales, fitted)
    )
    expected *= sold.sum(axis=2, keepdims=True) / (expected.sum(axis=2, keepdims=True) + 1e-9)
    n_weeks, weeks_ahead = sold.shape[1], -(-horizon // _WEEK)
    week, past = np.arange(n_weeks + weeks_ahead)[:, None], np.arange(n_weeks)
    # Past weeks are predicted from two weeks before, and those ahead from the origin.
    age = np.minimum(week - 2, n_weeks - 1) - past
    recent = np.exp(-np.abs(age) / _WEEKDAY_WEEKS) * (age >= 0)
    year_ago = np.exp(-(((week - 52 - past) / _YEAR_AGO_WEEKS) ** 2) / 2) * (age >= 0)
    catalog = _relative_error(year_ago @ sold.sum(axis=0), year_ago @ expected.sum(axis=0))
    design = np.stack(
        np.broadcast_arrays(_relative_error(recent @ sold, recent @ expected), catalog), axis=3
    )
    design = (design - design.mean(axis=2, keepdims=True)) * stores.breadth[..., None, None]
    effective_cases = n_weeks * 3 * len(sold) ** 0.5
    coefficients = ridge_toward_prior(
        design[:, :n_weeks].reshape(-1, 2),
        _relative_error(sold, expected).ravel(),
        expected.ravel(),
        _WEEKDAY_PRIOR,
        _PRIOR_SD,
        effective_cases,
    ).clip(0, 1)
    damping = np.minimum(4 / np.arange(1, weeks_ahead + 1), 1)[:, None]
    logs = (
        design[:, n_weeks:, :, 0] * coefficients[0] * damping
        + design[:, n_weeks:, :, 1] * coefficients[1]
    )
    return np.asarray(logs.reshape(len(sold), -1)[:, :horizon])


def _relative_error(sold: Floats, expected: Floats) -> Floats:
    return ((sold - expected) / (expected + _PSEUDO_COUNT)).clip(-_LARGEST_ERROR, _LARGEST_ERROR)
