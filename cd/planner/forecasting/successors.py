"""An item that replaces another inherits its history."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cd.errors import InputError
from cd.planner.history import History
from cd.planner.notes import Notes, counted, listed, quoted

Rows = NDArray[np.intp]


def find_heirs(ids: NDArray[np.str_], replaced_by: NDArray[np.str_] | None) -> Rows:
    """The row at the end of each series' chain of successors: its own, if it is not replaced."""
    own = np.arange(len(ids))
    if replaced_by is None:
        return own
    successor = np.where(replaced_by == "", own, pd.Index(ids).get_indexer(pd.Index(replaced_by)))
    heirs = successor
    for _ in range(len(ids).bit_length()):
        heirs = heirs[heirs]
    if (endless := successor[heirs] != heirs).any():
        raise InputError(
            f"In the stock list, {listed(ids[np.unique(heirs[endless])])} replace each other in a "
            "loop. Empty 'replaced_by' for the item that is sold now."
        )
    return heirs


def inherit(history: History, heirs: Rows, notes: Notes) -> History:
    """Moves each replaced series' sales to its heir, so that no unit is forecast twice.

    Until the heir's first sale, its promotions, prices and stock-outs are the old item's too.
    """
    replaced = np.flatnonzero(heirs != np.arange(len(heirs)))
    if not len(replaced):
        return history
    demand, start, first_day = history.demand.copy(), history.start.copy(), history.first_day.copy()
    drivers = {name: replace(d, values=d.values.copy()) for name, d in history.drivers.items()}
    steps, n_steps = np.arange(history.n_steps), history.n_steps
    first_sale = np.where(demand > 0, steps, n_steps).min(axis=1)
    for old in replaced[np.argsort(-first_sale[replaced], kind="stable")]:
        new = heirs[old]
        earlier = (steps >= start[old]) & (steps < first_sale[new]) & (first_sale[old] < n_steps)
        unknown = np.isnan(np.where(earlier, demand[old], demand[new]))
        demand[new] = np.where(unknown, np.nan, np.nansum(demand[[old, new]], axis=0))
        for driver in drivers.values():
            past = driver.values[:, :n_steps]
            np.copyto(past[new], past[old], where=earlier[: past.shape[1]])
            if driver.kind in ("stockout", "in_stock"):
                past[old] = np.nan
            elif driver.kind != "override" and history.start[new] >= n_steps:
                ahead = driver.values[:, n_steps:]  # The old item's plans hold where it has none.
                np.copyto(ahead[new], ahead[old], where=np.isnan(ahead[new]))
        if start[new] >= n_steps:
            first_day[new] = first_day[old]
        start[new], first_sale[new] = start[[old, new]].min(), first_sale[[old, new]].min()
        demand[old], start[old] = 0, n_steps - 1  # A long run of zeros would mislead its group.
    ids = history.ids
    pairs = ", ".join(f"{quoted(ids[old])} to {quoted(ids[heirs[old]])}" for old in replaced[:5])
    notes.add(
        "summed",
        f"the sales of {counted(len(replaced), 'replaced series')} into the successor's, which is "
        f"forecast and ordered instead: {pairs}{', ...' * (len(replaced) > 5)}",
    )
    return replace(history, demand=demand, start=start, first_day=first_day, drivers=drivers)
