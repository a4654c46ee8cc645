"""The planner's estimator: data frames or files in, data frames out."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cd.errors import InputError
from cd.panel import Panel
from cd.planner import limits, storage
from cd.planner.assembly import build_panel
from cd.planner.backtest import Backtest, run_backtest
from cd.planner.history import History
from cd.planner.models import run_model
from cd.planner.named_days import public_holidays
from cd.planner.notes import Note, Notes, listed
from cd.planner.options import MODELS, QUANTILES, ReadOptions
from cd.planner.plan import (
    Plan,
    checked_levels,
    checked_steps,
    decomposition_frame,
    forecast_frame,
    stock_frame,
)
from cd.planner.reading.future import add_calendar, refuse_absent_drivers
from cd.planner.reading.sales import read_sales
from cd.planner.reading.sources import Source
from cd.planner.reading.table import cell_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class DemandPlanner:
    """Forecasts every series of a long table, as a sum of named parts.

    ``model`` is "calibrated" or "paper", and ``holidays`` a country code such as "US". The other
    keywords say how to read the table, and are worked out from it when left out: ``id_col``,
    ``time_col``, ``target_col``, ``group_cols``, ``known_cols`` and the rest in docs/planner.md.

    Horizons and lead times count days, or weeks for weekly sales. ``future`` is a frame or a file
    of planned promotions, prices, named days and closed days.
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
        return self.plan(horizon, future, quantiles, lead_time=1).forecast

    def plan(
        self,
        horizon: int | None = None,
        future: Source | None = None,
        quantiles: Sequence[float] = QUANTILES,
        lead_time: int | None = None,
        service_level: float = 0.95,
    ) -> Plan:
        """The forecast, and the stock that covers the lead time's demand with this probability."""
        history = self._fitted()
        horizon = checked_steps(horizon, "horizon", history)
        lead_time = checked_steps(lead_time, "lead time", history)
        levels = checked_levels(quantiles, "A quantile")
        (service_level,) = checked_levels([service_level], "The service level")
        panel = self._panel(max(horizon, lead_time), future)
        outlook = run_model(
            self.model, panel, self._last_notes, [*levels, service_level], lead_time
        )
        return Plan(
            forecast_frame(history, outlook, horizon, levels),
            stock_frame(history, outlook, lead_time, service_level),
        )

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
        outlook = run_model(self.model, self._panel(horizon, future), self._last_notes, fitted=True)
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
        service_level: float = 0.95,
    ) -> Backtest:
        """Forecasts the last ``folds`` horizons without their sales, beside simple methods."""
        history = self._fitted()
        horizon = checked_steps(horizon, "horizon", history)
        lead_time = checked_steps(lead_time, "lead time", history)
        (service_level,) = checked_levels([service_level], "The service level")
        panel = self._panel(0, future)
        return run_backtest(
            panel, self.model, horizon, folds, lead_time, service_level, self._last_notes
        )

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

    def _panel(self, horizon: int, future: Source | None) -> Panel:
        history, notes = self._fitted(), Notes()
        self._last_notes = notes
        if future is not None:
            history = add_calendar(history, future, history.n_steps + horizon, self._options, notes)
        refuse_absent_drivers(history, self._options)
        return build_panel(history, horizon, self.holidays, notes)
