"""The histories that planners really bring."""

from dataclasses import asdict, replace
from pathlib import Path

import numpy as np
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from baselines.global_lightgbm import GlobalLightGBM
from cd.calibrated import CalibratedCD
from cd.errors import InputError
from cd.panel import Calendar, Panel
from cd.runtime import threads

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@pytest.mark.slow
@given(
    seed=st.integers(0, 10_000),
    n_series=st.integers(1, 6),
    n_days=st.sampled_from([1, 2, 5, 8, 15, 40, 120, 400]),
    horizon=st.sampled_from([0, 1, 7, 30, 400]),
    step_days=st.sampled_from([1, 7, 30]),
    unit=st.sampled_from([1e-3, 1.0, 1e6]),
)
def test_any_history_gives_a_sound_result(seed, n_series, n_days, horizon, step_days, unit):
    random, total = np.random.default_rng(seed), n_days + horizon
    demand = random.poisson(random.choice([0, 0.05, 1, 30], (n_series, 1)), (n_series, n_days))
    demand = demand * unit * random.choice([1, -1, np.nan], demand.shape, p=[0.9, 0.03, 0.07])
    on = random.random((n_series, total)) < random.choice([0, 0.2, 1], (n_series, 1))
    history = replace(
        Panel.from_arrays(demand, Calendar.per_series({"price": on * random.random(on.shape)})),
        labels={name: random.choice(["a", "b"], n_series) for name in ("store", "item")},
        start=random.integers(0, n_days + 1, n_series) * random.integers(0, 2, n_series),
        first_date=np.datetime64("2024-01-01") + random.integers(0, 2, n_series),
        holidays=Calendar.shared({"Fair": random.random(total) < 0.05}, n_series),
        prices=random.choice([1, 2, 0, np.nan], on.shape).astype(np.float32),
        closed=random.random(on.shape) < 0.1,
        step_days=step_days,
        measures=Calendar.per_series({"heat": random.choice([-3, 0, 1e6, np.nan], on.shape)}),
    )
    result = CalibratedCD().explain(history, fitted=True)
    assert result.values.shape == (n_series, horizon)
    assert np.array_equal(sum(result.parts.values()), result.values)
    assert {"price", "price (channel)"} <= result.parts.keys()
    assert not result.values[history.closed[:, n_days:]].any()
    assert np.isfinite(sum(result.fitted_parts.values())).all()
    for array in (result.values, result.daily_quantiles, result.lead_time_quantiles, result.fit_sd):
        assert np.isfinite(array).all() and (array >= 0).all()
    for quantiles in (result.daily_quantiles, result.lead_time_quantiles):
        assert (np.diff(quantiles, axis=0) >= 0).all()


def test_too_little_history_gets_a_labelled_simple_forecast(plain):
    demand = np.zeros((4, 60))
    demand[1, 10], demand[2, 55:], demand[3] = 5, [2, 4, 3, 1, 5], 7
    result = CalibratedCD().explain(plain(demand, start=np.array([0, 0, 55, 0])))
    assert result.rule.tolist() == ["no_sales", "one_sale", "short_history", "model"]
    assert result.diagnostics["fallback"].tolist() == [1, 1, 1, 0]
    assert result.values[[0, 2, 3]] == pytest.approx(np.tile([[0], [3], [7]], 14), rel=1e-3)
    assert result.values[1] == pytest.approx(5 / 60, rel=0.25)


def test_masked_closed_and_negative_days_are_counted(plain):
    demand, closed = np.full(100, 10.0), np.zeros((1, 114), bool)
    demand[90:95], demand[95:98], demand[20] = np.nan, 0, -500
    closed[0, [95, 96, 97, 102]] = True
    result = CalibratedCD().explain(plain(demand, closed=closed), fitted=True)
    counts = {name: values[0] for name, values in result.diagnostics.items()}
    assert counts == {"fallback": 0, "masked_days": 5, "closed_days": 3, "negative_days": 1}
    assert result.values[0] == pytest.approx(10 * ~closed[0, 100:], rel=1e-3)
    assert not result.daily_quantiles[:, 0, 2].any()
    assert result.fitted_parts["shocks"][0, 20] == pytest.approx(-510)


def test_padding_before_the_start_is_never_read(shop):
    history = replace(shop.history.take(range(6)), start=np.full(6, 100))
    spoilt = replace(history, demand=np.where(np.arange(400) < 100, 99, history.demand))
    model = CalibratedCD()
    assert np.array_equal(model.forecast(history).values, model.forecast(spoilt).values)


def test_the_unit_of_sale_does_not_matter(shop):
    history = shop.history.take(range(9))
    grams = CalibratedCD().forecast(replace(history, demand=history.demand * 1000)).values
    tonnes = CalibratedCD().forecast(replace(history, demand=history.demand / 1000)).values
    assert grams == pytest.approx(tonnes * 1e6, rel=1e-3)


def test_a_weekday_without_sales_is_learnt(plain):
    mean = np.where(np.arange(154) % 7 == 6, 0, 20)
    history = plain(np.random.default_rng(0).poisson(mean[:140]))
    values = CalibratedCD().forecast(history).values[0]
    by_weekday = history.demand.reshape(-1, 7).mean(axis=0)
    assert values == pytest.approx(np.tile(by_weekday, 2), abs=1.5)
    assert values[6::7].max() < 0.2


def test_weekly_sales_follow_a_new_level_as_daily_sales_do(plain):
    daily = np.repeat([10.0, 20.0], [56 * 7, 4 * 7])
    by_day = CalibratedCD().forecast(plain(daily, horizon=28))
    by_week = CalibratedCD().forecast(plain(daily.reshape(-1, 7).sum(1), horizon=4, step_days=7))
    assert by_week.values.sum() == pytest.approx(by_day.values.sum(), rel=0.08)


def test_weekly_data_has_no_weekday_part(plain):
    history = plain(np.random.default_rng(0).poisson(70, (3, 120)), horizon=8, step_days=7)
    result = CalibratedCD().explain(history, lead_time=2)
    assert "weekday" not in result.parts
    assert result.values == pytest.approx(70, rel=0.1)
    assert result.lead_time_quantiles[1] == pytest.approx(140, rel=0.1)


@pytest.mark.parametrize("model", [CalibratedCD(), GlobalLightGBM(trees=5)])
def test_no_series_learns_from_one_that_ends_later(shop, model):
    history = shop.history.take(range(8))
    history = replace(history, first_date=history.first_date + np.arange(8) % 2 * 30)
    alone = model.forecast(history.take(range(0, 8, 2))).values
    assert model.forecast(history).values[::2] == pytest.approx(alone, rel=1e-12)


@pytest.mark.parametrize(
    ("settings", "arguments", "named"),
    [
        ({"groups": ["region"]}, {}, "region"),
        ({"carry_over_days": -1}, {}, "carry_over_days"),
        ({"shock_threshold": 0}, {}, "shock_threshold"),
        ({}, {"quantiles": (95,)}, "quantiles"),
        ({}, {"lead_time": 0}, "lead time"),
    ],
)
def test_bad_settings_are_named(shop, settings, arguments, named):
    with pytest.raises(InputError, match=named):
        CalibratedCD(**settings).explain(shop.history, **arguments)


@pytest.mark.parametrize(
    ("name", "method"), [("cd_calibrated", CalibratedCD), ("global_lightgbm", GlobalLightGBM)]
)
def test_the_config_lists_the_defaults(name, method):
    config = yaml.safe_load((Path(__file__).parents[3] / f"configs/method/{name}.yaml").read_text())
    assert method(**{key: config[key] for key in asdict(method())}) == method()


@pytest.mark.slow
def test_the_number_of_cores_does_not_change_the_result(make_shop, monkeypatch):
    history, results = make_shop(n_series=40, n_days=800).history, []
    monkeypatch.setattr(threads, "_CELLS_AT_ONCE", 5000)
    for count in (1, 3):
        monkeypatch.setattr(threads, "n_threads", lambda count=count: count)
        result = CalibratedCD().explain(history)
        results.append((result.values, result.daily_quantiles, result.lead_time_quantiles))
    for one, several in zip(*results, strict=True):
        assert np.array_equal(one, several)
