import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cd import inventory
from cd.errors import InputError
from cd.inventory import Policy, Stock


def test_three_days_worked_by_hand():
    # Day 1: 1 + 2 in stock, 3 of 5 served; target 3 + 1 + 1, with 1 on order, so order 4.
    # Day 2: 1 arrives, none sold; target 1 + 2 + 1, position 1 + 4, so order 0.
    # Day 3: 4 arrive, 2 sold; target 2 + 2 + 1, position 3, so order 2.
    policy = Policy(lead_time=2)
    demand, forecast = np.array([[5.0, 0, 2]]), np.array([[2.0, 3, 1]])
    start = Stock(np.array([1.0]), np.array([[2.0, 1]]))
    ledger = inventory.simulate(demand, forecast, np.array([1.0]), start, policy)
    assert ledger.served.tolist() == [[3, 0, 2]]
    assert ledger.on_hand.tolist() == [[0, 1, 3]]
    assert ledger.orders.tolist() == [[4, 0, 2]]
    found = inventory.outcomes(ledger, np.array([[True, True, False]]), policy)
    assert {name: values[0] for name, values in found.items()} == pytest.approx(
        {
            "units_held": 4,
            "units_lost": 2,
            "holding_cost": 4,
            "stockout_cost": 20,
            "order_variance": np.var([4, 0, 2]) / np.var([5, 0, 2]) - 1,
            "fill_rate": 5 / 7,
            "event_fill_rate": 3 / 5,
            "event_stockout_rate": 1 / 2,
        }
    )


@pytest.mark.parametrize("gain", [1.0, 0.3])
def test_a_perfect_forecast_holds_exactly_the_safety_stock(gain):
    policy, demand, safety = Policy(gain=gain), np.full((1, 28), 3.0), np.array([2.0])
    start = inventory.start_from_warm_up(demand, demand, safety, policy)
    ledger = inventory.simulate(demand, demand, safety, start, policy)
    assert ledger.on_hand == pytest.approx(2)
    assert ledger.orders == pytest.approx(3)


def test_smoothed_orders_have_the_variance_that_theory_gives():
    # With independent demand and no stock-outs, Var(orders) / Var(demand) = gain / (2 - gain).
    policy = Policy(gain=0.3)
    demand = np.random.default_rng(0).normal(100, 5, (20, 2000))
    forecast, safety = np.full_like(demand, 100), np.full(20, 200.0)
    start = inventory.opening_stock(forecast[:, 0], safety, policy)
    ledger = inventory.simulate(demand, forecast, safety, start, policy)
    assert ledger.orders.var() / demand.var() == pytest.approx(0.3 / 1.7, rel=0.05)


def test_both_safety_stock_rules_and_the_published_start():
    policy, forecast = Policy(), np.array([[0.0, 4], [0.0, 4]])
    from_fit = inventory.safety_stock_from_fit(np.array([1.0, np.nan]), forecast, policy)
    assert from_fit == pytest.approx([0.4935, 0.987], rel=1e-3)
    from_errors = inventory.safety_stock_from_errors(np.array([2.0]), policy)
    assert from_errors == pytest.approx([1.645 * 7**0.5 * 2], rel=1e-3)
    start = inventory.start_from_test_mean(np.array([[1.0, 3]]), np.array([0.5]), policy)
    assert start.on_hand.tolist() == [14.5]
    assert start.pipeline.tolist() == [[2.0] * 7]


@given(seed=st.integers(0, 1000), lead_time=st.integers(1, 40), gain=st.floats(0.05, 1))
def test_units_are_conserved(seed, lead_time, gain):
    rng, policy = np.random.default_rng(seed), Policy(lead_time=lead_time, gain=gain)
    demand, forecast = rng.poisson(2, (4, 28)).astype(float), rng.normal(2, 2, (4, 28))
    start = Stock(rng.uniform(0, 5, 4), rng.uniform(0, 3, (4, lead_time)))
    ledger = inventory.simulate(demand, forecast, rng.uniform(0, 3, 4), start, policy)
    supplied = start.on_hand + start.pipeline.sum(1) + ledger.orders.sum(1)
    accounted = ledger.served.sum(1) + ledger.closing.on_hand + ledger.closing.pipeline.sum(1)
    assert supplied == pytest.approx(accounted)
    assert min(ledger.on_hand.min(), ledger.orders.min(), ledger.lost.min()) >= 0


@pytest.mark.parametrize("setting", [{"lead_time": 0}, {"gain": 0}, {"service_level": 95}])
def test_a_bad_policy_is_named(setting):
    with pytest.raises(InputError, match=next(iter(setting))):
        Policy(**setting)
