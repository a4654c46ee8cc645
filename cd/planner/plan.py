"""A forecast as the tables that a planner reads."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cd.data.steps import dates_of
from cd.panel import Floats
from cd.planner.forecasting.checks import flag_texts
from cd.planner.forecasting.models import Outlook
from cd.planner.history import History
from cd.planner.orders.terms import Terms
from cd.planner.precision import PART


@dataclass(frozen=True, eq=False)
class Plan:
    """``orders`` and ``suppliers`` have no columns if no order could be worked out."""

    forecast: pd.DataFrame  # a row per series and date
    stock: pd.DataFrame  # per series
    totals: pd.DataFrame = field(default_factory=pd.DataFrame)  # per group and date
    orders: pd.DataFrame = field(default_factory=pd.DataFrame)  # per series to order
    suppliers: pd.DataFrame = field(default_factory=pd.DataFrame)  # per supplier
    lost_sales: pd.DataFrame = field(default_factory=pd.DataFrame)  # per series and sold-out date


def quantile_name(level: float) -> str:
    """q05, q50, q97.5."""
    return f"q{100 * level:02g}"


def with_ids(history: History, rows: NDArray[np.intp], columns: dict[str, Any]) -> pd.DataFrame:
    """Puts the id first and, where several columns make up the id, each of them last."""

    def text(values: NDArray[np.str_]) -> Any:
        return pd.array(values, dtype="str").take(rows)

    columns = {"unique_id": text(history.ids), **columns}
    for key in history.keys if len(history.keys) > 1 else ():
        columns[f"key_{key}" if key in columns else key] = text(history.labels[key])
    return pd.DataFrame(columns)


def long_frame(
    history: History, first_step: int, grids: Mapping[str, Floats], rule: NDArray[np.str_]
) -> pd.DataFrame:
    """(series, steps) arrays as columns, without the steps before a series' start."""
    n_steps = next(iter(grids.values())).shape[1]
    begun = first_step + np.arange(n_steps) >= history.start[:, None]
    rows = np.nonzero(begun)[0]
    columns: dict[str, Any] = {
        "ds": history.dates(first_step, first_step + n_steps)[begun].astype("datetime64[us]"),
        **{name: grid[begun] + 0.0 for name, grid in grids.items()},  # -0.0 becomes 0.0.
        "rule": pd.array(rule, dtype="str").take(rows),
    }
    return with_ids(history, rows, columns)


def forecast_frame(
    history: History, outlook: Outlook, horizon: int, levels: Sequence[float]
) -> pd.DataFrame:
    grids = {"forecast": outlook.values}
    grids |= {quantile_name(q): outlook.daily[q] for q in levels if q in outlook.daily}
    grids |= {PART + name: part for name, part in outlook.parts.items()}
    shown = {name: grid[:, :horizon] for name, grid in grids.items()}
    return long_frame(history, history.n_steps, shown, outlook.rule)


def stock_frame(
    history: History,
    terms: Terms,
    levels: Mapping[str, Floats],
    orders: Mapping[str, Any],
    outlook: Outlook,
) -> pd.DataFrame:
    sold = history.demand > 0
    last_step = history.n_steps - 1 - sold[:, ::-1].argmax(axis=1)
    last_sale = dates_of(history.first_day, history.step_days, last_step)
    last_sale[~sold.any(axis=1)] = np.datetime64("NaT")
    times = {"lead_time": terms.lead_time}
    if terms.review_period.any():
        times["review_period"] = terms.review_period
    columns = {
        **{name: values for name, values in orders.items() if name != "sized_by"},
        **{f"{name}_{history.unit}s": steps for name, steps in times.items()},
        "service_level": terms.service_level,
        **levels,
        "last_sale": last_sale.astype("datetime64[us]"),
        "rule": outlook.rule,
        "flag": flag_texts(outlook),
    }
    return with_ids(history, np.arange(len(history.ids)), columns)


def lost_sales_frame(history: History, lost: NDArray[np.float32] | None) -> pd.DataFrame:
    lost = np.zeros((0, 0), np.float32) if lost is None else lost
    rows, steps = np.nonzero(lost > 0)
    columns = {
        "ds": dates_of(history.first_day[rows], history.step_days, steps).astype("datetime64[us]"),
        "sold": np.nan_to_num(history.demand[rows, steps]),
        "lost_sales": lost[rows, steps].astype(np.float64),
    }
    return with_ids(history, rows, columns)


def decomposition_frame(history: History, outlook: Outlook, rows: NDArray[np.intp]) -> pd.DataFrame:
    """The past and the future of some series. ``forecast`` is the fit where there is a ``y``."""
    assert outlook.fitted_parts is not None
    history, future = history.take(rows), np.zeros((len(rows), outlook.values.shape[1]))

    def joined(name: str, past: Mapping[str, Floats]) -> Floats:
        before = past[name][rows] if name in past else np.zeros_like(history.demand)
        return np.hstack([before, outlook.parts[name][rows] if name in outlook.parts else future])

    names = dict.fromkeys([*outlook.parts, *outlook.fitted_parts])
    parts = {PART + name: joined(name, outlook.fitted_parts) for name in names}
    grids = {
        "y": np.hstack([history.demand, future + np.nan]),
        "forecast": np.sum(list(parts.values()), axis=0),
    }
    return long_frame(history, 0, grids | parts, outlook.rule[rows])
