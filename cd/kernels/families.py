"""Parametric kernels, scaled to 1 at lag 0, and their least-squares fit.

Each family has at most two non-linear parameters, so the fit is a nested line search (a grid, then
golden sections) that needs no starting point. Time constants are searched as daily decay factors.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numba import njit
from numpy.typing import ArrayLike

from cd.options import check_option
from cd.panel import Floats
from cd.runtime.compiled import kept_on_disk

KERNEL_FAMILIES = ("impulse", "exponential", "doe", "gamma")
_EXPONENTIAL, _DOE, _GAMMA = 1, 2, 3

# family: the bounds of (first time constant as a decay factor, second parameter)
_BOUNDS = {
    "exponential": (math.exp(-1 / 0.1), math.exp(-1 / 20), 0.0, 0.0),
    "doe": (math.exp(-1 / 0.5), math.exp(-1 / 10), math.exp(-1 / 1), math.exp(-1 / 20)),
    "gamma": (math.exp(-1 / 0.1), math.exp(-1 / 20), 0.1, 10.0),
}
_LEAST_BETA = 0.1
_LEAST_VACUUM = _LEAST_BETA / (3.0 - _LEAST_BETA)  # beta / (alpha - beta), with alpha at most 3
_SEPARATION = 1e-5  # keeps tau1 < tau2
_GRID, _SECTIONS = 14, 22
_GOLDEN = (3 - math.sqrt(5)) / 2


@dataclass(frozen=True, eq=False)
class FamilyFit:
    curves: Floats  # (series, lags)
    parameters: Mapping[str, Floats]


def family_curves(family: str, max_lag: int = 14, **parameters: ArrayLike) -> Floats:
    """Kernels on lags 0..max_lag, scaled to 1 at lag 0. Parameters may be numbers or arrays.

    exponential: tau. doe: alpha, beta, tau1, tau2. gamma: shape, tau.
    """
    check_option("kernel_family", family, KERNEL_FAMILIES)
    lags = np.arange(max_lag + 1.0)
    p = {name: np.asarray(value, dtype=np.float64)[..., None] for name, value in parameters.items()}
    if family == "impulse":
        return (lags == 0).astype(np.float64)
    if family == "exponential":
        return np.exp(-lags / p["tau"])
    if family == "gamma":
        return np.exp((p["shape"] - 1) * np.log1p(lags) - lags / p["tau"])
    curves = p["alpha"] * np.exp(-lags / p["tau1"]) - p["beta"] * np.exp(-lags / p["tau2"])
    return curves / (p["alpha"] - p["beta"])


def fit_family(kernels: ArrayLike, family: str = "doe", fit_lag: int | None = None) -> FamilyFit:
    """Fit lags 0..fit_lag (default: all) of kernels that are 1 at lag 0. NaN rows stay NaN.

    Scaling leaves only beta / alpha of the DoE identified: alpha is given as 1 where bounds allow.
    """
    check_option("kernel_family", family, KERNEL_FAMILIES)
    targets = np.atleast_2d(np.asarray(kernels, dtype=np.float64))
    max_lag, known = targets.shape[1] - 1, np.asarray(np.isfinite(targets).all(axis=1))
    if family == "impulse":
        return FamilyFit(np.where(known[:, None], family_curves(family, max_lag), np.nan), {})

    fitted = np.ascontiguousarray(targets[:, : None if fit_lag is None else fit_lag + 1])
    found = np.full((3, len(targets)), np.nan)
    for row in np.flatnonzero(known):
        found[:, row] = _search(KERNEL_FAMILIES.index(family), fitted[row], *_BOUNDS[family])
    decay, second, vacuum = found
    tau = -1 / np.log(decay)
    if family == "doe":
        ratio = vacuum / (1 + vacuum)
        alpha = np.maximum(1.0, _LEAST_BETA / ratio)
        tau2 = -1 / np.log(second)
        parameters = {"alpha": alpha, "beta": alpha * ratio, "tau1": tau, "tau2": tau2}
    else:
        parameters = {"shape": second, "tau": tau} if family == "gamma" else {"tau": tau}
    return FamilyFit(family_curves(family, max_lag, **parameters), parameters)


@kept_on_disk
@njit(nogil=True, error_model="numpy")
def _loss(family: int, target: Floats, decay: float, second: float) -> tuple[float, float]:
    """The squared error, and the best weight of the DoE's vacuum term, which enters linearly."""
    fast = slow = 1.0
    error = cross = norm = 0.0
    for lag in range(1, len(target)):
        fast *= decay
        slow *= second
        miss = (fast * (lag + 1.0) ** (second - 1) if family == _GAMMA else fast) - target[lag]
        error += miss * miss
        cross += miss * (slow - fast)
        norm += (slow - fast) ** 2
    if family != _DOE:
        return error, 0.0
    vacuum = max(cross / norm, _LEAST_VACUUM) if norm > 0 else _LEAST_VACUUM
    return error - vacuum * (2 * cross - vacuum * norm), vacuum


@kept_on_disk
@njit(nogil=True, error_model="numpy")
def _probe(
    trial: int, low: float, high: float, best: float, left: float, right: float
) -> tuple[float, float, float]:
    """The next point of a line search, and its bracket: a grid first, then golden sections."""
    spacing = (high - low) / (_GRID - 1)
    if trial < _GRID:
        return low + trial * spacing, low, high
    if trial == _GRID:
        left, right = max(low, best - spacing), min(high, best + spacing)
    far = right if right - best > best - left else left
    return best + _GOLDEN * (far - best), left, right


@kept_on_disk
@njit(nogil=True, error_model="numpy")
def _narrow(
    point: float, better: bool, best: float, left: float, right: float
) -> tuple[float, float, float]:
    if better:
        return (point, best, right) if point > best else (point, left, best)
    return (best, left, point) if point > best else (best, point, right)


@kept_on_disk
@njit(nogil=True, error_model="numpy")
def _best_second(
    family: int, target: Floats, decay: float, low: float, high: float
) -> tuple[float, float]:
    if family == _DOE:
        low = max(low, decay + _SEPARATION)
    least, best, left, right = np.inf, low, low, high
    for trial in range(1 if family == _EXPONENTIAL else _GRID + _SECTIONS):
        point, left, right = _probe(trial, low, high, best, left, right)
        loss = _loss(family, target, decay, point)[0]
        best, left, right = _narrow(point, loss < least, best, left, right)
        least = min(least, loss)
    return least, best


@kept_on_disk
@njit(nogil=True, error_model="numpy")
def _search(
    family: int, target: Floats, low: float, high: float, second_low: float, second_high: float
) -> tuple[float, float, float]:
    least, best, left, right = np.inf, low, low, high
    for trial in range(_GRID + _SECTIONS):
        point, left, right = _probe(trial, low, high, best, left, right)
        loss = _best_second(family, target, point, second_low, second_high)[0]
        best, left, right = _narrow(point, loss < least, best, left, right)
        least = min(least, loss)
    second = _best_second(family, target, best, second_low, second_high)[1]
    return best, second, _loss(family, target, best, second)[1]
