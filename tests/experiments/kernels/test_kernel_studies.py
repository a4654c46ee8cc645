import math
from dataclasses import replace
from types import SimpleNamespace

import cvxpy
import numpy as np
import pytest

from cd.model import ContextualDeconvolution
from cd.panel import Calendar, Panel
from experiments.harness.data.samples import Dataset, Sample
from experiments.kernels import cd_variants
from experiments.kernels.empirical_kernels import carry_over_lag, empirical_kernels, energy_within
from experiments.kernels.joint_optimiser import JointOptimiser
from experiments.kernels.kernel_ablation import own_kernels

KERNEL = 0.5 ** np.arange(15)
HORIZON = 28


def planted(n_days=700):
    """Four series that answer each event with KERNEL, and one that never sells."""
    generator = np.random.default_rng(0)
    event = np.zeros(n_days)
    event[np.arange(40, n_days - 10, 35) + generator.integers(0, 5)] = 1
    demand = 20 + 60 * np.convolve(event, KERNEL)[:n_days] + generator.normal(0, 0.3, (5, n_days))
    demand[4] = 0
    labels = {"category": ["FOODS", "FOODS", "HOBBIES", "HOBBIES", "HOUSEHOLD"]}
    return Panel.from_arrays(demand, Calendar.shared({"event": event}, 5), labels)


def sample_of(panel):
    dataset = Dataset("M5", panel, lambda: panel, simulated=True, complete=False)
    return Sample(dataset, np.arange(len(panel)), HORIZON, is_papers=False)


def study_with(**settings):
    def method(_, **changes):
        return SimpleNamespace(forecaster=ContextualDeconvolution(**settings | changes))

    return SimpleNamespace(method=method)


@pytest.mark.parametrize("estimator", ["event_windows", "ridge"])
def test_a_planted_response_is_recovered_and_a_series_without_sales_is_counted(estimator):
    study = study_with(kernel_estimator=estimator, lambda_smooth=1e5)
    found = empirical_kernels(study, sample_of(planted()), max_lag=20)
    assert found.median("hobbies") == pytest.approx(np.pad(KERNEL, (0, 6)), abs=0.02)
    assert np.isnan(found.median("household")).all()
    assert (len(found.fitted("foods")), found.only_fitted().basis.size) == (2, 4)
    assert "1 had too few" in found.only_fitted().basis.note


def test_energy_and_carry_over_of_a_geometric_kernel():
    assert energy_within(KERNEL, 1) == pytest.approx(1 - 0.25**2)
    assert carry_over_lag(KERNEL) == 3
    assert carry_over_lag(np.array([1, -0.2, 0.05, 0.9])) == 1
    assert math.isnan(carry_over_lag(np.full(3, np.nan)))


@pytest.mark.parametrize("estimator", ["event_windows", "ridge"])
def test_the_ablation_resamples_the_kernels_that_cd_pools(estimator):
    model, pool = ContextualDeconvolution(kernel_estimator=estimator), sample_of(planted())
    own = own_kernels(model, pool, "event")
    assert (own.outcome == 0).tolist() == [True] * 4 + [False]
    pooled = model.learn(pool.history).kernels.overall["event"]
    assert np.median(own.kernels[:4], axis=0) == pytest.approx(pooled)


@pytest.mark.parametrize("gating", ["source", "receiving"])
@pytest.mark.parametrize("free", [[0], [0, 1]])
def test_the_kernel_update_agrees_with_cvxpy(gating, free):
    generator = np.random.default_rng(1)
    events = (generator.random((2, 80)) < 0.4).astype(float)
    shocks, excess = generator.normal(0, 1, 80), generator.normal(0, 8, 80)
    start = np.array([[1, 0.3, 0.2, 0.1], [1, -0.5, 0, 0]])

    kernels, response = cvxpy.Variable((2, 4)), 0
    for channel, lag in np.ndindex(2, 4):
        gate, shift = np.diag(events[channel]), np.eye(80, k=-lag)
        matrix = shift @ gate if gating == "source" else gate @ shift
        response += kernels[channel, lag] * (matrix @ shocks)
    roughness = sum(cvxpy.sum_squares(cvxpy.diff(kernels[channel])) for channel in free)
    limits = [kernels[:, 0] == 1, kernels[free] >= 0, kernels[free] <= 2]
    limits += [kernels[1] == start[1]] * (1 not in free)
    loss = cvxpy.sum_squares(excess - response) + 0.1 * roughness
    cvxpy.Problem(cvxpy.Minimize(loss), limits).solve("CLARABEL")

    optimiser = JointOptimiser(ContextualDeconvolution(gating=gating))
    found = optimiser.refit_kernels(excess, shocks, events, start, free)
    assert found == pytest.approx(kernels.value, abs=1e-4)


def test_joint_optimisation_lowers_the_objective_and_fails_a_bad_series_alone():
    history = sample_of(planted()).history
    model = ContextualDeconvolution().with_kernels({"event": [1.0]})
    demand = history.demand.copy()
    demand[1, 5] = np.nan
    joint = JointOptimiser(model).forecast(replace(history, demand=demand))
    before, after = model.forecast(history).diagnostics["objective"], joint.diagnostics["objective"]
    assert list(joint.failures) == [1]
    assert np.isfinite(joint.values).all(axis=1).tolist() == [True, False, True, True, True]
    assert (after[[0, 2, 3]] < 0.9 * before[[0, 2, 3]]).all()


def test_statements_are_undefined_only_where_nothing_decides_them():
    assert [cd_variants.comparable(100, other) for other in (96, 94, 106)] == [1, 0, 0]
    assert cd_variants.comparable(0, 0) == 1
    assert math.isnan(cd_variants.comparable(1, math.nan))
    assert cd_variants.all_hold([1, math.nan, 0]) == 0
    assert math.isnan(cd_variants.all_hold([1, math.nan]))
