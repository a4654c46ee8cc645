"""Rolling origins inside the history, and what was known about each series at each of them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cd.calibrated.observations import TINY, Grid, Observations, zeros_so_far
from cd.panel import Floats

YEAR_DAYS = 364  # whole weeks, so that origins a year apart share a weekday
MEMORIES = (3, 7, 14, 28, 56, 140, 365)  # in days
IN_STOCK_MEMORIES = (28, 140)
SLOW = MEMORIES.index(140)
_NOISE_MEMORY = 140  # in steps: a rate or a variance needs as many weeks as it needs days
LAUNCH_STEPS = 42  # A series younger than this is still finding its level.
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

    def fading_sums(self, values: NDArray[Any], memories: tuple[int, ...]) -> Grid:
        """Exponentially weighted sums of the past: (series, origins, memories)."""
        return np.stack([values @ self._fading[memory] for memory in memories], axis=2)

    def slow_sums(self, values: NDArray[Any]) -> Grid:
        return values.astype(np.float32) @ self._slow_fading

    def stretch_sums(self, values: Grid) -> Grid:
        """Sums over the known days of each stretch: (series, origins, stretches)."""
        running = np.pad(values.cumsum(axis=1, dtype=np.float64), ((0, 0), (1, 0)))
        edges = np.minimum(self.days[:, None] + self.edges, values.shape[1])
        return np.diff(running[:, edges]).astype(np.float32)

    @cached_property
    def _fading(self) -> dict[int, Grid]:
        return {memory: self._fading_over(memory / self.step_days) for memory in MEMORIES}

    @cached_property
    def _slow_fading(self) -> Grid:
        return self._fading_over(_NOISE_MEMORY)

    def _fading_over(self, steps: float) -> Grid:
        age = self.days - 1 - np.arange(self.days[0])[:, None]
        # Cut off, because denormal numbers slow a product down a hundredfold.
        return (np.exp(-np.abs(age) / steps) * (age >= 0) * (age < 30 * steps)).astype(np.float32)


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

    @classmethod
    def empty(cls, n_series: int, origins: Origins) -> Situations:
        shape = (n_series, len(origins.days))
        levels = np.empty((*shape, len(MEMORIES) + len(IN_STOCK_MEMORIES)), np.float32)
        rate, surprise = np.empty(shape, np.float32), np.empty(shape, np.float32)
        return cls(levels, rate, surprise, np.empty(shape, np.int32))

    def fill(
        self, rows: slice, origins: Origins, data: Observations, sales: Grid, exposure: Grid
    ) -> None:
        """``sales`` are without shocks. ``exposure`` is the factors' product on the days seen."""
        sold, seen = data.sales[rows] > 0, data.seen[rows]
        zeros = zeros_so_far(sold, seen)
        # Unlike data.supplied, this knows of a gap only once it has lasted too long.
        in_stock = seen & (zeros <= data.longest_chance_run[rows, None])
        offered = (
            origins.fading_sums(exposure, MEMORIES),
            origins.fading_sums(exposure * in_stock, IN_STOCK_MEMORIES),
        )
        sums = origins.fading_sums(sales, MEMORIES + IN_STOCK_MEMORIES)
        self.levels[rows] = sums / (np.concatenate(offered, axis=2) + TINY)
        self.sale_rate[rows] = origins.slow_sums(sold) / (origins.slow_sums(in_stock) + 2)
        self.surprise[rows] = zeros[:, origins.days - 1] * -np.log1p(-self.sale_rate[rows])
        self.age[rows] = seen.cumsum(axis=1)[:, origins.days - 1]
