"""Sample paths of the predictive distribution, for what depends on the order of the steps.

Each step's demand follows that step's distribution. The steps of a path share one normal draw (a
Gaussian copula), whose weight gives their sum the variance of the distribution's total.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy.special import eval_hermitenorm, factorial, ndtri

from cd.calibrated.uncertainty.distribution import DemandDistribution
from cd.panel import Floats

Singles = NDArray[np.float32]
Index = NDArray[np.intp]

N_PATHS = 512
_CORRELATIONS = np.linspace(0, 1, 41) ** 2  # Small ones matter most in a long sum.
_BLOCK_CELLS = 2_000_000
_ORDERS = np.arange(1, 7)
_GOLDEN = (5**0.5 - 1) / 2


def sample_paths(
    demand: DemandDistribution, rows: Index, kinds: Index, steps: Index
) -> Iterator[tuple[Index, Singles]]:
    """Blocks of rows of one kind and length, each with its (steps, rows, paths) demand.

    The draws are fixed, so a series' paths depend on its own distribution alone.
    """
    for kind, length in np.unique(np.c_[kinds[rows], steps[rows]], axis=0).tolist():
        alike = rows[(kinds[rows] == kind) & (steps[rows] == length)]
        size = max(_BLOCK_CELLS // (length * N_PATHS), 1)
        for block in np.split(alike, range(size, len(alike), size)):
            yield block, _paths(demand.take(block), length)


def _paths(demand: DemandDistribution, steps: int) -> Singles:
    paths = np.empty((steps, len(demand.mean), N_PATHS), np.float32)
    shared = demand.total(steps).sd ** 2
    for step in range(steps):
        # Each step has its own offset, so that rare sales are not rounded the same way in all.
        levels = (np.arange(N_PATHS) + 0.1 + 0.8 * ((0.5 + step * _GOLDEN) % 1)) / N_PATHS
        one = demand.step(step)
        paths[step] = one.quantiles(levels)
        shared -= one.sd**2
    # Mehler's formula gives the covariance of two steps as a power series in their correlation.
    terms = (paths @ _hermite_basis()).astype(np.float64)
    covariance = (terms.sum(axis=0) ** 2 - (terms**2).sum(axis=0)) @ (
        _CORRELATIONS ** _ORDERS[:, None]
    )
    grades = np.abs(covariance - shared[:, None]).argmin(axis=1)
    for grade in np.unique(grades).tolist():
        rows = np.flatnonzero(grades == grade)
        for path, ranks in zip(paths, _ranks(grade, steps), strict=True):
            path[rows] = path[rows][:, ranks]
    return paths


@cache
def _hermite_basis() -> Singles:
    """(paths, orders): orthonormal polynomials at the paths' normal scores, as weights."""
    scores = ndtri((np.arange(N_PATHS) + 0.5) / N_PATHS)[:, None]
    basis = eval_hermitenorm(_ORDERS, scores) / np.sqrt(factorial(_ORDERS))
    return np.asarray((basis - basis.mean(axis=0)) / N_PATHS, np.float32)


@lru_cache(maxsize=4)
def _draws(dimensions: int) -> Floats:
    """(dimensions, paths). Sobol points fill the space more evenly than random ones."""
    from scipy.stats import qmc

    return np.asarray(ndtri(qmc.Sobol(dimensions, seed=0).random(N_PATHS).T))


@lru_cache(maxsize=len(_CORRELATIONS))
def _ranks(grade: int, steps: int) -> Index:
    """(steps, paths). Ranks, so that each step takes every one of its quantiles exactly once."""
    correlation, draws = _CORRELATIONS[grade], _draws(1 + steps)
    scores = np.sqrt(correlation) * draws[0] + np.sqrt(1 - correlation) * draws[1:]
    return scores.argsort(axis=1, kind="stable").argsort(axis=1, kind="stable")
