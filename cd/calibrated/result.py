"""What Calibrated CD hands back."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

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
