"""Rolling-origin comparison with simple methods, on the user's own sales."""

from __future__ import annotations

from dataclasses import dataclass
from numbers import Integral

import numpy as np
import pandas as pd

from cd import metrics
from cd.errors import InputError
from cd.panel import Floats, Panel
from cd.planner.models import MODEL_NAMES, run_model
from cd.planner.notes import Notes, counted

_LEAST_HISTORY = {1: 14, 7: 4}  # days a step -> steps


@dataclass(frozen=True, eq=False)
class Backtest:
    """``summary`` has a row per method, and ``series`` a row per method, origin and series."""

    summary: pd.DataFrame
    series: pd.DataFrame


def simple_forecasts(history: Panel) -> dict[str, Floats]:
    """What a planner might do in a spreadsheet. Masked days are skipped; closed days are 0."""
    past, week = history.n_days, 7 // history.step_days
    usable = np.arange(past) >= history.start[:, None]
    closed = np.zeros((len(history), past + history.horizon), dtype=bool)
    if history.closed is not None:
        closed = history.closed
    demand = np.where(usable & ~closed[:, :past], history.demand, np.nan)
    overall = np.nan_to_num(_mean(demand))[:, None]

    def repeated(period: int, times: int) -> Floats:
        """The mean of the last ``times`` values in each position of a cycle."""
        recent = demand[:, -period * times :]
        recent = np.pad(
            recent, ((0, 0), (period * times - recent.shape[1], 0)), constant_values=np.nan
        )
        cycle = _mean(recent.reshape(-1, times, period))
        values = np.where(np.isnan(cycle), overall, cycle)[:, np.arange(history.horizon) % period]
        return np.where(closed[:, past:], 0, values)

    longer = "Same weekday, mean of 8 weeks" if week == 7 else "Mean of 13 weeks"
    return {
        "Same as last week": repeated(week, 1),
        "Mean of 4 weeks": repeated(1, 4 * week),
        longer: repeated(week, 8 if week == 7 else 13),
    }


def _mean(values: Floats) -> Floats:
    """Along the second axis, skipping NaN."""
    return metrics.ratio(np.nansum(values, axis=1), (~np.isnan(values)).sum(axis=1, dtype=float))


def run_backtest(
    panel: Panel,
    model: str,
    horizon: int,
    folds: int,
    lead_time: int,
    service_level: float,
    notes: Notes,
) -> Backtest:
    unit, least = "day" if panel.step_days == 1 else "week", _LEAST_HISTORY[panel.step_days]
    if not isinstance(folds, Integral) or folds < 1:
        raise InputError(f"The number of folds must be a whole number from 1 up, not {folds!r}.")
    if lead_time > horizon:
        notes.add("assumed", f"a lead time of {counted(horizon, unit)}, to fit in the horizon")
        lead_time = horizon
    possible = (panel.n_days - least) // horizon
    if possible < 1:
        raise InputError(
            f"A backtest of {counted(horizon, unit)} needs {counted(horizon + least, unit)} of "
            f"sales, and there are {panel.n_days}. Use a shorter --horizon or a longer history."
        )
    if possible < folds:
        notes.add("check", f"the history has room for only {counted(possible, 'fold')}")
    notes.add(
        "assumed",
        f"{counted(min(folds, possible), 'fold')} of {counted(horizon, unit)}; the promotions, "
        f"prices and closures that happened in a held-out {unit} count as planned",
    )
    frames, history = [], panel
    for _ in range(min(folds, possible)):
        history, actual = history.split(horizon)
        frames += _score_fold(history, actual, model, lead_time, service_level, notes)
    if not frames:
        raise InputError("No series has known sales both before and in the held-out dates.")
    series = pd.concat(frames, ignore_index=True)
    return Backtest(_summarise(series), series)


def _score_fold(
    history: Panel, actual: Floats, model: str, lead_time: int, service_level: float, notes: Notes
) -> list[pd.DataFrame]:
    origin = history.first_date + history.n_days * history.step_days
    scored = (history.start < history.n_days) & ~np.isnan(actual).all(axis=1)
    if left_out := int((~scored).sum()):
        what = counted(left_out, "series")
        notes.add("dropped", f"from {origin.min()}: {what} not yet on sale, or wholly masked")
    if not scored.any():
        return []
    history, actual, origin = history.take(np.flatnonzero(scored)), actual[scored], origin[scored]
    forecasts, covered = {}, {}
    for name in dict.fromkeys((model, "calibrated")):
        outlook = run_model(name, history, notes, [service_level], lead_time)
        forecasts[MODEL_NAMES[name]] = outlook.values
        if outlook.over_lead_time:
            demand = actual[:, :lead_time].sum(axis=1)
            enough = demand <= outlook.over_lead_time[service_level]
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
            "rmsse": metrics.ratio(np.sqrt(_mean(errors**2)), np.sqrt(scale)),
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
