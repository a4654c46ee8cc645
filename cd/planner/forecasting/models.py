"""Calibrated CD and the paper's CD behind one result."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cd.calibrated import CalibratedCD
from cd.calibrated.uncertainty.distribution import DemandDistribution
from cd.data.steps import MONTH, dates_of
from cd.panel import Floats, Panel
from cd.planner.forecasting.assembly import merged_calendar
from cd.planner.notes import Notes, counted, listed

MODEL_NAMES = {"calibrated": "Calibrated CD", "paper": "CD (the paper's)"}
_QUIET_STEPS = {1: 56, 7: 8, MONTH: 6}  # without a sale; the paper's CD has no test for a stop


@dataclass(frozen=True, eq=False)
class Outlook:
    values: Floats  # (series, horizon)
    parts: Mapping[str, Floats]  # they sum to values
    fitted_parts: Mapping[str, Floats] | None
    daily: Mapping[float, Floats]  # quantile level -> (series, horizon); empty if there are none
    rule: NDArray[np.str_]
    distribution: DemandDistribution | None = None  # None if there are no quantiles
    flags: Mapping[str, NDArray[np.bool_]] = field(default_factory=dict)  # new, stopped, outlier
    bulk_orders: NDArray[np.intp] = field(default_factory=lambda: np.empty((0, 2), np.intp))
    borrowed_from: NDArray[np.str_] = field(default_factory=lambda: np.empty(0, np.str_))
    lost_sales: NDArray[np.float32] | None = None  # (series, past steps)

    def revised(self, part: str, forecast: Floats) -> Outlook:
        """With other figures wherever ``forecast`` is not NaN. The change becomes a part."""
        values = np.where(np.isnan(forecast), self.values, forecast)
        outlook = replace(self, values=values, parts={**self.parts, part: values - self.values})
        if self.distribution is None:
            return outlook
        distribution = self.distribution.with_mean(values)
        daily = dict(zip(self.daily, distribution.step_quantiles(list(self.daily)), strict=True))
        return replace(outlook, daily=daily, distribution=distribution)


def run_model(
    model: str, panel: Panel, notes: Notes, levels: Sequence[float] = (), fitted: bool = False
) -> Outlook:
    """Calibrated CD gives its distribution if any quantile ``levels`` are asked for."""
    if model == "paper":
        return _paper(panel, notes)
    levels = sorted(set(levels))
    result = CalibratedCD(groups=tuple(panel.labels)).explain(panel, levels, 1, fitted)
    if "closed" in result.parts:
        _note_closures_found(panel, result.parts["closed"] < 0, notes)
    return Outlook(
        result.values,
        result.parts,
        result.fitted_parts,
        dict(zip(levels, result.daily_quantiles, strict=True)),
        result.rule,
        result.distribution,
        result.flags,
        result.bulk_orders,
        result.borrowed_from,
        result.lost_sales,
    )


def _note_closures_found(panel: Panel, closed: NDArray[np.bool_], notes: Notes) -> None:
    """``closed`` is (series, horizon), and includes the closures that the user gave."""
    if panel.closed is not None:
        closed = closed & ~panel.closed[:, panel.n_days :]
    series, steps = np.nonzero(closed)
    dates = np.unique(dates_of(panel.first_date[series], panel.step_days, panel.n_days + steps))
    if len(dates) or panel.closed is None:
        notes.add(
            "assumed",
            "closed wherever nothing ever sold: at some value of a known column, or in a yearly "
            "shutdown" + f". So the forecast is 0 on {listed(dates)}" * bool(len(dates)),
        )


def uncensored(panel: Panel) -> NDArray[np.floating]:
    """The sales, with NaN in the steps that sold out, whose demand is not known."""
    if panel.in_stock is None:
        return panel.demand
    return np.where(panel.in_stock >= 1, panel.demand, np.nan)


def _paper(panel: Panel, notes: Notes) -> Outlook:
    from cd.model import ContextualDeconvolution

    notes.add(
        "check",
        "the paper's CD gives no quantiles, and so no safety stock or order-up-to level. It uses "
        "no prices, measures, groups or weekday pattern, and has no simple forecast for short "
        "series.",
    )
    result = ContextualDeconvolution().decompose(_for_the_paper(panel, notes))
    parts = {"baseline": result.stream_a}
    parts |= {f"effect_{name}": part for name, part in result.stream_b.items()}
    raw = result.forecast.values
    values = np.maximum(raw, 0)
    parts["floor_at_zero"] = values - raw
    if panel.closed is not None:
        parts["closed"] = np.where(panel.closed[:, panel.n_days :], -values, 0)
        values = values + parts["closed"]
    rule = np.where(np.isnan(values).any(axis=1), "failed", "model")
    fitted = {"baseline": result.baseline, "shocks": result.response}
    sold = panel.demand > 0
    stopped = sold.any(axis=1) & ~sold[:, -_QUIET_STEPS[panel.step_days] :].any(axis=1)
    return Outlook(values, parts, fitted, {}, rule, flags={"stopped": np.asarray(stopped)})


def _for_the_paper(panel: Panel, notes: Notes) -> Panel:
    """The paper's CD cannot skip a day, and knows named days only as one more event channel."""
    demand = uncensored(panel).astype(np.float64)
    if panel.closed is not None:
        demand[panel.closed[:, : panel.n_days]] = np.nan
    padding = np.arange(panel.n_days) < panel.start[:, None]
    demand[padding] = np.nan
    if unknown := int((np.isnan(demand) & ~padding).sum()):
        rows = (np.isnan(demand) & ~padding).any(axis=1)
        demand[rows] = pd.DataFrame(demand[rows].T).interpolate(limit_direction="both").T
        what = counted(unknown, "masked value")
        notes.add("filled", f"{what} by interpolation, because the paper's CD cannot skip any")
    demand[padding] = 0
    calendar = panel.calendar
    if panel.holidays is not None:
        channels = {name: calendar.channel(name) for name in calendar.channels}
        named = panel.holidays.until(calendar.n_days)
        channels["named_days"] = named.patterns.max(axis=1)[named.pattern_of]
        calendar = merged_calendar(channels)
    return replace(panel, demand=demand, calendar=calendar)
