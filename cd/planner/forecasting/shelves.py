"""Sales are not demand: the steps on which a series was sold out, or its shelf was empty."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy.special import betaln

from cd.data.steps import MONTH
from cd.panel import Floats
from cd.planner.forecasting.simple import steps_a_year
from cd.planner.history import Driver, History
from cd.planner.notes import Notes, counted, listed

Mask = NDArray[np.bool_]
Grid = NDArray[np.float32]

_STOCK_OUTS = ("stockout", "in_stock")  # Both hold the share of a step without stock.
_CHANCE = 0.01
_USUAL_STEPS = 91  # before a run of zeros, to tell how often a step has no sale
# A dead item has no stock either. So with nothing on order, a shelf counts as empty for this many
# steps at most, and for more if the sales themselves record it.
_LONGEST_INFERRED = {1: 42, 7: 6, MONTH: 2}
_LONGEST_RECORDED = {1: 91, 7: 13, MONTH: 3}


def with_stock_outs(history: History, notes: Notes) -> tuple[Floats, Grid | None]:
    """``Panel.demand`` and ``Panel.in_stock``. Each step depends on its own row alone."""
    if not _has_stock_outs(history):
        return history.demand, None
    out = np.nan_to_num(_share(history, _STOCK_OUTS), copy=False)
    empty = (out >= 1) & ~(history.demand > 0)
    sold_out = (out > 0) & ~empty & ~np.isnan(history.demand)
    if empty.any():
        what = counted(int(empty.sum()), f"out-of-stock {history.unit}")
        notes.add("masked", f"{what} without a sale")
    if sold_out.any():
        what = counted(int(sold_out.sum()), history.unit)
        notes.add("read", f"{what} with stock for part of the time: demand was at least the sales")
    in_stock = np.where(sold_out & (out >= 1), np.nan, 1 - out).astype(np.float32)
    return np.where(empty, np.nan, history.demand), in_stock


def settle_quiet_series(
    history: History, no_stock: Mask, restocking: Mask, ended: Mask, notes: Notes
) -> History:
    """Takes each series' zeros since its last sale for an empty shelf, or for the item's end."""
    if not no_stock.any() and not _has_stock_outs(history):
        return history
    out = _share(history, _STOCK_OUTS)
    rows = np.flatnonzero((no_stock | (out[:, -1] >= 1)) & ~(history.demand[:, -1] > 0))
    rows = rows[(history.demand[rows] > 0).any(axis=1)]
    if not len(rows):
        return history
    some, steps = history.take(rows), np.arange(history.n_steps)
    last_sale = history.n_steps - 1 - (some.demand > 0)[:, ::-1].argmax(axis=1)
    quiet, length = steps > last_sale[:, None], history.n_steps - 1 - last_sale
    stated = out[rows]
    shelf = np.where(np.isnan(stated) & (steps >= last_sale[:, None]), 1, stated)
    recorded, bare = (2 * (quiet & (o >= 1)).sum(axis=1) > length for o in (stated, shelf))
    unlikely = bare & _is_beyond_chance(some, last_sale, stated > 0)
    longest = np.where(
        recorded, _LONGEST_RECORDED[history.step_days], _LONGEST_INFERRED[history.step_days]
    )
    dead = unlikely & (ended[rows] | (length > longest) & ~restocking[rows])
    empty = unlikely & ~dead
    out[rows] = np.select([empty[:, None], dead[:, None] & quiet], [shelf, 0], stated)
    if empty.any():
        notes.add(
            "check",
            f"{counted(int(empty.sum()), 'series')} sold nothing lately and had no stock. That is "
            "taken as a stock-out (an empty shelf), so the forecast goes by the sales before it. "
            f"Mark an item as 'ended' in the stock list if it is: {listed(some.ids[empty])}",
        )
    if (dropped := dead & ~ended[rows]).any():
        notes.add(
            "check",
            f"{counted(int(dropped.sum()), 'series')} had no stock and no sale for too long to be "
            "taken as a stock-out, with nothing on order. If an item is only out of stock, give "
            f"its demand as an override in --future: {listed(some.ids[dropped])}",
        )
    others = {name: d for name, d in history.drivers.items() if d.kind not in _STOCK_OUTS}
    return replace(history, drivers=others | {" out of stock": Driver("stockout", out)})


def _has_stock_outs(history: History) -> bool:
    return any(d.kind in _STOCK_OUTS and (d.values > 0).any() for d in history.drivers.values())


def _share(history: History, kinds: tuple[str, ...]) -> Grid:
    """The largest value of these kinds of driver in each past step; NaN where none has one."""
    share = np.full(history.demand.shape, np.nan, np.float32)
    for driver in history.drivers.values():
        if driver.kind in kinds:
            np.fmax(share, driver.widened(history.n_steps), out=share)
            share[np.arange(history.n_steps) < history.start[:, None]] = 0
    return share


def _is_beyond_chance(history: History, last_sale: NDArray[np.intp], out: Mask) -> Mask:
    """True where neither the series' usual share of zeros nor its season explains the run."""
    steps, sold = np.arange(history.n_steps), history.demand > 0
    trading = (steps >= history.start[:, None]) & ~(_share(history, ("closed", "open")) > 0)
    known, quiet = trading & ~np.isnan(history.demand), steps > last_sale[:, None]
    usual = known & (sold | ~out) & ~quiet & (steps > last_sale[:, None] - _USUAL_STEPS)
    # A log starts a series at its first sale, and the window ends with one: neither is evidence.
    usual &= (steps > history.start[:, None]) & (steps < last_sale[:, None])
    zeros, sales = ((usual & kind).sum(axis=1) + 1 for kind in (~sold, sold))
    # On such a step last year, the series had stock and sold nothing either.
    year, off_season = steps_a_year(history.step_days), np.zeros_like(quiet)
    off_season[:, year:] = (known & ~sold & ~out)[:, :-year]
    run = quiet & (known | trading & out)
    seasonal = (run & off_season).sum(axis=1) > 0.9 * run.sum(axis=1)
    # Beta-binomial, as a few steps say little about the chance of a sale.
    chance = np.exp(betaln(zeros + run.sum(axis=1), sales) - betaln(zeros, sales))
    return np.asarray((chance < _CHANCE) & ~seasonal)
