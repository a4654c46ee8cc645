"""Simulated peaks that return on a schedule."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from cd.calibrated import CalibratedCD
from cd.panel import Calendar

WEEK = np.array([0.7, 0.8, 0.8, 0.9, 1.0, 1.8, 1.0])


def forecast(plain, mean, horizon, first, seed=0, **fields):
    demand = np.random.default_rng(seed).poisson(np.atleast_2d(mean)[:, :-horizon])
    dates = np.full(len(demand), np.datetime64(first, "D"))
    return CalibratedCD().explain(plain(demand, horizon, first_date=dates, **fields), ())


@pytest.mark.parametrize("peak", [100, 600])
@pytest.mark.parametrize("years", [2, 3, 4])
def test_a_yearly_peak_is_as_high_as_before_on_any_weekday(plain, years, peak):
    days = pd.date_range(f"{2023 - years}-03-01", "2023-11-25")  # 11 November is a Saturday.
    mean = np.where((days.month == 11) & (days.day == 11), peak, 20 * WEEK[days.day_of_week])
    values = forecast(plain, mean, 21, days[0].date(), years).values[0]
    assert values == pytest.approx(mean[-21:], rel=0.25)
    assert values.max() == pytest.approx(peak, rel=0.15)


@pytest.mark.parametrize("named", [False, True])
def test_a_special_day_sets_no_record_for_falling_on_a_saturday(plain, named):
    days = pd.date_range("2019-03-01", "2023-01-07")
    eve = (days.month == 12) & (days.day == 31)
    holidays = Calendar.shared({"New Year's Eve": eve}, 1) if named else None
    mean = np.where(eve, 2400, 1000 * WEEK[days.day_of_week])
    values = forecast(plain, mean, 21, "2019-03-01", holidays=holidays).values[0]
    assert values == pytest.approx(mean[-21:], rel=0.15)


@pytest.mark.parametrize("background", [0, 1, 30])
@pytest.mark.parametrize("schedule", ["the 5th", "month's end", "first Monday", "four weeks"])
def test_a_standing_order_is_forecast_on_its_day(plain, schedule, background):
    days = pd.date_range("2024-01-01", periods=250)
    due = {
        "the 5th": days.day == 5,
        "month's end": days.is_month_end,
        "first Monday": (days.day <= 7) & (days.day_of_week == 0),
        "four weeks": np.arange(250) % 28 == 9,
    }[schedule]
    mean = background + 200 * due
    result = forecast(plain, mean, 31, "2024-01-01")
    assert result.values[0] == pytest.approx(mean[-31:], rel=0.25, abs=0.4)
    assert not result.flags["stopped"][0] and not result.flags["outlier"][0]


def test_a_monthly_order_is_found_in_weekly_sales(plain):
    mean = (1 + 200 * (pd.date_range("2024-01-01", periods=490).day == 5)).reshape(-1, 7).sum(1)
    values = forecast(plain, mean, 9, "2024-01-01", step_days=7).values[0]
    assert values == pytest.approx(mean[-9:], rel=0.15, abs=3)


def test_a_standing_order_that_has_ended_is_not_forecast(plain):
    days = pd.date_range("2023-01-01", periods=600)
    mean = 2 + 200 * ((days.day == 5) & (days < "2024-05-01"))
    assert forecast(plain, mean, 31, "2023-01-01").values.max() < 30


@pytest.mark.slow
def test_lumps_at_random_dates_make_no_schedule(plain):
    lumps = np.random.default_rng(1).random((300, 828)) < 0.01
    assert "peaks" not in forecast(plain, 1 + 80 * lumps, 28, "2022-01-01").parts


@pytest.mark.parametrize("background", [0, 5])
@pytest.mark.parametrize("cv", [0.1, 0.35])
def test_a_standing_orders_quantiles_follow_its_own_spread(plain, background, cv):
    random, due = np.random.default_rng(0), pd.date_range("2023-01-01", periods=730).day == 5
    sizes = stats.gamma(cv**-2, scale=200 * cv**2)
    demand = random.poisson(background, (60, 730)) + np.rint(sizes.rvs((60, 730), random)) * due
    history = plain(demand, 7, first_date=np.full(60, np.datetime64("2023-01-01")))
    result = CalibratedCD().explain(history, (0.05, 0.95))
    low, high = sizes.cdf(result.daily_quantiles[:, :, 5] - background).mean(axis=1)
    assert 0.015 < low < 0.08 and 0.92 < high < 0.985
    assert 0.92 < sizes.cdf(result.lead_time_quantiles[1] - 7 * background).mean() < 0.985
    later = result.distribution.from_step(3).step_quantiles([0.95])[0, :, 2]
    assert later == pytest.approx(result.daily_quantiles[1, :, 5], abs=2)


def test_a_peak_that_sold_out_does_not_lower_the_next(plain):
    due = pd.date_range("2023-01-01", periods=365).day == 5
    sold_out = due & (np.arange(365) > 240)
    mean = np.r_[5 + 200 * due - 120 * sold_out, np.zeros(7)]
    in_stock = np.where(sold_out, 0.5, 1).astype(np.float32)[None]
    values = forecast(plain, mean, 7, "2023-01-01", in_stock=in_stock).values
    assert values[0, 4] == pytest.approx(205, rel=0.1)
