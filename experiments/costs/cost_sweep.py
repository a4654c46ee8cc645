"""Median inventory cost as holding gets dearer, and the ratio at which two methods cross."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from cd.panel import Floats
from experiments.comparisons.comparison import row_percentiles
from experiments.harness.scoring.scores import MethodScores


def daily_costs(one: MethodScores, ratios: Sequence[float], stockout_cost: float) -> Floats:
    """(ratios, series). Orders do not depend on the costs, so one simulation serves every ratio."""
    units = np.outer(ratios, one["units_held"]) + one["units_lost"]
    return np.asarray(stockout_cost * units / one.forecast.shape[1])


def median_costs(costs: Floats) -> Floats:
    return np.asarray(row_percentiles(costs, [50])[0])


def crossover(ratios: Sequence[float], excess: Floats) -> float:
    """Where the excess cost first falls from above 0 to 0 or less, by linear interpolation.

    With no such step it is the first ratio if there is no excess there, and otherwise infinity.
    """
    if np.isnan(excess).any():
        return np.nan
    steps = np.flatnonzero((excess[:-1] > 0) & (excess[1:] <= 0))
    if not len(steps):
        return float(ratios[0]) if excess[0] <= 0 else np.inf
    at = steps[0]
    share = excess[at] / (excess[at] - excess[at + 1])
    return float(ratios[at] + share * (ratios[at + 1] - ratios[at]))


def resampled_excess(ours: Floats, theirs: Floats, replicates: int, seed: int) -> Floats:
    """(replicates, ratios): the gap between the median costs, both on the same resampled series."""
    generator, size = np.random.default_rng(seed), ours.shape[1]
    resamples = (generator.integers(0, size, size) for _ in range(replicates))
    return np.array([median_costs(ours[:, r]) - median_costs(theirs[:, r]) for r in resamples])
