import itertools

import numpy as np
import pytest
from statsmodels.tsa.exponential_smoothing.ets import ETSModel

from cd.streams import extend_baseline, inject_events

IMPULSES = np.ones((2, 1))


def test_simple_baseline_rules():
    ramp = np.arange(40.0)[None]
    assert extend_baseline(ramp, 2, "linear")[0] == pytest.approx([39 + 29 / 30, 39 + 58 / 30])
    assert extend_baseline(ramp, 2, "flat").tolist() == [[39, 39]]
    assert extend_baseline(ramp, 9, "seasonal_naive").tolist() == [[*range(33, 40), 33, 34]]
    assert extend_baseline(ramp[:, :3], 2, "seasonal_naive").tolist() == [[2, 2]]


@pytest.mark.parametrize("window", [1, 2, 30, 500])
def test_least_squares_matches_polyfit(window):
    baseline = np.random.default_rng(0).normal(5, 1, (3, 60))
    days = np.arange(60)[-window:]
    lines = np.polyfit(days, baseline[:, days].T, deg=min(1, window - 1)).T
    expected = [np.polyval(line, np.arange(60, 65)) for line in lines]
    np.testing.assert_allclose(extend_baseline(baseline, 5, "least_squares", window), expected)


def test_holt_winters_matches_statsmodels_on_the_same_grid():
    t = np.arange(80)
    y = 20 + 0.1 * t + 3 * np.sin(2 * np.pi * t / 7) + np.random.default_rng(0).normal(0, 0.5, 80)
    level = y[:7].mean()
    model = ETSModel(
        y,
        trend="add",
        seasonal="add",
        seasonal_periods=7,
        initialization_method="known",
        initial_level=level,
        initial_trend=(y[7:14].mean() - level) / 7,
        initial_seasonal=y[:7] - level,
    )
    grid = itertools.product([0.01, 0.1, 0.5, 0.99], repeat=3)
    best = min((model.smooth([a, a * b, g * (1 - a)]) for a, b, g in grid), key=lambda f: f.sse)
    np.testing.assert_allclose(extend_baseline(y[None], 10, "holt_winters")[0], best.forecast(10))


def test_channel_mean_counts_zeros_and_carries_the_last_days_over():
    shocks, events = np.array([[0.0, 0, 0, 6]]), np.array([[1.0, 0, 0, 1, 0, 0, 1, 0]])
    parts = inject_events(0 * shocks, shocks, events, np.array([[1, 0.5, 0.25]]))
    assert parts[0, 0] == pytest.approx([3, 1.5, 3, 1.5])


def test_channel_mean_follows_depth_within_the_depths_seen():
    shocks, events = np.array([[2.0, 0, 6]]), np.array([[0.1, 0, 0.3, 0.2, 0, 0.9]])
    assert inject_events(0 * shocks, shocks, events, IMPULSES[:1])[0, 0] == pytest.approx([4, 0, 6])


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("overall_median", [2.5, 1.25, 5]),
        ("channel_median", [2, 2.5, 9]),  # The second channel has too few shocks of its own.
        ("channel_mean", [2, 3, 5]),
    ],
)
def test_shock_rules_on_a_day_of_each_channel_and_of_both(rule, expected):
    shocks = np.array([[1.0, 2, 3, 10, -4]])
    events = np.array([[1.0, 1, 1, 0, 0, 1, 0, 1], [0, 0, 0, 1, 1, 0, 1, 1]])
    parts = inject_events(0 * shocks, shocks, events, IMPULSES, rule)
    assert parts[0].sum(axis=0) == pytest.approx(expected)


def test_without_shocks_the_median_rules_take_half_the_baselines_deviation():
    baseline, events = np.array([[0.0, 4]]), np.array([[0.0, 0, 1]])
    for rule in ("overall_median", "channel_median"):
        assert inject_events(baseline, 0 * baseline, events, IMPULSES[:1], rule).item() == 1
