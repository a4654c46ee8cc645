"""Stage 3: split demand into a smooth baseline and sparse shocks, with a certificate."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from cd.errors import InputError
from cd.operator import apply_operator
from cd.options import check_count, check_option, check_positive
from cd.panel import Floats
from cd.solvers.certificate import lower_bounds
from cd.solvers.exact import solve_exact
from cd.solvers.layouts import Columns, arrays_of
from cd.solvers.problem import Penalties, Solution
from cd.solvers.proximal import published_step, safe_step, take_steps
from cd.solvers.reference import ReferenceProblem

__all__ = ["SOLVERS", "Solution", "solve"]

SOLVERS = ("exact", "cvxpy", "ista", "fista", "fixed_steps")
_MAX_STEPS = 200_000
_BAD_DEMAND = "demand must have at least one day, and only finite values"


def solve(
    demand: ArrayLike,
    operator: sparse.sparray,
    solver: str = "exact",
    *,
    lambda_smooth: float = 10.0,
    lambda_sparse: float = 8.0,
    orders: Sequence[int] | None = None,
    tolerance: float = 1e-8,
    steps: int = 100,
) -> Solution:
    """Minimise |y - b - A x|^2 + lambda_smooth |L b|^2 + lambda_sparse |x|_1 for each row y.

    L stacks the differences of these ``orders``, by default (1, 2). ``fixed_steps`` is the
    iteration behind the paper's numbers: ``steps`` steps from zero towards the minimum for twice
    ``lambda_sparse`` and, by default, orders (2,). Its objective and gap refer to that problem.
    """
    check_option("solver", solver, SOLVERS)
    check_positive("tolerance", tolerance)
    check_positive("lambda_smooth", lambda_smooth)
    check_positive("lambda_sparse", lambda_sparse)
    check_count("steps", steps, 0)
    series = np.array(demand, np.float64, copy=None, order="C", ndmin=2)
    if not series.shape[1]:
        raise InputError(_BAD_DEMAND)
    matrix = _canonical(operator, series.shape[1])
    fixed = solver == "fixed_steps"
    penalties = Penalties(
        float(lambda_smooth),
        float(lambda_sparse) * (2 if fixed else 1),
        ((2,) if fixed else (1, 2)) if orders is None else tuple(sorted(orders)),
    )
    if solver == "exact":
        solution = solve_exact(series, arrays_of(matrix), penalties, float(tolerance))
        if not solution.converged.all():  # NaN and infinity are never certified.
            _check_finite(series, matrix)
        return solution

    _check_finite(series, matrix)
    columns = Columns.of(matrix)
    baseline, shocks = np.zeros(series.shape), np.zeros(series.shape)
    iterations = np.zeros(len(series), np.int64)

    def certify(rows: slice) -> tuple[Floats, Floats]:
        y, b, x = series[rows], baseline[rows], shocks[rows]
        misfit = apply_operator(matrix, x)
        misfit += b
        misfit -= y
        objective = penalties.objective(misfit, b, x)
        excess = np.maximum(objective - lower_bounds(y, columns, penalties, x), 0.0)
        return objective, excess / np.maximum(objective, 1.0)

    if fixed:
        step = published_step(columns, series.shape[1], penalties)
        take_steps(series, columns, penalties, step, steps, False, baseline, shocks)
        iterations[:] = steps
    elif solver == "cvxpy":
        problem, accuracy = ReferenceProblem(matrix, penalties), tolerance / 100
        for i, y in enumerate(series):  # No warm start: a series must not depend on the one before.
            baseline[i], shocks[i], iterations[i] = problem.solve(
                y, "OSQP", warm_start=False, eps_abs=accuracy, eps_rel=accuracy, max_iter=_MAX_STEPS
            )
    else:
        step, accelerate = safe_step(columns, penalties), solver == "fista"
        for i in range(len(series)):
            row = slice(i, i + 1)
            while iterations[i] < _MAX_STEPS and certify(row)[1][0] > tolerance:
                # FISTA restarts at each check; as the runs lengthen it converges linearly.
                run = int(min(max(50, iterations[i] // 4), _MAX_STEPS - iterations[i]))
                state = (baseline[row], shocks[row])
                take_steps(series[row], columns, penalties, step, run, accelerate, *state)
                iterations[i] += run
    objective, gap = certify(slice(None))
    return Solution(baseline, shocks, objective, gap, iterations, gap <= tolerance)


def _check_finite(series: Floats, matrix: sparse.csc_array) -> None:
    if not np.isfinite(series).all():
        raise InputError(_BAD_DEMAND)
    if not np.isfinite(matrix.data).all():
        raise InputError("the operator must have only finite entries")


def _canonical(operator: sparse.sparray, n_days: int) -> sparse.csc_array:
    """By columns, in double precision, with each column's rows in order."""
    matrix = operator
    if not (
        isinstance(matrix, sparse.csc_array)
        and matrix.dtype == np.float64
        and matrix.has_canonical_format
    ):
        matrix = sparse.csc_array(operator, dtype=np.float64, copy=True)
        matrix.sum_duplicates()
    if matrix.shape != (n_days, n_days):
        raise InputError(f"the operator has shape {matrix.shape}: it must be ({n_days}, {n_days})")
    return matrix
