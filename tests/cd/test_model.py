import dataclasses
import pickle
from dataclasses import replace
from pathlib import Path

import joblib
import numba
import numpy as np
import pytest
from hydra.utils import instantiate
from hypothesis import given
from hypothesis import strategies as st
from omegaconf import OmegaConf

from cd.errors import InputError
from cd.model import ContextualDeconvolution as CD
from cd.panel import Calendar

SWITCHES = {
    "huber_threshold": ["standard", "twice_mad"],
    "kernel_estimator": ["ridge", "event_windows"],
    "kernel_family": ["doe", "impulse", "exponential", "gamma"],
    "pooling": ["global", "sku", "category", "adaptive"],
    "pool_statistic": ["median", "trimmed_mean"],
    "failed_fits": ["skip", "impulse"],
    "gating": ["source", "receiving"],
    "operator": ["causal", "identity", "non_causal"],
    "solver": ["exact", "fixed_steps", "fista", "ista", "cvxpy"],
    "shock_rule": ["channel_mean", "overall_median", "channel_median"],
    "stream_a": ["linear", "flat", "holt_winters", "seasonal_naive", "least_squares"],
}
FLIPS = [{name: option} for name, options in SWITCHES.items() for option in options[1:]]
settings = st.fixed_dictionaries({name: st.sampled_from(o) for name, o in SWITCHES.items()})


def numbers(forecast):
    return np.column_stack([forecast.values, forecast.fit_sd, *forecast.diagnostics.values()])


@given(settings, st.sampled_from([1, 2, 3, 15, 80]), st.booleans())
def test_any_switches_give_parts_that_add_up(simulate, switches, n_days, own_calendars):
    history = simulate(2, n_days, own_calendars=own_calendars)
    parts = CD(**switches, tolerance=1e-4).decompose(history)
    assert not parts.forecast.failures and np.isfinite(numbers(parts.forecast)).all()
    total = parts.stream_a + sum(parts.stream_b.values())
    np.testing.assert_allclose(parts.forecast.values, total, atol=1e-9)
    np.testing.assert_allclose(parts.forecast.fit_sd, parts.fit.std(axis=1), atol=1e-9)
    expected = {
        "nonzeros": (np.abs(parts.shocks) > 1e-3).sum(axis=1),
        "smoothness": np.linalg.norm(np.diff(parts.baseline), axis=1),
        "reconstruction_rmse": np.sqrt(((history.demand - parts.fit) ** 2).mean(axis=1)),
    }
    for name, values in expected.items():
        np.testing.assert_allclose(parts.diagnostics[name], values)


@pytest.mark.parametrize("flip", FLIPS, ids=str)
def test_a_series_gives_the_same_bits_in_any_batch(simulate, published, flip):
    history = simulate(5, 120)
    for protocol in ({}, published):
        model = CD(**{"pooling": "adaptive", "tolerance": 1e-4, **protocol, **flip}).learn(history)
        together = numbers(model.forecast(history))
        for rows in ([3], [4, 1]):
            alone = numbers(model.forecast(history.take(rows)))
            np.testing.assert_array_equal(alone, together[rows])


def test_threads_and_order_change_nothing(simulate, monkeypatch):
    history, results = simulate(150, 100), []
    for threads, rows in ((1, np.arange(150)), (3, np.arange(150)[::-1])):
        monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", threads)
        model = CD(pooling="category", pool_statistic="trimmed_mean").learn(history.take(rows))
        results.append((joblib.hash(model), numbers(model.forecast(history.take(rows)))[rows]))
    assert results[0][0] == results[1][0]
    np.testing.assert_array_equal(results[0][1], results[1][1])


def test_the_forecast_finds_simulated_events(simulate, doe):
    history, actual = simulate(6, 628, horizon=0).split(28)
    with_events = CD().with_kernels({"event": doe, "snap": doe}).forecast(history).values
    learned = CD().forecast(history).values
    without = CD().forecast(replace(history, calendar=Calendar.empty(6, 628))).values
    errors = [np.abs(values - actual).mean() for values in (with_events, learned, without)]
    assert errors[0] < errors[1] < errors[2]


def test_learning_gives_plain_data(simulate, published):
    history = simulate()
    model = CD().learn(history)
    assert set(model.kernels.overall) == {"event", "snap"}
    assert set(model.kernels.by_category) == {"a", "b"}
    assert model.kernels.counts["event"]["fitted"] == 6
    copy = pickle.loads(pickle.dumps(model))
    assert copy == model and joblib.hash(copy) == joblib.hash(model)
    assert joblib.hash(model) != joblib.hash(CD().learn(simulate(seed=1)))
    np.testing.assert_array_equal(CD().forecast(history).values, model.forecast(history).values)
    assert list(CD(**published).learn(history).kernels.overall) == ["event"]
    assert list(CD(kernel_channels=["snap"]).learn(history).kernels.overall) == ["snap"]


def test_given_kernels_outlast_learning(simulate):
    history, long = simulate(2), np.linspace(1, 0, 20)
    model = CD(pooling="category").with_kernels({"event": [1, 0.5]}, {"a": {"event": long}})
    parts = model.learn(history).decompose(history)
    np.testing.assert_array_equal(parts.kernels["event"], [long, [1, 0.5, *[0] * 18]])
    np.testing.assert_array_equal(parts.kernels["snap"], np.eye(1, 20).repeat(2, axis=0))
    assert parts.diagnostics["fallback"].tolist() == [0, 1]


def test_a_series_without_a_clear_effect_is_marked(simulate):
    history = simulate(3)
    history.demand[1] = 7.0
    forecast = CD(pooling="sku").forecast(history)
    assert forecast.diagnostics["fallback"].tolist() == [0, 1, 0]
    np.testing.assert_allclose(forecast.values[1], 7.0)


def test_padding_is_not_read(simulate, published):
    history = simulate(3, own_calendars=True)
    padded = replace(history, start=np.array([0, 70, 0]))
    one = history.take([1])
    calendar = replace(one.calendar, patterns=one.calendar.patterns[:, :, 70:])
    cut = replace(one, demand=one.demand[:, 70:], calendar=calendar)
    for protocol in ({}, published):
        model = CD(**protocol, pooling="sku").learn(padded)
        parts = model.decompose(padded)
        np.testing.assert_array_equal(numbers(parts.forecast)[[1]], numbers(model.forecast(cut)))
        assert not parts.fit[1, :70].any()


@pytest.mark.parametrize("flip", FLIPS, ids=str)
def test_without_channels_the_forecast_is_stream_a(simulate, flip):
    parts = CD(**flip).decompose(replace(simulate(2, 40), calendar=Calendar.empty(2, 47)))
    assert not parts.stream_b and np.isfinite(parts.stream_a).all()
    np.testing.assert_array_equal(parts.forecast.values, parts.stream_a)


def test_unusable_series_fail_alone(simulate):
    history = replace(simulate(3), start=np.array([240, 0, 0]))
    history.demand[1, 5] = np.nan
    model = CD().learn(history)
    forecast = model.forecast(history)
    assert forecast.failures == {0: "no training days", 1: "the demand is not finite"}
    assert np.isnan(forecast.values[:2]).all() and np.isfinite(forecast.values[2]).all()
    assert model.kernels.counts["event"]["unusable"] == 2
    assert CD().forecast(history.take([])).values.shape == (0, 14)


@pytest.mark.parametrize("name", SWITCHES)
def test_a_bad_option_lists_the_valid_ones(name):
    with pytest.raises(InputError, match=f"{name} is 'typo'") as raised:
        CD(**{name: "typo"})
    assert set(str(raised.value).split("one of ")[1].split(", ")) == set(SWITCHES[name])


@pytest.mark.parametrize(
    "setting",
    [{"steps": 1.5}, {"max_lag": -1}, {"lambda_sparse": 0}, {"kernel_channels": "event"}],
    ids=str,
)
def test_a_bad_value_is_named(setting):
    with pytest.raises(InputError, match=next(iter(setting))):
        CD(**setting)


def test_an_unknown_channel_lists_the_known_ones(simulate):
    for model in (CD(kernel_channels=["promo"]), CD().with_kernels({"promo": [1.0]})):
        with pytest.raises(InputError, match="event, snap"):
            model.forecast(simulate(1))


def test_the_config_holds_every_setting_and_gives_both_protocols(published):
    configs = Path(__file__).parents[2] / "configs"
    for protocol, expected in (("stated", CD()), ("published", CD(**published))):
        method = OmegaConf.load(configs / "method/cd.yaml")
        del method["about"]
        assert set(method) - {"_target_"} == {f.name for f in dataclasses.fields(CD)} - {"kernels"}
        switches = OmegaConf.load(configs / f"protocol/{protocol}.yaml")
        assert instantiate(OmegaConf.create({"protocol": switches, "cd": method}).cd) == expected


def test_the_settings_declared_unused_in_learning_are_unused(simulate):
    history = simulate(12, 200)
    others = {"pooling": "sku", "solver": "fixed_steps", "steps": 3, "stream_a": "flat"}
    others["trend_window"] = 7
    assert set(others) == set(CD.unused_in_learning)
    learned = CD().learn(history).kernels
    assert learned.overall
    assert CD(**others).learn(history).kernels == learned
