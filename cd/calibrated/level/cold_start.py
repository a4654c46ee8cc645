"""Levels, under their own names, for series with too little history to model."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cd.calibrated.level.intermittent import Intermittency
from cd.calibrated.observations import Mask, Observations, count_true
from cd.calibrated.origins import FEWEST_STEPS
from cd.calibrated.tiers import Tier
from cd.panel import Floats, Panel

MODEL, NEW_ITEM = "model", "new_item"
_FEWEST_PEERS = 4
_LAUNCH_VARIANCE = 0.25  # relative; a launch is less sure than the items around it
_STEP_VARIANCE = 0.1  # relative, of one step's sales beyond the noise of counts


@dataclass(frozen=True, eq=False)
class Newcomers:
    """Arrays are per series, and 0 or empty for those that the model covers."""

    level: Floats
    variance: Floats  # of the level, relative
    source: NDArray[np.str_]  # the labels of the group that a new item's level is from


def choose_rules(history: Panel, data: Observations) -> NDArray[np.str_]:
    """``data`` still holds the first sales."""
    n_sales = count_true(data.seen & (data.demand > 0))
    short = count_true(data.seen) < FEWEST_STEPS[history.step_days]
    return np.select(
        [history.start >= history.n_days, n_sales == 0, n_sales == 1, short],
        [NEW_ITEM, "no_sales", "one_sale", "short_history"],
        MODEL,
    )


def cold_start(
    rule: NDArray[np.str_],
    tiers: Sequence[Tier],
    sparse: Intermittency,
    combined: Floats,
) -> Newcomers:
    """``combined`` is the combination's level, which knows how first sales have gone on."""
    simple, new, settled = rule != MODEL, rule == NEW_ITEM, (rule == MODEL) & (combined > 0)
    if not simple.any():
        return Newcomers(np.zeros(len(rule)), np.zeros(len(rule)), np.full(len(rule), ""))
    group, between, source = _of_peers(tiers, settled, combined)
    size, n_sales = sparse.size[:, 0], sparse.n_sales[:, 0]
    own = np.where(rule == "one_sale", combined, sparse.level[:, 0])
    variance = sparse.variance + (_STEP_VARIANCE + 1 / size.clip(1)) / n_sales.clip(1) * (
        rule == "short_history"
    )
    # A few days of steady sales are shrunk to the group, as far as its items are alike.
    shrinkage = (rule == "short_history") * sparse.chance[:, 0] * variance / (variance + between)
    shrinkage *= (group > 0) & (np.count_nonzero(settled) >= _FEWEST_PEERS)
    return Newcomers(
        np.where(new, group, own ** (1 - shrinkage) * group**shrinkage) * simple,
        np.where(new, between.clip(0, 2), variance * (1 - shrinkage) + _STEP_VARIANCE) * simple,
        np.where(new, source, ""),
    )


def _of_peers(
    tiers: Sequence[Tier], settled: Mask, level: Floats
) -> tuple[Floats, Floats, NDArray[np.str_]]:
    """The mean level and its log variance in each series' finest group with two settled series."""
    logs = np.log(np.where(settled, level, 1))
    mean, variance, source = np.zeros(len(level)), np.ones(len(level)), np.full(len(level), "")
    for depth, tier in enumerate(tiers[:-1]):
        count = (tier.summing @ settled.astype(np.float64))[tier.group_of]

        def average(values: Floats, tier: Tier = tier, count: Floats = count) -> Floats:
            return (tier.summing @ (values * settled))[tier.group_of] / count.clip(1)

        centre, enough = average(logs), count >= (2 if depth else 1)
        # A best seller must not set the level of a launch.
        mean = np.where(enough, average(np.minimum(level, 3 * np.exp(centre))), mean)
        variance = np.where(enough, average((logs - centre) ** 2) + _LAUNCH_VARIANCE, variance)
        source = np.where(enough, ", ".join(tier.labels), source)
    return mean, variance, source
