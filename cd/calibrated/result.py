"""What Calibrated CD hands back."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from cd.calibrated.uncertainty.distribution import DemandDistribution
from cd.panel import Floats


@dataclass(frozen=True, eq=False)
class CalibratedForecast:
    """Forecasts with their parts and quantiles. Rows are the history's series."""

    values: Floats  # (series, horizon), non-negative
    parts: Mapping[str, Floats]  # each (series, horizon); they sum to values
    fitted_parts: Mapping[str, Floats] | None  # each (series, days), with "shocks"; on request
    quantiles: tuple[float, ...]  # the levels, in the order asked for
    daily_quantiles: Floats  # (levels, series, horizon)
    lead_time: int
    lead_time_quantiles: Floats  # (levels, series): demand over the first lead_time steps
    rule: NDArray[np.str_]  # "model", or the name of the simple forecast used instead
    fit_sd: Floats
    # Per series: fallback (0 or 1), masked_days, closed_days, negative_days.
    diagnostics: Mapping[str, Floats]
    # Levels -> (levels, series, horizon): demand summed over the first 1, 2, ... steps.
    cumulative_quantiles: Callable[[Sequence[float]], Floats] | None = field(
        default=None, repr=False
    )
    # Per series: "new", "stopped" (a run of zeros beyond chance) and "outlier" (a bulk order).
    flags: Mapping[str, NDArray[np.bool_]] = field(default_factory=dict)
    # (orders, 2): the row and the step of each bulk order that was set aside.
    bulk_orders: NDArray[np.intp] = field(default_factory=lambda: np.empty((0, 2), np.intp))
    # Per series: for the rule "new_item", the labels that it shares with the items it follows.
    borrowed_from: NDArray[np.str_] = field(default_factory=lambda: np.empty(0, np.str_))
    # The source of every quantile above. None if no quantiles were asked for.
    distribution: DemandDistribution | None = field(default=None, repr=False)
    # (series, days): demand that met an empty shelf. None if the history has no ``in_stock``.
    lost_sales: NDArray[np.float32] | None = field(default=None, repr=False)
