"""Order-up-to levels: quantiles of the demand that an order must cover."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from cd.calibrated.uncertainty.distribution import DemandDistribution
from cd.panel import Floats
from cd.planner.orders.terms import Terms


def summed(values: Floats, steps: NDArray[np.intp]) -> Floats:
    """Each row's first ``steps`` values."""
    values = values[:, : steps.max()]
    return np.asarray(values.sum(axis=1, where=np.arange(values.shape[1]) < steps[:, None]))


def order_up_to(demand: DemandDistribution, terms: Terms, steps: NDArray[np.intp]) -> Floats:
    """The stock that meets the demand of the first ``steps`` at the service level."""
    expected = demand.expected(steps)
    safety = np.maximum(demand.total(steps).quantile(terms.service_level) - expected, 0)
    return expected + with_late_deliveries(safety, demand, terms, terms.service_level)


def with_late_deliveries(
    safety: Floats, demand: DemandDistribution, terms: Terms, level: Floats
) -> Floats:
    """The safety stock when the lead time varies too. The two variances add."""
    rate = demand.expected(terms.cover) / terms.cover
    return np.asarray(np.hypot(safety, ndtri(level).clip(0) * rate * terms.lead_time_sd))


def most_sold(
    demand: DemandDistribution, terms: Terms, first: NDArray[np.intp] | int = 0
) -> Floats:
    """The most that can be expected to sell within the shelf life, counted from step ``first``."""
    perishable = np.isfinite(terms.shelf_life)
    if not perishable.any():
        return terms.shelf_life
    life = np.where(perishable, terms.shelf_life, 1)
    steps = np.ceil(life).clip(1).astype(np.intp)
    units = demand.total(steps, first).quantile(terms.service_level) * life / steps
    return np.where(perishable, np.where(demand.whole, np.ceil(units), units), np.inf)
