"""The ordering policy, run through the last steps of the history beside a simple cover rule."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cd.data.steps import UNITS
from cd.panel import Floats, Panel
from cd.planner.forecasting.models import run_model, uncensored
from cd.planner.forecasting.simple import recent_mean
from cd.planner.notes import Notes, counted
from cd.planner.orders.lots import in_lots
from cd.planner.orders.policy import size_orders
from cd.planner.orders.terms import Terms

MARGIN = 1 / 3  # The cover rule's: four weeks of stock for three weeks of exposure.
_MOST_FITS = 12
_CELLS_TO_FIT = 60_000_000  # A large file gets fewer fits, but at least three.


class Shelf:
    """Stock under lost sales. Deliveries come at a step's start, and holding counts at its end."""

    def __init__(self, on_hand: Floats, longest_lead_time: int) -> None:
        self.on_hand = on_hand.astype(np.float64)
        self.arrivals = np.zeros((len(on_hand), longest_lead_time + 1))

    def order(self, quantities: Floats, lead_time: int | NDArray[np.intp]) -> None:
        self.arrivals[np.arange(len(quantities)), lead_time] += quantities

    def serve(self, demand: Floats) -> Floats:
        """Moves on by one step, and returns the units lost."""
        available = self.on_hand + self.arrivals[:, 0]
        self.arrivals = np.pad(self.arrivals[:, 1:], ((0, 0), (0, 1)))
        self.on_hand = np.maximum(available - demand, 0)
        return np.maximum(demand - available, 0)


@dataclass(frozen=True, eq=False)
class _Rules:
    """Both policies, as they stand after one fit."""

    by_name: dict[str, Callable[[Shelf, int], Floats]]  # (shelf, steps since the fit) -> orders
    cover_level: Floats


def replay(panel: Panel, terms: Terms, span: int, notes: Notes) -> pd.DataFrame:
    """A row per policy. ``panel`` has a calendar that runs a lead time and a cycle past its end."""
    unit, first = UNITS[panel.step_days], panel.n_days - span
    terms = replace(terms, review_period=terms.cycle, ended=np.zeros_like(terms.ended))
    fits = int(np.clip(_CELLS_TO_FIT // panel.demand.size, 3, _MOST_FITS))
    shortest = int(terms.cycle.min())
    every = shortest * -(-span // (fits * shortest))
    demand = uncensored(panel)[:, first:].astype(np.float64)
    # Until the first order arrives, the policies cannot differ.
    scored = (np.arange(span) >= terms.lead_time[:, None]) & ~np.isnan(demand)
    scored &= (panel.start < first)[:, None]
    if not scored.any():
        notes.add("check", "no replay of orders: the folds together are within the lead time")
        return pd.DataFrame(columns=_COLUMNS)
    shelves: dict[str, Shelf] = {}
    records: dict[str, Floats] = {}  # each (orders, stock, lost) x series x steps
    for step in range(span):
        if step % every == 0:
            rules = _fit(panel, first + step, terms, every)
        for name, rule in rules.by_name.items():
            if not step:
                shelves[name] = Shelf(rules.cover_level, int(terms.reach.max()))
                records[name] = np.zeros((3, *demand.shape))
            shelf, reviewed = shelves[name], step % terms.cycle == 0
            orders = rule(shelf, step % every) * reviewed if reviewed.any() else 0.0 * reviewed
            shelf.order(orders, terms.lead_time)
            lost = shelf.serve(np.nan_to_num(panel.demand[:, first + step]))
            records[name][:, :, step] = orders, shelf.on_hand, lost
    notes.add(
        "assumed",
        f"orders are replayed over the last {counted(span, unit)} for "
        f"{counted(int(scored.any(axis=1).sum()), 'series')}, with a new forecast every "
        f"{counted(every, unit)}; both policies start with the cover rule's level on hand",
    )
    costs = _costs(terms, unit, notes)
    rows = [
        _outcome(name, record, demand, scored, terms.cycle, costs)
        for name, record in records.items()
    ]
    return pd.DataFrame(rows, columns=_COLUMNS)


def _fit(panel: Panel, origin: int, terms: Terms, lasting: int) -> _Rules:
    steps = int(terms.reach.max()) + min(lasting, panel.n_days - origin) - 1
    history = _as_of(panel, origin, steps)
    demand = run_model("calibrated", history, Notes(), [0.5]).distribution
    assert demand is not None
    cover_level = (1 + MARGIN) * terms.cover * recent_mean(history)

    def ours(shelf: Shelf, since: int) -> Floats:
        return size_orders(demand.from_step(since), terms, shelf.on_hand, shelf.arrivals).quantity

    def cover_rule(shelf: Shelf, since: int) -> Floats:
        position = shelf.on_hand + shelf.arrivals.sum(axis=1)
        return in_lots(cover_level - position, terms, demand.whole)

    start = np.where(demand.whole, np.rint(cover_level), cover_level)
    return _Rules({"Calibrated CD": ours, "Cover rule": cover_rule}, start)


def _as_of(panel: Panel, origin: int, horizon: int) -> Panel:
    """The first ``origin`` steps' sales, and the calendar for a horizon after them."""
    unseen = np.zeros((len(panel), horizon), panel.demand.dtype)
    return replace(panel, demand=np.hstack([panel.demand[:, :origin], unseen])).split(horizon)[0]


def _costs(terms: Terms, unit: str, notes: Notes) -> tuple[Floats, Floats]:
    if not terms.costed.any():
        notes.add(
            "assumed",
            f"no costs were given, so the replay counts 1 for a unit held for a {unit}, and for "
            "a lost unit the cost at which the service level is the best one",
        )
        odds = terms.service_level / (1 - terms.service_level)
        return np.ones(len(odds)), terms.cycle * odds
    if left_out := int((~terms.costed).sum()):
        notes.add("check", f"the replay's costs leave out {left_out:,} series that have none")
    holding, shortage = np.where(terms.costed, [terms.holding_cost, terms.shortage_cost], 0)
    return holding, shortage


_COLUMNS = [
    "policy",
    "fill_rate",
    "mean_stock",
    "units_lost",
    "order_swing",
    "holding_cost",
    "shortage_cost",
    "cost",
]


def _outcome(
    name: str,
    record: Floats,
    demand: Floats,
    scored: NDArray[np.bool_],
    cycle: NDArray[np.intp],
    costs: tuple[Floats, Floats],
) -> list[object]:
    held, lost = record[1:].sum(axis=2, where=scored)
    wanted = demand.sum(where=scored)
    stock = (held / np.maximum(scored.sum(axis=1), 1)).sum()
    holding, shortage = costs[0] @ held, costs[1] @ lost
    fill_rate = 1 - lost.sum() / wanted if wanted else np.nan
    return [
        name,
        fill_rate,
        stock,
        lost.sum(),
        _swing(record[0], cycle),
        holding,
        shortage,
        holding + shortage,
    ]


def _swing(orders: Floats, cycle: NDArray[np.intp]) -> float:
    """The change from one order to the next, over its size. The first is left out."""
    change = size = 0.0
    for steps in np.unique(cycle):
        placed = orders[cycle == steps, steps::steps]
        change += np.abs(np.diff(placed)).sum()
        size += (placed[:, 1:] + placed[:, :-1]).sum() / 2
    return change / size if size else np.nan
