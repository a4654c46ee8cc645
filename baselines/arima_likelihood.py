"""statsmodels' SARIMAX with a compiled likelihood.

The optimiser evaluates the likelihood hundreds of times a fit, and statsmodels' general Kalman
filter spends that time in BLAS calls on tiny matrices. This filter computes the same number from
the companion form. Starting values, optimiser, fitted values and forecasts are statsmodels' own.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numba import njit
from statsmodels.tsa.statespace.sarimax import SARIMAX

from cd.panel import Floats
from cd.runtime.compiled import kept_on_disk

_SINGULAR_VARIANCE = 1e-10  # Below this, statsmodels has rules of its own for an observation.


@kept_on_disk
@njit(error_model="numpy")
def _log_likelihood(
    errors: Floats, d: int, ar: Floats, noise: Floats, initial: Floats, burn: int
) -> float:
    """Kalman filter on ``d`` integration states, then the ARMA states. NaN if it is singular."""
    k = len(ar)
    # A spare zero at the end lets the companion matrix shift the last state like any other.
    state, gain = np.zeros(k + 1), np.zeros(k + 1)
    cov, moved = np.zeros((k + 1, k + 1)), np.zeros((k, k + 1))
    cov[:k, :k] = initial
    total = 0.0
    for t in range(len(errors)):
        surprise, variance = errors[t], 0.0
        gain[:] = 0.0
        for i in range(d + 1):
            surprise -= state[i]
            for j in range(k):
                gain[j] += cov[i, j]
        for i in range(d + 1):
            variance += gain[i]
        if not variance > _SINGULAR_VARIANCE:
            return np.nan
        if t >= burn:
            total -= 0.5 * (np.log(2 * np.pi * variance) + surprise * surprise / variance)

        for i in range(k):
            weight = gain[i] / variance
            state[i] += weight * surprise
            for j in range(k):
                cov[i, j] -= weight * gain[j]

        # state <- T state; moved <- T cov; cov <- moved T' + noise, kept exactly symmetric.
        lead = state[d]
        for i in range(d - 1, -1, -1):
            state[i] += state[i + 1]
            for j in range(k):
                moved[i, j] = cov[i, j] + (cov[d, j] if i == d - 1 else moved[i + 1, j])
        for i in range(d, k):
            state[i] = ar[i] * lead + state[i + 1]
            for j in range(k):
                moved[i, j] = ar[i] * cov[d, j] + cov[i + 1, j]
        for i in range(k):
            lead = running = moved[i, d]
            for j in range(d - 1, i - 1, -1):
                running += moved[i, j]
                cov[i, j] = cov[j, i] = running
            for j in range(max(i, d), k):
                cov[i, j] = cov[j, i] = ar[j] * lead + moved[i, j + 1] + noise[i, j]
    return total


def _times_seasonal(coefficients: Floats, seasonal: Floats, period: int) -> Floats:
    """The lag polynomial (1 + c1 L + ...)(1 + s1 L^period + ...)."""
    spread = np.zeros(len(seasonal) * period + 1)
    spread[0] = 1.0
    if len(seasonal):
        spread[period::period] = seasonal
    return np.convolve(np.concatenate(([1.0], coefficients)), spread)


class CompiledSARIMAX(SARIMAX):
    """For models without trend terms, seasonal differences or missing days."""

    def loglike(self, params: Floats, *args: Any, **kwargs: Any) -> float:
        # fit() passes its flags as one positional dictionary.
        transformed = (args[0] if args else kwargs).get("transformed", True)
        try:
            value = self._compiled_loglike(params if transformed else self.transform_params(params))
        except np.linalg.LinAlgError:  # a unit root has no stationary covariance
            value = np.nan
        return value if np.isfinite(value) else super().loglike(params, *args, **kwargs)

    def _compiled_loglike(self, params: Floats) -> float:
        p, d, q = self.order
        seasonal_p, _, seasonal_q, period = self.seasonal_order
        rest, blocks = params, []
        for size in (self.k_exog, p, q, seasonal_p, seasonal_q):
            blocks.append(rest[:size])
            rest = rest[size:]
        effects, ar, ma, seasonal_ar, seasonal_ma = blocks
        ar = -_times_seasonal(-ar, -seasonal_ar, period)[1:]
        ma = _times_seasonal(ma, seasonal_ma, period)

        feedback, loading = np.zeros((2, self.k_states))
        feedback[d : d + len(ar)] = ar
        loading[d : d + len(ma)] = ma
        noise = rest[0] * np.outer(loading, loading)
        initial = self.ssm.initial_variance * np.eye(self.k_states)
        if self.enforce_stationarity:
            initial[d:, d:] = _stationary_covariance(feedback[d:], noise[d:, d:])
        errors = self.endog[:, 0] - (self.exog @ effects if self.k_exog else 0.0)
        return _log_likelihood(errors, d, feedback, noise, initial, self.loglikelihood_burn)


def _stationary_covariance(ar: Floats, noise: Floats) -> Floats:
    """Solves P = T P T' + noise directly; SciPy's input checks cost more than the filter."""
    transition = np.eye(len(ar), k=1)
    transition[:, 0] = ar
    system = np.eye(noise.size) - np.kron(transition, transition)
    return np.linalg.solve(system, noise.ravel()).reshape(noise.shape).astype(np.float64)
