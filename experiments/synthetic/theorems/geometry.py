"""The profiled Lasso: its smoother, and the constants of its design."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.linalg import eigvals_banded, solveh_banded

from cd.panel import Floats
from cd.solvers import Solution, solve
from cd.solvers.problem import penalty_bands

ORDERS = (2,)  # The appendix takes L to be the second difference.
_SINGULAR = 1e-10


def smoothed(values: Floats, smooth: float) -> Floats:
    """(I + smooth L'L)^-1 applied along the first axis."""
    bands = penalty_bands(len(values), smooth, ORDERS).copy()
    bands[0] += 1
    return solveh_banded(bands, values, lower=True)


@lru_cache(maxsize=8)
def effective_freedom(days: int, smooth: float) -> float:
    """The trace of the smoother's square."""
    spectrum = eigvals_banded(penalty_bands(days, smooth, ORDERS), lower=True)
    return float(np.sum((1 + spectrum) ** -2.0))


def roughness(baseline: Floats) -> float:
    return float(np.linalg.norm(np.diff(baseline, 2)))


def noise_correlation(noise_sd: float, days: int) -> float:
    """What the proof allows the noise to correlate with a column of norm 1."""
    return 2 * noise_sd * math.sqrt(math.log(days))


def decompose(demand: Floats, operator: sparse.csc_array, smooth: float, weight: float) -> Solution:
    return solve(demand, operator, lambda_smooth=smooth, lambda_sparse=weight, orders=ORDERS)


@dataclass(frozen=True, eq=False)
class Design:
    """M'M, where M = P^(1/2) A, for the days whose column of A is not empty."""

    days: NDArray[np.intp]
    gram: Floats

    @classmethod
    def of(cls, operator: sparse.csc_array, smooth: float) -> Design:
        days = np.flatnonzero(np.diff(operator.indptr))
        if not len(days):
            return cls(days, np.zeros((0, 0)))
        columns = operator[:, days]
        dense = columns.toarray()
        return cls(days, columns.T @ (dense - smoothed(dense, smooth)))

    @property
    def column_norm(self) -> float:
        """The largest, as in (A2)."""
        return math.sqrt(np.diag(self.gram).max(initial=0.0))

    def constants(self, shocks: Floats) -> tuple[float, float]:
        """Gamma of (A3) and kappa of (A4) on the support of the shocks; NaN if that is empty."""
        on = shocks[self.days] != 0
        if not on.any():
            return math.nan, math.nan
        inner = self.gram[np.ix_(on, on)]
        kappa = float(np.linalg.eigvalsh(inner)[0])
        if kappa < _SINGULAR:
            return -math.inf, 0.0
        weights = np.linalg.solve(inner, self.gram[np.ix_(on, ~on)])
        return 1 - float(np.abs(weights).sum(axis=0).max(initial=0.0)), kappa
