"""The planner's estimator: data frames or files in, data frames out."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cd.errors import InputError
from cd.panel import Panel
from cd.planner import limits, storage
from cd.planner.arguments import checked_levels, checked_steps, checked_terms
from cd.planner.backtest import Backtest, folds_possible, run_backtest
from cd.planner.forecasting.checks import note_findings, note_rules
from cd.planner.forecasting.named_days import public_holidays
from cd.planner.forecasting.run import Run
from cd.planner.forecasting.today import Today
from cd.planner.history import History
from cd.planner.notes import Note, Notes, listed
from cd.planner.options import MODELS, QUANTILES, ReadOptions
from cd.planner.orders.columns import stock_columns
from cd.planner.orders.replay import replay
from cd.planner.plan import Plan, decomposition_frame, forecast_frame, lost_sales_frame, stock_frame
from cd.planner.purchase import order_causes, purchase_order, supplier_checks
from cd.planner.reading.cells.table import cell_text
from cd.planner.reading.open_orders import read_open_orders
from cd.planner.reading.sales import read_sales
from cd.planner.reading.sources import Source
from cd.planner.reading.stock_list import StockList, read_stock
from cd.planner.totals import totals_frame

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class DemandPlanner:
    """Forecasts every series of a long table, as a sum of named parts.

    ``model`` is "calibrated" or "paper", and ``holidays`` a country code such as "US". The other
    keywords say how to read the table, and are worked out from it when left out: ``id_col``,
    ``time_col``, ``target_col``, ``group_cols``, ``known_cols`` and the rest in
    docs/planner/sales-files.md.

    Horizons, lead times and review periods count the sales' steps: days, weeks or months.
    ``future`` is a frame or a file of planned promotions, prices, named days and closed days.
    """

    def __init__(
        self, model: str = "calibrated", holidays: str | None = None, **reading: Any
    ) -> None:
        if model not in MODELS:
            raise InputError(f"model must be one of {MODELS}, not {model!r}.")
        valid = [field.name for field in fields(ReadOptions)]
        if unknown := [name for name in reading if name not in valid]:
            raise InputError(f"Unknown option {listed(unknown)}. Choose from: {', '.join(valid)}.")
        if holidays:
            public_holidays(holidays, ())
        self.model, self.holidays = model, holidays
        self._options = ReadOptions(**reading)
        self._history: History | None = None
        self._planned: History | None = None  # The latest plan's, with successors' inherited sales.
        self._fit_notes, self._last_notes = Notes(), Notes()

    @property
    def notes(self) -> tuple[Note, ...]:
        """What was read, filled, summed, dropped or assumed by ``fit`` and the latest forecast."""
        return tuple(dict.fromkeys((*self._fit_notes, *self._last_notes)))

    def fit(self, sales: Source) -> DemandPlanner:
        """Reads and checks the history. Rows with empty sales after it are the future calendar."""
        notes = Notes()
        self._history = read_sales(sales, self._options, notes)
        self._fit_notes, self._last_notes = notes, Notes()
        return self

    def predict(
        self,
        horizon: int | None = None,
        future: Source | None = None,
        quantiles: Sequence[float] = QUANTILES,
    ) -> pd.DataFrame:
        """A row per series and date: unique_id, ds, forecast, quantiles, parts and rule."""
        history, notes = self._fitted(), self._new_notes()
        horizon = checked_steps(horizon, "horizon", history)
        levels = checked_levels(quantiles, "A quantile")
        history, panel, outlook = self._run(future).forecast(history, horizon, levels)
        note_findings(history, panel, outlook, horizon, notes)
        return forecast_frame(history, outlook, horizon, levels)

    def plan(
        self,
        horizon: int | None = None,
        future: Source | None = None,
        quantiles: Sequence[float] = QUANTILES,
        lead_time: int | None = None,
        service_level: float | None = None,
        *,
        review_period: int | None = None,
        stock: Source | None = None,
        open_orders: Source | None = None,
        holding_cost: float | None = None,
        shortage_cost: float | None = None,
        order_gain: float = 1.0,
    ) -> Plan:
        """The forecast, its totals, stock levels and, where the stock is known, the order.

        An order arrives after ``lead_time`` steps, and the next is placed after ``review_period``
        (default 0). It has the least expected cost where both costs are known, and otherwise meets
        ``service_level`` (default 0.95). ``stock`` has a row per series, with ``on_hand`` and any
        terms of its own, and ``open_orders`` a row per delivery. See docs/planner/orders.md.
        """
        notes = self._new_notes()
        horizon = checked_steps(horizon, "horizon", self._fitted())
        levels = checked_levels(quantiles, "A quantile")
        table, costs = self._stock_list(stock), (holding_cost, shortage_cost)
        sales = table.history
        terms = checked_terms(
            sales, table, lead_time, review_period, service_level, costs, order_gain, notes
        )
        deliveries = read_open_orders(open_orders, sales, self._options, notes)
        today = Today(table, deliveries.series)
        terms = replace(terms, ended=today.ended)
        given = (stock, open_orders, *costs)
        if np.isnan(terms.on_hand).all() and any(value is not None for value in given):
            notes.add("check", "no orders: they need a column 'on_hand', in --stock or the sales")
        reach, asked = max(horizon, int(terms.reach.max())), levels or QUANTILES
        history, panel, outlook = self._run(future).forecast(sales, reach, asked, today)
        note_findings(history, panel, outlook, horizon, notes)
        to_hold, orders = stock_columns(history, outlook, terms, deliveries, notes)
        plan = Plan(
            forecast_frame(history, outlook, horizon, levels),
            stock_frame(sales, terms, to_hold, orders, outlook),
            totals_frame(history, panel, outlook, horizon, levels),
            lost_sales=lost_sales_frame(history, outlook.lost_sales),
        )
        self._planned = history
        if not orders or not outlook.daily:
            return plan
        causes = order_causes(orders["sized_by"], today, outlook, terms)
        lines, suppliers = purchase_order(table, plan.stock, terms, causes)
        notes.extend(supplier_checks(suppliers))
        return replace(plan, orders=lines, suppliers=suppliers)

    def decompose(
        self,
        horizon: int | None = None,
        future: Source | None = None,
        ids: Sequence[object] | str | None = None,
    ) -> pd.DataFrame:
        """The parts of the past and the future, for all series or for ``ids``."""
        history = self._fitted()
        horizon, rows = checked_steps(horizon, "horizon", history), self._rows(ids)
        limits.enforce(
            len(rows) * (history.n_steps + horizon),
            limits.FORECAST_ROWS,
            "Rows in the decomposition",
            "Choose some series with ids=[...].",
        )
        notes = self._new_notes()
        history, _, outlook = self._run(future).forecast(history, horizon, fitted=True)
        note_rules(history.ids, outlook.rule, notes)
        return decomposition_frame(history, outlook, rows)

    def plot_components(
        self, unique_id: object = None, horizon: int | None = None, future: Source | None = None
    ) -> Figure:
        """A panel for each part of one series; by default the best seller."""
        from cd.planner.plots import components_figure

        history = self._fitted()
        if unique_id is None:
            unique_id = history.ids[np.nansum(history.demand, axis=1).argmax()]
        frame = self.decompose(horizon, future, [unique_id])
        return components_figure(frame, checked_steps(horizon, "horizon", history), history.unit)

    def backtest(
        self,
        horizon: int | None = None,
        future: Source | None = None,
        folds: int = 3,
        lead_time: int | None = None,
        service_level: float | None = None,
        *,
        review_period: int | None = None,
        stock: Source | None = None,
        holding_cost: float | None = None,
        shortage_cost: float | None = None,
        order_gain: float = 1.0,
    ) -> Backtest:
        """Forecasts and orders through the last ``folds`` horizons, beside simple methods."""
        history, notes = self._fitted(), self._new_notes()
        horizon = checked_steps(horizon, "horizon", history)
        # A successor with no sales yet has no past to replay.
        table = {name: v[: len(history.ids)] for name, v in self._stock_list(stock).items()}
        costs = holding_cost, shortage_cost
        terms = checked_terms(
            history, table, lead_time, review_period, service_level, costs, order_gain, notes
        )
        scores = run_backtest(self._panel(0, future), self.model, horizon, folds, terms, notes)
        # The last orders are for steps after the history, which are not scored.
        ahead = int((terms.lead_time + terms.cycle).max())
        panel = replace(self._run(future), notes=Notes()).panel(history, ahead)
        span = horizon * folds_possible(panel, horizon, folds)
        return replace(scores, orders=replay(panel, terms, span, notes))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the settings and the checked history, which is all that a forecast needs."""
        saved = storage.Saved(
            self.model, self.holidays, self._options, self._fitted(), self._fit_notes
        )
        storage.save(saved, Path(path))

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> DemandPlanner:
        saved = storage.load(Path(path))
        planner = cls(saved.model, saved.holidays)
        planner._options, planner._history = saved.options, saved.history
        planner._fit_notes = saved.notes
        return planner

    def _fitted(self) -> History:
        if self._history is None:
            raise InputError("This planner has no sales yet. Call fit(sales) first.")
        return self._history

    def _rows(self, ids: Sequence[object] | str | None) -> NDArray[np.intp]:
        known = self._fitted().ids
        if ids is None:
            return np.arange(len(known))
        wanted = [cell_text(one) for one in ([ids] if isinstance(ids, str) else ids)]
        rows = pd.Index(known).get_indexer(pd.Index(wanted, dtype="str"))
        if (rows < 0).any():
            missing = listed(np.array(wanted)[rows < 0])
            raise InputError(f"There is no series {missing}. The ids are {listed(known)}.")
        return rows

    def _new_notes(self) -> Notes:
        self._last_notes = Notes()
        return self._last_notes

    def _run(self, future: Source | None) -> Run:
        return Run(self.model, self.holidays, self._options, future, self._last_notes)

    def _panel(self, horizon: int, future: Source | None) -> Panel:
        return self._run(future).panel(self._fitted(), horizon)

    def _stock_list(self, stock: Source | None) -> StockList:
        if stock is None:
            return StockList(self._fitted())
        return read_stock(stock, self._fitted(), self._options, self._last_notes)
