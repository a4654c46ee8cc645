"""Simulated slow and lumpy demand, whose true rates are known."""

import numpy as np
import pytest

from cd.calibrated import CalibratedCD
from cd.data.steps import MONTH


def mean_forecast(history):
    return CalibratedCD().forecast(history).values.mean(axis=1)


@pytest.mark.parametrize(
    ("step", "rate", "n_steps"), [(1, 0.02, 60), (1, 0.1, 21), (7, 0.15, 26), (MONTH, 0.3, 6)]
)
def test_the_level_is_near_the_posterior_mean_under_the_true_prior(plain, step, rate, n_steps):
    random = np.random.default_rng(0)
    rates = random.gamma(2, rate / 2, 600)
    demand = random.poisson(rates[:, None], (600, n_steps))
    found = mean_forecast(plain(demand, horizon=3, step_days=step))
    best = (2 + demand.sum(axis=1)) / (2 / rate + n_steps)
    assert found.sum() == pytest.approx(rates.sum(), rel=0.12)
    assert np.mean((found - rates) ** 2) < 1.5 * np.mean((best - rates) ** 2)
    unsold = ~demand.any(axis=1)
    assert found[unsold].mean() == pytest.approx(rates[unsold].mean(), rel=0.35)


def test_a_launch_is_not_taken_for_a_slow_seller(plain):
    launch = np.random.default_rng(0).integers(0, 290, (60, 1))
    demand = np.random.default_rng(1).poisson(0.4 * (np.arange(300) >= launch))
    late = launch[:, 0] > 230
    assert mean_forecast(plain(demand))[late].mean() == pytest.approx(0.4, rel=0.2)


def test_an_item_that_restarts_is_not_taken_for_a_slow_seller(plain):
    demand = np.random.default_rng(0).poisson(50, (10, 120))
    demand[0], demand[0, [3, 9]], demand[0, -4:] = 0, 2, [85, 148, 108, 169]
    assert 70 < mean_forecast(plain(demand, horizon=4, step_days=7))[0] < 170


@pytest.mark.slow
def test_chance_repeats_are_no_season(plain):
    random = np.random.default_rng(0)
    demand = (random.random((1500, 48)) < 0.08) * random.integers(10, 90, (1500, 48))
    result = CalibratedCD().explain(plain(demand, horizon=12, step_days=MONTH), ())
    assert np.abs(result.parts["season"]).sum() < 0.06 * result.values.sum()
    assert np.quantile(result.values.max(axis=1) / result.values.mean(axis=1), 0.99) < 2


@pytest.mark.parametrize(("chance", "bulk"), [(0.1, 0.05), (0.6, 0.02)])
def test_bulk_orders_that_are_usual_stay_in_the_total(plain, chance, bulk):
    random, shape = np.random.default_rng(0), (60, 300)
    sizes = random.integers(2, 9, shape) * np.where(random.random(shape) < bulk, 40, 1)
    demand = (random.random(shape) < chance) * sizes
    assert mean_forecast(plain(demand)).mean() == pytest.approx(demand.mean(), rel=0.15)


def test_one_mistyped_quantity_does_not_raise_the_other_items(plain):
    demand = np.random.default_rng(0).poisson(0.03, (100, 120))
    before = mean_forecast(plain(demand))
    demand[0], demand[0, 50], demand[1, [10, 20, 30, 40, 60]] = 0, 90_000, [1, 1, 1, 1, 90_000]
    assert mean_forecast(plain(demand))[2:].sum() == pytest.approx(before[2:].sum(), rel=0.15)
