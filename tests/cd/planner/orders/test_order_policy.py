"""The policy against closed forms and plain simulations, on demand of a known distribution."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from benchmarks.lost_sales import known_demand
from cd.planner.orders.costs import CARRY
from cd.planner.orders.paths import sample_paths
from cd.planner.orders.policy import size_orders
from cd.planner.orders.replay import Shelf
from cd.planner.orders.risk import stockout_risk
from cd.planner.orders.terms import Terms

STEP = stats.gamma(25, scale=4)  # a mean of 100 and a standard deviation of 20


def steady(steps, whole=False):
    return known_demand(np.full((1, steps), 100.0), np.array([4.0]), whole=whole)


def terms_of(gain=1.0, **changes):
    values = {"lead_time": 2, "review_period": 1, "service_level": 0.95, "on_hand": 0.0}
    values |= {"on_order": 0.0, "min_order": 0.0, "pack_size": 0.0, "ended": False}
    values |= {"lead_time_sd": 0.0, "shelf_life": np.inf}
    values |= {"holding_cost": 0.2, "shortage_cost": 1.0} | changes
    return Terms(**{name: np.array([value]) for name, value in values.items()}, gain=gain)


def order(demand, terms, due=(), carry=0.0):
    """By default without the charge for leftover stock, so that one cycle's cost decides."""
    arrivals = np.zeros((1, demand.mean.shape[1] + 1))
    arrivals[0, : len(due)] = due
    return size_orders(demand, terms, terms.on_hand, arrivals, carry).quantity[0]


def risk(demand, terms, due):
    return stockout_risk(demand, terms, terms.on_hand, np.array([due], float))[0]


@pytest.mark.parametrize("mean", [0.01, 0.3, 100])
@pytest.mark.parametrize("level_variance", [0, 0.02, 0.3])
def test_paths_have_the_mean_and_the_variance_of_the_total(mean, level_variance):
    demand = known_demand(np.full((1, 30), mean), np.array([1.5]), level_variance)
    ((_, paths),) = sample_paths(demand, np.array([0]), np.array([0]), np.array([30]))
    total = 30 * mean
    assert paths.sum(axis=0).mean() == pytest.approx(total, rel=0.04)
    sd = np.sqrt(1.5 * total + level_variance * total**2)
    assert paths.sum(axis=0).std() == pytest.approx(sd, rel=0.1)


def test_an_empty_shelf_orders_for_one_cycle_as_a_newsvendor():
    assert order(steady(3), terms_of()) == pytest.approx(STEP.ppf(1 / 1.2), abs=0.5)


def test_a_full_shelf_orders_up_to_the_quantile_of_all_three_steps():
    level = stats.gamma(75, scale=4).ppf(1 / 1.2)
    assert order(steady(3), terms_of(on_hand=300.0)) == pytest.approx(level - 300, abs=3)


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
    demand = STEP.rvs((steps, 20_000), random_state=1)

    def cost(quantity):
        stock, total = np.full(20_000, on_hand), 0.0
        for step, wanted in enumerate(demand):
            stock = stock + (due[step] if step < len(due) else 0) + quantity * (step == lead_time)
            lost, stock = np.maximum(wanted - stock, 0), np.maximum(stock - wanted, 0)
            total += (0.2 * stock + lost).mean() * (step >= lead_time)
        return total

    terms = terms_of(lead_time=lead_time, review_period=review, on_hand=on_hand)
    assert cost(order(steady(steps), terms, due)) < 1.01 * min(map(cost, range(0, 400, 4)))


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
        demand = known_demand(np.full((900, 3), 5.0), np.ones(900))
        arrivals = np.c_[0 * due, due, 0 * due]
        orders = size_orders(demand, terms, on_hand, arrivals, carry).quantity.astype(int)
        return long_run(
            lambda values: np.take_along_axis(values, orders.reshape(30, 30, 1), 2)[..., 0]
        )

    best = long_run(lambda values: values.min(axis=2))
    assert best <= ours(CARRY) < min(1.015 * best, ours(0.0))


def test_the_risk_counts_a_gap_before_a_delivery():
    demand, terms = steady(3), terms_of(on_hand=110.0)
    assert risk(demand, terms, [0, 500, 0]) == pytest.approx(STEP.sf(110), abs=0.01)
    assert risk(demand, terms, [500, 0, 0]) < 1e-6
    assert risk(demand, terms, [0, 0, 500]) > 0.99


def test_a_varying_lead_time_raises_the_risk():
    terms = terms_of(on_hand=1300.0, lead_time=10, lead_time_sd=3.0)
    waits = np.rint(np.random.default_rng(0).normal(10, 3, 20_000)).clip(1)
    truth = stats.gamma(25 * waits, scale=4).sf(1300).mean()
    assert risk(steady(11), terms, [0] * 11) == pytest.approx(truth, abs=0.03)


@pytest.mark.parametrize("holding_cost", [0.2, np.nan])
def test_back_orders_add_to_the_order_unless_a_delivery_meets_them(holding_cost):
    demand, terms = steady(3, whole=True), terms_of(holding_cost=holding_cost)
    owing = replace(terms, on_hand=np.array([-120.0]))
    assert order(demand, owing) == order(demand, terms) + 120
    assert order(demand, owing, due=[0, 120]) == order(demand, terms)


@pytest.mark.parametrize("holding_cost", [0.02, np.nan])
def test_a_varying_lead_time_widens_and_a_shelf_life_caps(holding_cost):
    demand, terms = steady(9), terms_of(review_period=7, holding_cost=holding_cost)
    assert order(demand, replace(terms, lead_time_sd=np.array([2.0]))) > order(demand, terms) + 150
    perishable = replace(terms, shelf_life=np.array([2.0]))
    most = stats.gamma(50, scale=4).ppf(0.95)
    assert order(demand, perishable) == pytest.approx(most, rel=0.005)
    assert order(demand, replace(perishable, pack_size=np.array([100.0]))) == 200


def test_a_large_minimum_is_ordered_if_it_pays_in_the_long_run():
    """Holding half of 800 costs 80 a step, and selling nothing costs 100."""
    assert order(steady(3), terms_of(min_order=800.0)) == 800
    assert order(steady(3), terms_of(min_order=2000.0)) == 0
    assert order(steady(3), terms_of(min_order=800.0, on_hand=310.0)) == 0


@pytest.mark.slow
@pytest.mark.parametrize("holding_cost", [0.2, np.nan])
def test_a_gain_steadies_the_orders_and_keeps_their_mean(holding_cost):
    def orders(gain):
        shelf, placed, demand = Shelf(np.array([300.0]), 3), [], steady(3)
        terms = terms_of(gain, holding_cost=holding_cost)
        for wanted in np.random.default_rng(2).normal(100, 20, 150):
            placed += [size_orders(demand, terms, shelf.on_hand, shelf.arrivals).quantity]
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
    demand = steady(3, whole=True)
    quantity = order(demand, terms, carry=CARRY)
    assert quantity == 0 or quantity >= least
    assert quantity % (pack or 1) == 0
    assert order(demand, replace(terms, on_hand=terms.on_hand + 60), carry=CARRY) <= quantity
    assert order(demand, replace(terms, ended=np.array([True]))) == 0
