"""The order with the least expected cost of holding and of lost sales."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from cd.calibrated.uncertainty.distribution import DemandDistribution
from cd.panel import Floats
from cd.planner.orders.levels import with_late_deliveries
from cd.planner.orders.lots import rounded_up, smoothed
from cd.planner.orders.paths import N_PATHS, Index, Singles, sample_paths
from cd.planner.orders.terms import Terms

_FINEST = 2.0**-12  # of the range of demand, where units are not whole
# A unit left when the next order arrives is held on, because the orders placed meanwhile could not
# allow for it. It is charged for up to this many more cycles, and for half as many at a lead time
# of _HALF_CARRY cycles. benchmarks/lost_sales.py compares charges on simulated demand.
CARRY, _HALF_CARRY = 3.5, 14


def cheapest_orders(
    demand: DemandDistribution,
    terms: Terms,
    on_hand: Floats,
    arrivals: Floats,
    rows: Index,
    carry: Floats | float,
) -> tuple[Floats, Floats]:
    """For each of ``rows``: the best order, and the best in whole lots."""
    needs, orders = np.zeros((2, len(on_hand)))
    rate = demand.expected(terms.reach) * terms.cycle / terms.reach
    pack = terms.pack(demand.whole)
    held_on = carry * terms.cycle * terms.lead_time / (terms.lead_time + _HALF_CARRY * terms.cycle)
    # Back orders are not lost. They take the first deliveries, and then this order.
    supply = np.minimum(on_hand, 0)[:, None] + arrivals.cumsum(axis=1)
    owed = np.maximum(-supply[np.arange(len(on_hand)), terms.lead_time], 0)
    supply = np.maximum(
        supply + owed[:, None] * (np.arange(supply.shape[1]) >= terms.lead_time[:, None]), 0
    )
    arrivals, on_hand = np.diff(supply, axis=1, prepend=0), np.maximum(on_hand, 0)
    extra = _for_late_deliveries(demand, terms)
    for block, paths in sample_paths(demand, rows, terms.lead_time, terms.reach):
        unmet = _unmet(paths, on_hand[block], arrivals[block], terms.lead_time[block[0]])
        unmet += (owed + extra)[block, None].astype(np.float32)
        holding = np.tile(terms.holding_cost[block], (len(unmet), 1))  # of a unit left at each step
        holding[-1] *= 1 + held_on[block]
        shortage = terms.shortage_cost[block]
        best = _best_order(unmet, holding, shortage, demand.whole[block])
        needs[block] = wanted = np.maximum(smoothed(best, rate[block], terms.gain), owed[block])
        smallest = rounded_up(terms.min_order[block], pack[block])
        more = np.maximum(rounded_up(wanted, pack[block]), smallest * (wanted > 0))
        less = np.where(
            more - pack[block] >= smallest, more - pack[block], more * (pack[block] == 0)
        )
        less[less > wanted] = 0
        if terms.gain < 1:  # The cheaper lot would undo the smoothing.
            round_up = (more - wanted <= wanted - less) | (less < best / 2)
        else:
            # A lot that outlasts this cycle is held in any case once it is bought, and half of it
            # on average. Without this credit, a large minimum order would be put off for ever.
            surplus = np.maximum(more - np.maximum(wanted, rate[block]), 0)
            credit = surplus * (holding.sum(axis=0) - terms.holding_cost[block] * len(unmet) / 2)
            cost_of_more = _cost(unmet, more, holding, shortage) - credit * (less == 0)
            round_up = cost_of_more < _cost(unmet, less, holding, shortage)
        orders[block] = np.where(round_up | (less < owed[block]), more, less)
    return needs[rows], orders[rows]


def _for_late_deliveries(demand: DemandDistribution, terms: Terms) -> Floats:
    """What a varying lead time adds to the safety stock, at the newsvendor's service level."""
    if not terms.lead_time_sd.any():
        return terms.lead_time_sd
    both = terms.shortage_cost + terms.holding_cost * terms.cycle
    level = np.nan_to_num(terms.shortage_cost / np.maximum(both, 1e-30)).clip(0.5, 0.999)
    safety = (demand.total(terms.reach).quantile(level) - demand.expected(terms.reach)).clip(0)
    return with_late_deliveries(safety, demand, terms, level) - safety


def _unmet(paths: Singles, on_hand: Floats, arrivals: Floats, lead_time: int) -> Singles:
    """(steps from the arrival, rows, paths): demand since then that nothing but the order can meet.

    A negative value is stock to spare. Demand unmet before the arrival is lost, so the order does
    not make up for it. The paths are overwritten.
    """
    due = arrivals.T[:, :, None].astype(np.float32)
    short = np.repeat(-on_hand[:, None].astype(np.float32), N_PATHS, axis=1)
    for step, path in enumerate(paths):
        short += path
        short -= due[step]
        if step < lead_time:
            np.minimum(short, 0, out=short)
        elif step == lead_time:
            path[:] = short
        else:  # A later delivery cannot meet earlier demand.
            np.maximum(short, paths[step - 1], out=path)
    return paths[lead_time:]


def _best_order(
    unmet: Singles, holding: Floats, shortage: Floats, whole: NDArray[np.bool_]
) -> Floats:
    """The least order at which one more unit costs more to hold than it saves in lost sales.

    It is negative if there is more than enough stock without an order.
    """
    least, most = unmet[0].min(axis=1), unmet[-1].max(axis=1)
    unit = np.where(whole, 1, np.maximum(most - least, 1e-6 * np.abs(most) + 1e-9) * _FINEST)
    low, high = np.ceil(least / unit, dtype=float) - 1, np.ceil(most / unit, dtype=float)
    while (high - low > 1).any():
        middle = np.ceil((low + high) / 2)
        met = unmet <= (middle * unit).astype(np.float32)[:, None]
        left = met.view(np.uint8).sum(axis=2, dtype=np.uint16)
        enough = (holding * left).sum(axis=0) >= shortage * (N_PATHS - left[-1])
        enough |= middle == high
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    return np.asarray(high * unit)


def _cost(unmet: Singles, order: Floats, holding: Floats, shortage: Floats) -> Floats:
    """The part of the cycle's expected cost that depends on the order."""
    over = order[:, None].astype(np.float32) - unmet
    lost = np.maximum(-over[-1], 0).mean(axis=1)
    return np.asarray((holding * np.maximum(over, 0).mean(axis=2)).sum(axis=0) + shortage * lost)
