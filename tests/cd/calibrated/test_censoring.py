"""Simulated demand that sold out is found again."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from cd.calibrated import CalibratedCD
from cd.calibrated.censoring import conditional_moments
from cd.calibrated.fit import Fit
from cd.calibrated.settings import Settings

WEEK = np.array([0.7, 0.8, 0.8, 0.9, 1.0, 1.6, 1.2])


def moments(sold, share, mean, dispersion, whole):
    arrays = (np.array([value], float) for value in (sold, share, mean, dispersion))
    return np.ravel(conditional_moments(*arrays, np.array([whole])))


@given(sold=st.integers(1, 12), mean=st.floats(2, 30), dispersion=st.floats(1.1, 8))
def test_the_tail_agrees_with_a_direct_sum(sold, mean, dispersion):
    values = np.arange(sold, 2000)
    weights = stats.nbinom.pmf(values, mean / (dispersion - 1), 1 / dispersion)
    first = np.average(values, weights=weights)
    expected = first, np.average((values - first) ** 2, weights=weights)
    assert moments(sold, np.nan, mean, dispersion, True) == pytest.approx(expected, rel=1e-3)


def test_a_share_in_stock_agrees_with_simulation():
    random = np.random.default_rng(0)
    rate = random.gamma(3, 2, 400_000)
    sold = random.poisson(0.3 * rate)
    demand = (sold + random.poisson(0.7 * rate))[sold == 3]
    assert moments(3, 0.3, 6, 3, True) == pytest.approx([demand.mean(), demand.var()], rel=0.03)


@pytest.mark.parametrize("timed", [False, True])
@pytest.mark.parametrize(("level", "shape", "whole"), [(1, 50, True), (30, 4, True), (3, 4, False)])
def test_capped_sales_give_the_demand_and_the_lost_sales(plain, level, shape, whole, timed):
    random = np.random.default_rng(0)
    mean = level * WEEK[np.arange(154) % 7]
    demand = random.gamma(shape, mean / shape, (40, 154))[:, :140]
    demand, cap = (random.poisson(demand), np.ceil(1.4 * level)) if whole else (demand, 1.4 * level)
    share = random.beta(cap, (demand - cap + 1).clip(1)) if whole else cap / demand
    in_stock = np.where(demand >= cap, share if timed else np.nan, 1).astype(np.float32)
    history = plain(np.minimum(demand, cap), in_stock=in_stock)
    daily = CalibratedCD().forecast(history).values.mean(axis=0)
    assert daily.sum() == pytest.approx(mean[140:].sum(), rel=0.05)
    assert daily[5] == pytest.approx(mean[145], rel=0.12)
    lost = Fit(history, Settings(), False).lost_sales
    assert lost.sum() == pytest.approx((demand - cap).clip(0).sum(), rel=0.3)
    assert not lost[demand < cap].any()


@pytest.mark.parametrize("share", [0, np.nan])
@pytest.mark.parametrize("days", [20, 500])
def test_an_empty_shelf_is_no_stop(plain, share, days):
    empty = np.arange(600)[None] >= 600 - days
    demand = np.random.default_rng(0).poisson(20, (1, 600)) * ~empty
    history = plain(demand, in_stock=np.where(empty, share, 1).astype(np.float32))
    fit = Fit(history, Settings(), False)
    assert sum(fit.parts().values()).mean() == pytest.approx(20, rel=0.1)
    assert not fit.stopped[0]
    assert fit.lost_sales.sum() == pytest.approx(20 * days, rel=0.1)


def test_full_shelves_change_nothing(shop):
    stocked = replace(shop.history, in_stock=np.ones(shop.history.demand.shape, np.float32))
    before, after = (CalibratedCD().forecast(h).values for h in (shop.history, stocked))
    assert after == pytest.approx(before, rel=1e-4)


@pytest.mark.parametrize("n_days", [2, 5, 60])
def test_sales_that_always_sell_out_are_below_the_forecast(plain, n_days):
    history = plain([10] * n_days, in_stock=np.full((1, n_days), np.nan, np.float32))
    assert 12 < CalibratedCD().forecast(history).values.mean() < 25
