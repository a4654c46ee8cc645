"""Accuracy and inventory metrics of one method, under the protocol's switches."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from omegaconf import DictConfig

from cd import inventory, metrics
from cd.inventory import Ledger, Policy
from cd.panel import Floats
from experiments.harness.data.samples import Sample

_WEEK = 7
# What the published code reports for a series on which the metric is undefined.
_PLACEHOLDERS = {"wmape": 0.0, "variance_ratio": 1.0, "event_fill_rate": 1.0}
_COUNTED = (*_PLACEHOLDERS, "mase", "rmsse", "order_variance")


def error_scales(sample: Sample, protocol: DictConfig) -> tuple[Floats, Floats]:
    """The denominators of MASE and RMSSE."""
    if protocol.metric_scales == "test_window":
        absolute, squared = (
            metrics.naive_error(sample.actual, _WEEK, power, from_first_sale=False)
            for power in (1, 2)
        )
        return absolute, squared
    training = sample.panel.demand[:, : -sample.horizon]
    return metrics.naive_error(training, _WEEK, 1), metrics.naive_error(training, 1, 2)


def accuracy(actual: Floats, forecast: Floats, scales: tuple[Floats, Floats]) -> dict[str, Floats]:
    return {
        "wmape": metrics.wmape(actual, forecast),
        "mase": metrics.mase(actual, forecast, scales[0]),
        "rmsse": metrics.rmsse(actual, forecast, scales[1]),
        "rmse": metrics.rmse(actual, forecast),
        "variance_ratio": metrics.variance_ratio(actual, forecast),
        "forecast_units": forecast.sum(axis=1),
        "actual_units": actual.sum(axis=1),
    }


def count_undefined(columns: dict[str, Floats], fitted: NDArray[np.bool_]) -> dict[str, int]:
    counts = {
        name: int(np.isnan(columns[name][fitted]).sum()) for name in _COUNTED if name in columns
    }
    return {name: count for name, count in counts.items() if count}


def with_placeholders(columns: dict[str, Floats], protocol: DictConfig) -> dict[str, Floats]:
    if protocol.undefined_metrics == "left_out":
        return columns
    return columns | {
        name: np.where(np.isnan(columns[name]), value, columns[name])
        for name, value in _PLACEHOLDERS.items()
        if name in columns
    }


def needs_warm_up(protocol: DictConfig) -> bool:
    return bool(protocol.safety_stock == "holdout_rmse" or protocol.simulator_start == "warm_up")


@dataclass(frozen=True, eq=False)
class Replenishment:
    """One method's inputs to the inventory simulation, which can be rerun under any policy."""

    protocol: DictConfig
    actual: Floats
    forecast: Floats
    fit_sd: Floats
    warm_up: tuple[Floats, Floats] | None  # demand and forecast of the last training days

    def safety_stock(self, policy: Policy) -> Floats:
        rule, spread = self.protocol.safety_stock, self.forecast.std(axis=1)
        if rule == "fit_sd":
            return inventory.safety_stock_from_fit(self.fit_sd, self.forecast, policy)
        if rule == "lead_time_fit_sd":
            spread = np.where(np.isnan(self.fit_sd), spread, self.fit_sd)
        elif rule == "holdout_rmse":
            assert self.warm_up is not None
            spread = metrics.rmse(*self.warm_up)
        return inventory.safety_stock_from_errors(spread, policy)

    def simulate(self, policy: Policy, safety_stock: Floats | None = None) -> Ledger:
        stock = self.safety_stock(policy) if safety_stock is None else safety_stock
        if self.protocol.simulator_start == "test_mean":
            start = inventory.start_from_test_mean(self.actual, stock, policy)
        else:
            assert self.warm_up is not None
            start = inventory.start_from_warm_up(*self.warm_up, stock, policy)
        return inventory.simulate(self.actual, self.forecast, stock, start, policy)
