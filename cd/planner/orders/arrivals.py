"""When the units on order arrive."""

from __future__ import annotations

import numpy as np
import pandas as pd

from cd.panel import Floats
from cd.planner.history import History
from cd.planner.notes import Notes, counted, listed
from cd.planner.orders.terms import Terms
from cd.planner.reading.open_orders import Deliveries


def schedule(
    deliveries: Deliveries, terms: Terms, history: History, notes: Notes
) -> tuple[Floats, Floats]:
    """Each series' units on order, and (series, steps): those due before the next order is.

    The stock table's ``on_order`` includes the open orders, so only what exceeds them is added.
    """
    n_series, until = len(history.ids), terms.lead_time + terms.cycle
    series, steps, quantities = deliveries.series, deliveries.steps, deliveries.quantities
    on_order = np.maximum(terms.on_order, np.bincount(series, quantities, n_series))
    undated = on_order - np.bincount(series, quantities * ~np.isnan(steps), n_series)
    arrivals = np.zeros((n_series, until.max()))
    in_time = steps < until[series]
    np.add.at(arrivals, (series[in_time], steps[in_time].astype(np.intp)), quantities[in_time])
    if (later := steps >= until[series]).any():
        notes.add(
            "check",
            f"{counted(int(later.sum()), 'open order')} due after the time that today's order "
            f"covers, and so not deducted from it: {listed(pd.unique(history.ids[series[later]]))}",
        )
    if len(rows := np.flatnonzero(undated > 1e-9)):
        # Earlier orders were placed one cycle apart, so they arrive one cycle apart.
        wait = terms.lead_time[rows, None] - np.arange(arrivals.shape[1])
        slots = (wait > 0) & (wait % terms.cycle[rows, None] == 0)
        slots[:, 0] |= ~slots.any(axis=1)
        arrivals[rows] += slots * (undated[rows] / slots.sum(axis=1))[:, None]
        notes.add(
            "assumed",
            f"units on order without a due date, in {counted(len(rows), 'series')}, arrive in "
            "equal parts within the lead time (--open-orders gives dates)",
        )
    return on_order, arrivals
