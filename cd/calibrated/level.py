"""The baseline ahead: a blend of smoothed levels, with weights learnt at the rolling origins."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import nnls

from cd.calibrated.observations import TINY, Grid
from cd.calibrated.origins import LAUNCH_STEPS, MEMORIES, SLOW, Outcomes, Situations
from cd.calibrated.pooling import Tier
from cd.panel import Floats

_USUAL_MEMORIES = (7, 14, 28, 56, 140)  # blended equally until the origins say otherwise
_WEIGHT_VARIANCE = 0.03  # of each weight about that blend, before any evidence
_SALE_RATES = (0.15, 0.4, 0.75)
_SURPRISES = (1, 3, 7, 20, 60)


def blend_levels(known: Situations, outcomes: Outcomes, items: Tier | None) -> Grid:
    """The level (series, origins, stretches) expected in each stretch after each origin.

    Series in a like situation share their weights: a fast seller leans on recent days, and one
    in a run of zeros on how often such runs have ended.
    """
    sold, exposure = outcomes.sold, outcomes.exposure
    overlap = outcomes.origins.per_year / 13  # Close origins repeat each other.
    peers = _moved_like_its_item(known.levels, items)
    kinds = _kinds(known)
    usual = np.zeros(known.levels.shape[-1] + peers.shape[-1])
    usual[[MEMORIES.index(memory) for memory in _USUAL_MEMORIES]] = 1 / len(_USUAL_MEMORIES)
    blended = np.zeros_like(sold)
    for kind in np.unique(kinds[kinds >= 0]):
        cases = kinds == kind
        levels = np.concatenate([known.levels[cases], peers[cases]], axis=1).astype(np.float64)
        stretches = zip(sold[cases].T, exposure[cases].T, strict=True)
        weights = [_weights(levels, *sums, usual, overlap) for sums in stretches]
        blended[cases] = levels @ np.transpose(weights)
    return blended


def _kinds(known: Situations) -> NDArray[np.intp]:
    """A number for each kind of situation; -1 until there is a level to blend."""
    pace = np.where(known.age < LAUNCH_STEPS, 0, 1 + np.digitize(known.sale_rate, _SALE_RATES))
    kinds = pace * (len(_SURPRISES) + 1) + np.digitize(known.surprise, _SURPRISES)
    return np.where(known.levels.any(axis=2), kinds, -1)


def _moved_like_its_item(levels: Grid, items: Tier | None) -> Grid:
    """Each series' slow level, moved as its item has lately moved in all stores."""
    if items is None:
        return levels[..., :0]
    slow, fast = levels[..., SLOW], levels[..., MEMORIES.index(14)]
    moved = (items.summing @ fast) / (items.summing @ slow + TINY)
    return (slow * moved[items.group_of])[..., None]


def _weights(levels: Floats, sold: Grid, exposure: Grid, usual: Floats, overlap: float) -> Floats:
    """Non-negative least squares of the later level on ``levels``, pulled toward ``usual``."""
    size = levels.mean(axis=1) + TINY
    # An error's variance grows with the level faster than for counts, slower than for a percentage.
    weight = exposure / size**1.5
    if not weight.any():
        return usual
    count, later = np.count_nonzero(weight), sold / (exposure + TINY)
    weight *= count / (weight @ size**2)
    # A few cases can agree by luck, so one with an error of 100% is added to them.
    noise = (weight @ (later - levels @ usual) ** 2 + 1) / (count + 1)
    pull = overlap * noise / _WEIGHT_VARIANCE
    gram = (levels.T * weight) @ levels + pull * np.eye(len(usual))
    moment = (levels.T * weight) @ later + pull * usual
    root = np.linalg.cholesky(gram)
    return nnls(root.T, np.linalg.solve(root, moment), maxiter=1000)[0]
