"""As much of a plan as its page holds. The digests of a catalog's partitions add up to one."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from cd.data.steps import dates_of, mean_days
from cd.panel import Floats
from cd.planner.history import History
from cd.planner.output.attention import with_concerns
from cd.planner.plan import Plan
from cd.planner.precision import PART, rounded

MOST_SERIES = 10_000
MOST_VALUES = 8_000_000  # plotted, over all series
FEW_SERIES = 2_000  # Up to so many get the longer past.
LABEL = "label_"
BAND = ("low", "high")
_PAST = {"day": (84, 371), "week": (56, 156), "month": (36, 60)}  # steps: shorter, longer
_STOCK_COLUMNS = (
    *("unique_id", "service_level", "lead_time_demand", "safety_stock", "order_up_to"),
    *("last_sale", "rule", "flag", "order_quantity", "on_hand", "on_order", "arrival"),
    *("days_of_cover", "stockout_risk", "order_rule"),
)


@dataclass(frozen=True, eq=False)
class Digest:
    series: pd.DataFrame  # the most important ones, in that order
    curves: Mapping[str, Floats]  # theirs: past sales, and the forecast with its band and parts
    whole: Mapping[str, Floats]  # the same for all series together, in one row
    sums: pd.Series  # over all series, kept or not
    unit: str
    money: bool
    band: tuple[str, ...]  # the names of its two quantiles, if there is one
    groups: tuple[str, ...]
    dates: tuple[pd.Timestamp, pd.Timestamp]  # the forecast's first and last

    @property
    def horizon(self) -> int:
        return int(self.whole["forecast"].shape[1])

    @classmethod
    def of(cls, plan: Plan, history: History, long_past: bool = True) -> Digest:
        forecast, n_series, unit = plan.forecast, len(history.ids), history.unit
        horizon = len(forecast) // n_series
        quantiles = [name for name in forecast.columns if re.fullmatch(r"q[\d.]+", name)]
        band = (quantiles[0], quantiles[-1]) if len(quantiles) > 1 else ()
        ends = dict(zip(BAND, band, strict=False))
        added = ["forecast", *(name for name in forecast.columns if name.startswith(PART))]
        curves = {
            name: forecast[column].to_numpy().reshape(n_series, horizon)
            for name, column in (dict(zip(added, added, strict=True)) | ends).items()
        }
        curves["sales"] = recent_sales(history, horizon, long_past and n_series <= FEW_SERIES)
        whole = {name: _summed(curves[name]) for name in ("sales", *added)}
        for name, column in ends.items():
            if column in plan.totals:
                whole[name] = plan.totals[column].to_numpy()[None, :horizon]

        series = rounded(plan.stock.filter(_STOCK_COLUMNS)).assign(
            lead_time=plan.stock[f"lead_time_{unit}s"],
            review_period=plan.stock.get(f"review_period_{unit}s", 0),
            first_date=forecast["ds"].to_numpy()[::horizon],
            total=curves["forecast"].sum(axis=1),
            sold=np.nansum(curves["sales"][:, -horizon:], axis=1),
        )
        series["lost"] = _lost_lately(plan.lost_sales, series, history.step_days, horizon)
        for name in history.groups:
            series[LABEL + name] = history.labels[name]
        series = with_concerns(series, horizon * mean_days(history.step_days))
        summed = series.filter(regex="^(is_.*|total|sold|lost|safety_stock|order_quantity)$")
        sums = summed.assign(series=1).astype(float).sum(min_count=1)
        values = plan.orders.get("value", pd.Series(dtype=float))
        sums["order_value"], sums["unpriced"] = values.sum(), values.isna().sum()
        dates = forecast["ds"].min(), forecast["ds"].max()
        digest = cls(series, curves, whole, sums, unit, history.money, band, history.groups, dates)
        return digest._trimmed()

    def __add__(self, other: Digest) -> Digest:
        """Quantiles do not add up, so the total of two digests has no band."""

        def stacked(name: str, of: str) -> Floats:
            sides = [getattr(digest, of) for digest in (self, other)]
            missing = np.nan if name in BAND else 0.0
            return np.vstack(
                [s[name] if name in s else np.full_like(s["forecast"], missing) for s in sides]
            )

        names = dict.fromkeys([*self.curves, *other.curves])
        return replace(
            self,
            series=pd.concat([self.series, other.series], ignore_index=True),
            curves={name: stacked(name, "curves") for name in names},
            whole={name: _summed(stacked(name, "whole")) for name in names if name not in BAND},
            sums=self.sums.add(other.sums, fill_value=0),
            dates=(min(self.dates[0], other.dates[0]), max(self.dates[1], other.dates[1])),
        )._trimmed()

    def _trimmed(self) -> Digest:
        room = MOST_VALUES // sum(curve.shape[1] for curve in self.curves.values())
        ranked = self.series.sort_values(["importance", "unique_id"], ascending=[False, True])
        kept = ranked.head(min(MOST_SERIES, room))
        curves = {name: curve[kept.index] for name, curve in self.curves.items()}
        return replace(self, series=kept.reset_index(drop=True), curves=curves)


def recent_sales(history: History, horizon: int, long_past: bool) -> Floats:
    """The steps that the page shows; NaN before a series' start."""
    steps = max(_PAST[history.unit][long_past], 2 * horizon)
    at = np.arange(history.n_steps - steps, history.n_steps)
    return np.where(at >= history.start[:, None], history.demand[:, at.clip(0)], np.nan)


def _lost_lately(lost: pd.DataFrame, series: pd.DataFrame, step_days: int, steps: int) -> Floats:
    if lost.empty:
        return np.zeros(len(series))
    rows = pd.Index(series["unique_id"]).get_indexer(pd.Index(lost["unique_id"]))
    lately = lost["ds"].to_numpy() >= dates_of(series["first_date"], step_days, -steps)[rows]
    return np.bincount(rows, lost["lost_sales"] * lately, len(series)).astype(np.float64)


def _summed(curve: Floats) -> Floats:
    return np.where(np.isnan(curve).all(axis=0), np.nan, np.nansum(curve, axis=0))[None]
