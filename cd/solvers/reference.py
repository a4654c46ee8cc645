"""The same problem handed to CVXPY: the paper's reference solver, and the check on ours."""

from __future__ import annotations

import threading
import warnings
from typing import Any

import numpy as np
from scipy import sparse

from cd.panel import Floats
from cd.solvers.problem import Penalties

_ONE_AT_A_TIME = threading.Lock()  # CVXPY keeps global state while it compiles a problem.


class ReferenceProblem:
    """Sparse, with the demand as a parameter, so it is compiled once for all series."""

    def __init__(self, operator: sparse.csc_array, penalties: Penalties) -> None:
        import cvxpy as cp

        n_days = operator.shape[0]
        self._days = np.flatnonzero(np.diff(operator.indptr))
        with _ONE_AT_A_TIME:
            self._demand, self._baseline = cp.Parameter(n_days), cp.Variable(n_days)
            self._shocks = cp.Variable(len(self._days)) if len(self._days) else None
            residual, cost = self._demand - self._baseline, cp.Constant(0.0)
            if self._shocks is not None:
                residual = residual - operator[:, self._days] @ self._shocks
                cost += penalties.sparse * cp.norm1(self._shocks)
            for order in penalties.orders:
                if n_days > order:
                    cost += penalties.smooth * cp.sum_squares(cp.diff(self._baseline, order))
            self._problem = cp.Problem(cp.Minimize(cp.sum_squares(residual) + cost))

    def solve(self, demand: Floats, solver: str, **options: Any) -> tuple[Floats, Floats, int]:
        """The baseline, the shocks and the number of iterations; NaN if the solver gave up."""
        import cvxpy as cp

        with _ONE_AT_A_TIME, warnings.catch_warnings():
            # The duality gap reports this, series by series.
            warnings.filterwarnings("ignore", "Solution may be inaccurate")
            self._demand.value, self._baseline.value = demand, None
            try:
                self._problem.solve(solver=solver, **options)
            except cp.SolverError:
                self._baseline.value = None
        if self._baseline.value is None:
            return np.full(len(demand), np.nan), np.full(len(demand), np.nan), 0
        shocks = np.zeros(len(demand))
        if self._shocks is not None:
            shocks[self._days] = self._shocks.value
        return self._baseline.value, shocks, self._problem.solver_stats.num_iters or 0
