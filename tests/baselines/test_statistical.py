"""The compiled short cuts against plain statsmodels, and the ladders."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from statsmodels.tsa import api as tsa

from baselines import arima
from baselines.arima import ARIMAX, SARIMAX, STLARIMA
from baselines.arima_likelihood import CompiledSARIMAX
from baselines.ets import ETS

pytestmark = pytest.mark.filterwarnings("ignore")
UP_TO_TWO = st.integers(0, 2)


@pytest.mark.slow
@settings(max_examples=100)
@given(
    order=st.tuples(UP_TO_TWO, UP_TO_TWO, UP_TO_TWO),
    seasonal=st.sampled_from([(0, 0, 0, 0), (0, 0, 1, 7), (1, 0, 0, 7), (1, 0, 1, 7)]),
    constrained=st.booleans(),
    channels=UP_TO_TWO,
    seed=st.integers(0, 99),
)
def test_the_compiled_likelihood_is_statsmodels_own(
    simulated, order, seasonal, constrained, channels, seed
):
    demand, events = simulated(channels=channels, seed=seed)
    model = CompiledSARIMAX(
        demand,
        events[:200] if channels else None,
        order=order,
        seasonal_order=seasonal,
        enforce_stationarity=constrained,
        enforce_invertibility=constrained,
    )
    free = np.r_[np.random.default_rng(seed).uniform(-0.9, 0.9, model.k_params - 1), 2.0]
    params = model.transform_params(free)
    expected = pytest.approx(tsa.SARIMAX.loglike(model, params), rel=1e-8)
    assert model._compiled_loglike(params) == expected
    assert model.loglike(free, transformed=False) == expected


@pytest.mark.slow
def test_arimax_equals_plain_statsmodels(simulated):
    demand, events = simulated()
    plain = tsa.ARIMA(demand, events[:200], order=(1, 1, 1)).fit()
    result = ARIMAX().forecast_series(demand, events, 14)
    np.testing.assert_allclose(result.values, plain.forecast(14, exog=events[200:]), atol=1e-3)
    np.testing.assert_allclose(result.fit, plain.fittedvalues, atol=1e-2)


@pytest.mark.slow
@pytest.mark.parametrize("level", [0, 1])
def test_arimax_drops_a_regressor_that_is_constant_in_training(simulated, level):
    demand, events = simulated()
    events[:200, 1] = level
    result = ARIMAX().forecast_series(demand, events, 14)
    assert result.diagnostics["dropped_regressors"] == 1
    without = ARIMAX().forecast_series(demand, events[:, :1], 14)
    np.testing.assert_array_equal(result.values, without.values)


def test_arimax_reports_a_step_down_its_ladder_and_an_unfinished_fit(simulated, monkeypatch):
    assert ARIMAX(max_iterations=1).forecast_series(*simulated(), 14).diagnostics["converged"] == 0
    fit = arima._fit

    def refuse_moving_averages(*args, order):
        if order[2]:
            raise np.linalg.LinAlgError("singular")
        return fit(*args, order=order)

    monkeypatch.setattr(arima, "_fit", refuse_moving_averages)
    diagnostics = ARIMAX().forecast_series(*simulated(), 14).diagnostics
    assert (diagnostics["fallback"], diagnostics["p"], diagnostics["q"]) == (1, 1, 0)


@pytest.mark.slow
def test_sarimax_finds_a_season_differences_a_walk_and_clips(simulated):
    demand, events = simulated(days=300)
    seasonal = SARIMAX(max_order=1).forecast_series(demand, events, 14).diagnostics
    assert (seasonal["seasonal"], seasonal["d"]) == (1, 0)
    walk = np.random.default_rng(0).normal(size=300).cumsum() - 100
    result = SARIMAX(max_order=0).forecast_series(walk, events, 14)
    assert (result.diagnostics["d"], result.diagnostics["fallback"]) == (1, 0)
    assert not result.values.any()


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_ets_equals_plain_statsmodels(simulated, seed):
    demand, events = simulated(channels=0, seed=seed)
    demand += 3 * seed * np.random.default_rng(seed).normal(size=200).cumsum()
    model = tsa.ExponentialSmoothing(demand, trend="add", seasonal="add", seasonal_periods=7)
    result = ETS().forecast_series(demand, events, 14)
    np.testing.assert_allclose(result.values, model.fit(remove_bias=True).forecast(14), rtol=1e-10)


def test_ets_without_two_weeks_drops_the_season_and_says_so(simulated):
    diagnostics = ETS().forecast_series(*simulated(days=12), 14).diagnostics
    assert (diagnostics["fallback"], diagnostics["seasonal"]) == (1, 0)


@pytest.mark.parametrize("model", [ARIMAX(), STLARIMA(), SARIMAX()])
def test_a_flat_series_keeps_its_level_and_is_counted(simulated, model):
    result = model.forecast_series(np.full(200, 3.0), simulated()[1], 14)
    np.testing.assert_allclose(result.values, 3)
    assert result.diagnostics == {"fallback": 1}


def test_stl_arima_continues_an_exact_week(simulated):
    weeks = np.resize([1.0, 5, 2, 0, 7, 3, 9], 214)
    result = STLARIMA().forecast_series(weeks[:200], simulated()[1], 14)
    np.testing.assert_allclose(result.values, weeks[200:], atol=1e-3)
