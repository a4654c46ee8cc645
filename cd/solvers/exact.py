"""The certified optimum, by way of the Lasso that is left when the baseline is profiled out.

With the smoother S = (I + smooth L'L)^-1 and P = I - S, the shocks minimise
(y - A x)' P (y - A x) + sparse |x|_1. S decays geometrically, so the Gram matrix A'PA is banded to
within rounding. Its rows are computed when a shock first needs them, and kept for the next series.
Coordinate descent finds the support, and Newton steps on windows of it finish where descent crawls.
The duality gap is computed without the band, so the certificate does not rest on it.

``pull`` is A'P(y - A x) throughout: at the optimum it is sparse / 2 times a subgradient of |x|_1.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numba import njit, uint64
from numpy.typing import NDArray

from cd.compiled import kept_on_disk
from cd.panel import Floats
from cd.solvers.layouts import Band, Columns
from cd.solvers.problem import Penalties, Solution, smoother_decay, smoother_factor

_NEGLIGIBLE = 1e-10  # where the smoother's weights are cut off
_DAMPING = 1e-9  # keeps a Newton step finite when columns are parallel
_SWEEPS = 8  # of the support, between Newton passes
_FIRST_WINDOW = 48  # shocks
_MAX_CYCLES = 500

_compiled = njit(nogil=True, error_model="numpy", fastmath={"contract", "reassoc"})
Indices = NDArray[np.intp]


class _Gram(NamedTuple):
    """Row j holds the columns first[j] to last[j] - 1, once known[j] is set."""

    bands: Floats
    first: Indices
    last: Indices
    known: NDArray[np.bool_]
    reach: int  # days


def solve_exact(
    demand: Floats, columns: Columns, penalties: Penalties, tolerance: float
) -> Solution:
    n_series, n_days = demand.shape
    factor = smoother_factor(n_days, penalties.smooth, penalties.orders)
    decay = smoother_decay(penalties.smooth, penalties.orders)
    reach = min(math.ceil(math.log(_NEGLIGIBLE) / math.log(decay)), n_days)
    band = Band.of(columns)
    first = np.searchsorted(band.days, band.days - reach - band.span)
    last = np.searchsorted(band.days, band.days + reach + band.span, side="right")
    bands = np.empty((len(first), (last - first).max(initial=0)))
    gram = _Gram(bands, first, last, np.zeros(len(first), np.bool_), reach)
    baseline, shocks = np.empty(demand.shape), np.zeros(demand.shape)
    report = np.empty((3, n_series))
    _solve_all(demand, band, factor, gram, penalties.sparse, tolerance, baseline, shocks, report)
    objective, gap, sweeps = report
    return Solution(baseline, shocks, objective, gap, sweeps.astype(np.int64), gap <= tolerance)


def lower_bounds(demand: Floats, columns: Columns, penalties: Penalties, shocks: Floats) -> Floats:
    """For each series, the dual value that its shocks give: no objective can be lower."""
    band, n_days = Band.of(columns), demand.shape[1]
    factor = smoother_factor(n_days, penalties.smooth, penalties.orders)
    baseline, pull = np.empty(n_days), np.empty(len(band.days))
    residual = np.zeros(n_days + band.weights.shape[1])
    measured = [
        _measure(y, band, factor, penalties.sparse, x[band.days], baseline, residual, pull)
        for y, x in zip(demand, shocks, strict=True)
    ]
    return np.array([objective - gap for objective, gap in measured])


# Not reassociated: as written, each day waits for one multiply-add only.
@kept_on_disk
@njit(nogil=True, fastmath={"contract"})
def _smooth(factor: Floats, values: Floats, low: int, begin: int, end: int) -> None:
    """Apply S in place on days low..end-1, to values that are zero before ``begin``."""
    near = far = 0.0
    for day in range(begin, end):
        t = uint64(day)
        near, far = (values[t] - factor[2, t] * far) - factor[1, t] * near, near
        values[t] = near * factor[0, t]
    near = far = 0.0
    for day in range(end - 1, low - 1, -1):
        ahead = values[uint64(day)] - factor[2, uint64(day + 2)] * far
        near, far = ahead - factor[1, uint64(day + 1)] * near, near
        values[uint64(day)] = near


@kept_on_disk
@_compiled
def _correlate(band: Band, values: Floats, first: int, last: int, out: Floats) -> None:
    top, weights = band.top, band.weights
    for j in range(first, last):
        total, row = 0.0, top[uint64(j)]
        for k in range(weights.shape[1]):
            total += weights[uint64(j), k] * values[uint64(row + k)]
        out[uint64(j - first)] = total


@kept_on_disk
@_compiled
def _measure(
    demand: Floats,
    band: Band,
    factor: Floats,
    sparse: float,
    x: Floats,
    baseline: Floats,
    residual: Floats,
    pull: Floats,
) -> tuple[float, float]:
    """The objective and absolute duality gap at x; fills in the best baseline and the pull."""
    top, weights = band.top, band.weights
    n_days, origin = len(demand), int(np.int64(0))  # A literal 0 would compile callees twice.
    level = 0.0  # P ignores the level, and rounding is smaller without it.
    for t in range(n_days):
        level += demand[t]
    level /= n_days
    for t in range(n_days):
        residual[t] = demand[t] - level
    for j in range(len(x)):
        if x[j] != 0.0:
            row, shock = top[j], x[j]
            for k in range(weights.shape[1]):
                residual[uint64(row + k)] -= weights[j, k] * shock
    for t in range(n_days):
        baseline[t] = residual[t]
    _smooth(factor, baseline, origin, origin, n_days)
    quadratic = 0.0
    for t in range(n_days):
        quadratic += residual[t] * (residual[t] - baseline[t])
        residual[t] -= baseline[t]
        baseline[t] += level
    _correlate(band, residual, origin, len(x), pull)
    strongest, size, alignment = sparse / 2, 0.0, 0.0
    for j in range(len(x)):
        if abs(pull[j]) > strongest:
            strongest = abs(pull[j])
        size += abs(x[j])
        alignment += x[j] * pull[j]
    scale = sparse / 2 / strongest  # makes the residual a feasible dual point
    gap = (1 - scale) ** 2 * quadratic + sparse * size - 2 * scale * alignment
    return max(quadratic, 0.0) + sparse * size, max(gap, 0.0)


@kept_on_disk
@_compiled
def _fill_row(band: Band, factor: Floats, gram: _Gram, j: int, scratch: Floats) -> None:
    """``scratch`` is all zero, before and after."""
    weights, begin, width = band.weights, band.top[j], band.weights.shape[1]
    low, end = max(begin - gram.reach, 0), min(begin + width + gram.reach, len(scratch) - width)
    for k in range(width):
        scratch[uint64(begin + k)] = -weights[j, k]
    _smooth(factor, scratch, low, begin, end)
    for k in range(width):
        scratch[uint64(begin + k)] += weights[j, k]
    _correlate(band, scratch, gram.first[j], gram.last[j], gram.bands[j])
    for t in range(low, end):
        scratch[uint64(t)] = 0.0
    gram.known[j] = True


@kept_on_disk
@_compiled
def _sweep(gram: _Gram, order: Indices, limit: float, slack: float, x: Floats, pull: Floats) -> int:
    """Minimise along each of these coordinates that is off by more than ``slack``; count them."""
    bands, first, last = gram.bands, gram.first, gram.last
    moved = 0
    for position in range(len(order)):
        j = uint64(order[position])
        if abs(pull[j] - math.copysign(limit, x[j])) <= slack:
            continue
        if x[j] == 0.0 and abs(pull[j]) <= limit + slack:
            continue
        low = first[j]
        curvature = bands[j, uint64(order[position] - low)]
        free = pull[j] + curvature * x[j]
        new = math.copysign(abs(free) - limit, free) / curvature if abs(free) > limit else 0.0
        change, x[j] = new - x[j], new
        for k in range(last[j] - low):
            pull[uint64(low + k)] -= change * bands[j, uint64(k)]
        moved += 1
    return moved


@kept_on_disk
@_compiled
def _factorise(
    gram: _Gram, free: Indices, begin: int, size: int, start: Indices, root: Floats
) -> None:
    """Rows begin..size-1 of the Cholesky factor of the free columns, with inverted diagonal."""
    bands, first = gram.bands, gram.first
    for i in range(begin, size):
        j = free[i]
        low = start[i - 1] if i else 0
        while free[low] < first[j]:
            low += 1
        start[i] = low
        for k in range(low, i + 1):
            entry = total = bands[uint64(j), uint64(free[uint64(k)] - first[j])]
            shift = low - start[uint64(k)]
            for q in range(k - low):
                total -= root[uint64(i), uint64(q)] * root[uint64(k), uint64(q + shift)]
            if k < i:
                root[uint64(i), uint64(k - low)] = total * root[uint64(k), uint64(k - low + shift)]
            else:
                root[i, i - low] = 1 / math.sqrt(abs(total) + _DAMPING * entry)


@kept_on_disk
@_compiled
def _newton(
    gram: _Gram, window: Indices, limit: float, slack: float, x: Floats, pull: Floats, root: Floats
) -> None:
    """Minimise over a window's non-zero shocks with their signs held; drop any that reach 0."""
    free, start = np.empty(len(window), np.intp), np.empty(len(window), np.intp)
    excess, step, before = np.empty(len(window)), np.empty(len(window)), np.empty(len(window))
    size, dropped, worst = int(np.int64(0)), int(np.int64(0)), 0.0
    for i in range(len(window)):
        j = window[i]
        before[i] = x[j]
        if x[j] != 0.0:
            free[size], excess[size] = j, pull[j] - math.copysign(limit, x[j])
            worst = max(worst, abs(excess[size]))
            size += 1
    while worst > slack and dropped >= 0:
        _factorise(gram, free, dropped, size, start, root)
        for i in range(size):
            total, low = excess[i], start[i]
            for q in range(i - low):
                total -= root[i, uint64(q)] * step[uint64(low + q)]
            step[i] = total * root[i, i - low]
        length, dropped = 1.0, -1
        for i in range(size - 1, -1, -1):
            low = start[i]
            step[i] = move = step[i] * root[i, i - low]
            for q in range(i - low):
                step[uint64(low + q)] -= root[i, uint64(q)] * move
            if move * x[free[i]] < 0 and abs(x[free[i]]) < length * abs(move):
                length, dropped = abs(x[free[i]] / move), i
        for i in range(size):
            x[free[i]] += length * step[i]
            excess[i] *= 1 - length
        if dropped >= 0:
            x[free[dropped]] = 0.0
            size -= 1
            for i in range(dropped, size):
                free[i], excess[i] = free[i + 1], excess[i + 1]
    bands, first, last = gram.bands, gram.first, gram.last
    for i in range(len(window)):
        j = window[i]
        change, low = x[j] - before[i], first[j]
        if change != 0.0:
            for k in range(last[j] - low):
                pull[uint64(low + k)] -= change * bands[j, uint64(k)]


@kept_on_disk
@_compiled
def _solve_all(
    demand: Floats,
    band: Band,
    factor: Floats,
    gram: _Gram,
    sparse: float,
    tolerance: float,
    baseline: Floats,
    shocks: Floats,
    report: Floats,
) -> None:
    """``report`` receives each series' objective, relative gap and number of sweeps."""
    days, known, limit = band.days, gram.known, sparse / 2
    slack = 0.4 * tolerance * limit  # A pull this near its optimum leaves a gap within tolerance.
    padded = demand.shape[1] + band.weights.shape[1]
    residual, scratch, root = np.zeros(padded), np.zeros(padded), np.empty(gram.bands.shape)
    pull, order = np.empty(len(days)), np.empty(len(days), np.intp)
    for i in range(len(demand)):
        y, b, x = demand[i], baseline[i], np.zeros(len(days))
        objective, gap, sweeps, settled, window = 0.0, 0.0, 0, True, _FIRST_WINDOW
        for cycle in range(_MAX_CYCLES + 1):
            if settled or cycle % 20 == 0 or cycle == _MAX_CYCLES:
                objective, gap = _measure(y, band, factor, sparse, x, b, residual, pull)
                gap /= max(objective, 1.0)
                if gap <= tolerance or cycle == _MAX_CYCLES:
                    break
            size = 0
            for j in range(len(days)):
                if x[j] != 0.0 or abs(pull[j]) > limit + slack:
                    if not known[j]:
                        _fill_row(band, factor, gram, j, scratch)
                    order[size] = j
                    size += 1
            moved, done = 1, 0
            while moved and done < _SWEEPS:
                moved = _sweep(gram, order[:size], limit, slack, x, pull)
                done += 1
            sweeps, settled = sweeps + done, done == 1
            if moved:
                # Overlapping windows keep the cost linear in the days; they widen if need be.
                for begin in range(0, max(size - window // 4, 1), window - window // 4):
                    part = order[begin : min(begin + window, size)]
                    _newton(gram, part, limit, slack, x, pull, root)
                if cycle >= 3 and window < size:
                    window += window // 4
        for j in range(len(days)):
            if x[j] != 0.0:
                shocks[i, days[j]] = x[j]
        report[0, i], report[1, i], report[2, i] = objective, gap, sweeps
