"""The columns of the stock table that turn levels into an order list."""

from __future__ import annotations

from typing import Any

import numpy as np

from cd.data.steps import dates_of, mean_days
from cd.panel import Floats
from cd.planner.forecasting.models import Outlook, run_model
from cd.planner.history import History
from cd.planner.notes import Notes, counted, listed
from cd.planner.orders.arrivals import schedule
from cd.planner.orders.levels import _of_sums, demand_of
from cd.planner.orders.paths import LEVELS, Demand
from cd.planner.orders.policy import order_quantities, stockout_risk, summed
from cd.planner.orders.terms import Terms
from cd.planner.reading.open_orders import Deliveries


def stock_columns(
    history: History, outlook: Outlook, terms: Terms, deliveries: Deliveries, notes: Notes
) -> tuple[dict[str, Floats], dict[str, Any]]:
    """The stock levels, and the orders if any stock on hand is known. A value for each series."""
    expected = summed(outlook.values, terms.cover)
    covered = np.full(len(expected), np.nan)
    for level in np.unique(terms.service_level) if outlook.cumulative_quantiles else ():
        rows = np.flatnonzero(terms.service_level == level)
        covered[rows] = _of_sums(outlook, [level], terms.cover)[rows, 0]
    safety = np.maximum(covered - expected, 0)
    up_to = expected + safety
    levels = {"lead_time_demand": expected, "safety_stock": safety, "order_up_to": up_to}
    if np.isnan(terms.on_hand).all():
        return levels, {}
    demand = None
    if outlook.panel is not None:
        again = run_model("calibrated", outlook.panel, Notes(), LEVELS)
        again = again.revised("revision", outlook.values)
        demand = demand_of(again, outlook.panel, terms.reach, int(terms.reach.max()))
    orders = order_columns(history, outlook.values, demand, terms, up_to, deliveries, notes)
    return levels, orders | {"sized_by": np.where(orders["order_quantity"] > 0, "demand", "")}


def order_columns(
    history: History,
    forecast: Floats,
    demand: Demand | None,
    terms: Terms,
    level: Floats,
    deliveries: Deliveries,
    notes: Notes,
) -> dict[str, Any]:
    """``demand`` is None for a model without quantiles, which cannot size an order."""
    on_order, arrivals = schedule(deliveries, terms, history, notes)
    orders = risk = np.full(len(level), np.nan)
    if demand is not None:
        orders = order_quantities(demand, terms, level, terms.on_hand, arrivals)
        risk = stockout_risk(demand, terms, arrivals)
    _note_assumptions(history, terms, notes)
    arrival = dates_of(history.first_day, history.step_days, history.n_steps + terms.lead_time)
    cases = {"unknown": np.isnan(orders), "ended": terms.ended, "cost": terms.costed}
    return {
        "order_quantity": orders,
        "on_hand": terms.on_hand,
        "on_order": on_order,
        "arrival": arrival.astype("datetime64[us]"),
        "days_of_cover": _steps_of_cover(terms.on_hand, forecast) * mean_days(history.step_days),
        "stockout_risk": risk,
        "order_rule": np.select(list(cases.values()), list(cases), "service_level"),
    }


def _steps_of_cover(on_hand: Floats, forecast: Floats) -> Floats:
    """Past the forecast's end, demand goes on at its mean. NaN if the stock never runs out."""
    used = np.cumsum(forecast, axis=1)
    whole_steps = (used < on_hand[:, None]).sum(axis=1)
    rows, last = np.arange(len(forecast)), np.minimum(whole_steps, forecast.shape[1] - 1)
    rate = np.where(whole_steps > last, forecast.mean(axis=1), forecast[rows, last])
    left = on_hand - np.where(whole_steps > 0, used[rows, whole_steps - 1], 0)
    return np.where(on_hand == 0, 0, whole_steps + left / np.where(rate > 1e-9, rate, np.nan))


def _note_assumptions(history: History, terms: Terms, notes: Notes) -> None:
    unknown = np.isnan(terms.on_hand) & ~terms.ended
    if unknown.any():
        notes.add(
            "check",
            f"no stock on hand is given for {counted(int(unknown.sum()), 'series')}, and so no "
            f"order (write 0 if there is none): {listed(history.ids[unknown], 20)}",
        )
    unreviewed = (terms.review_period == 0) & ~unknown & ~terms.ended
    if (unreviewed & ~terms.costed).any():
        notes.add(
            "assumed",
            "no review period, so an order covers the lead time alone. Unless that includes the "
            "time between orders, give it with --review-period.",
        )
    if (unreviewed & terms.costed).any():
        notes.add(
            "assumed",
            f"an order every {history.unit} where costs decide and there is no --review-period",
        )
    if history.money:
        notes.add("check", "the sales are money, so the stock must be given at selling prices too")
