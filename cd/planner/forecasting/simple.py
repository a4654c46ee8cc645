"""The forecasts that a planner might make in a spreadsheet, to compare the model with."""

from __future__ import annotations

import numpy as np

from cd.data.steps import MONTH, WHOLE_WEEK_YEAR_DAYS, mean_days
from cd.panel import Floats, Panel

# For each step: a method's name, the length of its cycle, and how many cycles it averages.
_METHODS = {
    1: {
        "Same as last week": (7, 1),
        "Mean of 4 weeks": (1, 28),
        "Same weekday, mean of 8 weeks": (7, 8),
    },
    7: {"Same as last week": (1, 1), "Mean of 4 weeks": (1, 4), "Mean of 13 weeks": (1, 13)},
    MONTH: {
        "Same as last month": (1, 1),
        "Mean of 3 months": (1, 3),
        "Mean of 12 months": (1, 12),
        "Same month last year": (12, 1),
    },
}
_RECENT = {1: 28, 7: 13, MONTH: 6}


def simple_forecasts(history: Panel) -> dict[str, Floats]:
    """Masked days are skipped; closed days are 0."""
    closed = False if history.closed is None else history.closed[:, history.n_days :]
    demand = _usable(history, with_closed=False)
    return {
        name: np.where(
            closed, 0, _cycle(demand, period, times)[:, np.arange(history.horizon) % period]
        )
        for name, (period, times) in _METHODS[history.step_days].items()
    }


def recent_mean(history: Panel) -> Floats:
    """Demand a step over the last 28 days, 13 weeks or 6 months, closed days included."""
    return _cycle(_usable(history, with_closed=True), 1, _RECENT[history.step_days])[:, 0]


def steps_a_year(step_days: int) -> int:
    return round(WHOLE_WEEK_YEAR_DAYS / mean_days(step_days))


def known_mean(values: Floats) -> Floats:
    """Along the second axis, skipping NaN."""
    count = (~np.isnan(values)).sum(axis=1)
    return np.asarray(np.nansum(values, axis=1) / np.where(count, count, np.nan))


def _usable(history: Panel, with_closed: bool) -> Floats:
    usable = np.arange(history.n_days) >= history.start[:, None]
    if history.closed is not None and not with_closed:
        usable &= ~history.closed[:, : history.n_days]
    return np.where(usable, history.demand, np.nan)


def _cycle(demand: Floats, period: int, times: int) -> Floats:
    """The mean of the last ``times`` values in each position of a cycle, or else of all values."""
    recent = demand[:, -period * times :]
    recent = np.pad(recent, ((0, 0), (period * times - recent.shape[1], 0)), constant_values=np.nan)
    cycle = known_mean(recent.reshape(-1, times, period))
    if len(rows := np.flatnonzero(np.isnan(cycle).any(axis=1))):
        overall = np.nan_to_num(known_mean(demand[rows]))[:, None]
        cycle[rows] = np.where(np.isnan(cycle[rows]), overall, cycle[rows])
    return cycle
