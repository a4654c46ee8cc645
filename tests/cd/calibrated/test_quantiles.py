import pickle

import numpy as np
import pytest
from scipy.stats import gamma, poisson

from cd.calibrated import CalibratedCD


def test_quantiles_cover_as_the_true_distribution_says(make_shop):
    shop = make_shop(n_series=200, n_days=250)
    result = CalibratedCD().explain(shop.history, quantiles=(0.5, 0.95))
    lead_time = poisson.cdf(result.lead_time_quantiles, shop.mean[:, :7].sum(axis=1))
    assert lead_time.mean(axis=1) == pytest.approx([0.53, 0.95], abs=0.03)  # whole units overshoot
    assert 0.93 < lead_time[1].mean() < 0.97
    assert 0.93 < poisson.cdf(result.daily_quantiles[1], shop.mean).mean() < 0.97
    assert np.array_equal(result.daily_quantiles, result.daily_quantiles.round())


@pytest.mark.slow
@pytest.mark.parametrize("n_days", [30, 200])
def test_lone_series_of_fractional_demand_are_covered(plain, n_days):
    random = np.random.default_rng(0)
    histories = [plain(random.gamma(4, 0.1, n_days)) for _ in range(25)]
    upper = [CalibratedCD().explain(history).lead_time_quantiles[2, 0] for history in histories]
    assert 0.88 < gamma.cdf(upper, 28, scale=0.1).mean() < 0.99


def test_levels_keep_the_order_they_were_asked_in(shop):
    result = CalibratedCD().explain(shop.history.take(range(5)), quantiles=(0.9, 0.1))
    assert result.quantiles == (0.9, 0.1)
    assert (result.lead_time_quantiles[0] > result.lead_time_quantiles[1]).all()


def test_a_lead_time_may_pass_the_horizon(plain):
    history = plain(np.random.default_rng(0).poisson(10, (20, 200)), horizon=4)
    median = CalibratedCD().explain(history, lead_time=20).lead_time_quantiles[1]
    assert median.mean() == pytest.approx(200, rel=0.04)


def test_summed_quantiles_are_those_of_each_lead_time(shop):
    result = CalibratedCD().explain(shop.history.take(range(8)), (0.2, 0.9), lead_time=9)
    summed = pickle.loads(pickle.dumps(result)).cumulative_quantiles((0.2, 0.9))
    assert np.array_equal(summed[:, :, 8], result.lead_time_quantiles)


def test_a_season_fitted_on_two_years_does_not_narrow_the_interval(plain):
    """Each series has a rough season of its own, which two years can only half learn."""
    random = np.random.default_rng(0)
    season = np.exp(random.normal(0, 0.25, (150, 52)))[:, np.arange(130) % 52]
    demand = 1000 * season * np.exp(random.normal(0, 0.15, season.shape))
    history = plain(demand[:, :104], horizon=26, step_days=7)
    low, high = CalibratedCD().explain(history, (0.1, 0.9)).daily_quantiles
    assert 0.76 < np.mean((low <= demand[:, 104:]) & (demand[:, 104:] <= high)) < 0.89


@pytest.mark.slow
def test_a_small_files_lead_time_quantile_is_not_flattered_by_its_own_fit(plain):
    random = np.random.default_rng(0)
    histories = [plain(random.poisson(10, (2, 90))) for _ in range(25)]
    upper = [CalibratedCD().explain(h, (0.95,), 3).lead_time_quantiles for h in histories]
    assert 0.94 < poisson.cdf(upper, 30).mean() < 0.97


@pytest.mark.parametrize("rate", [1, 2.5, 10, 12_345])
@pytest.mark.parametrize("n_days", [21, 120])
def test_demand_without_noise_needs_no_safety_stock(plain, rate, n_days):
    result = CalibratedCD().explain(plain(np.full((2, n_days), rate), 16), lead_time=16)
    assert result.lead_time_quantiles == pytest.approx(16 * rate, rel=1e-4)


@pytest.mark.parametrize("unit", [1, 0.37])
def test_the_mean_of_the_quantiles_is_the_forecast(plain, unit):
    random = np.random.default_rng(0)
    sold = random.random((60, 200)) < np.geomspace(0.01, 1, 60)[:, None]
    history = plain(unit * sold * random.geometric(0.2, sold.shape), horizon=3)
    result = CalibratedCD().explain(history, (np.arange(4000) + 0.5) / 4000, lead_time=3)
    assert result.daily_quantiles.mean(axis=0) == pytest.approx(result.values, rel=0.04)
    assert result.lead_time_quantiles.mean(axis=0) == pytest.approx(result.values.sum(1), rel=0.02)
