"""Rolling origins inside the history, and sums of what came before and after each."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numba import njit
from numpy.typing import NDArray

from cd.calibrated.observations import Grid, Index
from cd.data.steps import MONTH, WHOLE_WEEK_YEAR_DAYS, mean_days
from cd.panel import Floats
from cd.runtime.compiled import kept_on_disk

FEWEST_STEPS = {1: 7, 7: 4, MONTH: 3}  # of history for the model
_STRETCH_STARTS = (0, 3, 7, 14, 28, 60, 91, 126, 182, 273)  # days ahead
_YEARS = 4
_ENOUGH_CASES = 200_000  # series times origins


@dataclass(frozen=True, eq=False)
class Origins:
    """Origin 0 is the end of the history; each later one lies ``stride`` steps further back."""

    days: Index  # steps of history at each origin
    stride: int
    step_days: int
    edges: Index  # the horizon is cut into stretches, each with a level of its own

    @classmethod
    def choose(cls, n_series: int, n_days: int, horizon: int, step_days: int) -> Origins:
        reach = min(n_days * step_days, _YEARS * WHOLE_WEEK_YEAR_DAYS + 1)
        apart = next((days for days in (7, 14) if n_series * reach / days < _ENOUGH_CASES), 28)
        stride = max(apart // step_days, 1)
        earliest = max(n_days - reach // step_days, min(FEWEST_STEPS[step_days], n_days))
        days = np.arange(n_days, earliest - 1, -stride)
        edges = np.unique(np.array(_STRETCH_STARTS) // step_days)
        end = max(horizon, 1)
        return cls(days, stride, step_days, np.append(edges[edges < end], end))

    def steps(self, days: Any) -> Any:
        """A time in days, as a number of steps."""
        return np.divide(days, mean_days(self.step_days))

    @property
    def centres(self) -> Floats:
        return (self.edges[:-1] + self.edges[1:] - 1) / 2

    @property
    def near(self) -> int:
        """How many stretches start within four weeks."""
        return int(np.count_nonzero(self.edges[:-1] * self.step_days < 28))

    @property
    def launch_steps(self) -> float:
        """A series younger than this is still finding its level."""
        return float(max(self.steps(42), 6))

    def overlap(self, ahead: float) -> float:
        """How many neighbouring origins repeat each other's errors, this many steps ahead."""
        return float(max(max(ahead, self.steps(14)) / self.stride, 1))

    def interpolation(self, n_steps: int) -> Grid:
        """(stretches, steps): joins the stretches' levels by straight lines."""
        units = np.eye(len(self.centres))
        lines = [np.interp(np.arange(n_steps), self.centres, unit) for unit in units]
        return np.array(lines, np.float32)

    def finished(self, ahead: int, memory: float) -> Grid:
        """(earlier origins, origins): fading weights on those ``ahead`` steps back or more."""
        return _exponential_weights(self.days - self.days[:, None] - ahead, memory)

    def discounted_sums(self, values: NDArray[Any], memories: Sequence[float]) -> Grid:
        """Exponentially weighted sums of the past, (series, origins, memories in steps)."""
        n_series, n_days = values.shape
        n_chunks = -(-n_days // self.stride)
        within, between = _discounts(tuple(memories), self.stride, n_chunks, len(self.days))
        chunks = np.zeros((n_series, n_chunks * self.stride), np.float32)
        chunks[:, -n_days:] = values
        sums = (within @ chunks.reshape(-1, self.stride).T).reshape(-1, n_series, n_chunks)
        return (sums @ between).transpose(1, 2, 0)

    def stretch_sums(self, totals: Floats) -> Grid:
        """From running totals: (series, origins, stretches), over the known days of each."""
        edges = np.minimum(self.days[:, None] + self.edges, totals.shape[1] - 1)
        return np.diff(totals[:, edges]).astype(np.float32)


def running_totals(values: NDArray[Any]) -> Floats:
    totals = np.zeros((len(values), values.shape[1] + 1))
    _accumulate(np.ascontiguousarray(values, np.float32), totals)
    return totals


@kept_on_disk
@njit(nogil=True, error_model="numpy")
def _accumulate(values: Grid, totals: Floats) -> None:
    for row in range(len(values)):
        total = 0.0
        for day in range(values.shape[1]):
            totals[row, day + 1] = total = total + values[row, day]


@lru_cache(maxsize=16)
def _discounts(
    memories: tuple[float, ...], stride: int, n_chunks: int, n_origins: int
) -> tuple[Grid, Grid]:
    """For each memory, the weights of a chunk's steps, and of the chunks at each origin."""
    steps = np.array(memories)[:, None]
    age = (np.arange(n_chunks)[::-1, None] - np.arange(n_origins)) * stride
    return (
        _exponential_weights(np.arange(stride)[::-1], steps),
        _exponential_weights(age, steps[..., None]),
    )


def _exponential_weights(age: NDArray[Any], memory: Any) -> Grid:
    # Cut off, because denormal numbers slow a product down a hundredfold.
    kept = (age >= 0) & (age < 25 * memory)
    return np.asarray(np.exp(-np.abs(age) / memory) * kept, np.float32)


@dataclass(frozen=True, eq=False)
class Outcomes:
    """What followed each origin, as sums (series, origins, stretches)."""

    origins: Origins
    sold: Grid
    exposure: Grid
