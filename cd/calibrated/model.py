"""Calibrated CD: a smooth level for each series, times calendar factors pooled by group."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy.stats import nbinom

from cd.calibrated.result import CalibratedForecast
from cd.forecaster import Forecast, Forecaster
from cd.panel import Panel


@dataclass(frozen=True)
class CalibratedCD(Forecaster):
    groups: tuple[str, ...] = ()  # labels to pool by, besides store, department and category

    joint: ClassVar[bool] = True
    needs_prices: ClassVar[bool] = True

    def forecast(self, history: Panel) -> Forecast:
        result = self.explain(history, quantiles=())
        return Forecast(result.values, result.fit_sd, result.diagnostics)

    def explain(
        self,
        history: Panel,
        quantiles: Sequence[float] = (0.05, 0.5, 0.95),
        lead_time: int = 7,
        fitted: bool = False,
    ) -> CalibratedForecast:
        """The forecast with its parts and quantiles; ``fitted`` adds the training days' parts."""
        n, days = history.demand.shape
        total = history.calendar.n_days
        closed = np.zeros((n, total), bool) if history.closed is None else history.closed
        begun = np.arange(days) >= history.start[:, None]
        masked = np.isnan(history.demand) & begun
        sales = np.where(begun & ~masked & ~closed[:, :days], history.demand, 0).clip(0)
        seen = (sales.cumsum(1) > 0) & ~masked & ~closed[:, :days]
        keys = [v for k, v in history.labels.items() if k in ("store", "department", *self.groups)]
        cell = np.unique([history.first_date.astype(str), *keys], axis=1, return_inverse=True)[1]
        weekday = np.arange(total) * history.step_days % 7
        factor = np.ones((n, total))
        for group in range(cell.max() + 1):
            rows = cell == group
            mean = sales[rows].sum(1) / seen[rows].sum(1).clip(1)
            sold = np.bincount(weekday[:days], sales[rows].sum(0), 7)
            expected = np.bincount(weekday[:days], mean @ seen[rows], 7)
            factor[rows] = ((sold + 20) / (expected + 20))[weekday]
        level = np.zeros(n)
        for memory in (7, 14, 28, 70):
            weight = np.exp(-np.arange(days)[::-1] * history.step_days / memory)
            level += sales @ weight / ((seen * factor[:, :days]) @ weight).clip(1e-12) / 4
        baseline = level[:, None] * ~closed
        parts = {"baseline": baseline, "weekday": baseline * (factor - 1)}
        values = (baseline * factor)[:, days:]
        levels = np.asarray(quantiles, float)[:, None]
        lead = values[:, :lead_time].mean(1) * lead_time
        rule = np.select(
            [(sales > 0).sum(1) == 0, (sales > 0).sum(1) == 1, seen.sum(1) < 8],
            ["no_sales", "one_sale", "short_history"],
            "model",
        )
        past = {k: v[:, :days] for k, v in parts.items()} | {"shocks": np.zeros((n, days))}
        return CalibratedForecast(
            values=values,
            parts={k: v[:, days:] for k, v in parts.items()},
            fitted_parts=past if fitted else None,
            quantiles=tuple(quantiles),
            daily_quantiles=nbinom.ppf(levels[..., None], 3, 3 / (3 + values)),
            lead_time=lead_time,
            lead_time_quantiles=nbinom.ppf(levels, 6, 6 / (6 + lead)),
            rule=rule,
            fit_sd=(baseline * factor)[:, :days].std(1),
            diagnostics={
                "fallback": (rule != "model").astype(float),
                "masked_days": masked.sum(1).astype(float),
                "closed_days": (closed[:, :days] & begun).sum(1).astype(float),
                "negative_days": ((history.demand < 0) & begun).sum(1).astype(float),
            },
        )
