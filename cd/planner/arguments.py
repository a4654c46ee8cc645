"""The arguments of a forecast, checked, and with their defaults."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from numbers import Integral, Real

from cd.data.steps import MONTH
from cd.errors import InputError
from cd.panel import Floats
from cd.planner import limits
from cd.planner.history import History
from cd.planner.notes import Notes
from cd.planner.options import SERVICE_LEVEL
from cd.planner.orders.terms import Terms, checked_cost, settle_terms

_DEFAULT_STEPS = {"horizon": {1: 28, 7: 4, MONTH: 3}, "lead time": {1: 7, 7: 1, MONTH: 1}}


def checked_steps(steps: int | None, what: str, history: History, least: int = 1) -> int:
    if steps is None:
        steps = _DEFAULT_STEPS[what][history.step_days]
    if not isinstance(steps, Integral) or isinstance(steps, bool) or steps < least:
        shown = steps if isinstance(steps, Real | str) else type(steps).__name__
        raise InputError(
            f"The {what} must be a whole number of {history.unit}s from {least} up, not {shown!r}."
        )
    limits.enforce(
        steps,
        history.longest_horizon,
        f"The {what} in {history.unit}s, for {len(history.ids):,} series",
        "Shorten it.",
    )
    return int(steps)


def checked_levels(levels: Sequence[float], what: str) -> list[float]:
    for level in levels:
        if not isinstance(level, Real) or not 0.001 <= level <= 0.999:
            raise InputError(f"{what} must lie between 0.001 and 0.999, like 0.95, not {level!r}.")
    limits.enforce(len(levels), limits.QUANTILES, "Quantiles", "Ask for fewer.")
    return sorted(set(map(float, levels)))


def checked_terms(
    history: History,
    table: Mapping[str, Floats],
    lead_time: int | None,
    review_period: int | None,
    service_level: float | None,
    costs: tuple[float | None, float | None],
    gain: float,
    notes: Notes,
) -> Terms:
    given = {
        "holding_cost": checked_cost(costs[0], "holding"),
        "shortage_cost": checked_cost(costs[1], "shortage"),
    }
    if review_period is not None:
        given["review_period"] = checked_steps(review_period, "review period", history, 0)
    if lead_time is not None:
        least = 0 if review_period else 1
        given["lead_time"] = checked_steps(lead_time, "lead time", history, least)
    if service_level is not None:
        (given["service_level"],) = checked_levels([service_level], "The service level")
    usual = checked_steps(None, "lead time", history)
    defaults = {"lead_time": usual, "service_level": SERVICE_LEVEL}
    return settle_terms(history, table, given, defaults, gain, notes)
