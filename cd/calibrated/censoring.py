"""Demand on the steps that sold out, by the EM algorithm for a censored negative binomial."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
from scipy.special import betainc, gammaincc

from cd.calibrated.factors.fitting import Factors
from cd.calibrated.observations import TINY, Grid, Mask, Observations
from cd.calibrated.settings import Settings
from cd.calibrated.smoothing import leave_one_out_level, winsorized
from cd.calibrated.tiers import Tier
from cd.panel import Floats, Panel
from cd.runtime.threads import in_parallel, row_blocks

_ROUNDS, _ITERATIONS = 2, 6
_TOLERANCE = 0.01  # the share of a series' demand that must move for another round
_DISPERSION_MEMORY = 8  # times the baseline's
_LEAST_CV = 0.1  # Sales that always stop at one figure show no noise, but demand has some.
_LEAST_TAIL = 1e-12
_PURCHASE_SHARE = 1 / 3  # of the variance of fractional sales: that of separate purchases


def short_of_stock(history: Panel) -> Mask:
    """(series, past steps): out of stock for some or all of the step."""
    assert history.in_stock is not None
    return ~(history.in_stock >= 1)


def with_empty_shelves_masked(history: Panel) -> Panel:
    """No sale, and no known time in stock, says nothing about demand."""
    if history.in_stock is None:
        return history
    begun = np.arange(history.n_days) >= history.start[:, None]
    empty = begun & ~(history.in_stock > 0) & (history.demand == 0)
    return replace(history, demand=np.where(empty, np.nan, history.demand))


def estimate_demand(
    history: Panel,
    data: Observations,
    tiers: Sequence[Tier],
    settings: Settings,
    closing: Collection[str],
) -> Observations:
    """The outer loop refits the factors, which are biased while the busiest days are cut short."""
    memory, no_sample = settings.baseline_memory(history.step_days), np.empty(0, np.intp)
    before, data = data, _impute(history, data, data.seen.astype(np.float32), memory)
    for _ in range(_ROUNDS):
        new, old = (d.sales(slice(None)).sum(axis=1) for d in (data, before))
        if not (np.abs(new - old) > _TOLERANCE * new).any():
            break
        factors = Factors(history, data.copy(), tiers, settings, closing, no_sample)
        before, data = data, _impute(history, data, factors.exposure, memory)
    return data


def _impute(history: Panel, data: Observations, factors: Grid, memory: float) -> Observations:
    """Puts its conditional mean in the place of each censored sale, starting from ``data``.

    The expectation step alternates with new estimates of the local level and dispersion.
    """
    assert history.in_stock is not None
    in_stock, censored = history.in_stock, short_of_stock(history) & data.seen
    demand = data.demand.astype(np.float32)
    variance = np.zeros_like(demand) if data.variance is None else data.variance.copy()
    affected = np.flatnonzero(censored.any(axis=1))

    def iterate(block: slice) -> None:
        rows = affected[block]
        at, evidence = np.nonzero(censored[rows]), data.supplied[rows] | censored[rows]
        cells = rows[at[0]], at[1]
        exposure, whole = factors[rows] * evidence, data.whole[cells[0]]
        sold, share = history.demand[cells].astype(np.float64), in_stock[cells]
        for _ in range(_ITERATIONS):
            filled = winsorized(np.where(evidence, demand[rows], 0), exposure)
            mean = leave_one_out_level(filled, exposure, memory) * exposure
            squares = (filled - mean) ** 2 + variance[rows]
            dispersion = leave_one_out_level(squares, mean, _DISPERSION_MEMORY * memory)
            demand[cells], variance[cells] = conditional_moments(
                sold, share, mean[at].astype(np.float64), dispersion[at].astype(np.float64), whole
            )

    in_parallel(iterate, row_blocks(len(affected), history.n_days))
    return replace(data, demand=demand, censored=censored, variance=variance)


def conditional_moments(
    sold: Floats, share: Floats | Grid, mean: Floats, dispersion: Floats, whole: Mask
) -> tuple[Floats, Floats]:
    """The mean and variance of demand, given the sales and the ``share`` of the step in stock.

    Demand has this ``mean`` and ``dispersion`` times as much variance. It is negative binomial
    for whole units, and gamma otherwise. With no known share, the sales are a lower bound.
    """
    mean = mean + 1e-6 * sold + TINY
    dispersion = np.maximum(dispersion, np.maximum(1.001 * whole, _LEAST_CV**2 * mean))
    moments = np.empty((2, len(sold)))
    timed = share > 0
    unit = np.where(whole, 1, _PURCHASE_SHARE * dispersion)
    moments[:, timed] = _rest_of_step(
        sold[timed], share[timed], mean[timed], dispersion[timed], unit[timed]
    )
    for at, tail in ((~timed & whole, _count_tail), (~timed & ~whole, _gamma_tail)):
        chance, first, second = tail(sold[at], mean[at], dispersion[at])
        first, second = first / (chance + TINY), second / (chance + TINY)
        # Far out in the tail, demand is hardly more than the sales.
        moments[:, at] = np.where(
            chance > _LEAST_TAIL, [first, second - first**2], [sold[at], 0 * first]
        )
    return np.maximum(moments[0], sold), moments[1].clip(0)


def _rest_of_step(
    sold: Floats, share: Floats | Grid, mean: Floats, dispersion: Floats, unit: Floats
) -> tuple[Floats, Floats]:
    """The step's own rate has a gamma prior, which the sales update, with the share as exposure."""
    shape = mean / (dispersion - unit) + sold / unit
    rest = (1 - share) * shape / (1 / (dispersion - unit) + share / unit)
    return sold + rest, unit * rest + rest**2 / shape


def _count_tail(sold: Floats, mean: Floats, dispersion: Floats) -> tuple[Floats, Floats, Floats]:
    """The sums of p(y), y p(y) and y**2 p(y) over y >= sold."""
    shape = mean / (dispersion - 1)
    chance, first, second = (
        np.where(sold > k, betainc((sold - k).clip(1), shape + k, 1 - 1 / dispersion), 1)
        for k in range(3)
    )
    return chance, mean * first, mean * (first + (mean + dispersion - 1) * second)


def _gamma_tail(sold: Floats, mean: Floats, dispersion: Floats) -> tuple[Floats, Floats, Floats]:
    chance, first, second = (gammaincc(mean / dispersion + k, sold / dispersion) for k in range(3))
    return chance, mean * first, mean * (mean + dispersion) * second
