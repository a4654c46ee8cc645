import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from omegaconf import OmegaConf
from scipy.linalg import sqrtm

import configs
from cd.operator import build_operator
from experiments.synthetic.generator import DEFAULT_KERNEL
from experiments.synthetic.theorems import assumptions, estimation, geometry, recovery

SETTINGS = OmegaConf.load(Path(configs.__file__).parent / "experiment" / "theory.yaml")
DAYS, SMOOTH = 60, 10.0


def dense_smoother():
    second = np.diff(np.eye(DAYS), 2, axis=0)
    return np.linalg.inv(np.eye(DAYS) + SMOOTH * second.T @ second)


def small_design():
    events, shocks = np.zeros(DAYS), np.zeros(DAYS)
    events[[5, 8, 20, 33, 35]], shocks[[5, 20, 33]] = 1, 50
    return build_operator(events, DEFAULT_KERNEL.curve()), shocks


@pytest.fixture
def instance():
    return recovery.draw_instance(np.random.default_rng(0), SETTINGS.recovery, SMOOTH)


def test_constants_agree_with_the_dense_definitions():
    operator, shocks = small_design()
    smoother = dense_smoother()
    m = sqrtm(np.eye(DAYS) - smoother).real @ operator.toarray()
    on, off = m[:, shocks != 0], m[:, shocks == 0]
    gamma = 1 - np.abs(np.linalg.pinv(on) @ off).sum(axis=0).max()
    kappa = np.linalg.svd(on, compute_uv=False).min() ** 2
    design = geometry.Design.of(operator, SMOOTH)
    assert design.constants(shocks) == pytest.approx((gamma, kappa))
    assert design.column_norm == pytest.approx(np.linalg.norm(m, axis=0).max())
    assert geometry.effective_freedom(DAYS, SMOOTH) == pytest.approx(np.trace(smoother @ smoother))


def test_the_weight_condition_turns_at_the_least_weight():
    operator, shocks = small_design()
    design, line = geometry.Design.of(operator, SMOOTH), np.arange(float(DAYS))
    least = 8 * math.sqrt(math.log(DAYS)) * max(design.column_norm, 1) / design.constants(shocks)[0]
    met = [
        assumptions.assess(design, line, shocks, 1.0, SMOOTH, least * factor)["all"]
        for factor in (0.99, 1.01)
    ]
    assert met == [0, 1]
    assert assumptions.assess(design, line, 0 * shocks, 1.0, SMOOTH, 8.0) == {}


def test_the_regime_meets_the_assumptions_and_the_results_hold(instance):
    trials = recovery.recovery(instance)
    assert set(trials) == {"support", "shocks", "signs", "baseline", "variance", "inflation"}
    assert all(trial.holds == 1 for trial in trials.values())


def test_the_checks_fail_when_the_noise_is_larger_than_declared(instance):
    trials = recovery.recovery(replace(instance, noise=1000 * instance.noise))
    for name in ("support", "shocks", "signs", "baseline", "variance"):
        assert trials[name].holds == 0, name


def test_the_lemma_check_notices_a_wrong_smoother(instance, monkeypatch):
    generator, right = np.random.default_rng(1), geometry.smoothed
    assert recovery.profiling(generator, instance).holds == 1
    monkeypatch.setattr(geometry, "smoothed", lambda values, smooth: right(values, 1.01 * smooth))
    assert recovery.profiling(generator, instance).holds == 0


def test_signs_are_certified_only_below_the_largest_kernel_error(instance):
    huge, limit = replace(instance, shocks=1e3 * instance.shocks), recovery.largest_kernel_error
    kernels = [
        recovery.perturbed_kernel(np.random.default_rng(2), factor * limit(huge))
        for factor in (0.9, 1.1)
    ]
    assert ["signs" in recovery.recovery(huge, kernel) for kernel in kernels] == [True, False]


def test_without_noise_the_ridge_bound_is_its_shrinkage_term():
    # Shrinkage is at least penalty / (largest eigenvalue + penalty), so the bound is nearly tight.
    quiet = OmegaConf.merge(SETTINGS.ridge, {"noise_sd": 0.0, "detrending_error": 0.0})
    assert 1 <= estimation.ridge(np.random.default_rng(0), quiet, 1.0).looseness < 2


@given(st.integers(0, 1000), st.integers(3, 40), st.floats(0.05, 0.5))
def test_the_median_margin_is_the_least_that_meets_the_assumption(seed, size, tau):
    kernels = np.random.default_rng(seed).normal(size=(size, 4))
    centre = np.median(kernels, axis=0)

    def met(margin):
        counts = [
            (kernels <= centre + margin).sum(axis=0),
            (kernels >= centre - margin).sum(axis=0),
        ]
        return np.min(counts) >= (0.5 + tau) * size

    margin = estimation.median_margin(kernels, tau)
    assert met(margin + 1e-9)
    assert not met(margin - 1e-9)
