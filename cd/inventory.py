"""A daily base-stock policy with lost sales, simulated for all series at once."""

from __future__ import annotations

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from cd.errors import InputError
from cd.metrics import ratio, variance_ratio
from cd.panel import Floats

_PUBLISHED_FIT_SHARE = 0.3
_NEGLIGIBLE_UNITS = 1e-9


@dataclass(frozen=True)
class Policy:
    """An order placed at the end of day t arrives at the start of day t + lead_time."""

    lead_time: int = 7
    holding_cost: float = 1.0
    stockout_cost: float = 10.0
    service_level: float = 0.95
    gain: float = 1.0  # share of the gap to the target that one order closes

    def __post_init__(self) -> None:
        for name, valid, expected in (
            ("lead_time", self.lead_time >= 1, "at least 1 day"),
            ("holding_cost", self.holding_cost >= 0, "at least 0"),
            ("stockout_cost", self.stockout_cost > 0, "above 0"),
            ("service_level", 0 < self.service_level < 1, "between 0 and 1"),
            ("gain", 0 < self.gain <= 1, "above 0 and at most 1"),
        ):
            if not valid:
                raise InputError(f"{name} is {getattr(self, name)}; it must be {expected}.")

    @property
    def z(self) -> float:
        return NormalDist().inv_cdf(self.service_level)


@dataclass(frozen=True, eq=False)
class Stock:
    """The units on hand and on order."""

    on_hand: Floats  # (series,)
    pipeline: Floats  # (series, lead_time), oldest order first


@dataclass(frozen=True, eq=False)
class Ledger:
    """What happened on each day, as (series, days)."""

    demand: Floats
    served: Floats
    on_hand: Floats  # at the end of the day
    orders: Floats
    closing: Stock

    @property
    def lost(self) -> Floats:
        return self.demand - self.served


def safety_stock_from_fit(fit_sd: Floats, forecast: Floats, policy: Policy) -> Floats:
    """The published rule: 0.3 z SD(fit), or SD(forecast) for a method without a fit."""
    spread = np.where(np.isnan(fit_sd), forecast.std(axis=1), fit_sd)
    return _PUBLISHED_FIT_SHARE * policy.z * spread


def safety_stock_from_errors(holdout_rmse: Floats, policy: Policy) -> Floats:
    """The textbook rule: z sqrt(days of exposure) times the daily forecast error."""
    return policy.z * np.sqrt(policy.lead_time) * holdout_rmse


def opening_stock(daily_rate: Floats, on_hand: Floats, policy: Policy) -> Stock:
    """A pipeline full of orders at the daily rate."""
    return Stock(on_hand, np.repeat(daily_rate[:, None], policy.lead_time, axis=1))


def start_from_test_mean(demand: Floats, safety_stock: Floats, policy: Policy) -> Stock:
    """The published start. It sees the demand that it is about to serve."""
    rate = demand.mean(axis=1)
    return opening_stock(rate, policy.lead_time * rate + safety_stock, policy)


def start_from_warm_up(
    demand: Floats, forecast: Floats, safety_stock: Floats, policy: Policy
) -> Stock:
    """The stock left by running the policy through earlier days, from its steady state."""
    rate = np.maximum(forecast.mean(axis=1), 0)
    steady = opening_stock(rate, np.maximum(safety_stock, 0), policy)
    return simulate(demand, forecast, safety_stock, steady, policy).closing


def simulate(
    demand: Floats, forecast: Floats, safety_stock: Floats, start: Stock, policy: Policy
) -> Ledger:
    """Each day: receive the oldest order, serve demand, then order toward the target.

    The target is the next ``lead_time`` forecasts plus safety stock; past its end the forecast is
    its own mean. With gain 1 the order restores the target; a smaller gain orders the forecast
    rate plus that share of what is still missing (proportional order-up-to).
    """
    lead_time, n_days = policy.lead_time, demand.shape[1]
    beyond = np.repeat(forecast.mean(axis=1, keepdims=True), lead_time, axis=1)
    ahead = sliding_window_view(np.hstack([forecast[:, 1:], beyond]), lead_time, axis=1).sum(axis=2)
    arrivals = np.hstack([start.pipeline, np.zeros_like(demand)])
    served, on_hand = np.empty_like(demand), np.empty_like(demand)
    stock = start.on_hand
    for day in range(n_days):
        stock = stock + arrivals[:, day]
        served[:, day] = np.minimum(stock, demand[:, day])
        stock = on_hand[:, day] = stock - served[:, day]
        position = stock + arrivals[:, day + 1 : day + lead_time].sum(axis=1)
        rate = ahead[:, day] / lead_time
        missing = ahead[:, day] + safety_stock - position - rate
        arrivals[:, day + lead_time] = np.maximum(0, rate + policy.gain * missing)
    closing = Stock(stock, arrivals[:, n_days:])
    return Ledger(demand, served, on_hand, arrivals[:, lead_time:], closing)


def outcomes(ledger: Ledger, event_days: NDArray[np.bool_], policy: Policy) -> dict[str, Floats]:
    """Per series. Costs are totals over the days; a rate with nothing to count is NaN."""
    held, lost = ledger.on_hand.sum(axis=1), ledger.lost.sum(axis=1)
    short_days = np.heaviside(ledger.lost - _NEGLIGIBLE_UNITS, 0)
    return {
        "units_held": held,
        "units_lost": lost,
        "holding_cost": policy.holding_cost * held,
        "stockout_cost": policy.stockout_cost * lost,
        "order_variance": variance_ratio(ledger.demand, ledger.orders) - 1,
        "fill_rate": ratio(ledger.served.sum(axis=1), ledger.demand.sum(axis=1)),
        "event_fill_rate": ratio(
            (ledger.served * event_days).sum(axis=1), (ledger.demand * event_days).sum(axis=1)
        ),
        "event_stockout_rate": ratio((short_days * event_days).sum(axis=1), event_days.sum(axis=1)),
    }
