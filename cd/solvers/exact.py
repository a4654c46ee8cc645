"""The certified optimum, by way of the Lasso that is left when the baseline is profiled out.

With the smoother S = (I + smooth L'L)^-1 and P = I - S, the shocks minimise
(y - A x)' P (y - A x) + sparse |x|_1. Coordinate descent on the banded Gram matrix A'PA finds the
support, and Newton steps on windows of it finish where descent crawls. The duality gap is computed
without the band, so the certificate does not rest on it.

``pull`` is A'P(y - A x) throughout: at the optimum it is sparse / 2 times a subgradient of |x|_1.
"""

from __future__ import annotations

import math

import numpy as np
from numba import njit, uint64

from cd.panel import Floats
from cd.runtime.compiled import kept_on_disk
from cd.runtime.vectors import WIDTH, above, aligned_zeros, load, magnitude, padded
from cd.solvers.certificate import mean, measure
from cd.solvers.gram import UNKNOWN, Gram, Indices, blank_gram, fill_row, left, tabulate
from cd.solvers.layouts import Compressed, band_of, columns_of, subtract
from cd.solvers.newton import newton
from cd.solvers.problem import Penalties, Solution
from cd.solvers.smoother import Smoother, smoother_for

_SWEEPS = 8  # of the support in a cycle; fewer in the first ones, while the support changes
_CYCLES_OF_DESCENT = 4  # Most series are done by then, for less than Newton steps would cost.
_FIRST_WINDOW = 48  # shocks
_MAX_CYCLES = 500

_compiled = njit(nogil=True, error_model="numpy", fastmath={"contract"})


def solve_exact(
    demand: Floats, operator: Compressed, penalties: Penalties, tolerance: float
) -> Solution:
    smoother = smoother_for(demand.shape[1], penalties.smooth, penalties.orders)
    baseline, shocks = np.empty(demand.shape), np.zeros(demand.shape)
    report = np.empty((3, len(demand)))
    _solve_all(demand, operator, smoother, penalties.sparse, tolerance, baseline, shocks, report)
    objective, gap, sweeps = report
    return Solution(baseline, shocks, objective, gap, sweeps.astype(np.int64), gap <= tolerance)


@kept_on_disk
@_compiled
def _candidates(x: Floats, pull: Floats, n_columns: int, threshold: float, order: Indices) -> int:
    """List the shocks that are not zero or are pulled away from it, and count them."""
    size = 0
    for at in range(0, n_columns, WIDTH):
        found = above(magnitude(load(x, at)), 0.0) | above(magnitude(load(pull, at)), threshold)
        if found:
            for k in range(WIDTH):
                order[uint64(size)] = at + k
                size += (found >> k) & 1
    return size


@kept_on_disk
@_compiled
def _sweep(gram: Gram, order: Indices, limit: float, slack: float, x: Floats, pull: Floats) -> int:
    """Minimise along each of these coordinates that is off by more than ``slack``; count them."""
    entries, row_at, first, _, diagonal, width = gram
    moved = 0
    for position in range(len(order)):
        j = uint64(order[position])
        old, force, curvature = x[j], pull[j], diagonal[j]
        off = abs(force) - limit if old == 0.0 else abs(force - math.copysign(limit, old))
        if off > slack:
            free = force + curvature * old
            x[j] = new = (free - min(max(free, -limit), limit)) * (1 / curvature)
            subtract(pull, left(first[j]), new - old, entries, row_at[j], width)
            moved += 1
    return moved


@kept_on_disk
@_compiled
def _solve_all(
    demand: Floats,
    operator: Compressed,
    smoother: Smoother,
    sparse: float,
    tolerance: float,
    baseline: Floats,
    shocks: Floats,
    report: Floats,
) -> None:
    """``report`` receives each series' objective, relative gap and number of sweeps."""
    columns = columns_of(*operator)
    days, n_days, band, limit = columns.days, demand.shape[1], band_of(columns), sparse / 2
    gram, filled = blank_gram(days, smoother.reach + band.span), int(np.int64(0))
    slack = 0.4 * tolerance * limit  # A pull this near its optimum leaves a gap within tolerance.
    room = padded(n_days) + band.width
    b, residual = aligned_zeros(room), aligned_zeros(room)
    scratch = (aligned_zeros(room), aligned_zeros(room))
    shapes = tabulate(band, n_days, smoother, scratch)
    x, pull = aligned_zeros(padded(len(days))), aligned_zeros(len(days) + gram.width)
    order = np.empty(len(x) + 1, np.intp)
    for i in range(len(demand)):
        y, level, size = demand[i], mean(demand[i]), 0
        objective, gap, sweeps, settled, window = 0.0, 0.0, 0, True, _FIRST_WINDOW
        for cycle in range(_MAX_CYCLES + 1):
            if settled or cycle % 20 == 0 or cycle == _MAX_CYCLES:
                objective, gap = measure(y, level, band, smoother, sparse, x, b, residual, pull)
                gap /= max(objective, 1.0)
                if gap <= tolerance or cycle == _MAX_CYCLES or not math.isfinite(gap):
                    break
            size = _candidates(x, pull, len(days), limit + slack, order)
            support = order[:size]
            for j in support:
                if gram.row_at[j] == UNKNOWN:
                    fill_row(gram, j, filled, band, shapes, smoother, scratch)
                    filled += gram.width
            moved, done = 1, 0
            while moved and done < min(2 + 2 * cycle, _SWEEPS):
                moved = _sweep(gram, support, limit, slack, x, pull)
                done += 1
            sweeps, settled = sweeps + done, done == 1
            if moved and cycle >= _CYCLES_OF_DESCENT:
                # Overlapping windows keep the cost linear in the days; they widen if need be.
                for begin in range(0, max(size - window // 4, 1), window - window // 4):
                    newton(gram, support[begin : begin + window], limit, slack, x, pull)
                if cycle >= _CYCLES_OF_DESCENT + 3 and window < size:
                    window += window // 4
        for t in range(n_days):
            baseline[i, t] = b[t] + level
        for j in order[:size]:
            if x[j] != 0.0:
                shocks[i, days[j]] = x[j]
            x[j] = 0.0
        report[0, i], report[1, i], report[2, i] = objective, gap, sweeps
