"""The yearly season, read from a group's errors at the same time of earlier years."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from cd.calibrated.observations import TINY, Grid
from cd.calibrated.origins import Outcomes
from cd.calibrated.pooling import Tier
from cd.panel import Floats

_STEADYING_SALES = 10.0  # added below a ratio, so that a handful of sales makes no season
_NEIGHBOUR_DAYS = 20.0
# One year cannot show whether its pattern recurs. For broad groups of products it partly does.
_TRUST_IN_CATALOG = 0.4
_TRUST_IN_PRODUCT_GROUP = 0.2
_PULL_TO_TIER = 20.0


def season_factor(outcomes: Outcomes, levels: Grid, tiers: Sequence[Tier]) -> Grid:
    """A factor on ``levels`` at every origin. Each tier corrects what those above it left."""
    origins, factor = outcomes.origins, np.ones_like(levels)
    count = len(origins.days)
    if count <= origins.per_year:
        return factor
    earlier = np.arange(count) - np.arange(count)[:, None]
    same_time = ((earlier > 0) & (earlier % origins.per_year == 0)).astype(np.float32)
    apart = np.abs(origins.centres - origins.centres[:, None]) * origins.step_days
    neighbours = np.exp(-apart / _NEIGHBOUR_DAYS).astype(np.float32)
    for depth, tier in enumerate(tiers):
        counting = tier.counting(outcomes.sale_size)
        sold, due = (
            (counting @ values.reshape(len(levels), -1)).reshape(-1, *levels.shape[1:])
            for values in (outcomes.sold, levels * factor * outcomes.exposure)
        )
        excess = same_time @ (sold - due) @ neighbours
        pattern = (excess / (same_time @ due @ neighbours + _STEADYING_SALES)).clip(-0.9, 3)
        usual = _TRUST_IN_PRODUCT_GROUP * tier.of_products if depth else _TRUST_IN_CATALOG
        trust = _trust(pattern, sold, due, usual, origins.per_year).astype(np.float32)
        factor *= (1 + trust[:, None, None] * pattern)[tier.group_of]
    return factor


def _trust(pattern: Grid, sold: Grid, due: Grid, usual: float, per_year: int) -> Floats:
    """How far each group's pattern has recurred: a slope, shrunk to its tier's and to ``usual``."""
    agreement = np.sum(pattern * (sold - due), axis=(1, 2), dtype=np.float64)
    evidence = np.sum(pattern**2 * due, axis=(1, 2), dtype=np.float64)
    tested = due * (pattern != 0)
    years = tested.any(axis=(0, 2)).sum() / per_year
    if not years:
        return np.full(len(pattern), usual)
    tests = years * min(len(pattern), 100) ** 0.5  # Groups move together: each is not a fresh test.
    of_tier = (tests * agreement.sum() / (evidence.sum() + TINY) + usual) / (tests + 1)
    # A group is judged on its own only where its pattern is large beside the others'.
    volume = tested.sum(axis=(1, 2), dtype=np.float64)
    pull = _PULL_TO_TIER * evidence.sum() * volume / volume.sum() / years + TINY
    return np.clip((agreement + pull * of_tier) / (evidence + pull), 0, 1)
