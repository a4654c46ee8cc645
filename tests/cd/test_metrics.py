import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cd import metrics

ACTUAL = np.array([[0.0, 2, 4, 2]])
FORECAST = np.array([[1.0, 1, 2, 2]])


def test_values_worked_by_hand():
    assert metrics.wmape(ACTUAL, FORECAST) == pytest.approx([4 / 8])
    assert metrics.rmse(ACTUAL, FORECAST) == pytest.approx([np.sqrt(6 / 4)])
    assert metrics.variance_ratio(ACTUAL, FORECAST) == pytest.approx([0.25 / 2])
    assert metrics.volume_ratio(ACTUAL, FORECAST) == pytest.approx([6 / 8])
    assert metrics.mase(ACTUAL, FORECAST, np.array([2.0])) == pytest.approx([0.5])
    assert metrics.rmsse(ACTUAL, FORECAST, np.array([6.0])) == pytest.approx([0.5])


def test_scale_starts_at_the_first_sale():
    history = np.array([[0.0, 0, 0, 3, 1, 2]])
    assert metrics.naive_error(history, 1, 2) == pytest.approx([(4 + 1) / 2])
    assert metrics.naive_error(history, 1, 2, from_first_sale=False) == pytest.approx([14 / 5])
    assert metrics.naive_error(history, 2, 1) == pytest.approx([1.0])


def test_undefined_metrics_are_nan():
    zeros, constant = np.zeros((1, 4)), np.full((1, 28), 0.1)
    assert np.isnan(metrics.wmape(zeros, FORECAST)).all()
    assert np.isnan(metrics.variance_ratio(constant, constant)).all()
    assert np.isnan(metrics.naive_error(zeros, 1, 2)).all()
    assert np.isnan(metrics.naive_error(ACTUAL, 7, 1)).all()


@given(seed=st.integers(0, 1000), unit=st.floats(0.01, 100))
def test_relative_metrics_ignore_the_unit_and_flatter_the_zero_forecast(seed, unit):
    actual, forecast = np.random.default_rng(seed).gamma(2, size=(2, 3, 28))
    for metric in (metrics.wmape, metrics.variance_ratio, metrics.volume_ratio):
        assert metric(unit * actual, unit * forecast) == pytest.approx(metric(actual, forecast))
    assert metrics.wmape(actual, 0 * forecast) == pytest.approx(1)
    assert metrics.variance_ratio(actual, 0 * forecast) == pytest.approx(0)
