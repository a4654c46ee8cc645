"""What all baselines promise, and the authors' saved values."""

from importlib.util import find_spec

import numpy as np
import pandas as pd
import pytest

from cd.errors import InputError
from cd.panel import Calendar, Panel

pytestmark = pytest.mark.slow

WITH_REFERENCE = [
    *("vanilla_xgboost", "lightgbm", "prophet_like", "stl_arima", "arimax", "ets", "dl_ridge"),
    *("croston", "sba"),
]
METHODS = [
    *WITH_REFERENCE,
    *("tuned_xgboost", "xgboost_distributed_lag", "sarimax", "patchtst"),
    *("zero", "seasonal_naive", "moving_average"),
]
CALENDAR_AWARE = [
    *("tuned_xgboost", "vanilla_xgboost", "xgboost_distributed_lag", "lightgbm", "prophet_like"),
    *("arimax", "sarimax", "ets", "dl_ridge"),
]
QUICK = {"sarimax": {"max_order": 0}, "patchtst": {"max_steps": 2}}


@pytest.fixture
def quick(method, method_id):
    if method_id == "patchtst" and not find_spec("torch"):
        pytest.skip("needs the torch extra")
    return method(method_id, **QUICK.get(method_id, {}))


def panel_of(demand, events):
    calendar = Calendar.shared(dict(zip("abc", events.T, strict=False)), len(demand))
    return Panel.from_arrays(demand, calendar)


@pytest.mark.parametrize("method_id", METHODS)
def test_degenerate_series_get_a_sensible_forecast(quick, method_id, simulated):
    _, events = simulated(days=100)
    demand = np.array([np.zeros(100), np.full(100, 3.0), np.eye(100)[40]])
    result = quick.forecast(panel_of(demand, events))
    assert result.failures == {}
    if method_id not in ("patchtst", "zero"):  # two steps do not train a network
        np.testing.assert_allclose(result.values[0], 0, atol=1e-3)
        np.testing.assert_allclose(result.values[1], 2.85 if method_id == "sba" else 3, atol=1e-3)
        assert np.abs(result.values[2]).max() < 1


@pytest.mark.parametrize("days", [1, 2, 3, 13])
@pytest.mark.parametrize("method_id", METHODS)
def test_a_very_short_series_is_forecast_or_refused_plainly(quick, simulated, days):
    demand, events = simulated(days=days)
    result = quick.forecast(panel_of([demand], events))
    if result.failures:
        assert f"training days, has {days}" in result.failures[0]
    assert np.isfinite(result.values).all() == (not result.failures)


@pytest.mark.parametrize("method_id", METHODS)
def test_a_forecast_does_not_depend_on_its_batch(quick, simulated):
    (first, events), (second, _) = simulated(days=100), simulated(days=100, seed=1)
    together = quick.forecast(panel_of([first, second], events))
    alone = quick.forecast(panel_of([second], events))
    assert not together.failures
    np.testing.assert_array_equal(together.values[1], alone.values[0])


@pytest.mark.parametrize("method_id", CALENDAR_AWARE)
def test_any_number_of_channels_and_the_future_calendar_counts(quick, simulated):
    demand, events = simulated(channels=3)
    events[:, 1] = 0  # never on
    for channels in (1, 3):
        values = quick.forecast_series(demand, events[:, :channels], 14).values
        on = events[-14:, 0] > 0
        assert values[on].mean() > values[~on].mean() + 2
    assert np.isfinite(quick.forecast_series(demand, events[:, :0], 14).values).all()


@pytest.mark.parametrize(
    ("method_id", "shortest"),
    [("tuned_xgboost", 79), ("lightgbm", 79), ("vanilla_xgboost", 65), ("dl_ridge", 65)],
)
def test_the_published_minimum_length(quick, simulated, shortest):
    assert len(quick.forecast_series(*simulated(days=shortest), 14).values) == 14
    with pytest.raises(ValueError, match=f"at least {shortest} training days"):
        quick.forecast_series(*simulated(days=shortest - 1), 14)


def test_the_protocol_reaches_only_the_methods_it_concerns(method):
    changed = {name for name in METHODS if method(name) != method(name, "stated")}
    assert changed == {"tuned_xgboost", "lightgbm", "prophet_like", "patchtst"}


@pytest.mark.parametrize(
    ("method_id", "setting", "value"),
    [
        ("prophet_like", "time_index", "early"),
        ("moving_average", "window", 0),
        ("seasonal_naive", "period", 0),
        ("sba", "smoothing", 2),
        ("lightgbm", "training_fraction", 1),
        ("patchtst", "heads", 5),
    ],
)
def test_a_bad_setting_is_named(method, method_id, setting, value):
    with pytest.raises(InputError, match=setting):
        type(method(method_id))(**{setting: value})


@pytest.fixture(scope="module")
def reference(real_data, reference_dir):
    from cd.data.m5 import load_m5

    saved = pd.read_csv(reference_dir / "m5_series_wmape.csv")
    panel = load_m5(real_data / "m5")
    rows = [list(panel.ids).index(name) for name in saved.item_id + "_" + saved.store_id]
    return saved, *panel.take(rows).split(28)


@pytest.mark.parametrize("method_id", WITH_REFERENCE)
def test_the_authors_saved_wmape(method, method_id, reference):
    saved, history, actual = reference
    values = method(method_id).forecast(history).values
    wmape = np.abs(actual - values).sum(1) / actual.sum(1)
    np.testing.assert_allclose(wmape, saved[method_id], atol=1e-3, rtol=0)
