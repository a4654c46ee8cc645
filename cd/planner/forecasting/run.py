"""One forecast: from the sales, the calendar and today's stock to the model's outlook."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from cd.panel import Panel
from cd.planner.forecasting.assembly import build_panel, overrides
from cd.planner.forecasting.models import Outlook, run_model
from cd.planner.forecasting.today import Today
from cd.planner.history import History
from cd.planner.notes import Notes
from cd.planner.options import ReadOptions
from cd.planner.reading.calendar import add_calendar, refuse_absent_drivers
from cd.planner.reading.sources import Source
from cd.planner.reading.stock_list import StockList


@dataclass(frozen=True, eq=False)
class Run:
    model: str
    holidays: str | None
    options: ReadOptions
    future: Source | None
    notes: Notes

    def panel(self, sales: History, horizon: int) -> Panel:
        """Of the sales as they were recorded, which is what a backtest may see."""
        return build_panel(self._with_calendar(sales, horizon), horizon, self.holidays, self.notes)

    def forecast(
        self,
        sales: History,
        horizon: int,
        levels: Sequence[float] = (),
        today: Today | None = None,
        fitted: bool = False,
    ) -> tuple[History, Panel, Outlook]:
        """With all that is known today: successors, empty shelves and the planner's own figures."""
        today = today or Today(StockList(sales))
        history = today.applied_to(self._with_calendar(sales, horizon), self.notes)
        panel = build_panel(history, horizon, self.holidays, self.notes)
        outlook = run_model(self.model, panel, self.notes, levels, fitted=fitted)
        if outlook.values[today.replaced].any():
            nothing = np.where(today.replaced[:, None], np.zeros(horizon), np.nan)
            outlook = outlook.revised("replaced", nothing)
        if (figures := overrides(history, horizon)) is not None:
            outlook = outlook.revised("override", figures)
        rule = np.where(today.replaced, "replaced", outlook.rule)
        return history, panel, replace(outlook, rule=rule)

    def _with_calendar(self, history: History, horizon: int) -> History:
        if self.future is not None:
            n_steps = history.n_steps + horizon
            history = add_calendar(history, self.future, n_steps, self.options, self.notes)
        refuse_absent_drivers(history, self.options)
        return history
