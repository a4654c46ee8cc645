"""The profiling lemma, Theorems 1 and 2, and the corollary on the Variance Ratio."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from omegaconf import DictConfig
from scipy import sparse

from cd.operator import build_operator
from cd.panel import Floats
from experiments.synthetic.generator import DEFAULT_KERNEL, spaced_days
from experiments.synthetic.theorems import geometry
from experiments.synthetic.theorems.trials import Trial

_ROUNDING = 1e-8
_UNIT_KERNEL = DEFAULT_KERNEL.curve() / np.linalg.norm(DEFAULT_KERNEL.curve())


@dataclass(frozen=True, eq=False)
class Instance:
    """A draw from the paper's forward model, with a kernel of norm 1."""

    events: Floats
    baseline: Floats
    shocks: Floats
    noise: Floats
    noise_sd: float
    smooth: float

    def operator(self, kernel: Floats = _UNIT_KERNEL) -> sparse.csc_array:
        return build_operator(self.events, kernel)

    @property
    def demand(self) -> Floats:
        return self.baseline + self.operator() @ self.shocks + self.noise

    @property
    def smoothing_bias(self) -> float:
        return math.sqrt(self.smooth) * geometry.roughness(self.baseline)

    def least_weight(self, gamma: float, perturbation: float = 0.0) -> float:
        """The sparsity weight that (A5) asks for."""
        noise = geometry.noise_correlation(self.noise_sd, len(self.noise))
        return 4 / gamma * (noise + self.smoothing_bias + perturbation)


def draw_instance(generator: np.random.Generator, settings: DictConfig, smooth: float) -> Instance:
    """Only some event days carry a shock, so that a false inclusion is possible."""
    days, t = settings.days, np.arange(settings.days)
    events, shocks = np.zeros(days), np.zeros(days)
    event_days = spaced_days(generator, days, settings.events, settings.least_gap)
    support = generator.choice(event_days, settings.shocks, replace=False)
    events[event_days], shocks[support] = 1, generator.choice([-1, 1], len(support))
    wave = np.sin(2 * np.pi * (t / settings.season.days + generator.uniform()))
    baseline = settings.level + settings.season.amplitude * wave
    noise = generator.normal(0, settings.noise_sd, days)
    unit = Instance(events, baseline, shocks, noise, settings.noise_sd, smooth)
    gamma, kappa = geometry.Design.of(unit.operator(), smooth).constants(shocks)
    if not gamma > 0:  # No size of shock would do; the trial is counted as outside the assumptions.
        return unit
    smallest = 2 * unit.least_weight(gamma) * math.sqrt(len(support)) / kappa
    return replace(unit, shocks=shocks * smallest * settings.shock_margin)


@lru_cache(maxsize=2)
def _dense_minimiser(days: int, smooth: float) -> Floats:
    """Maps r to the least-squares solution of [I; sqrt(smooth) L] b = [r; 0], without the lemma."""
    stacked = np.vstack([np.eye(days), math.sqrt(smooth) * np.diff(np.eye(days), 2, axis=0)])
    return np.linalg.pinv(stacked)[:, :days]


def profiling(generator: np.random.Generator, instance: Instance) -> Trial:
    """The minimiser and its value, for shocks that are not the optimal ones."""
    days, smooth = len(instance.noise), instance.smooth
    rest = instance.demand - instance.operator() @ generator.normal(0, instance.noise_sd, days)
    direct, profiled = _dense_minimiser(days, smooth) @ rest, geometry.smoothed(rest, smooth)
    value = np.sum((rest - direct) ** 2) + smooth * geometry.roughness(direct) ** 2
    same_point = np.linalg.norm(direct - profiled) <= _ROUNDING * np.linalg.norm(direct)
    same_value = math.isclose(value, rest @ (rest - profiled), rel_tol=_ROUNDING)
    return Trial(float(same_point and same_value), promised=1.0)


def perturbed_kernel(generator: np.random.Generator, size: float) -> Floats:
    direction = generator.normal(size=len(_UNIT_KERNEL))
    return _UNIT_KERNEL + size * direction / np.linalg.norm(direction)


def largest_kernel_error(instance: Instance) -> float:
    """Past this L2 error, Theorem 2's beta-min condition fails for shocks of every size.

    The error raises the least weight in proportion to the largest shock, and the weight raises the
    threshold that the smallest shock must clear.
    """
    design = geometry.Design.of(instance.operator(), instance.smooth)
    gamma, kappa = design.constants(instance.shocks)
    count = np.count_nonzero(instance.shocks)
    return max(gamma, 0) * kappa / (8 * count * math.sqrt(len(_UNIT_KERNEL)))


def recovery(instance: Instance, kernel: Floats = _UNIT_KERNEL) -> dict[str, Trial]:
    """Theorem 2 and its corollary at the least weight allowed; with the true kernel, Theorem 1.

    A result whose assumptions are not met is left out.
    """
    operator, truth, demand = instance.operator(kernel), instance.shocks, instance.demand
    design, support, days = geometry.Design.of(operator, instance.smooth), truth != 0, len(truth)
    gamma, kappa = design.constants(truth)
    if not (design.column_norm <= 1 and gamma > 0 and kappa > 0):
        return {}
    root_s, promised = math.sqrt(support.sum()), 1 - 3 / days
    kernel_error = math.sqrt(len(kernel)) * np.linalg.norm(kernel - _UNIT_KERNEL)
    perturbation = float(kernel_error * root_s * np.abs(truth).max())
    weight = instance.least_weight(gamma, perturbation)
    found = geometry.decompose(demand, operator, instance.smooth, weight)
    if not found.converged[0]:
        return {}
    baseline, shocks = found.baseline[0], found.shocks[0]

    shock_bound = 2 * weight * root_s / kappa
    freedom = geometry.effective_freedom(days, instance.smooth)
    baseline_bound = (
        instance.smoothing_bias
        + perturbation
        + float(np.linalg.norm(operator[:, design.days].toarray(), 2)) * shock_bound
        + instance.noise_sd * (math.sqrt(freedom) + math.sqrt(2 * math.log(days)))
    )
    pull = 2 * np.abs(operator.T @ (demand - baseline - operator @ shocks))[~support].max()
    true_share, slack = instance.baseline.std(), baseline_bound / math.sqrt(days)
    trials = {
        "support": replace(
            Trial.of_bound(pull, weight, promised), holds=float(not shocks[~support].any())
        ),
        "shocks": Trial.of_bound(math.dist(shocks[support], truth[support]), shock_bound, promised),
        "baseline": Trial.of_bound(
            math.dist(baseline, instance.baseline), baseline_bound, promised
        ),
        # Both sides of the corollary have the SD of demand as their denominator.
        "variance": Trial.of_bound(baseline.std(), true_share + slack, promised),
    }
    if np.abs(truth[support]).min() > shock_bound:
        trials["signs"] = Trial(float((np.sign(shocks) == np.sign(truth)).all()), promised=promised)
    if true_share <= demand.std():
        bound = (demand.std() + slack) ** 2
        trials["inflation"] = Trial.of_bound(baseline.var(), bound, promised)
    return trials
