"""What a planner should look at before trusting a forecast, as notes and as a flag a series."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from cd.data.steps import WHOLE_WEEK_YEAR_DAYS, dates_of, mean_days
from cd.panel import Floats
from cd.planner.forecasting.models import Outlook
from cd.planner.history import History
from cd.planner.notes import Notes, counted, listed, quoted

_FAR_TOTAL, _FAR_SERIES = 1.6, 3.0  # times, above or below
_CHANCE = 5.0  # standard deviations of a count


def note_findings(history: History, outlook: Outlook, horizon: int, notes: Notes) -> None:
    stopped = outlook.flags["stopped"]
    if stopped.any():
        notes.add(
            "check",
            f"{counted(int(stopped.sum()), 'series')} sold nothing for unusually long, and may be "
            f"discontinued: {listed(history.ids[stopped])}",
        )
        _note_single_seasons(history, stopped, horizon, notes)
    _note_bulk_orders(history, outlook.bulk_orders, notes)
    new = outlook.rule == "new_item"
    for source in np.unique(outlook.borrowed_from[new]) if new.any() else ():
        ids = history.ids[new & (outlook.borrowed_from == source)]
        peers = f"the items of its {quoted(source)}" if source else "the file's other items"
        notes.add(
            "assumed",
            f"{counted(len(ids), 'new series')} with no past: each forecast is taken from {peers}, "
            f"with wide quantiles (rule new_item): {listed(ids)}",
        )
    _note_far_totals(history, outlook.values[:, :horizon].sum(axis=1), horizon, notes)


def flag_texts(outlook: Outlook) -> NDArray[np.str_]:
    """Empty, or such as "new, outlier"."""
    marked = np.column_stack(list(outlook.flags.values()))
    kinds, kind_of = np.unique(marked, axis=0, return_inverse=True)
    names = np.array(list(outlook.flags))
    return np.array([", ".join(names[kind]) for kind in kinds])[kind_of]


def _note_single_seasons(
    history: History, stopped: NDArray[np.bool_], horizon: int, notes: Notes
) -> None:
    per_year, then = _steps_a_year(history), _mean_a_year_ago(history, horizon)
    since = _known_mean(history, history.n_steps - per_year + per_year // 3, history.n_steps)
    if (once := stopped & (then > 0) & (since == 0)).any():
        notes.add(
            "check",
            f"{counted(int(once.sum()), 'series')} sold at this time last year and not since. One "
            f"season cannot be told from an ended item, so plan by hand if it returns: "
            f"{listed(history.ids[once])}",
        )


def _note_bulk_orders(history: History, orders: NDArray[np.intp], notes: Notes) -> None:
    if not len(orders):
        return
    rows, steps = orders[np.argsort(-orders[:, 1], kind="stable")[:5]].T
    dates = dates_of(history.first_day[rows], history.step_days, steps)
    named = ", ".join(
        f"{quoted(history.ids[row])} sold {history.demand[row, step]:,.10g} on {date}"
        for row, step, date in zip(rows, steps, dates, strict=True)
    )
    notes.add(
        "check",
        f"{counted(len(orders), 'bulk order')} or outlier left out of the forecast and the safety "
        f"stock: {named}{', ...' if len(orders) > len(rows) else ''}",
    )


def _note_far_totals(history: History, forecast: Floats, horizon: int, notes: Notes) -> None:
    """Against the last steps and the same steps a year ago, for the file and for each series."""
    least = max(horizon, 28 // history.step_days, 1)
    recent = _known_mean(history, history.n_steps - least, history.n_steps) * horizon
    year_ago = _mean_a_year_ago(history, horizon) * horizon
    judged = np.isfinite(recent) & np.isfinite(forecast)
    has_year = bool(np.isfinite(year_ago[judged]).any())
    references = np.stack([recent, np.where(np.isnan(year_ago), recent, year_ago)])[:, judged]
    forecast, ids = forecast[judged], history.ids[judged]
    both = "recent sales" + " and the same time last year" * has_year
    total, totals = forecast.sum(), references.sum(axis=1)
    if _is_far(total, totals, _FAR_TOTAL, 1.0).all():
        excess = (forecast - references[0]) * np.sign(total - totals[0])
        order = np.argsort(-excess, kind="stable")
        behind = order[: np.searchsorted(excess[order].clip(0).cumsum(), 0.8 * excess.sum()) + 1]
        figures = " and ".join(f"{value:,.0f}" for value in totals[: 1 + has_year])
        notes.add(
            "check",
            f"the forecast total of {total:,.0f} is far from {both} ({figures} for as long a "
            f"time). Most of the gap is in {listed(ids[behind])}",
        )
        return
    past = np.nan_to_num(history.demand[judged, -max(least, _steps_a_year(history)) :])
    sale = past.sum(axis=1) / (past > 0).sum(axis=1).clip(1)
    far = _is_far(forecast, references, _FAR_SERIES, np.minimum(sale, references.max(axis=0) / 30))
    far = far.all(axis=0) & (np.abs(forecast - references[0]) > 0.01 * totals[0])
    if far.any():
        largest = np.argsort(-np.abs(forecast - references[0])[far], kind="stable")
        what = counted(int(far.sum()), "series")
        notes.add(
            "check", f"the forecast for {what} is far from {both}: {listed(ids[far][largest])}"
        )


def _is_far(
    forecast: Floats | float, references: Floats, times: float, sale: Floats | float
) -> NDArray[np.bool_]:
    low, high = np.minimum(forecast, references), np.maximum(forecast, references)
    return np.asarray(
        (high > times * low) & ((high - low) ** 2 > _CHANCE**2 * high * np.maximum(sale, 1))
    )


def _steps_a_year(history: History) -> int:
    return round(WHOLE_WEEK_YEAR_DAYS / mean_days(history.step_days))


def _mean_a_year_ago(history: History, horizon: int) -> Floats:
    first = history.n_steps - _steps_a_year(history)
    return _known_mean(history, first, min(first + horizon, history.n_steps))


def _known_mean(history: History, first: int, stop: int) -> Floats:
    """NaN for a series with no known sales in these steps."""
    steps = np.arange(max(first, 0), max(stop, 0))
    demand = history.demand[:, steps]
    known = ~np.isnan(demand) & (steps >= history.start[:, None])
    count = known.sum(axis=1)
    return np.where(count > 0, demand.sum(axis=1, where=known) / count.clip(1), np.nan)
