import numpy as np
import pytest

from cd.calibrated import CalibratedCD
from cd.calibrated.pooling import ridge_toward_prior
from cd.panel import Calendar, Panel

SERIES, DAYS, HORIZON = 600, 200, 14


def _forecasts(rate):
    demand = np.random.default_rng(0).poisson(rate, (SERIES, DAYS))
    history = Panel.from_arrays(demand, Calendar.empty(SERIES, DAYS + HORIZON))
    return [CalibratedCD(group_correction=on).explain(history, ()) for on in (False, True)]


def test_a_rise_that_all_slow_sellers_share_is_followed_sooner():
    plain, corrected = _forecasts(np.where(np.arange(DAYS) < DAYS - 10, 0.5, 0.7))
    assert 1.03 * plain.values.mean() < corrected.values.mean() < 0.72
    assert "correction" not in plain.parts
    np.testing.assert_array_equal(sum(corrected.parts.values()), corrected.values)


def test_steady_demand_is_left_alone():
    plain, corrected = _forecasts(0.5)
    assert corrected.values.mean() == pytest.approx(plain.values.mean(), rel=0.01)


@pytest.mark.parametrize(("tests", "expected"), [(0, 0.3), (1e6, -0.2)])
def test_a_share_moves_from_its_prior_as_far_as_it_is_tested(tests, expected):
    random = np.random.default_rng(0)
    signal = random.normal(size=(5000, 1))
    outcome = -0.2 * signal[:, 0] + random.normal(0, 0.1, 5000)
    share = ridge_toward_prior(signal, outcome, np.ones(5000), np.array([0.3]), 0.15, tests)
    assert share == pytest.approx([expected], abs=0.01)
