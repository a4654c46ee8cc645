"""The distribution of one span, against SciPy's."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from cd.calibrated.uncertainty.hurdle import Hurdle

LEVELS = np.array([0.95, 0.011, 0.3, 0.52, 0.8, 0.999])


def hurdle(chance, mean, variance, whole):
    return Hurdle(*(np.array([value]) for value in (chance, mean, variance, whole)))


@pytest.mark.parametrize(
    "size",
    [
        stats.nbinom(0.3, 0.1, loc=1),
        stats.poisson(7, loc=1),
        stats.binom(9, 0.4, loc=1),
        stats.gamma(0.4, scale=3),
        stats.gamma(900, scale=1e4),
    ],
)
@pytest.mark.parametrize("chance", [1.0, 0.25])
def test_quantiles_and_tails_are_those_of_the_named_distribution(size, chance):
    ours = hurdle(
        chance, size.mean(), size.var(), hasattr(size, "pmf") and size.dist.name != "gamma"
    )
    given_some = 1 - (1 - LEVELS) / chance
    expected = np.where(given_some > 0, size.ppf(given_some.clip(1e-9)), 0)
    assert ours.quantiles(LEVELS)[0] == pytest.approx(expected, rel=2e-3, abs=1e-4)
    for level, units in zip(LEVELS, expected, strict=True):
        assert ours.quantile(np.array([level])) == pytest.approx(units, rel=2e-3, abs=1e-4)
        assert ours.exceeds(np.array([units])) == pytest.approx(chance * size.sf(units), abs=1e-5)


@settings(max_examples=150, deadline=None, derandomize=True)
@given(st.floats(0.001, 1), st.floats(1, 300), st.floats(0.001, 1.5), st.floats(0.01, 0.999))
def test_a_whole_quantile_is_the_least_stock_with_that_chance(chance, mean, cv, level):
    ours = hurdle(chance, mean, (cv * (mean - 1)) ** 2 + 1e-9, True)
    units = ours.quantile(np.array([level]))
    assert units % 1 == 0
    assert ours.exceeds(units) <= 1 - level + 1e-3
    assert ours.exceeds(units - 1) >= 1 - level - 1e-3
