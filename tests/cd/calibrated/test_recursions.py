"""The compiled recursions against their definitions."""

from itertools import groupby

import numpy as np
import pytest

from cd.calibrated.observations import count_true, observe
from cd.calibrated.smoothing import leave_one_out_level
from cd.panel import Calendar, Panel


@pytest.mark.parametrize("n_days", [1, 2, 75])
def test_the_level_is_a_ratio_of_exponentially_weighted_sums_of_the_other_days(n_days):
    random = np.random.default_rng(0)
    exposure = random.random((4, n_days)) * (random.random((4, n_days)) < 0.7)
    exposure[:, 0] = 1
    sales = random.poisson(5 * exposure)
    apart = np.abs(np.arange(n_days) - np.arange(n_days)[:, None])
    weights = np.exp(-apart / 6) * (apart > 0)
    mean = (sales.sum(axis=1) / exposure.sum(axis=1))[:, None]
    expected = (sales @ weights + 1e-3 * mean) / (exposure @ weights + 1e-3)
    np.testing.assert_allclose(leave_one_out_level(sales, exposure, 6.0), expected, rtol=1e-4)


def test_a_gap_in_supply_is_a_whole_run_of_zeros_whatever_days_are_missing_from_it():
    random = np.random.default_rng(0)
    demand = random.poisson(1.5, (20, 200)).astype(float)
    demand[:, 60:75] = demand[::2, -12:] = 0
    demand[random.random(demand.shape) < 0.1] = np.nan
    data = observe(Panel.from_arrays(demand, Calendar.empty(20, 200)))
    assert (data.seen & ~data.supplied).any()
    for row, seen in enumerate(data.seen):
        runs = [(zero, len(list(days))) for zero, days in groupby(demand[row, seen] == 0)]
        gaps = [zero and n > data.longest_chance_run[row] for zero, n in runs for _ in range(n)]
        assert list(~data.supplied[row, seen]) == gaps


@pytest.mark.parametrize("n_days", [0, 1, 8, 1001])
def test_true_values_are_counted_in_rows_of_any_length(n_days):
    mask = np.random.default_rng(0).random((3, n_days)) < 0.6
    np.testing.assert_array_equal(count_true(mask), mask.sum(axis=1))
