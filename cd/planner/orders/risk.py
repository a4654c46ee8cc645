"""The chance of running out before an order placed now arrives."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from cd.calibrated.uncertainty.distribution import DemandDistribution
from cd.panel import Floats
from cd.planner import limits
from cd.planner.orders.levels import summed
from cd.planner.orders.paths import sample_paths
from cd.planner.orders.terms import Terms

_DELAYS = ndtri((np.arange(15) + 0.5) / 15)  # equally likely, in standard deviations
_PRECISION = 1e-4  # of the stock; demand within this of it is met


def stockout_risk(
    demand: DemandDistribution, terms: Terms, on_hand: Floats, arrivals: Floats
) -> Floats:
    """``arrivals`` is what is due at each step's start. NaN where the stock is unknown."""
    known = ~np.isnan(on_hand)
    risk = np.full(len(on_hand), np.nan)
    for rows, delays in (
        (np.flatnonzero(known & (terms.lead_time_sd == 0)), np.zeros(1)),
        (np.flatnonzero(known & (terms.lead_time_sd > 0)), _DELAYS),
    ):
        if len(rows):
            waits = terms.lead_time[rows] + delays[:, None] * terms.lead_time_sd[rows]
            waits = np.rint(waits).clip(0, limits.HORIZON_DAYS).astype(np.intp)
            risk[rows] = _within(waits, demand.take(rows), on_hand[rows], arrivals[rows])
    return risk


def _within(
    waits: NDArray[np.intp], demand: DemandDistribution, on_hand: Floats, arrivals: Floats
) -> Floats:
    """The mean risk over ``waits`` (cases, series), each a number of steps."""
    supply, longest = (on_hand + arrivals[:, 0]) * (1 + _PRECISION * ~demand.whole), waits.max(0)
    risks = np.array([demand.total(wait.clip(1)).exceeds(supply) for wait in waits])
    # With deliveries on the way it matters when demand comes, and not only how much.
    rows = np.flatnonzero(summed(arrivals, longest) > arrivals[:, 0])
    for block, paths in sample_paths(demand, rows, longest, longest):
        due = arrivals[block, 1 : len(paths)]
        due = np.pad(due, ((0, 0), (1, len(paths) - 1 - due.shape[1])))
        short = paths.cumsum(axis=0) > (supply[block] + due.cumsum(axis=1).T)[..., None]
        so_far = np.logical_or.accumulate(short, axis=0).mean(axis=2)
        risks[:, block] = so_far[waits[:, block] - 1, np.arange(len(block))]
    return np.asarray((risks * (waits > 0)).mean(axis=0))
