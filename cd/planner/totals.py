"""Totals by group: the sum of the series' forecasts, with the spread of the group's own past.

Series move together, so neither their quantiles nor their variances add up. Each group's past
total is therefore forecast as one series, whose distribution gets the summed forecast as its mean.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

from cd.data.steps import dates_of
from cd.panel import Calendar, Floats, Panel
from cd.planner.forecasting.models import Outlook, run_model
from cd.planner.history import History
from cd.planner.notes import Notes
from cd.planner.plan import quantile_name

ALL = "all"
_BLOCK_CELLS = 2_000_000


def totals_frame(
    history: History, panel: Panel, outlook: Outlook, horizon: int, levels: Sequence[float]
) -> pd.DataFrame:
    """A row per group and step. Series that use different weekdays go under the earliest."""
    names, members = _groups(history)
    forecast = members @ np.nan_to_num(outlook.values)
    grids = {"forecast": forecast}
    if levels := [level for level in levels if level in outlook.daily]:
        quantiles = _quantiles(members, panel, outlook, forecast, levels)
        grids |= dict(zip(map(quantile_name, levels), quantiles, strict=True))
    first_day = np.minimum.reduceat(history.first_day[members.indices], members.indptr[:-1])
    dates = dates_of(first_day[:, None], history.step_days, history.n_steps + np.arange(horizon))
    rows = np.arange(len(names)).repeat(horizon)
    columns: dict[str, Any] = {
        "group_by": pd.array([by for by, _ in names], dtype="str").take(rows),
        "group": pd.array([value for _, value in names], dtype="str").take(rows),
        "ds": dates.ravel().astype("datetime64[us]"),
        "series": np.diff(members.indptr)[rows].astype(np.int64),
    }
    return pd.DataFrame(columns | {name: grid[:, :horizon].ravel() for name, grid in grids.items()})


def _groups(history: History) -> tuple[list[tuple[str, str]], sparse.csr_array]:
    """Each group's column and value, and (groups, series): 1 for a member."""
    n_series = len(history.ids)
    names, codes = [(ALL, ALL)], [np.zeros(n_series, np.intp)]
    for column in history.groups:
        values, position = np.unique(history.labels[column], return_inverse=True)
        codes.append(len(names) + position)
        names += [(column, value) for value in values.tolist()]
    cells = (np.concatenate(codes), np.tile(np.arange(n_series), len(codes)))
    return names, sparse.csr_array((np.ones(len(cells[0])), cells))


def _quantiles(
    members: sparse.csr_array, panel: Panel, outlook: Outlook, forecast: Floats, levels: list[float]
) -> Floats:
    """(levels, groups, horizon)."""
    quantiles = np.array([members @ outlook.daily[level] for level in levels])
    several = np.flatnonzero(np.diff(members.indptr) > 1)
    if len(several):
        own = run_model("calibrated", _summed_panel(members[several], panel), Notes(), levels)
        # Where the past total says nothing, as for new items, the series move as one.
        informed = (own.values > forecast[several] / 5) & (own.values > 0)
        assert own.distribution is not None
        centred = own.distribution.with_mean(forecast[several]).step_quantiles(levels)
        quantiles[:, several] = np.where(informed, centred, quantiles[:, several])
    return quantiles


def _summed_panel(members: sparse.csr_array, panel: Panel) -> Panel:
    """Each group as one series. A closed or masked member counts at its share of the group."""
    past, calendar = panel.n_days, panel.calendar
    sold, seen, begun = np.zeros((3, members.shape[0], past))
    trading = np.zeros((members.shape[0], calendar.n_days))
    depths = np.zeros((len(calendar.channels), *trading.shape))
    by_series, weight = members.tocsc(), np.zeros(members.shape[0])
    size = max(_BLOCK_CELLS // calendar.n_days, 1)
    for first in range(0, len(panel), size):
        rows = slice(first, first + size)
        some, demand = by_series[:, rows], panel.demand[rows]
        is_open = np.ones((len(demand), calendar.n_days), dtype=bool)
        if panel.closed is not None:
            is_open = ~panel.closed[rows]
        started = np.arange(past) >= panel.start[rows, None]
        known = started & is_open[:, :past] & ~np.isnan(demand)
        demand = np.where(known, demand, 0)
        usual = (demand.sum(axis=1) / np.maximum(known.sum(axis=1), 1))[:, None]
        sold += some @ demand
        seen += some @ (usual * known)
        begun += some @ (usual * started)
        trading += some @ is_open
        weight += some @ usual[:, 0]
        for at, depth in enumerate(depths):
            depth += some @ (usual * calendar.patterns[calendar.pattern_of[rows], at])
    demand = sold * begun / np.where(seen > begun / 4, seen, np.nan)
    depths /= np.where(weight > 0, weight, 1)[:, None]
    example = panel.take(members.indices[members.indptr[:-1]])
    if calendar.channels:
        calendar = Calendar.per_series(dict(zip(calendar.channels, depths, strict=True)))
    start: NDArray[np.intp] = (begun == 0).sum(axis=1)
    return replace(
        example,
        demand=np.where(begun > 0, demand, 0),
        calendar=calendar if calendar.channels else example.calendar,
        start=start,
        labels={},
        prices=None,
        measures=None,
        in_stock=None,
        closed=None if panel.closed is None else trading == 0,
    )
