"""Levels, under their own names, for series with too little history to model."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cd.calibrated.observations import TINY, Grid, Index, Mask, Observations, first_true
from cd.calibrated.origins import FEWEST_STEPS, running_totals
from cd.calibrated.pooling import Tier
from cd.panel import Floats, Panel

MODEL, NEW_ITEM = "model", "new_item"
_ONE_SALE_DAYS = 28
_FEWEST_PEERS, _MOST_PEERS = 4, 4000
_LAUNCH_VARIANCE = 0.25  # relative; a launch is less sure than the items around it
_STEP_VARIANCE = 0.1  # relative, of one step's sales beyond the noise of counts
_ALREADY_SELLING = 0.25  # the weight of a "first" sale on the file's first date


@dataclass(frozen=True, eq=False)
class Newcomers:
    """Arrays are per series, and 0 or empty for those that the model covers."""

    level: Floats
    variance: Floats  # of the level, relative
    dispersion: Floats
    source: NDArray[np.str_]  # the labels of the group that a new item's level is from


class FirstSales:
    """Reads each series' first steps, before the first sale is dropped from the evidence."""

    def __init__(self, history: Panel, data: Observations) -> None:
        self._history, self._fewest = history, FEWEST_STEPS[history.step_days]
        self._window = max(_ONE_SALE_DAYS // history.step_days, 2)
        n_sales = np.count_nonzero(data.seen & (data.demand > 0), axis=1)
        self._age = np.count_nonzero(data.seen, axis=1)
        usable = history.n_days - history.start - sum(data.counts.values())
        self._zeros_before = np.minimum(
            usable - self._age, first_true(data.seen) - history.start
        ).clip(0)
        self.rule = np.select(
            [history.start >= history.n_days, n_sales == 0, n_sales == 1, self._age < self._fewest],
            [NEW_ITEM, "no_sales", "one_sale", "short_history"],
            MODEL,
        )
        self._rows = np.flatnonzero((self.rule != MODEL) & (n_sales > 0))
        self._once = n_sales[self._rows] == 1
        self._total = data.sales(self._rows).sum(axis=1, dtype=np.float64)
        self._size = self._total / n_sales[self._rows]
        self._continuation = self._continuation_ratio(data, np.flatnonzero(n_sales > 0))

    def newcomers(
        self, tiers: Sequence[Tier], level: Floats, dispersion: Grid, exposure: Grid
    ) -> Newcomers:
        """``level`` and ``dispersion`` are the model's, for the series that it covers."""
        rows, new = self._rows, self.rule == NEW_ITEM
        zeros = np.zeros((3, len(level)))
        found = Newcomers(zeros[0], zeros[1], zeros[2], np.full(len(level), "", "U200"))
        if not len(rows) and not new.any():
            return found
        steps = self._steps(self._age[rows], self._zeros_before[rows], self._once)
        own = self._total / steps / (exposure[rows].sum(axis=1) / self._age[rows]).clip(0.2)
        own_variance = np.where(self._once, 1, _STEP_VARIANCE + 1 / self._size.clip(1)) / np.where(
            self._once, 1, steps
        )
        settled = (self.rule == MODEL) & (level > 0)
        group, variance_between, peer_dispersion, source = _of_peers(
            tiers, settled, level, dispersion
        )
        # A few days of sales lean on the group, as far as its items are alike.
        young = (self._age[rows] < self._fewest) & (group[rows] > 0)
        young &= np.count_nonzero(settled) >= _FEWEST_PEERS
        shrinkage = (
            young
            * own_variance
            / (own_variance + variance_between[rows])
            * np.where(self._once, 0.5, 1)
        )
        found.level[rows] = own ** (1 - shrinkage) * group[rows] ** shrinkage * self._continuation
        found.variance[rows] = own_variance * (1 - shrinkage) + _STEP_VARIANCE
        found.dispersion[rows] = np.where(self._once, self._size, np.minimum(self._size, 1))
        found.level[new], found.variance[new] = group[new], variance_between[new].clip(0, 2)
        found.dispersion[new], found.source[new] = peer_dispersion[new], source[new]
        return found

    def _steps(self, age: Index | int, zeros_before: Floats, once: Mask) -> Floats:
        """The zeros just before a first sale are evidence too, when there is little else."""
        at_least = np.where(once, self._window, self._fewest)
        return np.maximum(age, np.minimum(age + zeros_before, at_least)).clip(1)

    def _continuation_ratio(self, data: Observations, peers: Index) -> Floats:
        """Later sales over the simple rate, among the series that once stood where each does."""
        ratio = np.ones(len(self._rows))
        if not len(self._rows):
            return ratio
        peers = peers[:: -(-len(peers) // _MOST_PEERS)]
        sales, seen = data.sales(peers), data.seen[peers]
        first = first_true(seen)
        totals = [running_totals(values) for values in (sales, sales > 0, seen)]
        ages = 2 ** np.log2(self._age[self._rows]).astype(np.intp)
        for age in np.unique(ages).tolist():
            ends = np.minimum(first[:, None] + [age, age + self._window], sales.shape[1])
            sold, n_sales, steps = (np.take_along_axis(total, ends, axis=1) for total in totals)
            later = steps[:, 1] - steps[:, 0]
            once = n_sales[:, 0] == 1
            rate = sold[:, 0] / self._steps(age, self._zeros_before[peers], once)
            outcome = ((sold[:, 1] - sold[:, 0]) / (later * rate + TINY)).clip(0, 4)
            weight = later / self._window * np.where(first == 0, _ALREADY_SELLING, 1) * (rate > 0)
            for alike in (True, False):
                counted = weight * (once == alike)
                these = (ages == age) & (self._once == alike)
                if np.count_nonzero(counted) >= _FEWEST_PEERS:
                    ratio[these] = (counted @ outcome + 1) / (counted.sum() + 1)
        return ratio


def _of_peers(
    tiers: Sequence[Tier], settled: Mask, level: Floats, dispersion: Grid
) -> tuple[Floats, Floats, Floats, NDArray[np.str_]]:
    """Level, spread and dispersion in each series' finest group with two settled series."""
    logs = np.log(np.where(settled, level, 1))
    mean, variance_between, peer_dispersion = (
        np.zeros(len(level)),
        np.ones(len(level)),
        np.ones(len(level)),
    )
    source = np.full(len(level), "", "U200")
    for depth, tier in enumerate(tiers[:-1]):
        count = (tier.summing @ settled.astype(np.float64))[tier.group_of]

        def average(values: Floats | Grid, tier: Tier = tier, count: Floats = count) -> Floats:
            return (tier.summing @ (values * settled))[tier.group_of] / count.clip(1)

        centre, enough = average(logs), count >= (2 if depth else 1)
        # A best seller must not set the level of a launch.
        mean = np.where(enough, average(np.minimum(level, 3 * np.exp(centre))), mean)
        variance_between = np.where(
            enough, average((logs - centre) ** 2) + _LAUNCH_VARIANCE, variance_between
        )
        peer_dispersion = np.where(
            enough, np.exp(average(np.log(dispersion + TINY))), peer_dispersion
        )
        source[enough] = ", ".join(tier.labels)
    return mean, variance_between, peer_dispersion, source
