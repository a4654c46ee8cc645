"""What a planner should look at before trusting a forecast, as notes and as a flag a series."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from cd.data.steps import dates_of
from cd.panel import Floats, Panel
from cd.planner.forecasting.models import Outlook
from cd.planner.forecasting.simple import steps_a_year
from cd.planner.history import History
from cd.planner.notes import Notes, counted, listed, quoted
from cd.planner.precision import in_full, readable

_FAR_TOTAL, _FAR_SERIES = 1.6, 3.0  # times, above or below
_CHANCE = 5.0  # standard deviations of a count


def note_findings(
    history: History, panel: Panel, outlook: Outlook, horizon: int, notes: Notes
) -> None:
    note_rules(history.ids, outlook.rule, notes)
    # An empty shelf is no evidence on demand.
    seen = replace(history, demand=np.asarray(panel.demand, np.float64))
    stopped = outlook.flags["stopped"]
    if stopped.any():
        notes.add(
            "check",
            f"{counted(int(stopped.sum()), 'series')} sold nothing for unusually long, and may be "
            f"discontinued: {listed(history.ids[stopped])}",
        )
        _note_single_seasons(seen, stopped, horizon, notes)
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
    by_hand = np.asarray(outlook.parts.get("override", np.zeros((len(new), 0))).any(axis=1))
    if by_hand.any():
        what = counted(int(by_hand.sum()), "series")
        notes.add("read", f"an override of the forecast for {what}: {listed(history.ids[by_hand])}")
    _note_lost_sales(history, outlook.lost_sales, notes)
    _note_far_totals(seen, outlook.values[:, :horizon].sum(axis=1), ~by_hand, horizon, notes)


def note_rules(ids: NDArray[np.str_], rules: NDArray[np.str_], notes: Notes) -> None:
    for rule in sorted(set(rules.tolist()) - {"model", "new_item", "replaced"}):
        some = ids[rules == rule]
        what = "got no forecast" if rule == "failed" else "got a simple forecast, not the model's"
        notes.add("check", f"{counted(len(some), 'series')} {what} (rule {rule}): {listed(some)}")


def flag_texts(outlook: Outlook) -> NDArray[np.str_]:
    """Empty, or such as "new, outlier"."""
    marked = np.column_stack(list(outlook.flags.values()))
    kinds, kind_of = np.unique(marked, axis=0, return_inverse=True)
    names = np.array(list(outlook.flags))
    return np.array([", ".join(names[kind]) for kind in kinds])[kind_of]


def _note_single_seasons(
    history: History, stopped: NDArray[np.bool_], horizon: int, notes: Notes
) -> None:
    per_year, past = steps_a_year(history.step_days), history.n_steps
    then = _known_mean(history, _a_year_ago(history, horizon))
    since = _known_mean(history, range(max(past - per_year + per_year // 3, 0), past))
    if (once := stopped & (then > 0) & (since == 0)).any():
        notes.add(
            "check",
            f"{counted(int(once.sum()), 'series')} sold at this time last year, and nothing in "
            f"the last eight months. One season cannot be told from an ended item, so plan by "
            f"hand if it returns: {listed(history.ids[once])}",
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
        f"{counted(len(orders), 'bulk order')} or outlier{'s' * (len(orders) > 1)} left out "
        f"of the forecast and the safety stock: {named}{', ...' * (len(orders) > len(rows))}",
    )


def _note_lost_sales(history: History, lost: NDArray[np.float32] | None, notes: Notes) -> None:
    if lost is None or not (units := np.nansum(lost, axis=1, dtype=np.float64)).any():
        return
    most = np.argsort(-units, kind="stable")[: np.count_nonzero(units)]
    recent = max(28 // history.step_days, 1)
    lately = float(np.nansum(lost[:, -recent:], dtype=np.float64))
    notes.add(
        "filled",
        f"an estimated {readable(units.sum())} in lost sales while out of stock "
        f"({readable(lately)} in the last {counted(recent, history.unit)}), "
        f"in {counted(len(most), 'series')}: {listed(history.ids[most])}",
    )


def _note_far_totals(
    history: History, forecast: Floats, judged: NDArray[np.bool_], horizon: int, notes: Notes
) -> None:
    """Against the last steps and the same steps a year ago, for the file and for each series."""
    past, unit = history.n_steps, history.unit
    spans = [range(max(past - max(horizon, 28 // history.step_days), 0), past)]
    if np.isfinite(_known_mean(history, year_ago := _a_year_ago(history, horizon))).any():
        spans.append(year_ago)
    sold = np.array([np.nansum(history.demand[:, span], axis=1) for span in spans])
    # A series that was not on sale throughout may go on at its total so far, or at its rate.
    highest = np.array([_known_mean(history, span) for span in spans]) * horizon
    lowest = sold * horizon / np.array([[len(span)] for span in spans])
    judged = judged & np.isfinite(highest[0]) & np.isfinite(forecast)
    lowest, highest = (
        np.where(np.isnan(highest), bound[0], bound)[:, judged] for bound in (lowest, highest)
    )
    whole, forecast, ids = np.nansum(forecast), forecast[judged], history.ids[judged]
    total = forecast.sum()
    totals = np.clip(total, lowest.sum(axis=1), highest.sum(axis=1))
    references = np.clip(forecast, lowest, highest)
    both = "recent sales" + " and the same time last year" * (len(spans) - 1)
    if _is_far(total, totals, _FAR_TOTAL, 1.0).all():
        excess = (forecast - references[0]) * np.sign(total - totals[0])
        order = np.argsort(-excess, kind="stable")
        behind = order[: np.searchsorted(excess[order].clip(0).cumsum(), 0.8 * excess.sum()) + 1]
        shown = in_full(round(whole, 0 if whole >= 10 else 1))
        figures = " and ".join(
            f"{in_full(units.sum())} in {when.format(counted(len(span), unit))}"
            for units, span, when in zip(sold, spans, ("the last {}", "{} then"), strict=False)
        )
        notes.add(
            "check",
            f"the forecast total of {shown} over {counted(horizon, unit)} is far from "
            f"{both} ({figures}). Most of the gap is in {listed(ids[behind])}",
        )
        return
    longest = max(len(spans[0]), steps_a_year(history.step_days))
    demand = np.nan_to_num(history.demand[judged, -longest:])
    sale = demand.sum(axis=1) / (demand > 0).sum(axis=1).clip(1)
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


def _a_year_ago(history: History, horizon: int) -> range:
    first = history.n_steps - steps_a_year(history.step_days)
    return range(max(first, 0), min(first + horizon, history.n_steps))


def _known_mean(history: History, span: range) -> Floats:
    """NaN for a series with no known sales in these steps."""
    steps = np.array(span, dtype=np.intp)
    demand = history.demand[:, steps]
    known = ~np.isnan(demand) & (steps >= history.start[:, None])
    count = known.sum(axis=1)
    return np.where(count > 0, demand.sum(axis=1, where=known) / count.clip(1), np.nan)
