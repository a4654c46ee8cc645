"""Rolling-origin comparison with simple methods, on the user's own sales."""

from __future__ import annotations

from dataclasses import dataclass, field
from numbers import Integral

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cd import metrics
from cd.data.steps import MONTH, UNITS, dates_of
from cd.errors import InputError
from cd.panel import Floats, Panel
from cd.planner.forecasting.checks import note_rules
from cd.planner.forecasting.models import MODEL_NAMES, run_model, uncensored
from cd.planner.forecasting.simple import known_mean, simple_forecasts
from cd.planner.notes import Notes, counted
from cd.planner.orders.levels import summed
from cd.planner.orders.terms import Terms

_LEAST_HISTORY = {1: 14, 7: 4, MONTH: 3}  # days a step -> steps


@dataclass(frozen=True, eq=False)
class Backtest:
    """A row per method; per method, origin and series; and per ordering policy."""

    summary: pd.DataFrame
    series: pd.DataFrame
    orders: pd.DataFrame = field(default_factory=pd.DataFrame)


def folds_possible(panel: Panel, horizon: int, folds: int) -> int:
    return min(folds, (panel.n_days - _LEAST_HISTORY[panel.step_days]) // horizon)


def run_backtest(
    panel: Panel, model: str, horizon: int, folds: int, terms: Terms, notes: Notes
) -> Backtest:
    unit, least = UNITS[panel.step_days], _LEAST_HISTORY[panel.step_days]
    if not isinstance(folds, Integral) or folds < 1:
        raise InputError(f"The number of folds must be a whole number from 1 up, not {folds!r}.")
    if terms.cover.max() > horizon:
        notes.add(
            "assumed",
            f"a lead time of {counted(horizon, unit)}, to fit in the horizon, for the coverage",
        )
    cover, possible = np.minimum(terms.cover, horizon), folds_possible(panel, horizon, folds)
    if possible < 1:
        raise InputError(
            f"A backtest of {counted(horizon, unit)} needs {counted(horizon + least, unit)} of "
            f"sales, and there are {panel.n_days}. Use a shorter --horizon or a longer history."
        )
    if possible < folds:
        notes.add("check", f"the history has room for only {counted(possible, 'fold')}")
    notes.add(
        "assumed",
        f"{counted(possible, 'fold')} of {counted(horizon, unit)}; the promotions, "
        f"prices and closures that happened in a held-out {unit} count as planned",
    )
    frames, history, demand = [], panel, uncensored(panel)
    for _ in range(possible):
        history = history.split(horizon)[0]
        actual = demand[:, history.n_days : history.n_days + horizon].astype(np.float64)
        frames += _score_fold(history, actual, model, cover, terms.service_level, notes)
    if not frames:
        raise InputError("No series has known sales both before and in the held-out dates.")
    series = pd.concat(frames, ignore_index=True)
    return Backtest(_summarise(series), series)


def _score_fold(
    history: Panel,
    actual: Floats,
    model: str,
    cover: NDArray[np.intp],
    service_level: Floats,
    notes: Notes,
) -> list[pd.DataFrame]:
    origin = dates_of(history.first_date, history.step_days, history.n_days)
    scored = (history.start < history.n_days) & ~np.isnan(actual).all(axis=1)
    if left_out := int((~scored).sum()):
        what = counted(left_out, "series")
        notes.add("dropped", f"from {origin.min()}: {what} not yet on sale, or wholly masked")
    if not scored.any():
        return []
    history, actual, origin = history.take(np.flatnonzero(scored)), actual[scored], origin[scored]
    cover, service_level = cover[scored], service_level[scored]
    forecasts, covered = {}, {}
    for name in dict.fromkeys((model, "calibrated")):
        outlook = run_model(name, history, notes, [0.5])
        note_rules(history.ids, outlook.rule, notes)
        forecasts[MODEL_NAMES[name]] = outlook.values
        if outlook.distribution is not None:
            demand = summed(actual, cover)
            enough = demand <= outlook.distribution.total(cover).quantile(service_level)
            covered[MODEL_NAMES[name]] = np.where(np.isnan(demand), np.nan, enough)
    scale = metrics.naive_error(history.demand, lag=1, power=2)
    frames = []
    for method, values in (forecasts | simple_forecasts(history)).items():
        failed = np.isnan(values).any(axis=1)
        errors, masked = values - actual, np.isnan(actual)
        sums = {"actual": actual, "forecast": values, "absolute_error": np.abs(errors)}
        columns = {
            "unique_id": history.ids,
            "origin": origin.astype("datetime64[us]"),
            "method": method,
            **{
                name: np.where(failed, np.nan, grid.sum(axis=1, where=~masked))
                for name, grid in sums.items()
            },
            "rmsse": metrics.ratio(np.sqrt(known_mean(errors**2)), np.sqrt(scale)),
            "covered": covered.get(method, np.nan),
        }
        frames.append(pd.DataFrame(columns))
    return frames


def _summarise(series: pd.DataFrame) -> pd.DataFrame:
    methods = series.groupby("method", sort=False)
    totals = methods[["actual", "forecast", "absolute_error"]].sum()
    actual = totals["actual"].where(totals["actual"] > 0)
    summary = {
        "wmape": totals["absolute_error"] / actual,
        "rmsse": methods["rmsse"].mean(),
        "volume_ratio": totals["forecast"] / actual,
        "coverage": methods["covered"].mean(),
        "forecasts": methods["forecast"].count(),
        "failed": methods.size() - methods["forecast"].count(),
        "without_rmsse": methods["forecast"].count() - methods["rmsse"].count(),
    }
    return pd.DataFrame(summary).reset_index()
