"""Controls, Croston and the ridge models, against values worked without them."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from baselines.controls import MovingAverage, SeasonalNaive, Zero
from baselines.intermittent import SBA, Croston
from baselines.linear import DistributedLagRidge, ProphetLike


def run(forecaster, demand, horizon=3):
    events = np.zeros((len(demand) + horizon, 0))
    return forecaster.forecast_series(np.array(demand, float), events, horizon)


def test_controls():
    assert run(Zero(), [4, 5]).values.tolist() == [0, 0, 0]
    assert run(SeasonalNaive(period=2), [9, 1, 2]).values.tolist() == [1, 2, 1]
    shrunken = run(MovingAverage(window=2, scale=0.5), [8, 2, 4])
    assert shrunken.values.tolist() == [1.5] * 3
    assert shrunken.fit.tolist() == [4, 2.5]
    assert run(MovingAverage(), [1, 2, 6]).values.tolist() == [3] * 3


def test_croston_by_hand():
    # Sizes 4, 3.8, 4.02; gaps 3, 3, 2.8.
    demand = [0, 4, 0, 0, 2, 6, 0]
    result = run(Croston(), demand)
    np.testing.assert_allclose(result.values, 4.02 / 2.8)
    np.testing.assert_allclose(result.fit, [4 / 3] * 4 + [3.8 / 3] + [4.02 / 2.8] * 2)
    np.testing.assert_allclose(run(SBA(), demand).values, 0.95 * 4.02 / 2.8)


def test_croston_with_one_sale_is_the_mean_and_says_so():
    result = run(Croston(), [0, 8, 0, 0])
    assert (result.values[0], result.fit, result.diagnostics) == (2, None, {"fallback": 1})


@given(st.lists(st.integers(0, 9), max_size=30), st.integers(0, 20), st.integers(0, 20))
def test_croston_ignores_leading_and_trailing_zeros(middle, before, after):
    demand = [1, *middle, 2]
    padded = [0] * before + demand + [0] * after
    assert run(Croston(), padded).values[0] == run(Croston(), demand).values[0]


def ridge(rows, targets):
    centre = np.mean(rows, axis=0)
    x = rows - centre
    weights = np.linalg.solve(x.T @ x + np.eye(x.shape[1]), x.T @ targets)
    return lambda row: (row - centre) @ weights + targets.mean()


@pytest.mark.parametrize(("time_index", "shift"), [("aligned", 0), ("late", 14)])
def test_prophet_like_is_the_closed_form_ridge(simulated, time_index, shift):
    demand, events = simulated()

    def row(t, day):
        cycles = [t / 7, 2 * t / 7, 3 * t / 7, t / 365, 2 * t / 365]
        return [t, *(f(2 * np.pi * c) for c in cycles for f in (np.sin, np.cos)), *events[day]]

    predict = ridge([row(t, t) for t in range(200)], demand)
    result = ProphetLike(time_index=time_index).forecast_series(demand, events, 14)
    np.testing.assert_allclose(result.values, [predict(row(t + shift, t)) for t in range(200, 214)])


def test_dl_ridge_is_the_closed_form_ridge_run_recursively(simulated):
    demand, events = simulated()
    y = list(demand)

    def row(t):
        return [*events[t - 14 : t + 1].flat, y[t - 1], y[t - 7], y[t - 14], t % 7, t // 30 % 12, t]

    predict = ridge([row(t) for t in range(14, 200)], demand[14:])
    for t in range(200, 214):
        y.append(predict(row(t)))
    result = DistributedLagRidge().forecast_series(demand, events, 14)
    np.testing.assert_allclose(result.values, y[200:])
