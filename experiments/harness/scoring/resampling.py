"""Summaries of a column under resampling, quick enough to bootstrap a whole catalog."""

from __future__ import annotations

import math

import numpy as np
from numba import njit
from numpy.typing import NDArray

from cd.panel import Floats
from cd.runtime.compiled import kept_on_disk
from experiments.harness.scoring import statistics


class SortedColumn:
    """Sorted once, so that a resample needs only the number of times that it drew each row."""

    def __init__(self, values: Floats) -> None:
        self._rows = np.argsort(values)[: np.count_nonzero(~np.isnan(values))]
        self._values = values[self._rows]
        self._is_finite = bool(np.isfinite(self._values).all())

    def summarise(self, times_drawn: NDArray[np.intp]) -> dict[str, float]:
        """What the functions of these names in ``statistics`` give for the rows drawn."""
        if self._is_finite:
            mean, sd, median = _summarise(self._values, self._rows, times_drawn)
        else:  # A weight of 0 would not leave an infinity out.
            drawn = np.repeat(self._values, times_drawn[self._rows])
            mean, sd, median = (
                f(drawn) for f in (statistics.mean, statistics.sd, statistics.median)
            )
        return {"mean": mean, "sd": sd, "median": median}


@kept_on_disk
@njit(fastmath={"reassoc"})
def _summarise(
    values: Floats, rows: NDArray[np.intp], times_drawn: NDArray[np.intp]
) -> tuple[float, float, float]:
    weights, size, total, squares = np.empty(len(rows)), 0.0, 0.0, 0.0
    for i in range(len(rows)):
        weights[i] = times_drawn[np.uintp(rows[i])]
    for i in range(len(rows)):
        size += weights[i]
        total += weights[i] * values[i]
    if not size:
        return np.nan, np.nan, np.nan
    mean = total / size
    for i in range(len(rows)):
        squares += weights[i] * (values[i] - mean) ** 2
    median, seen, i = 0.0, weights[0], 0
    for middle in ((size - 1) // 2, size // 2):
        while seen <= middle:
            i += 1
            seen += weights[i]
        median += values[i] / 2
    return mean, math.sqrt(squares / (size - 1)) if size > 1 else np.nan, median
