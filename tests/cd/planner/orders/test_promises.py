"""A few cells of benchmarks/promises.py: the planner against demand of a known distribution."""

import pytest

from benchmarks.promises import Cell, closed_loop, promises

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    "cell",
    [
        Cell("poisson", 0.01, "D", 365, 60, 7),
        Cell("poisson", 0.1, "D", 21, 7, 7),
        Cell("poisson", 50, "W", 13, 1, 1),
        Cell("overdispersed", 1, "D", 90, 14, 7),
        Cell("lumpy", 0.1, "MS", 24, 2, 1),
        Cell("fractional", 0.1, "W", 52, 4, 1),
    ],
    ids=repr,
)
def test_the_service_level_and_the_risk_hold(cell):
    (row,) = promises([cell], items=150).itertuples()
    assert 0.92 <= row.reached <= 0.99
    assert row.risk == pytest.approx(row.true_risk, abs=0.05)


def test_service_does_not_decay_when_the_planner_sees_only_its_own_sales():
    reviews = closed_loop(Cell("overdispersed", 1, "W", 13, 1, 3), items=60, reviews=9)
    assert reviews["reached"][-4:].mean() > 0.93
    assert reviews["volume"][-4:].mean() == pytest.approx(1, abs=0.06)
