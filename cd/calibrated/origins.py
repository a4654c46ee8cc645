"""Rolling origins inside the history, and what was known about each series at each of them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cd.calibrated.observations import TINY, Grid, Observations, row_blocks, zeros_so_far
from cd.panel import Floats

YEAR_DAYS = 364  # whole weeks, so that origins a year apart share a weekday
MEMORIES = (3, 7, 14, 28, 56, 140, 365)  # in steps
IN_STOCK_MEMORIES = (28, 140)
SLOW = MEMORIES.index(140)
_STRETCH_STARTS = (0, 3, 7, 14, 28, 56, 84, *range(112, YEAR_DAYS, 42))  # days ahead
_FEWEST_STEPS = 7  # of history at an origin
_YEARS = 4
_ENOUGH_CASES = 200_000  # series times origins


@dataclass(frozen=True, eq=False)
class Origins:
    """Origin 0 is the end of the history; each later one lies ``stride`` steps further back."""

    days: NDArray[np.intp]  # steps of history at each origin
    stride: int
    step_days: int
    edges: NDArray[np.intp]  # the horizon is cut into stretches, each with a level of its own

    @classmethod
    def choose(cls, n_series: int, n_days: int, horizon: int, step_days: int) -> Origins:
        reach = min(n_days * step_days, _YEARS * YEAR_DAYS + 1)
        apart = next((days for days in (7, 14) if n_series * reach / days < _ENOUGH_CASES), 28)
        stride = max(apart // step_days, 1)
        earliest = max(n_days - reach // step_days, min(_FEWEST_STEPS, n_days))
        days = np.arange(n_days, earliest - 1, -stride)
        edges = np.unique(np.array(_STRETCH_STARTS) // step_days)
        end = max(horizon, 1)
        return cls(days, stride, step_days, np.append(edges[edges < end], end))

    @property
    def per_year(self) -> int:
        return round(YEAR_DAYS / (self.stride * self.step_days))

    @property
    def centres(self) -> Floats:
        return (self.edges[:-1] + self.edges[1:] - 1) / 2

    def interpolation(self, n_steps: int) -> Floats:
        """(stretches, steps): joins the stretches' levels by straight lines."""
        units = np.eye(len(self.centres))
        return np.array([np.interp(np.arange(n_steps), self.centres, unit) for unit in units])

    def fading_sums(self, values: NDArray[np.generic], memories: tuple[int, ...]) -> Grid:
        """Exponentially weighted sums of the past: (series, origins, memories)."""
        age = self.days[:, None, None] - 1 - np.arange(values.shape[1])
        scaled = age / np.array(memories)[:, None]
        weights = np.where((age >= 0) & (scaled < 30), np.exp(-scaled.clip(0, 30)), 0)
        return _times(values, weights)

    def slow_sums(self, values: NDArray[np.generic]) -> Grid:
        return self.fading_sums(values, (MEMORIES[SLOW],))[..., 0]

    def stretch_sums(self, values: Grid) -> Grid:
        """Sums over the known days of each stretch: (series, origins, stretches)."""
        ahead = np.arange(values.shape[1]) - self.days[:, None, None]
        return _times(values, (ahead >= self.edges[:-1, None]) & (ahead < self.edges[1:, None]))


@dataclass(frozen=True, eq=False)
class Outcomes:
    """What followed each origin, as sums (series, origins, stretches)."""

    origins: Origins
    sold: Grid
    exposure: Grid
    sale_size: Floats  # per series: the unit in which its sales count as evidence


@dataclass(frozen=True, eq=False)
class Situations:
    """Each array starts with (series, origins)."""

    levels: Grid  # one for each of MEMORIES, then for each of IN_STOCK_MEMORIES
    sale_rate: Grid  # the share of days in stock that have a sale
    surprise: Grid  # minus the log chance of the current run of zeros
    age: NDArray[np.int32]  # days seen so far


def situations(origins: Origins, data: Observations, sales: Grid, exposure: Grid) -> Situations:
    """``sales`` are without shocks. ``exposure`` is the product of the factors on days seen."""
    shape = (len(sales), len(origins.days))
    run, age = np.empty(shape, np.int32), np.empty(shape, np.int32)
    sold, in_stock = data.sales > 0, np.empty_like(data.seen)
    for rows in row_blocks(*sales.shape):
        zeros = zeros_so_far(sold[rows], data.seen[rows])
        run[rows] = zeros[:, origins.days - 1]
        age[rows] = data.seen[rows].cumsum(axis=1)[:, origins.days - 1]
        # Unlike data.supplied, this knows of a gap only once it has lasted too long.
        in_stock[rows] = data.seen[rows] & (zeros <= data.longest_chance_run[rows, None])
    levels = origins.fading_sums(sales, MEMORIES + IN_STOCK_MEMORIES)
    levels[..., : len(MEMORIES)] /= origins.fading_sums(exposure, MEMORIES) + TINY
    levels[..., len(MEMORIES) :] /= (
        origins.fading_sums(exposure * in_stock, IN_STOCK_MEMORIES) + TINY
    )
    rate = origins.slow_sums(sold) / (origins.slow_sums(in_stock) + 2)
    return Situations(levels, rate, (run * -np.log1p(-rate)).astype(np.float32), age)


def _times(values: NDArray[np.generic], weights: NDArray[np.generic]) -> Grid:
    matrix = weights.reshape(-1, values.shape[1]).T.astype(np.float32)
    product = np.empty((len(values), matrix.shape[1]), np.float32)
    for rows in row_blocks(len(values), values.shape[1] // 32):
        product[rows] = values[rows].astype(np.float32, copy=False) @ matrix
    return product.reshape(len(values), *weights.shape[:2])
