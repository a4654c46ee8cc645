"""How much to order now, by the service level or by cost, within the shelf life."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from cd.calibrated.uncertainty.distribution import DemandDistribution
from cd.panel import Floats
from cd.planner.orders.costs import CARRY, cheapest_orders
from cd.planner.orders.levels import most_sold, order_up_to, summed
from cd.planner.orders.lots import in_lots, in_units, rounded_up, smoothed
from cd.planner.orders.terms import Terms


@dataclass(frozen=True, eq=False)
class Orders:
    """A value for each series. NaN where the stock is unknown."""

    quantity: Floats
    need: Floats  # before lots and the shelf life
    cap: Floats  # the most that the shelf life allows


def size_orders(
    demand: DemandDistribution,
    terms: Terms,
    on_hand: Floats,
    arrivals: Floats,
    carry: Floats | float = CARRY,
) -> Orders:
    """``arrivals`` is (series, steps): what is due at each step's start."""
    rate = demand.expected(terms.reach) * terms.cycle / terms.reach
    shortfall = _shortfall(demand, terms, arrivals) - on_hand
    need = in_units(smoothed(shortfall, rate, terms.gain), demand.whole)
    quantity = in_lots(need, terms, demand.whole)
    if len(rows := np.flatnonzero(terms.costed & ~terms.ended & ~np.isnan(on_hand))):
        need[rows], quantity[rows] = cheapest_orders(demand, terms, on_hand, arrivals, rows, carry)
    cap = _shelf_life_cap(demand, terms, on_hand, arrivals)
    # Whole packs within the cap. The smallest lot stands even if it is more, or none would come.
    within = -rounded_up(-np.minimum(quantity, cap), terms.pack(demand.whole))
    smallest = in_lots(np.minimum(cap, 1), terms, demand.whole)
    quantity = np.minimum(quantity, np.maximum(within, smallest)) + 0.0
    return Orders(np.where(terms.ended, 0, quantity), np.where(terms.ended, 0, need), cap)


def _shortfall(demand: DemandDistribution, terms: Terms, arrivals: Floats) -> Floats:
    """The order-up-to level, less the deliveries that come in time to help."""
    due = summed(arrivals, terms.lead_time + terms.cycle)
    shortfall = order_up_to(demand, terms, terms.cover) - due
    # A delivery cannot meet demand that comes before it, so the order must last until each one.
    steps = np.arange(arrivals.shape[1])
    later = (arrivals > 0) & (steps > terms.lead_time[:, None]) & (steps < terms.cover[:, None])
    for step in np.flatnonzero(later.any(axis=0)):
        until_then = order_up_to(demand, terms, np.full(len(due), step))
        until_then -= arrivals[:, :step].sum(axis=1)
        np.maximum(shortfall, until_then, out=shortfall, where=later[:, step])
    return shortfall


def _shelf_life_cap(
    demand: DemandDistribution, terms: Terms, on_hand: Floats, arrivals: Floats
) -> Floats:
    """What sells within the shelf life of the arrival, after the stock that is still there then."""
    position = on_hand + summed(arrivals, terms.lead_time + 1)
    left = np.maximum(position - demand.expected(terms.lead_time), np.minimum(position, 0))
    return in_units(most_sold(demand, terms, terms.lead_time) - left, demand.whole)
