import lightgbm
import numpy as np
import pytest
import xgboost
from hypothesis import given
from hypothesis import strategies as st

from baselines.boosted import LightGBM, TunedXGBoost
from baselines.lag_features import BASIC, DISTRIBUTED_LAG, ROLLING


def test_rolling_features_in_their_published_order(simulated):
    y, events = simulated()
    t = 153
    expected = [y[t - lag] for lag in (1, 2, 3, 4, 5, 6, 7, 14, 21, 28)]
    for past in (y[t - 7 : t], y[t - 14 : t], y[t - 28 : t]):
        expected += [past.mean(), past.std() + 1e-8, past.min(), past.max()]
    expected += [*events[t], *(n for w in (7, 14, 28) for n in events[t - w : t].sum(0))]
    expected += [6, 5, 3, 1, 21, 0.1, 30, 153]
    np.testing.assert_allclose(ROLLING.training_rows(y, events)[0][t - 28], expected, rtol=1e-12)


@given(st.sampled_from([ROLLING, BASIC, DISTRIBUTED_LAG]), st.integers(0, 3), st.integers(0, 99))
def test_the_recursion_sees_the_rows_that_training_would(simulated, features, channels, seed):
    demand, events = simulated(days=100, channels=channels, seed=seed)
    seen = []

    def oracle(row):
        seen.append(row[0])
        return demand[89 + len(seen) :][:1]

    features.forecast(oracle, demand[:90], events, 10)
    np.testing.assert_allclose(seen, features.training_rows(demand, events)[0][-10:], rtol=1e-12)


SHARED = {"learning_rate": 0.05, "subsample": 0.8, "colsample_bytree": 0.8, "random_state": 42}


@pytest.mark.parametrize("refit", [False, True])
def test_tuned_xgboost_equals_the_scikit_learn_wrapper(simulated, refit):
    demand, events = simulated()
    x, y = ROLLING.training_rows(demand, events)
    model = xgboost.XGBRegressor(n_estimators=500, early_stopping_rounds=20, n_jobs=1, **SHARED)
    model.fit(x[:137], y[:137], eval_set=[(x[137:], y[137:])], verbose=False)
    trees = model.best_iteration + 1
    if refit:
        model = xgboost.XGBRegressor(n_estimators=trees, n_jobs=1, **SHARED).fit(x, y)
    result = TunedXGBoost(refit=refit).forecast_series(demand, events, 14)
    assert result.diagnostics["trees"] == trees < 480
    np.testing.assert_array_equal(result.fit, model.predict(x))


@pytest.mark.parametrize("refit", [False, True])
def test_lightgbm_equals_the_scikit_learn_wrapper(simulated, refit):
    demand, events = simulated()
    x, y = ROLLING.training_rows(demand, events)
    settings = {"max_depth": 8, "n_jobs": 1, "verbosity": -1, **SHARED}
    model = lightgbm.LGBMRegressor(n_estimators=500, early_stopping_round=20, **settings)
    trees = model.fit(x[:137], y[:137], eval_X=x[137:], eval_y=y[137:]).best_iteration_
    if refit:
        model = lightgbm.LGBMRegressor(n_estimators=trees, **settings).fit(x, y)
    result = LightGBM(refit=refit).forecast_series(demand, events, 14)
    assert result.diagnostics["trees"] == trees < 480
    np.testing.assert_allclose(result.fit, model.predict(x))
