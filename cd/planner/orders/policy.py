"""How much to order now, by the service level or by expected cost under lost sales."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from cd.panel import Floats
from cd.planner.orders.paths import N_PATHS, Demand, Singles
from cd.planner.orders.terms import Terms

_FINEST = 2.0**-12  # of the range of demand, where units are not whole
_ROUNDING = 1e-6
# A unit left when the next order arrives is held on, because the orders placed meanwhile could not
# allow for it. It is charged for up to this many more cycles, and for half as many at a lead time
# of _HALF_CARRY cycles. benchmarks/lost_sales.py compares charges on simulated demand.
CARRY, _HALF_CARRY = 3.5, 14


def summed(values: Floats, steps: NDArray[np.intp]) -> Floats:
    """Each row's first ``steps`` values."""
    values = values[:, : steps.max()]
    return np.asarray(values.sum(axis=1, where=np.arange(values.shape[1]) < steps[:, None]))


def order_quantities(
    demand: Demand,
    terms: Terms,
    level: Floats,
    on_hand: Floats,
    arrivals: Floats,
    carry: Floats | float = CARRY,
) -> Floats:
    """``level`` is the order-up-to level, and ``arrivals`` what is due at each step's start."""
    rate = summed(demand.mean, terms.reach) * terms.cycle / terms.reach
    pack = np.where(terms.pack_size > 0, terms.pack_size, demand.whole)
    due = summed(arrivals, terms.lead_time + terms.cycle)
    orders = in_lots(_smoothed(level - on_hand - due, rate, terms.gain), terms, demand.whole)
    held_on = carry * terms.cycle * terms.lead_time / (terms.lead_time + _HALF_CARRY * terms.cycle)
    rows = np.flatnonzero(terms.costed & ~terms.ended & ~np.isnan(orders))
    for block, paths in demand.paths(rows, terms.lead_time, terms.reach):
        lead_time = terms.lead_time[block[0]]
        unmet = _unmet(paths, on_hand[block], arrivals[block], lead_time)
        holding = np.tile(terms.holding_cost[block], (len(unmet), 1))  # of a unit left at each step
        holding[-1] *= 1 + held_on[block]
        shortage = terms.shortage_cost[block]
        best = _best_order(unmet, holding, shortage, demand.whole[block])
        wanted = np.maximum(_smoothed(best, rate[block], terms.gain), 0)
        smallest = _rounded_up(terms.min_order[block], pack[block])
        more = np.maximum(_rounded_up(wanted, pack[block]), smallest * (wanted > 0))
        less = np.where(
            more - pack[block] >= smallest, more - pack[block], more * (pack[block] == 0)
        )
        less[less > wanted] = 0
        if terms.gain < 1:  # The cheaper lot would undo the smoothing.
            orders[block] = np.where(
                (more - wanted <= wanted - less) | (less < best / 2), more, less
            )
            continue
        # A lot that outlasts this cycle is held in any case once it is bought, and half of it on
        # average. Without this credit, a large minimum order would be put off for ever.
        surplus = np.maximum(more - np.maximum(wanted, rate[block]), 0)
        credit = surplus * (holding.sum(axis=0) - terms.holding_cost[block] * len(unmet) / 2)
        cost_of_more = _cost(unmet, more, holding, shortage) - credit * (less == 0)
        orders[block] = np.where(cost_of_more < _cost(unmet, less, holding, shortage), more, less)
    return np.where(terms.ended, 0, orders)


def stockout_risk(demand: Demand, terms: Terms, arrivals: Floats) -> Floats:
    """The chance that some demand goes unmet before an order placed now arrives."""
    risk = np.where(np.isnan(terms.on_hand), np.nan, 0)
    rows = np.flatnonzero(~np.isnan(risk) & (terms.lead_time > 0))
    for block, paths in demand.paths(rows, terms.lead_time, terms.lead_time):
        unmet = _unmet(paths, terms.on_hand[block], arrivals[block], 0)
        risk[block] = (unmet[-1] > 1e-3).mean(axis=1)
    return risk


def in_lots(wanted: Floats, terms: Terms, whole: NDArray[np.bool_]) -> Floats:
    """To the nearest unit, and then up to the minimum order and to whole packs."""
    wanted = np.maximum(np.where(whole, np.rint(wanted), wanted), 0)
    enough = np.maximum(wanted, terms.min_order * (wanted > _ROUNDING))
    return _rounded_up(enough, np.where(terms.pack_size > 0, terms.pack_size, whole))


def _rounded_up(quantity: Floats, pack: Floats) -> Floats:
    packs = np.ceil(quantity / np.where(pack > 0, pack, 1) - _ROUNDING)
    return np.where(pack > 0, packs * pack, quantity) + 0.0


def _smoothed(gap: Floats, rate: Floats, gain: float) -> Floats:
    """A cycle's forecast, and a share of whatever else is missing or too much."""
    return gap if gain == 1 else rate + gain * (gap - rate)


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
