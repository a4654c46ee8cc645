"""Flat forecasts, under their own names, for series with too little history to model."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from cd.calibrated.observations import Observations
from cd.panel import Floats, Panel

MODEL = "model"
_FEWEST_STEPS = 7
_ONE_SALE_DAYS = 28


def simple_forecasts(history: Panel, data: Observations) -> tuple[NDArray[np.str_], Floats]:
    """Each series' rule, and the mean demand per step that a simple rule forecasts."""
    n_sales, since_first_sale = np.count_nonzero(data.sales, axis=1), data.seen.sum(axis=1)
    rule = np.select(
        [n_sales == 0, n_sales == 1, since_first_sale < _FEWEST_STEPS],
        ["no_sales", "one_sale", "short_history"],
        MODEL,
    )
    # The zeros just before a first sale are evidence too, when there is little else.
    at_least = np.where(n_sales == 1, _ONE_SALE_DAYS // history.step_days, _FEWEST_STEPS)
    usable = history.n_days - history.start - sum(data.counts.values())
    steps = np.maximum(since_first_sale, np.minimum(usable, at_least)).clip(1)
    return rule, data.sales.sum(axis=1, dtype=np.float64) / steps
