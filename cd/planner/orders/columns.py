"""The columns of the stock table that turn levels into an order list."""

from __future__ import annotations

from typing import Any

import numpy as np

from cd.data.steps import dates_of, mean_days
from cd.panel import Floats
from cd.planner.forecasting.models import Outlook
from cd.planner.history import History
from cd.planner.notes import Notes
from cd.planner.orders.arrivals import schedule
from cd.planner.orders.checks import note_assumptions, note_expiring, reviewed
from cd.planner.orders.levels import most_sold, order_up_to, summed
from cd.planner.orders.policy import size_orders
from cd.planner.orders.risk import stockout_risk
from cd.planner.orders.terms import Terms
from cd.planner.reading.open_orders import Deliveries


def stock_columns(
    history: History, outlook: Outlook, terms: Terms, deliveries: Deliveries, notes: Notes
) -> tuple[dict[str, Floats], dict[str, Any]]:
    """The stock levels, and the orders if any stock on hand is known. A value for each series."""
    demand, expected = outlook.distribution, summed(outlook.values, terms.cover)
    level = expected + np.nan if demand is None else order_up_to(demand, terms, terms.cover)
    safety = np.maximum(level - expected, 0)
    levels = {"lead_time_demand": expected, "safety_stock": safety, "order_up_to": level}
    if np.isnan(terms.on_hand).all():
        return levels, {}
    return levels, _order_columns(history, outlook, terms, deliveries, notes)


def _order_columns(
    history: History, outlook: Outlook, terms: Terms, deliveries: Deliveries, notes: Notes
) -> dict[str, Any]:
    on_order, arrivals = schedule(deliveries, terms, history, notes)
    quantity = risk = np.full(len(on_order), np.nan)
    sized_by = np.full(len(on_order), "")
    if (demand := outlook.distribution) is not None:
        usable = np.minimum(terms.on_hand, most_sold(demand, terms))
        note_expiring(history, terms.on_hand - usable, notes)
        orders = size_orders(demand, terms, usable, arrivals)
        quantity, sized_by = reviewed(orders, history, outlook, terms, notes)
        risk = stockout_risk(demand, terms, usable, arrivals)
    note_assumptions(history, terms, notes)
    arrival = dates_of(history.first_day, history.step_days, history.n_steps + terms.lead_time)
    cover = _steps_of_cover(terms.on_hand.clip(0), outlook.values)
    cases = {"unknown": np.isnan(quantity), "ended": terms.ended, "cost": terms.costed}
    return {
        "order_quantity": quantity,
        "on_hand": terms.on_hand,
        "on_order": on_order,
        "arrival": arrival.astype("datetime64[us]"),
        "days_of_cover": cover * mean_days(history.step_days),
        "stockout_risk": risk,
        "order_rule": np.select(list(cases.values()), list(cases), "service_level"),
        "sized_by": sized_by,
    }


def _steps_of_cover(on_hand: Floats, forecast: Floats) -> Floats:
    """Past the forecast's end, demand goes on at its mean. NaN if the stock never runs out."""
    used = np.cumsum(forecast, axis=1)
    whole_steps = (used < on_hand[:, None]).sum(axis=1)
    rows, last = np.arange(len(forecast)), np.minimum(whole_steps, forecast.shape[1] - 1)
    rate = np.where(whole_steps > last, forecast.mean(axis=1), forecast[rows, last])
    left = on_hand - np.where(whole_steps > 0, used[rows, whole_steps - 1], 0)
    return np.where(on_hand == 0, 0, whole_steps + left / np.where(rate > 1e-9, rate, np.nan))
