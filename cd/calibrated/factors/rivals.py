"""The promotions and prices of the other items that a series is sold beside."""

from __future__ import annotations

from collections.abc import Callable
from itertools import combinations

import numpy as np
from numba import njit

from cd.calibrated.observations import TINY, Grid, Index
from cd.calibrated.tiers import Tier, is_store
from cd.panel import Floats, Panel
from cd.runtime.compiled import kept_on_disk
from cd.runtime.threads import row_blocks

_MOST_RIVALS = 50  # Among more, any one item's offer is lost in the crowd.
_WITHIN_SHARE = 0.5  # of the most that offers differ within any grouping
_MOST_LABELS = 6

Offers = Callable[[Index], Grid]  # rows -> (rows, steps)


class Rivals:
    """The mean offer of a group's other series, each weighted by its sales."""

    def __init__(self, tier: Tier, weight: Floats, offers: Offers, n_steps: int) -> None:
        self._group_of, self._weight, self._offers = tier.group_of, weight, offers
        self._sums = np.zeros((len(tier), n_steps))
        for block in row_blocks(len(weight), n_steps):
            rows = np.arange(len(weight))[block]
            part, groups = tier.take(rows)
            self._sums[groups] += part.summing @ (offers(rows) * weight[rows, None])
        others = (tier.summing @ weight)[tier.group_of] - weight
        self._scale = (others > 1e-6 * weight) / (np.abs(others) + TINY)

    def __call__(self, rows: Index) -> list[Grid]:
        offers = np.array(self._offers(rows), np.float32, order="C")
        _mean_of_others(
            offers, self._sums, self._group_of[rows], self._weight[rows], self._scale[rows]
        )
        return [offers]


@kept_on_disk
@njit(nogil=True, error_model="numpy")
def _mean_of_others(
    offers: Grid, sums: Floats, group_of: Index, weight: Floats, scale: Floats
) -> None:
    """Replaces each series' own offers."""
    for row in range(len(offers)):
        own, group, own_weight, own_scale = (
            offers[row],
            sums[group_of[row]],
            weight[row],
            scale[row],
        )
        for step in range(len(own)):
            own[step] = (group[step] - own[step] * own_weight) * own_scale


def find_rivals(history: Panel, offers: list[Offers]) -> list[Rivals]:
    """A regressor for each kind of offer that differs between rivals.

    Rivals are the smallest groups, by all labels or all but one or two, within which offers differ.
    They lie within a store if a label names one. Otherwise one product's stores are told apart
    from rivals by sharing its offers.
    """
    if not offers:
        return []
    labels = list(history.labels)[:_MOST_LABELS]
    kept = (c for drop in range(3) for c in combinations(labels, max(len(labels) - drop, 0)))
    tiers = [Tier.by(history, names) for names in dict.fromkeys(kept)]
    tiers = sorted((t for t in tiers if len(t) <= 0.75 * len(history)), key=len, reverse=True)
    tiers = [t for t in tiers if any(map(is_store, t.labels))] or tiers
    if not tiers:
        return []
    differences = np.array([[_difference(tier, offer) for offer in offers] for tier in tiers])
    shares = (differences / (differences.max(axis=0) + TINY)).max(axis=1)
    best = int(np.argmax(shares >= _WITHIN_SHARE))
    if len(history) > _MOST_RIVALS * len(tiers[best]):
        return []
    blocks = (history.demand[rows] for rows in row_blocks(*history.demand.shape))
    weight = np.concatenate([np.fmax(sales, 0).sum(axis=1, dtype=np.float64) for sales in blocks])
    return [
        Rivals(tiers[best], weight, offer, history.calendar.n_days)
        for offer, difference in zip(offers, differences[best], strict=True)
        if difference > 0
    ]


def _difference(tier: Tier, offers: Offers) -> float:
    """The variance over time of the gap between two series of a group, on a sample of pairs."""
    order = np.argsort(tier.group_of, kind="stable")
    pairs = np.flatnonzero(np.diff(tier.group_of[order]) == 0)
    pairs = pairs[:: -(-len(pairs) // 200)]
    return float((offers(order[pairs]) - offers(order[pairs + 1])).var(axis=1).mean())
