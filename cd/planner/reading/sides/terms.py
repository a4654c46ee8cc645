"""The terms of ordering that a table states: times, lots, costs, and whether an item has ended."""

from __future__ import annotations

import numpy as np

from cd.data.steps import mean_days
from cd.panel import Floats
from cd.planner.reading.cells.meanings import UNKNOWN, days_in, ideas
from cd.planner.reading.cells.vocabulary import DASHES, MISSING
from cd.planner.reading.columns.drivers import switch
from cd.planner.reading.sides import values
from cd.planner.reading.sides.side import Side
from cd.planner.reading.sides.states import of_stock

# Where the rows of one series differ, the more careful figure holds.
TERMS = dict.fromkeys(("lead_time", "lead_time_sd", "review_period", "service_level"), "max")
TERMS |= dict.fromkeys(("min_order", "min_order_value", "pack_size", "shortage_cost"), "max")
TERMS |= {"holding_cost": "min", "shelf_life": "min", "unit_cost": "mean", "ended": "min"}


def read_terms(side: Side, packs: Floats) -> dict[str, Floats]:
    terms = {"pack_size": packs} if side.one("pack_size") else {}
    for role in TERMS:
        if role not in ("pack_size", "min_order") and (name := side.one(role)):
            terms[role] = _read_term(side, role, name, packs)
    if name := side.one("min_order"):
        terms["min_order"], money = values.amounts(side, name, packs)
        if (money > 0).any():
            error = side.table.error(name, money > 0, "is money, not a number of units.")
            side.notes.add("check", f"{error} It is taken as the least value of an order.")
            terms["min_order_value"] = np.fmax(terms.get("min_order_value", np.nan), money)
    return terms


def _read_term(side: Side, role: str, name: str, packs: Floats) -> Floats:
    if role == "ended":
        return _read_ended(side, name)
    if side.schema[role].kind == "time":
        steps = values.steps(side, name, whole=role in ("lead_time", "review_period"))
        return np.where(steps > 0, steps, np.nan) if role == "shelf_life" else steps
    figures, meant = values.numbers(side, name), ideas(side.detail(name)) or side.meant(name)
    if role == "service_level":
        figures = np.where(figures > 1, (figures / 100).round(9), figures)
        bad = (figures < 0.001) | (figures > 0.999)
        problem = "must lie between 0.001 and 0.999, like 0.95 or 95%."
        return values.without(side, name, figures, bad, problem)
    if role == "holding_cost" and (days := days_in(meant)):
        return figures * mean_days(side.history.step_days) / days
    if role == "unit_cost" and meant & values.CASES:
        unsized = (figures > 0) & ~(packs > 0)
        figures = values.without(side, name, figures, unsized, "is for a case of unknown size.")
        return figures / np.where(packs > 0, packs, 1)
    return figures


def _read_ended(side: Side, name: str) -> Floats:
    column, inverted = side.table.usable(name), "active" in side.meant(name)

    def ended(text: str) -> float:
        if text.casefold() in MISSING | DASHES:
            return np.nan
        if (state := of_stock(ideas(text))) != UNKNOWN:
            return state == "ended"
        on = True if text == "-1" else switch(text)
        return np.inf if on is None else on != inverted

    flags = np.array([ended(text) for text in column.texts()], dtype=np.float64)[column.codes]
    return values.without(side, name, flags, np.isinf(flags), "is neither yes nor no.")
