"""What all solvers share: the objective and the result."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numba import njit
from numpy.typing import NDArray

from cd.errors import InputError
from cd.options import check_positive
from cd.panel import Floats
from cd.runtime.compiled import kept_on_disk

_STENCILS = {1: (-1.0, 1.0), 2: (1.0, -2.0, 1.0)}


@dataclass(frozen=True)
class Penalties:
    """Of |y - b - A x|^2 + smooth |L b|^2 + sparse |x|_1, where L stacks these differences."""

    smooth: float
    sparse: float
    orders: tuple[int, ...]

    def __post_init__(self) -> None:
        check_positive("lambda_smooth", self.smooth)
        check_positive("lambda_sparse", self.sparse)
        if self.orders not in ((1,), (2,), (1, 2)):
            raise InputError(f"orders is {self.orders!r}: choose one of (1,), (2,), (1, 2)")

    def objective(self, residual: Floats, baseline: Floats, shocks: Floats) -> Floats:
        """For each row of these (series, days) arrays."""
        first, second = (self.smooth * (order in self.orders) for order in (1, 2))
        return _objective(residual, baseline, shocks, first, second, self.sparse)


@kept_on_disk
@njit(nogil=True, fastmath={"reassoc"})
def _objective(
    residual: Floats, baseline: Floats, shocks: Floats, first: float, second: float, sparse: float
) -> Floats:
    totals, n_days = np.zeros(len(residual)), residual.shape[1]
    for i in range(len(residual)):
        b, total = baseline[i], 0.0
        for t in range(n_days):
            total += residual[i, t] ** 2 + sparse * abs(shocks[i, t])
        for t in range(n_days - 1):
            total += first * (b[t + 1] - b[t]) ** 2
        for t in range(n_days - 2):
            total += second * ((b[t + 2] - b[t + 1]) - (b[t + 1] - b[t])) ** 2
        totals[i] = total
    return totals


@dataclass(frozen=True, eq=False)
class Solution:
    """A row a series. The optimum lies within ``gap * max(objective, 1)`` of the objective."""

    baseline: Floats
    shocks: Floats
    objective: Floats
    gap: Floats
    iterations: NDArray[np.int64]
    converged: NDArray[np.bool_]  # the gap is within the tolerance


@lru_cache(maxsize=32)
def penalty_bands(n_days: int, smooth: float, orders: tuple[int, ...]) -> Floats:
    """smooth * L'L as (3, days): entry [k, t] couples the days t and t + k."""
    bands = np.zeros((3, n_days))
    for order in orders:
        stencil, n_rows = _STENCILS[order], max(n_days - order, 0)
        for i, weight in enumerate(stencil):
            for k, other in enumerate(stencil[i:]):
                bands[k, i : i + n_rows] += smooth * weight * other
    return bands
