import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cd.detrending import detrend


def dense_rounds(y, delta):
    d1, trend = np.diff(np.eye(len(y)), axis=0), y
    for _ in range(30):
        weights = delta / np.maximum(delta, np.abs(y - trend))
        trend, old = np.linalg.solve(np.diag(weights) + 10 * d1.T @ d1, weights * y), trend
        if np.abs(trend - old).max() < 1e-6:
            break
    return trend


@given(st.integers(1, 60), st.integers(0, 999), st.sampled_from(["standard", "twice_mad"]))
def test_matches_dense_reweighting(n_days, seed, rule):
    y = np.random.default_rng(seed).negative_binomial(1, 0.3, n_days).astype(float)
    found = detrend(y, rule)
    np.testing.assert_allclose(found.values[0], dense_rounds(y, found.threshold[0]), atol=1e-5)


@pytest.mark.parametrize(("rule", "discards"), [("twice_mad", True), ("standard", False)])
def test_only_the_published_rule_discards_its_last_move(rule, discards):
    y = np.random.default_rng(0).poisson(0.2, 200)
    found = detrend(y, rule)
    cut_short = detrend(y, rule, max_rounds=found.rounds[0] - 1)
    assert found.converged[0] and not cut_short.converged[0]
    assert np.array_equal(found.values, cut_short.values) == discards


def test_thresholds():
    busy, quiet = [0, 1, 3, 6, 10, 15], [0, 0, 0, 0, 0, 5]  # MADs of the steps: 1 and 0
    assert detrend([busy, quiet], "twice_mad").threshold == pytest.approx([2 / 0.6745, 1e-6])
    expected = 1.345 / np.sqrt(2) * np.array([1 / 0.6745, 2.0])
    assert detrend([busy, quiet], "standard").threshold == pytest.approx(expected)


def test_a_spike_barely_moves_the_trend():
    y = np.random.default_rng(0).normal(10, 1, 100)
    y[50] = 1000
    found = detrend(y)
    assert abs(found.values[0, 50] - 10) < 1
    assert found.converged[0] and 1 < found.rounds[0] < 30
    assert not detrend(y, max_rounds=2).converged[0]


def test_a_series_gives_the_same_bits_in_any_lane():
    demand = np.random.default_rng(1).poisson(np.linspace(0.1, 20, 37)[:, None], (37, 90))
    alone = np.vstack([detrend(y).values for y in demand])
    np.testing.assert_array_equal(detrend(demand).values, alone)
