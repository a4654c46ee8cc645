"""Proximal gradient steps on the baseline and the shocks together: ISTA and FISTA."""

from __future__ import annotations

import math

import numpy as np
from numba import njit, uint64

from cd.panel import Floats
from cd.runtime.compiled import kept_on_disk
from cd.solvers.layouts import Columns
from cd.solvers.problem import Penalties, penalty_bands


def safe_step(columns: Columns, penalties: Penalties) -> float:
    """One over a bound on the curvature of half the objective: 1 + smooth |L|^2 + |A|^2."""
    sizes = np.abs(columns.values)
    largest_row = np.bincount(columns.rows, sizes).max(initial=0.0)
    roughness = sum(4**order for order in penalties.orders)
    return 1 / (1 + penalties.smooth * roughness + largest_row * _sizes(columns).max(initial=0.0))


def published_step(columns: Columns, n_days: int, penalties: Penalties) -> float:
    """The step behind the paper's numbers.

    The authors bound an operator by its Frobenius norm, which grows with the calendar. Only the
    identity, which they store densely, is bounded by its spectral norm.
    """
    diagonal = np.arange(n_days)
    is_identity = all(np.array_equal(found, diagonal) for found in (columns.days, columns.rows))
    is_identity = is_identity and bool((columns.values == 1).all())
    squared_norm = 1.0 if is_identity else (columns.values**2).sum()
    return float(1 / (2 + 2 * squared_norm + 16 * penalties.smooth))


def take_steps(
    demand: Floats,
    columns: Columns,
    penalties: Penalties,
    step: float,
    n_steps: int,
    accelerate: bool,
    baseline: Floats,
    shocks: Floats,
) -> None:
    """Advance the baseline and shocks (series, days) in place, along half the objective."""
    bands = penalty_bands(demand.shape[1], penalties.smooth, penalties.orders)
    sizes, limit = _sizes(columns), penalties.sparse / 2
    for y, b, x in zip(demand, baseline, shocks, strict=True):
        _iterate(y, columns, sizes, bands, limit, step, n_steps, accelerate, b, x)


def _sizes(columns: Columns) -> Floats:
    return np.add.reduceat(np.abs(columns.values), columns.pointers[:-1])


@kept_on_disk
@njit(nogil=True, fastmath={"contract"})
def _step_baseline(
    bands: Floats,
    point: Floats,
    target: Floats,
    step: float,
    anchor: Floats,
    margin: float,
    out: Floats,
) -> int:
    """Also counts the days that end further than ``margin`` from the anchor, to save a pass."""
    n_days, drifted = len(point), 0
    if n_days > 4:  # Away from the two ends, every row of L'L is the same.
        centre, near, far = 1 + bands[0, 2], bands[1, 1], bands[2, 0]
        for t in range(n_days - 4):
            bend = near * (point[t + 1] + point[t + 3]) + far * (point[t] + point[t + 4])
            new = point[t + 2] - step * (centre * point[t + 2] + bend - target[t + 2])
            out[t + 2] = new
            drifted += abs(new - anchor[t + 2]) > margin
    for edge in range(min(4, n_days)):
        t = edge if edge < 2 or n_days < 4 else n_days - 4 + edge
        slope = point[t] - target[t]
        for other in range(max(t - 2, 0), min(t + 3, n_days)):
            slope += bands[abs(t - other), min(t, other)] * point[other]
        out[t] = point[t] - step * slope
        drifted += abs(out[t] - anchor[t]) > margin
    return drifted


@kept_on_disk
@njit(nogil=True, fastmath={"contract"})
def _iterate(
    demand: Floats,
    columns: Columns,
    sizes: Floats,
    bands: Floats,
    limit: float,
    step: float,
    n_steps: int,
    accelerate: bool,
    baseline: Floats,
    shocks: Floats,
) -> None:
    """The plain iteration, less the columns that provably stay at zero.

    A zero shock moves only when its gradient passes ``limit``. While no day's misfit has drifted
    by more than ``margin`` since the last full pass, a gradient has moved by at most ``margin``
    times its column's 1-norm, so the columns that were further off than that need no visit.
    """
    days, pointers, rows, weights = columns
    n_days, margin = len(demand), limit / 8
    point, stepped = np.empty(n_days), np.empty(n_days)
    # target is the demand less the response; at anchor, the misfit is that of the last full pass.
    target, anchor = np.empty(n_days), np.zeros(n_days)
    ahead, applied = np.empty(len(days)), np.zeros(len(days))
    live, n_live = np.empty(len(days), np.intp), len(days)
    for t in range(n_days):
        point[t], target[t] = baseline[t], demand[t]
    for column in range(len(days)):
        ahead[column], live[column] = shocks[days[column]], column
    pace, drifted = 1.0, 1
    for _ in range(n_steps):
        for position in range(n_live):
            j = uint64(live[position])
            change, applied[j] = ahead[j] - applied[j], ahead[j]
            if change != 0.0:
                for entry in range(pointers[j], pointers[j + uint64(1)]):
                    row, shift = rows[entry], weights[entry] * change
                    target[row] -= shift
                    anchor[row] -= shift
                    drifted += abs(point[row] - anchor[row]) > margin
        full_pass = drifted > 0
        if full_pass:
            for t in range(n_days):
                anchor[t] = point[t]
        next_pace = (1 + math.sqrt(1 + 4 * pace * pace)) / 2 if accelerate else 1.0
        momentum, pace = (pace - 1) / next_pace, next_pace

        n_visits, n_live = len(days) if full_pass else n_live, 0
        for position in range(n_visits):
            j = uint64(position if full_pass else live[position])
            slope = 0.0
            for entry in range(pointers[j], pointers[j + uint64(1)]):
                slope += weights[entry] * (point[rows[entry]] - target[rows[entry]])
            old, moved = shocks[uint64(days[j])], ahead[j] - step * slope
            new = math.copysign(max(abs(moved) - step * limit, 0.0), moved)
            shocks[uint64(days[j])], ahead[j] = new, new + momentum * (new - old)
            idle = new == old == applied[j] == 0.0 and abs(slope) + margin * sizes[j] < limit
            if not (full_pass and idle):
                live[n_live] = j
                n_live += 1

        drifted = _step_baseline(bands, point, target, step, anchor, margin, stepped)
        if accelerate:
            for t in range(n_days):
                point[t] = stepped[t] + momentum * (stepped[t] - baseline[t])
                baseline[t] = stepped[t]
                drifted += abs(point[t] - anchor[t]) > margin
        else:
            point, stepped = stepped, point
    if not accelerate:
        for t in range(n_days):
            baseline[t] = point[t]
