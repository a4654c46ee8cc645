"""What today's stock says about the past. A backtest must do without it."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from cd.panel import Floats
from cd.planner.forecasting.shelves import settle_quiet_series
from cd.planner.forecasting.successors import find_heirs, inherit
from cd.planner.history import History
from cd.planner.notes import Notes, counted, listed
from cd.planner.reading.stock_list import StockList


def stated(stock: StockList, name: str) -> Floats:
    """From the stock list, or else from the sales' own column; NaN where neither has it."""
    values = stock.history.stock.get(name, np.full(len(stock.history.ids), np.nan))
    return np.where(np.isnan(stock[name]), values, stock[name]) if name in stock else values


class Today:
    """``awaited`` are the rows of series with an open order."""

    def __init__(self, stock: StockList, awaited: NDArray[np.intp] | None = None) -> None:
        ids = stock.history.ids
        self.heirs = find_heirs(ids, stock.texts.get("replaced_by"))
        self.replaced = self.heirs != np.arange(len(ids))
        self.ended = self.replaced | (stated(stock, "ended") > 0)
        self._on_hand = stated(stock, "on_hand")
        self._restocking = (np.abs(self._on_hand) > 0) | (stated(stock, "on_order") > 0)
        if awaited is not None:
            self._restocking[awaited] = True

    def applied_to(self, history: History, notes: Notes) -> History:
        no_stock, restocking = self._on_hand <= 0, self._restocking.copy()
        if self.replaced.any():
            # Until a successor sells, the shelf is the old item's.
            waiting = self.replaced & ~(history.demand[self.heirs] > 0).any(axis=1)
            no_stock[self.heirs[waiting]] = restocking[self.heirs[waiting]] = True
            no_stock[self.heirs[waiting & (self._on_hand > 0)]] = False
        if (left := self.replaced & self._restocking).any():
            notes.add(
                "check",
                f"the stock, open orders and back orders of {counted(int(left.sum()), 'series')} "
                f"are not counted in the order for the successor: {listed(history.ids[left])}",
            )
        history = inherit(history, self.heirs, notes)
        return settle_quiet_series(history, no_stock, restocking, self.ended, notes)
