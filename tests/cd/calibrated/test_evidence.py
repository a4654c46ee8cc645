"""What counts as evidence on a group, and for how much."""

from dataclasses import replace

import numpy as np
import pytest

from cd.calibrated import CalibratedCD
from cd.panel import Calendar


def test_first_sales_do_not_pass_for_a_holiday_early_in_the_history(plain):
    """Slow sellers are seen from their first sale, so early on nearly all that are seen sell."""
    demand = np.random.default_rng(0).poisson(0.1, (3000, 200))
    fair = np.isin(np.arange(214), (1, 205))
    history = plain(demand, holidays=Calendar.shared({"Fair": fair}, len(demand)))
    daily = CalibratedCD().forecast(history).values.mean(axis=0)
    assert daily == pytest.approx(0.1, rel=0.1)


def test_the_first_sale_keeps_its_fitted_baseline(plain):
    result = CalibratedCD().explain(plain([0] * 5 + [20] * 60, start=np.array([5])), fitted=True)
    assert sum(result.fitted_parts.values())[0] == pytest.approx([0] * 5 + [20] * 60, abs=0.01)
    assert result.fit_sd == pytest.approx(0, abs=0.01)


def test_one_large_sellers_surge_a_year_ago_is_not_the_others_season(plain):
    mean = np.full((201, 430), 3.0)
    mean[0], mean[0, 66:94] = 500, 2000
    history = plain(np.random.default_rng(1).poisson(mean), horizon=28)
    assert CalibratedCD().forecast(history).values[1:].mean() == pytest.approx(3, rel=0.08)


def test_a_series_counted_in_grams_weighs_no_more_than_in_kilograms(shop):
    demand = shop.history.demand.copy()
    demand[0] *= 1000
    before, after = (
        CalibratedCD().forecast(history).values
        for history in (shop.history, replace(shop.history, demand=demand))
    )
    after[0] /= 1000
    # The blend of levels does depend on size, so compare the shape over the horizon.
    shapes = [values / values.mean(axis=1, keepdims=True) for values in (before, after)]
    assert shapes[1] == pytest.approx(shapes[0], rel=0.02)


def test_a_week_that_the_factors_can_fit_exactly_is_not_taken_at_its_word(plain):
    demand = [[11, 12, 5, 12, 12, 20, 14, 11], [1, 0, 0, 1, 1, 0, 0, 0]]
    promo = np.zeros((2, 22))
    promo[0, [0, 2, 9, 10]] = promo[1, [2, 6]] = 1
    history = plain(demand, calendar=Calendar.per_series({"promo": promo}))
    values = CalibratedCD().forecast(history).values[0]
    assert values.min() > 3 and values.max() < 30


def lone_series_with_a_fair(plain, demand, on_the_fair):
    """The forecast for the fair's second date, over that for an ordinary day a week later."""
    demand[40] = on_the_fair
    fair = np.isin(np.arange(414), (40, 404))
    history = plain(demand, holidays=Calendar.shared({"Fair": fair}, 1))
    values = CalibratedCD().forecast(history).values[0]
    return values[4] / values[11]


def test_a_slow_sellers_one_good_holiday_is_mostly_put_down_to_chance(plain):
    demand = np.random.default_rng(2).poisson(np.where(np.arange(400) < 200, 0.1, 0.4))
    assert lone_series_with_a_fair(plain, demand, on_the_fair=3) < 3


def test_a_fast_sellers_holiday_peak_is_learnt_from_one_year(plain):
    demand = np.random.default_rng(2).poisson(20, 400)
    assert lone_series_with_a_fair(plain, demand, on_the_fair=100) == pytest.approx(5, rel=0.15)
