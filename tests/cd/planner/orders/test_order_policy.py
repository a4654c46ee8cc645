"""The policy against closed forms and plain simulations, on demand of a known distribution."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from cd.planner.orders.paths import LEVELS, Demand
from cd.planner.orders.policy import CARRY, order_quantities, stockout_risk
from cd.planner.orders.replay import Shelf
from cd.planner.orders.terms import Terms


def normal(steps, correlation=0.0, mean=100.0, sd=20.0, whole=False):
    one = stats.norm(mean, sd).ppf(LEVELS)
    total = stats.norm(mean * steps, sd * np.sqrt(steps + steps * (steps - 1) * correlation))
    return Demand.matched(
        np.full((1, steps), mean),
        np.tile(one, (1, steps, 1)).astype(np.float32),
        total.ppf(LEVELS)[None].astype(np.float32),
        np.array([steps]),
        np.array([whole]),
    )


def terms_of(gain=1.0, **changes):
    values = {"lead_time": 2, "review_period": 1, "service_level": 0.95, "on_hand": 0.0}
    values |= {"on_order": 0.0, "min_order": 0.0, "pack_size": 0.0, "ended": False}
    values |= {"lead_time_sd": 0.0, "shelf_life": np.inf}
    values |= {"holding_cost": 0.2, "shortage_cost": 1.0} | changes
    return Terms(**{name: np.array([value]) for name, value in values.items()}, gain=gain)


def order(demand, terms, due=(), level=0.0, carry=0.0):
    """By default without the charge for leftover stock, so that one cycle's cost decides."""
    arrivals = np.zeros((1, demand.mean.shape[1] + 1))
    arrivals[0, : len(due)] = due
    return order_quantities(demand, terms, np.array([level]), terms.on_hand, arrivals, carry)[0]


@pytest.mark.parametrize("correlation", [0, 0.3, 0.8])
def test_paths_have_the_spread_of_one_step_and_of_the_sum(correlation):
    ((_, paths),) = normal(6, correlation).paths(np.array([0]), np.array([0]), np.array([6]))
    assert paths[:, 0].std(axis=1) == pytest.approx(20, rel=0.01)
    assert paths.sum(axis=0).std() == pytest.approx(20 * np.sqrt(6 + 30 * correlation), rel=0.06)


def test_an_empty_shelf_orders_for_one_cycle_as_a_newsvendor():
    assert order(normal(3), terms_of()) == pytest.approx(stats.norm(100, 20).ppf(1 / 1.2), abs=0.5)


def test_a_full_shelf_orders_up_to_the_quantile_of_all_three_steps():
    level = stats.norm(300, 20 * np.sqrt(3)).ppf(1 / 1.2)
    assert order(normal(3), terms_of(on_hand=300.0)) == pytest.approx(level - 300, abs=3)


@pytest.mark.parametrize(
    ("lead_time", "review", "on_hand", "due"),
    [
        (2, 1, 90.0, [0, 120]),
        (1, 4, 150.0, [0, 0, 0, 200]),
        (0, 3, 20.0, []),
        (3, 2, 10.0, [0, 0, 250]),
    ],
)
def test_no_order_is_much_cheaper_in_a_plain_simulation(lead_time, review, on_hand, due):
    steps = lead_time + review
    demand = np.random.default_rng(1).normal(100, 20, (steps, 20_000))

    def cost(quantity):
        stock, total = np.full(20_000, on_hand), 0.0
        for step, wanted in enumerate(demand):
            stock = stock + (due[step] if step < len(due) else 0) + quantity * (step == lead_time)
            lost, stock = np.maximum(wanted - stock, 0), np.maximum(stock - wanted, 0)
            total += (0.2 * stock + lost).mean() * (step >= lead_time)
        return total

    terms = terms_of(lead_time=lead_time, review_period=review, on_hand=on_hand)
    assert cost(order(normal(steps), terms, due)) < 1.01 * min(map(cost, range(0, 400, 4)))


def test_the_long_run_cost_is_near_that_of_the_best_policy():
    """Poisson demand and a lead time of 2, by value iteration over the stock and the order due."""
    sizes, sold, shortage = np.arange(30), stats.poisson(5), 5.0
    left = np.maximum(sizes[:, None] - sizes, 0)
    step_cost = (left + shortage * left.T) @ sold.pmf(sizes)
    following = np.minimum(left[:, None, :] + sizes[:, None], sizes[-1])  # stock, due, demand

    def long_run(choose):
        value = np.zeros((30, 30))
        for _ in range(60):
            by_order = np.einsum("sdxq,x->sdq", value[following], sold.pmf(sizes))
            value = step_cost[:, None] + choose(by_order) - value[0, 0]
        return value[0, 0]

    def ours(carry):
        on_hand, due = np.indices((30, 30), dtype=float).reshape(2, -1)
        one = terms_of(holding_cost=1.0, shortage_cost=shortage)
        terms = replace(one, **{k: v.repeat(900) for k, v in vars(one).items() if k != "gain"})
        quantiles = np.tile(sold.ppf(LEVELS).astype(np.float32), (900, 3, 1))
        demand = Demand(np.full((900, 3), 5.0), quantiles, 0 * due, due >= 0)
        arrivals = np.c_[0 * due, due, 0 * due]
        orders = order_quantities(demand, terms, 0 * due, on_hand, arrivals, carry).astype(int)
        return long_run(
            lambda values: np.take_along_axis(values, orders.reshape(30, 30, 1), 2)[..., 0]
        )

    best = long_run(lambda values: values.min(axis=2))
    assert best <= ours(CARRY) < min(1.015 * best, ours(0.0))


def test_the_risk_counts_a_gap_before_a_delivery():
    def risk(due):
        return stockout_risk(normal(3), terms_of(on_hand=110.0), np.array([due], float))[0]

    assert risk([0, 500, 0]) == pytest.approx(stats.norm(100, 20).sf(110), abs=0.01)
    assert risk([500, 0, 0]) == 0
    assert risk([0, 0, 500]) > 0.99


def test_a_large_minimum_is_ordered_if_it_pays_in_the_long_run():
    """Holding half of 800 costs 80 a step, and selling nothing costs 100."""
    assert order(normal(3), terms_of(min_order=800.0)) == 800
    assert order(normal(3), terms_of(min_order=2000.0)) == 0
    assert order(normal(3), terms_of(min_order=800.0, on_hand=310.0)) == 0


@pytest.mark.parametrize("holding_cost", [0.2, np.nan])
def test_a_gain_steadies_the_orders_and_keeps_their_mean(holding_cost):
    def orders(gain):
        shelf, placed, demand = Shelf(np.array([300.0]), 3), [], normal(3)
        terms = terms_of(gain, holding_cost=holding_cost)
        for wanted in np.random.default_rng(2).normal(100, 20, 150):
            placed += [
                order_quantities(demand, terms, np.array([360.0]), shelf.on_hand, shelf.arrivals)
            ]
            shelf.order(placed[-1], 2)
            shelf.serve(np.array([wanted]))
        return np.array(placed[10:])

    assert orders(0.3).std() < 0.6 * orders(1).std()
    assert orders(0.3).mean() == pytest.approx(orders(1).mean(), rel=0.02)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    on_hand=st.integers(0, 500),
    pack=st.sampled_from([0, 1, 6, 50]),
    least=st.sampled_from([0, 10, 130]),
    holding_cost=st.sampled_from([np.nan, 0.0, 0.2, 3.0]),
    gain=st.sampled_from([1.0, 0.4]),
)
def test_orders_are_whole_lots_and_fall_as_stock_rises(on_hand, pack, least, holding_cost, gain):
    terms = terms_of(
        gain, on_hand=on_hand, pack_size=pack, min_order=least, holding_cost=holding_cost
    )
    demand = normal(3, whole=True)
    quantity = order(demand, terms, level=360, carry=CARRY)
    assert quantity == 0 or quantity >= least
    assert quantity % (pack or 1) == 0
    assert (
        order(demand, replace(terms, on_hand=terms.on_hand + 60), level=360, carry=CARRY)
        <= quantity
    )
    assert order(demand, replace(terms, ended=np.array([True])), level=360) == 0
