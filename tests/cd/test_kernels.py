import numpy as np
import pytest
from scipy.optimize import minimize
from sklearn.linear_model import Ridge

from cd.kernels import (
    Outcome,
    event_window_kernels,
    family_curves,
    fit_family,
    ridge_coefficients,
    ridge_kernels,
)


@pytest.mark.parametrize(("max_lag", "before"), [(14, 30), (28, 7)])
def test_event_windows_match_a_plain_loop(max_lag, before):
    rng = np.random.default_rng(0)
    residuals, on = rng.normal(size=(5, 300)), rng.random(300) < 0.2
    found = event_window_kernels(residuals, on, max_lag, before)
    for r, kernel in zip(residuals, found.kernels, strict=True):
        starts = [d for d in range(before, 300 - max_lag) if on[d] and not on[d - 1]]
        windows = [r[d : d + max_lag + 1] - np.median(r[d - before : d]) for d in starts]
        median = np.median([window for window in windows if window[0] > 0], axis=0)
        np.testing.assert_allclose(kernel, median / median[0])


def test_event_windows_say_why_there_is_no_kernel():
    on = np.arange(200) % 40 == 0
    assert event_window_kernels(-1.0 * on, on).outcome == [Outcome.NO_CLEAR_EFFECT]
    found = event_window_kernels(1.0 * on, on, min_events=5)
    assert found.outcome == [Outcome.TOO_FEW_EVENTS] and np.isnan(found.kernels).all()


def test_ridge_matches_scikit_learn():
    rng = np.random.default_rng(0)
    residuals, events = rng.normal(3, 1, (4, 200)), rng.random((3, 200)) < 0.2
    design = np.column_stack([np.r_[np.zeros(k), on[: 200 - k]] for on in events for k in range(6)])
    expected = Ridge(alpha=2.0).fit(design, residuals.T).coef_
    coefficients, _ = ridge_coefficients(residuals, events, 5, 2.0)
    np.testing.assert_allclose(coefficients.reshape(4, -1), expected, atol=1e-10)


def test_ridge_does_not_divide_by_noise():
    rng = np.random.default_rng(0)
    noise, on = rng.normal(size=(1000, 300)), rng.random(300) < 0.1
    coefficients, errors = ridge_coefficients(noise, on)
    assert np.std(coefficients / errors) == pytest.approx(1, abs=0.05)
    assert np.mean(ridge_kernels(noise, on)[0].outcome == Outcome.FITTED) < 0.01


def test_ridge_recovers_a_kernel_from_negative_shocks(doe):
    on = np.random.default_rng(0).random(2000) < 0.1
    found, never = ridge_kernels(-5 * np.convolve(on, doe)[:2000], [on, 0 * on])
    np.testing.assert_allclose(found.kernels[0], doe, atol=0.01)
    assert never.outcome == [Outcome.TOO_FEW_EVENTS]


@pytest.mark.parametrize(
    ("family", "parameters"),
    [
        ("impulse", {}),
        ("exponential", {"tau": 3.0}),
        ("gamma", {"shape": 2.5, "tau": 1.5}),
        ("doe", {"alpha": 1.0, "beta": 0.6, "tau1": 2.0, "tau2": 5.0}),
    ],
)
def test_a_family_recovers_its_own_curve(family, parameters):
    curve = family_curves(family, **parameters)
    fit = fit_family([curve, np.nan * curve], family)
    np.testing.assert_allclose(fit.curves[0], curve, atol=1e-4)
    assert np.isnan(fit.curves[1]).all()
    assert {name: p[0] for name, p in fit.parameters.items()} == pytest.approx(parameters, rel=0.01)


@pytest.mark.slow
def test_the_doe_fit_is_no_worse_than_the_best_of_three_scipy_runs(doe):
    rng, lags = np.random.default_rng(0), np.arange(8)
    targets = rng.normal(0, 0.3, (24, 15)) + np.outer(np.arange(24) % 2, doe)
    targets[:, 0] = 1
    bounds = [(0.5, 3), (0.1, 2), (0.5, 10), (1, 20)]

    def loss(p, target):
        if p[0] <= p[1] or p[2] >= p[3]:
            return 1e6
        curve = p[0] * np.exp(-lags / p[2]) - p[1] * np.exp(-lags / p[3])
        return ((curve / curve[0] - target[:8]) ** 2).sum()

    fit = fit_family(targets, "doe", fit_lag=7)
    for target, ours in zip(targets, np.transpose(list(fit.parameters.values())), strict=True):
        theirs = min(
            minimize(loss, start, (target,), "L-BFGS-B", bounds=bounds).fun
            for start in [(1, 0.5, 2, 5), (1.5, 0.8, 1.5, 4), (0.8, 0.3, 3, 7)]
        )
        assert loss(ours, target) <= theirs + 1e-5
        assert all(a - 1e-9 <= p <= b + 1e-9 for p, (a, b) in zip(ours, bounds, strict=True))
