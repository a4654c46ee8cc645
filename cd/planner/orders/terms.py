"""The terms on which each series is ordered, from a stock table, the arguments and defaults."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real

import numpy as np
from numpy.typing import NDArray

from cd.errors import InputError
from cd.panel import Floats
from cd.planner import limits
from cd.planner.history import History
from cd.planner.notes import Notes, counted, listed

Stated = Mapping[str, Floats]  # a field of Terms -> a value for each series; NaN where unstated
_UNSTATED = {
    **dict.fromkeys(("on_hand", "holding_cost", "shortage_cost"), np.nan),
    **dict.fromkeys(("on_order", "review_period", "min_order", "pack_size", "ended"), 0.0),
    "lead_time_sd": 0.0,
    "shelf_life": np.inf,
}


@dataclass(frozen=True, eq=False)
class Terms:
    """A value for each series. Times are in steps."""

    lead_time: NDArray[np.intp]
    review_period: NDArray[np.intp]
    service_level: Floats
    on_hand: Floats  # NaN where unknown, and negative for back orders
    on_order: Floats
    min_order: Floats
    pack_size: Floats  # 0 where there is none
    holding_cost: Floats  # NaN where unknown, like shortage_cost
    shortage_cost: Floats
    ended: NDArray[np.bool_]
    lead_time_sd: Floats
    shelf_life: Floats  # from the arrival; infinite where there is none
    gain: float = 1.0

    @property
    def costed(self) -> NDArray[np.bool_]:
        return ~np.isnan(self.holding_cost + self.shortage_cost)

    @property
    def cover(self) -> NDArray[np.intp]:
        """The steps that the order-up-to level spans."""
        return np.maximum(self.lead_time + self.review_period, 1)

    @property
    def cycle(self) -> NDArray[np.intp]:
        """The steps from this order's arrival to the next one's."""
        return np.maximum(self.review_period, 1)

    @property
    def reach(self) -> NDArray[np.intp]:
        """The steps of forecast that each order needs."""
        return np.where(self.costed, self.lead_time + self.cycle, self.cover)

    def pack(self, whole: NDArray[np.bool_]) -> Floats:
        """Items sold in whole units are ordered in whole units. 0 if any quantity will do."""
        return np.where(self.pack_size > 0, self.pack_size, whole)


def checked_cost(value: object, what: str) -> float | None:
    if value is None:
        return None
    if not isinstance(value, Real) or isinstance(value, bool) or not 0 <= float(value) < np.inf:
        raise InputError(f"The {what} cost must be a number from 0 up, not {value!r}.")
    return float(value)


def settle_terms(
    history: History,
    table: Stated,
    arguments: Mapping[str, float | None],
    defaults: Mapping[str, float],
    gain: float,
    notes: Notes,
) -> Terms:
    """The stock table comes first, then an argument, the sales' own columns and the default."""
    if not isinstance(gain, Real) or not 0 < gain <= 1:
        raise InputError(f"The order gain must be above 0 and at most 1, not {gain!r}.")
    values = {}
    for name, default in {**_UNSTATED, **defaults}.items():
        argument = arguments.get(name)
        if argument is not None and name in history.stock:
            notes.add("ignored", f"the sales' column for {name}, because {argument:g} was given")
        settled = np.full(len(history.ids), default, dtype=np.float64)
        for source in (history.stock.get(name), argument, table.get(name)):
            if source is not None:
                settled = np.where(np.isnan(source), settled, source)
        values[name] = settled
    terms = Terms(
        lead_time=values.pop("lead_time").astype(np.intp),
        review_period=values.pop("review_period").astype(np.intp),
        ended=values.pop("ended") > 0,
        gain=float(gain),
        **values,
    )
    limits.enforce(
        int(terms.reach.max()),
        history.longest_horizon,
        f"The lead time plus the review period of {listed(history.ids[[terms.reach.argmax()]])}, "
        f"in {history.unit}s",
        "Shorten them.",
    )
    half = np.isnan(terms.holding_cost) != np.isnan(terms.shortage_cost)
    if half.any():
        notes.add(
            "check",
            f"{counted(int(half.sum()), 'series')} with a holding cost or a shortage cost but not "
            f"both, so the service level decides: {listed(history.ids[half])}",
        )
    return terms
