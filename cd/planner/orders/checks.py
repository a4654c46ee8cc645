"""What a buyer should look at before placing the orders."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from cd.data.steps import MONTH, mean_days
from cd.panel import Floats
from cd.planner.forecasting.models import Outlook
from cd.planner.history import History
from cd.planner.notes import Notes, counted, listed
from cd.planner.orders.policy import Orders
from cd.planner.orders.terms import Terms

_LONG_MONTHS = 6  # of cover in one lot


def reviewed(
    orders: Orders, history: History, outlook: Outlook, terms: Terms, notes: Notes
) -> tuple[Floats, NDArray[np.str_]]:
    """The quantities, less any long lot for an item that has stopped, and what set each size."""
    quantity, need = orders.quantity, orders.need
    rounded = (quantity > need) & ((terms.min_order > need) | (terms.pack_size > 0))
    monthly = outlook.values.mean(axis=1) * mean_days(MONTH) / mean_days(history.step_days)
    lasting = rounded & (quantity - need > 1) & (quantity > _LONG_MONTHS * monthly)
    stopped = outlook.flags["stopped"] & (quantity > 0) & (terms.on_hand >= 0)
    withheld, capped = stopped & lasting, (quantity < need) & (orders.cap < need)
    findings = {
        "no order for {} that stopped selling, and can only be bought in a large lot": withheld,
        "an order for {} that stopped selling. Mark any that will not sell again as 'ended'": (
            stopped & ~withheld
        ),
        f"the minimum order or the pack of {{}} is over {_LONG_MONTHS} months of cover": (
            lasting & ~withheld
        ),
        "the shelf life caps the order for {}, which may run out before the next delivery. Order "
        "more often": capped,
        "the smallest lot of {} is more than will sell within the shelf life": (
            (quantity > orders.cap) & ~withheld
        ),
    }
    for text, found in findings.items():
        if len(rows := np.flatnonzero(found)):
            largest = history.ids[rows[np.argsort(-quantity[rows], kind="stable")]]
            notes.add("check", f"{text.format(counted(len(rows), 'series'))}: {listed(largest)}")
    causes = {
        "stopped": withheld,
        "shelf_life": capped,
        "min_order": rounded & (terms.min_order > need),
        "pack_size": rounded,
        "demand": quantity > 0,
    }
    return np.where(withheld, 0, quantity), np.select(list(causes.values()), list(causes), "")


def note_expiring(history: History, units: Floats, notes: Notes) -> None:
    if (expiring := units > 0).any():
        notes.add(
            "check",
            f"the stock on hand of {counted(int(expiring.sum()), 'series')} is more than will sell "
            f"within the shelf life, and the rest does not count: {listed(history.ids[expiring])}",
        )


def note_assumptions(history: History, terms: Terms, notes: Notes) -> None:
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
