"""Known effects in simulated demand are found again."""

from dataclasses import replace

import numpy as np
import pytest

from cd.calibrated import CalibratedCD
from cd.calibrated.factors.design import Design, Term
from cd.calibrated.factors.regression import Regression
from cd.calibrated.pooling import shrink_coefficients
from cd.calibrated.smoothing import smooth_and_shocks
from cd.calibrated.tiers import Tier, make_tiers
from cd.panel import Calendar, Panel


@pytest.fixture(scope="module")
def result(shop):
    return CalibratedCD().explain(shop.history, fitted=True)


def test_forecast_is_near_the_true_mean(shop, result):
    assert np.abs(result.values - shop.mean).sum() / shop.mean.sum() < 0.05
    assert result.values.sum() == pytest.approx(shop.mean.sum(), rel=0.02)


def test_each_effect_is_found_under_its_own_name(shop, result):
    history, parts = shop.history, result.parts
    level = parts["baseline"] + parts["trend"] + parts["season"]
    factor = result.values / level
    # Parts are shares of the joint effect in proportion to the logs, which this undoes.
    logs = {name: part / level * np.log(factor) / (factor - 1) for name, part in parts.items()}
    promo = history.calendar.channel("promo") > 0
    today, yesterday = promo[:, history.n_days :], promo[:, history.n_days - 1 : -1]

    def found(name, where):
        return np.exp(logs[name][where].mean())

    assert found("promo", today & ~yesterday) == pytest.approx(2.0, rel=0.04)
    assert found("promo", yesterday & ~today) == pytest.approx(0.8, rel=0.04)
    assert found("price", history.prices[:, history.n_days :] < 2) == pytest.approx(
        0.8**-1.5, rel=0.04
    )
    assert found("holidays", np.s_[:, 10]) == pytest.approx(1.5, rel=0.06)
    assert found("weekday", np.s_[:, 4::7]) == pytest.approx(1.4, rel=0.03)
    assert parts["baseline"][:, 0].sum() == pytest.approx(shop.level.sum(), rel=0.03)


def test_parts_sum_exactly(shop, result):
    assert np.array_equal(sum(result.parts.values()), result.values)
    fit = sum(result.fitted_parts.values())
    assert fit.sum() == pytest.approx(shop.history.demand.sum(), rel=0.01)
    assert np.corrcoef(fit.ravel(), shop.history.demand.ravel())[0, 1] > 0.9


def test_forecast_agrees_with_explain_and_repeats(shop, result):
    assert np.array_equal(CalibratedCD().forecast(shop.history).values, result.values)


def test_a_bulk_order_is_a_shock_and_does_not_move_the_forecast(shop, result):
    demand = shop.history.demand.copy()
    demand[0, -3] += 5000
    spiked = CalibratedCD().explain(replace(shop.history, demand=demand), fitted=True)
    assert spiked.fitted_parts["shocks"][0, -3] > 4800
    assert np.mean(spiked.fitted_parts["shocks"] != 0) < 0.005
    assert spiked.values[0].sum() == pytest.approx(result.values[0].sum(), rel=0.25)
    assert spiked.values[1:].sum() == pytest.approx(result.values[1:].sum(), rel=0.02)


@pytest.mark.parametrize("lift", [0.3, 8.0])
def test_one_series_finds_its_own_lift(make_shop, lift):
    shop = make_shop(n_series=1, lift=lift, seed=4)
    values = CalibratedCD().forecast(shop.history).values
    assert np.abs(values - shop.mean).sum() / shop.mean.sum() < 0.12


def test_deeper_promotions_lift_more():
    random = np.random.default_rng(0)
    depth = random.choice([0, 10, 20, 40], (20, 328), p=[0.85, 0.05, 0.05, 0.05])
    mean = 20 * np.exp(depth / 40)
    history, _ = Panel.from_arrays(random.poisson(mean), Calendar.per_series({"cut": depth})).split(
        28
    )
    values = CalibratedCD().forecast(history).values
    for cut in (0, 10, 20, 40):
        assert values[depth[:, 300:] == cut].mean() == pytest.approx(
            20 * np.exp(cut / 40), rel=0.05
        )


def test_a_series_never_promoted_borrows_the_lift_of_its_group():
    random = np.random.default_rng(0)
    promo = random.random((40, 214)) < 0.1
    promo[:2] = np.arange(214) == 205
    region = np.arange(40) % 2
    demand = random.poisson(10 * np.where(region, 3.0, 1.2)[:, None] ** promo)
    panel = Panel.from_arrays(demand, Calendar.per_series({"promo": promo}), {"region": region})
    values = CalibratedCD(groups=("region",)).forecast(panel.split(14)[0]).values
    assert values[:2, 5] / values[:2, 4] == pytest.approx([1.2, 3.0], rel=0.1)


def test_a_yearly_season_is_foreseen(plain):
    mean = 30 * np.exp(0.7 * np.sin(2 * np.pi * np.arange(1123) / 365.25))
    history = plain(np.random.default_rng(0).poisson(mean[:1095], (5, 1095)), horizon=28)
    error = {
        yearly: np.abs(
            CalibratedCD(yearly=yearly).forecast(history).values / mean[1095:] - 1
        ).mean()
        for yearly in (True, False)
    }
    assert error[True] < error[False] / 2


def test_steady_growth_is_carried_on(plain):
    mean = 20 * 1.003 ** np.arange(328)
    history = plain(np.random.default_rng(0).poisson(mean[:300], (10, 300)), horizon=28)
    result = CalibratedCD().explain(history)
    assert result.values[:, -7:].mean() == pytest.approx(mean[-7:].mean(), rel=0.04)
    assert (result.parts["trend"][:, -1] > 0).all()


def test_a_holiday_with_shut_doors_is_learnt_and_spares_other_holidays():
    days = np.arange(414)
    shut, other = days % 100 == 3, days % 100 == 8
    demand = np.random.default_rng(0).poisson(10.0 * ~shut, (30, 414))
    panel = Panel.from_arrays(demand, Calendar.shared({"event": shut | other}, 30))
    panel = replace(panel, holidays=Calendar.shared({"Shut": shut, "Other": other}, 30))
    values = CalibratedCD().forecast(panel.split(14)[0]).values.mean(axis=0)
    assert values[3] < 0.3
    assert values[8] == pytest.approx(10, rel=0.06)


def test_the_baseline_is_the_first_difference_smoother():
    sales = 50 + np.random.default_rng(0).normal(size=400)
    differences = np.diff(np.eye(400), axis=0)
    penalty = 1 / (2 * np.cosh(1 / 10) - 2)
    exact = np.linalg.solve(np.eye(400) + penalty * differences.T @ differences, sales)
    baseline, shocks = smooth_and_shocks(sales[None], np.ones((1, 400)), 10, 4)
    assert baseline[0, 100:300] == pytest.approx(exact[100:300], abs=1e-3)
    assert not shocks.any()


def test_one_tier_is_bayesian_ridge_regression():
    from sklearn.linear_model import BayesianRidge

    random = np.random.default_rng(0)
    x = random.normal(size=(4, 30, 3))
    y = x @ [0.3, -0.2, 0.1] + random.normal(size=(4, 30))
    tier, terms = Tier.of(np.zeros(4, np.intp), ()), [Term("x", slice(0, 3), 0.5)]
    score = np.einsum("ntk,nt->nk", x, y)
    found = shrink_coefficients([tier], [np.array([2.0])], x.mT @ x, score, terms)
    known_noise = {"alpha_1": 1e9, "alpha_2": 2e9}
    ridge = BayesianRidge(fit_intercept=False, lambda_1=0.5, lambda_2=0.5**2 / 8, **known_noise)
    assert found[0] == pytest.approx(ridge.fit(x.reshape(-1, 3), y.ravel()).coef_, abs=1e-4)


def test_a_lasting_jump_is_a_new_level_and_no_shock(plain):
    demand = np.random.default_rng(0).poisson(np.where(np.arange(400) < 372, 2, 100))
    result = CalibratedCD().explain(plain(demand), fitted=True)
    assert result.fitted_parts["shocks"].sum() < 100
    assert 60 < result.values.mean() < 200


def test_the_regression_is_poisson_with_a_level_for_each_overlapping_span():
    import statsmodels.api as sm

    random, days = np.random.default_rng(0), np.arange(210)
    promo = random.random(210) < 0.2
    demand = random.poisson(3000 * 1.5**promo * np.exp(np.sin(days / 40)))
    history = Panel.from_arrays(demand, Calendar.shared({"promo": promo}, 1))
    settings = CalibratedCD(month_harmonics=0, carry_over_days=0)
    design = Design(history, settings)
    regression = Regression(history, design, make_tiers(history, ()), memory_days=1e12)
    grids = np.array([[demand], [np.ones(210)]], np.float32)
    for _ in range(3):
        regression.converge(*grids)
    spans = np.r_[days // 42, 5 + (days + 21) // 42]
    shared = np.column_stack([promo, days[:, None] % 7 == np.arange(1, 7)])
    x = np.hstack([np.tile(shared, (2, 1)), spans[:, None] == np.unique(spans)]).astype(float)
    exact = sm.GLM(np.tile(demand, 2), x, family=sm.families.Poisson()).fit()
    assert regression.coefficients[0, -1] == pytest.approx(exact.params[0], abs=2e-3)


def test_a_deep_price_cut_follows_the_same_elasticity(plain):
    random, levels = np.random.default_rng(0), [1, 0.8, 0.6, 0.4, 0.25]
    prices = random.choice(levels, (10, 305), p=[0.7, 0.1, 0.1, 0.05, 0.05]).astype(np.float32)
    prices[:, 300:] = levels
    mean = 20 * prices**-1.5
    values = CalibratedCD().forecast(plain(random.poisson(mean[:, :300]), 5, prices=prices)).values
    assert values.mean(axis=0) == pytest.approx(mean[0, 300:], rel=0.1)
