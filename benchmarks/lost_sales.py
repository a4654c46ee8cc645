"""The cost rule's long-run cost on simulated demand, by what it charges for leftover stock.

python -m benchmarks.lost_sales

Demand is independent from step to step, and its distribution is known. Each figure is the change
in cost, in percent, from a rule that ignores what is left when the next order arrives.
"""

from __future__ import annotations

from dataclasses import fields
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats
from scipy.special import exprel

from cd.calibrated.uncertainty.distribution import (
    LEVEL,
    N_PARAMETERS,
    N_SPAN_FEATURES,
    NOISE,
    DemandDistribution,
)
from cd.panel import Floats
from cd.planner.orders.costs import CARRY
from cd.planner.orders.policy import size_orders
from cd.planner.orders.replay import Shelf
from cd.planner.orders.terms import Terms

DEMANDS = (stats.nbinom(1.5, 0.6), stats.poisson(5), stats.nbinom(4, 1 / 6))  # means 1, 5 and 20
ODDS = (5, 19)  # a lost unit's cost over that of holding one for a review period
TIMES = ((1, 1), (2, 1), (6, 1), (14, 1), (28, 1), (3, 7), (14, 7))  # lead time, review period
COPIES = 3
CARRIES = (0, CARRY / 2, CARRY, CARRY * 1.5)


def known_demand(
    mean: Floats, dispersion: Floats, level_variance: float = 0.0, whole: bool = True
) -> DemandDistribution:
    """Negative binomial steps, (series, steps), that share a level of this relative variance."""
    n, never = len(mean), -50.0
    intercepts = np.full((n, N_PARAMETERS), never)
    intercepts[:, NOISE], intercepts[:, LEVEL] = np.log(dispersion), np.log(level_variance + 1e-20)
    slopes = np.zeros((n, N_SPAN_FEATURES, N_PARAMETERS), np.float32)
    size = exprel(np.log(dispersion))  # It gives the negative binomial's chance of a zero.
    return DemandDistribution(mean, size, mean[:, 0], np.full(n, whole), intercepts, slopes)


def mean_costs(
    demands: list[Any], odds: Floats, lead_time: int, review: int, carry: Floats, orders: int
) -> Floats:
    """A step's mean cost for each series, after a warm-up. Each charge meets the same sales."""
    n, steps, warm_up = len(demands), lead_time + review, 3 * lead_time
    mean, variance = np.array([one.stats() for one in demands]).T
    none = np.zeros(n)
    demand = known_demand(np.tile(mean[:, None], steps), variance / mean)
    values: dict[str, Any] = {field.name: none for field in fields(Terms)}
    values |= {"lead_time": np.full(n, lead_time), "review_period": np.full(n, review), "gain": 1}
    values |= {
        "holding_cost": none + 1,
        "shortage_cost": odds * review,
        "service_level": none + 0.5,
    }
    values |= {"ended": none > 0, "shelf_life": none + np.inf}
    terms = Terms(**values)
    shelf, total, copy = Shelf(none, steps), np.zeros(n), pd.Series(carry).groupby(carry).cumcount()
    length = warm_up + orders * review
    sales = np.array(
        [one.rvs(length, random_state=seed) for one, seed in zip(demands, copy, strict=True)]
    )
    for step, wanted in enumerate(sales.T):
        if step % review == 0:
            order = size_orders(demand, terms, shelf.on_hand, shelf.arrivals, carry).quantity
            shelf.order(order, lead_time)
        lost = shelf.serve(wanted)
        total += (step >= warm_up) * (shelf.on_hand + terms.shortage_cost * lost)
    return total / (orders * review)


def main() -> None:
    cases = list(product(CARRIES, DEMANDS, ODDS, range(COPIES)))
    carry, demands, odds, _ = zip(*cases, strict=True)
    rows = {}
    for lead_time, review in TIMES:
        costs = mean_costs(list(demands), np.array(odds), lead_time, review, np.array(carry), 300)
        by_kind = costs.reshape(len(CARRIES), -1, COPIES).sum(axis=2)
        rows[f"lead time {lead_time}, review {review}"] = (by_kind / by_kind[0] - 1).mean(axis=1)
    table = 100 * pd.DataFrame(rows, index=[f"up to {most:g} cycles" for most in CARRIES]).T
    print(table.to_string(float_format="{:+.1f}".format))


if __name__ == "__main__":
    main()
