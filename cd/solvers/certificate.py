"""The objective and the duality gap of any shocks, computed with no approximation.

``pull`` is A'P(y - A x), with P = I - S: at the optimum, sparse / 2 times a subgradient of |x|_1.
"""

from __future__ import annotations

import numpy as np
from numba import njit

from cd.panel import Floats
from cd.runtime.compiled import kept_on_disk
from cd.runtime.vectors import (
    WIDTH,
    above,
    aligned_zeros,
    lane,
    larger,
    load,
    magnitude,
    padded,
    splat,
    store,
    total,
)
from cd.solvers.layouts import Band, Columns, band_of, correlate, subtract
from cd.solvers.problem import Penalties
from cd.solvers.smoother import Smoother, smooth, smoother_for


def lower_bounds(demand: Floats, columns: Columns, penalties: Penalties, shocks: Floats) -> Floats:
    """For each series, the dual value that its shocks give: no objective can be lower."""
    band, (n_series, n_days) = band_of(columns), demand.shape
    smoother = smoother_for(n_days, penalties.smooth, penalties.orders)
    baseline, residual = (aligned_zeros(padded(n_days) + band.width) for _ in range(2))
    x, pull = (aligned_zeros(padded(len(columns.days))) for _ in range(2))
    bounds = np.empty(n_series)
    for i, y in enumerate(demand):
        x[: len(columns.days)] = shocks[i, columns.days]
        state = (x, baseline, residual, pull)
        objective, gap = measure(y, mean(y), band, smoother, penalties.sparse, *state)
        bounds[i] = objective - gap
    return bounds


@kept_on_disk
@njit(nogil=True)
def mean(values: Floats) -> float:
    whole, sums, rest = len(values) // WIDTH * WIDTH, splat(0.0), 0.0
    for t in range(0, whole, WIDTH):
        sums = sums + load(values, t)
    for t in range(whole, len(values)):
        rest += values[t]
    return (total(sums) + rest) / len(values)


@kept_on_disk
@njit(nogil=True, error_model="numpy", fastmath={"contract"})
def measure(
    demand: Floats,
    level: float,
    band: Band,
    smoother: Smoother,
    sparse: float,
    x: Floats,
    baseline: Floats,
    residual: Floats,
    pull: Floats,
) -> tuple[float, float]:
    """The objective and absolute gap at x; fills in the pull and the best baseline less ``level``.

    P ignores the level, and rounding is smaller without it. The last four arrays are padded.
    """
    top, weights, width, _ = band
    n_blocks, origin = len(smoother.matrix_of), int(np.int64(0))  # A literal compiles callees anew.
    for t in range(len(demand)):
        residual[t] = demand[t] - level
    for t in range(len(demand), len(residual)):  # An earlier series may have left NaN there.
        residual[t] = 0.0
    for j in range(len(top), len(x)):
        pull[j] = 0.0
    for at in range(0, len(top), WIDTH):
        if above(magnitude(load(x, at)), 0.0):
            for j in range(at, at + WIDTH):
                if x[j] != 0.0:
                    subtract(residual, top[j], x[j], weights, j * width, width)
    smooth(smoother, residual, baseline, origin, n_blocks, origin)
    squares = splat(0.0)
    for t in range(0, n_blocks * WIDTH, WIDTH):
        rough = load(residual, t) - load(baseline, t)
        squares = squares + load(residual, t) * rough
        store(residual, t, rough)
    correlate(band, residual, origin, len(top), pull, origin)
    pulls = sizes = alignments = splat(0.0)
    for at in range(0, len(top), WIDTH):
        pulls = larger(magnitude(load(pull, at)), pulls)
        sizes = sizes + magnitude(load(x, at))
        alignments = alignments + load(x, at) * load(pull, at)
    quadratic, size, strongest = total(squares), total(sizes), sparse / 2
    for k in range(WIDTH):
        strongest = max(strongest, lane(pulls, k))
    scale = sparse / 2 / strongest  # makes the residual a feasible dual point
    gap = (1 - scale) ** 2 * quadratic + sparse * size - 2 * scale * total(alignments)
    return (0.0 if quadratic < 0 else quadratic) + sparse * size, 0.0 if gap < 0 else gap
