from dataclasses import replace

import numpy as np
import pytest

from baselines.global_lightgbm import GlobalLightGBM, _Features


@pytest.mark.slow
def test_it_learns_the_calendar(shop):
    values = GlobalLightGBM().forecast(shop.history).values
    flat = shop.history.demand[:, -56:].mean(axis=1, keepdims=True)
    assert np.abs(values - shop.mean).mean() < np.abs(flat - shop.mean).mean() / 2


def test_features_ignore_demand_from_the_origin_on(shop):
    changed = replace(shop.history, demand=np.where(np.arange(400) < 300, shop.history.demand, 77))
    example = np.arange(28), np.full(28, 300), 300 + np.arange(28)
    before, after = (_Features(history).table(*example)[0] for history in (shop.history, changed))
    assert np.array_equal(before, after)


def test_a_tiny_panel_fails_with_a_reason(plain):
    forecast = GlobalLightGBM().forecast(plain([[1, 2, 3, 4, 5], [0, 0, 0, 0, 0]]))
    assert np.isnan(forecast.values).all()
    assert list(forecast.failures) == [0, 1]
    assert "training examples" in forecast.failures[0]


def test_one_series_with_masked_and_negative_days_is_forecast(plain):
    demand = np.random.default_rng(0).poisson(10, 200).astype(float)
    demand[[50, 199]], demand[60] = np.nan, -3
    assert abs(GlobalLightGBM().forecast(plain(demand)).values.mean() - 10) < 2
