"""Demand paths that have a forecast's one-step quantiles, and its spread over several steps.

Each step's demand follows that step's quantiles. The steps of a path share one normal draw, which
stands for an error in the level. Its weight is set, series by series, to give the sum its spread.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from cd.panel import Floats
from cd.planner.limits import HORIZON_DAYS

Singles = NDArray[np.float32]
Whole = NDArray[np.intp]

# Dense where orders are decided. Each level costs a (series, horizon) array.
LEVELS = (0.02, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95, 0.98, 0.995)
N_PATHS = 512
_SCORES = ndtri((np.arange(N_PATHS) + 0.5) / N_PATHS)
_SHARED_STEP = 0.05  # Series with a like weight of the shared draw use the same draws.
_BLOCK_CELLS = 500_000


def _weights(scores: Floats) -> Singles:
    """(levels, scores): interpolates quantiles at normal scores, and extends the outer lines."""
    knots = ndtri(np.array(LEVELS))
    left = np.clip(np.searchsorted(knots, scores) - 1, 0, len(knots) - 2)
    share = (scores - knots[left]) / (knots[left + 1] - knots[left])
    weights, at = np.zeros((len(knots), len(scores)), np.float32), np.arange(len(scores))
    weights[left, at], weights[left + 1, at] = 1 - share, share
    return weights


_EVEN = _weights(_SCORES)


def spread(quantiles: Singles) -> Floats:
    """The standard deviation that quantiles at ``LEVELS``, on the last axis, imply."""
    covariance = np.cov(_EVEN, bias=True)
    return np.sqrt(np.maximum(((quantiles @ covariance) * quantiles).sum(axis=-1), 0))


@dataclass(frozen=True, eq=False)
class Demand:
    """What is known of the coming steps' demand."""

    mean: Floats  # (series, steps)
    quantiles: Singles  # (series, steps, levels)
    shared: Floats  # per series: the correlation between two steps
    whole: NDArray[np.bool_]  # per series: sold in whole units

    @classmethod
    def matched(
        cls,
        mean: Floats,
        quantiles: Singles,
        summed: Singles,
        steps: Whole,
        whole: NDArray[np.bool_],
    ) -> Demand:
        """``summed`` is (series, levels): quantiles of the sum of each one's first ``steps``."""
        apart, together = np.zeros(len(mean)), np.zeros(len(mean))
        for step in range(int(steps.max())):
            deviation = spread(quantiles[:, step]) * (step < steps)
            apart += deviation**2
            together += deviation
        room = together**2 - apart
        shared = (spread(summed) ** 2 - apart) / np.where(room > 1e-9 * apart, room, np.inf)
        return cls(mean, quantiles, np.nan_to_num(shared).clip(0, 1), whole)

    def after(self, steps: int) -> Demand:
        return replace(self, mean=self.mean[:, steps:], quantiles=self.quantiles[:, steps:])

    def paths(self, rows: Whole, kinds: Whole, steps: Whole) -> Iterator[tuple[Whole, Singles]]:
        """Blocks of rows of one kind and length, each with its (steps, rows, paths) demand.

        The draws are fixed, so a series' paths depend on its own forecast alone.
        """
        grades = np.rint(self.shared[rows] / _SHARED_STEP).astype(np.intp)
        for grade in np.unique(grades):
            graded = rows[grades == grade]
            ranks = _ranks(grade * _SHARED_STEP, int(steps[graded].max()))
            weights = np.ascontiguousarray(_EVEN[:, ranks].transpose(1, 0, 2))
            for kind, length in np.unique(np.c_[kinds[graded], steps[graded]], axis=0):
                alike = graded[(kinds[graded] == kind) & (steps[graded] == length)]
                size = max(_BLOCK_CELLS // (length * N_PATHS), 1)
                for block in np.split(alike, range(size, len(alike), size)):
                    paths = self.quantiles[block, :length].transpose(1, 0, 2) @ weights[:length]
                    np.maximum(paths, 0, out=paths)
                    whole = self.whole[block, None]
                    yield block, np.rint(paths, out=paths, where=True if whole.all() else whole)


@cache
def _draws() -> Floats:
    """(1 + steps, paths). Sobol points fill the space more evenly than random ones."""
    from scipy.stats import qmc

    return np.asarray(ndtri(qmc.Sobol(2 + HORIZON_DAYS, seed=0).random(N_PATHS).T))


def _ranks(shared: float, steps: int) -> Whole:
    """(steps, paths). Ranks, so that each step takes every one of ``_SCORES`` exactly once."""
    scores = np.sqrt(shared) * _draws()[0] + np.sqrt(max(1 - shared, 0)) * _draws()[1 : 1 + steps]
    return scores.argsort(axis=1, kind="stable").argsort(axis=1, kind="stable")
