"""The predictive distribution of demand, in any step or span of steps. Its mean is the forecast."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from cd.calibrated.uncertainty.hurdle import Hurdle, Mask
from cd.panel import Floats
from cd.runtime.threads import in_parallel

Index = NDArray[np.intp]

# The parameters: three log variances, and the log odds that the item is off sale.
NOISE, LEVEL, DRIFT, OFF = range(4)
N_PARAMETERS, N_SPAN_FEATURES = 4, 4
_MOST_DRIFT = 0.6  # With more, a gamma distribution puts too much of its mass near 0.


def span_features(mean: Floats, usual: Floats, first: int | Index, steps: int | Index) -> Floats:
    """(cases, features): how far ahead a span lies, its length, and how unusual its forecast is."""
    lift = np.log((mean / steps / usual).clip(0.1, 10))
    ahead = np.log(first + (steps + 1) / 2)
    return np.stack(np.broadcast_arrays(ahead, np.log(steps), lift, np.abs(lift)), axis=1)


def hurdle_of(mean: Floats, parameters: Floats, size: Floats, whole: Mask) -> Hurdle:
    """Matches the chance of no sale and two moments of a gamma-Poisson number of sales."""
    on_sale = expit(-parameters[:, OFF]).clip(0.02)
    mean = np.maximum(mean, 1e-30) / on_sale
    dispersion, level, drift = np.exp(parameters[:, :OFF].T)
    relative = (level + drift / (1 + drift / _MOST_DRIFT)).clip(1e-12, 4)
    sales = mean / np.minimum(size, dispersion)
    chance = -np.expm1(-np.log1p(sales * relative) / relative)
    chance = np.where(whole, np.minimum(chance, mean), chance)
    positive = mean / chance
    variance = positive * (dispersion + relative * mean - positive * (1 - chance))
    least = 1e-12 * positive**2 + whole * (positive % 1) * (-positive % 1)
    return Hurdle(on_sale * chance, positive, np.maximum(variance, least), whole)


@dataclass(frozen=True, eq=False)
class DemandDistribution:
    """Each array starts with the series."""

    mean: Floats  # (series, horizon)
    size: Floats  # of a sale
    usual: Floats  # demand in an ordinary step
    whole: Mask  # sold in whole units
    intercepts: Floats  # (series, parameters)
    slopes: NDArray[np.float32]  # (series, span features, parameters)
    # Recurring peaks have a noise of their own. Both are (series, horizon), as shares of the mean.
    peak_share: Floats = field(default_factory=lambda: np.empty(0))
    peak_sd: Floats = field(default_factory=lambda: np.empty(0))

    def __post_init__(self) -> None:
        if self.peak_share.shape != self.mean.shape:  # None were given for these steps.
            for name in ("peak_share", "peak_sd"):
                object.__setattr__(self, name, np.zeros(self.mean.shape))

    @classmethod
    def joined(cls, parts: Sequence[DemandDistribution], order: Index) -> DemandDistribution:
        columns = ([getattr(part, one.name) for part in parts] for one in fields(cls))
        return cls(*(np.concatenate(arrays)[order] for arrays in columns))

    def take(self, rows: Index) -> DemandDistribution:
        return DemandDistribution(*(getattr(self, one.name)[rows] for one in fields(self)))

    def with_mean(self, mean: Floats) -> DemandDistribution:
        """The same noise around another forecast."""
        return replace(self, mean=mean)

    def from_step(self, first: int) -> DemandDistribution:
        """Without the steps before ``first``."""
        mean, share, sd = (steps[:, first:] for steps in (self.mean, self.peak_share, self.peak_sd))
        return replace(self, mean=mean, peak_share=share, peak_sd=sd)

    def expected(self, steps: int | Index) -> Floats:
        """Demand in the first ``steps``. Past the horizon, it goes on at the horizon's mean."""
        return _first_steps(self._totals, steps)

    def total(self, steps: int | Index, first: int | Index = 0) -> Hurdle:
        """Of demand in ``steps`` steps from ``first``. Both may differ between the series."""
        mean = self.expected(first + steps) - self.expected(first)
        if self._peak_totals is None:
            return self._ordinary(mean, steps, first)
        peaks, variance = (
            _first_steps(totals, first + steps) - _first_steps(totals, first)
            for totals in self._peak_totals
        )
        peaks *= peaks > self.whole + 1e-9  # Less than a whole unit is not sure to come.
        return self._ordinary(mean - peaks, steps, first).plus(peaks, variance)

    def step(self, step: int) -> Hurdle:
        return self.total(1, step)

    def step_quantiles(self, levels: Sequence[float]) -> Floats:
        """(levels, series, horizon)."""
        return self._by_step(levels, summed=False)

    def cumulative_quantiles(self, levels: Sequence[float]) -> Floats:
        """(levels, series, horizon): demand over the first 1, 2, ... steps."""
        return self._by_step(levels, summed=True)

    def _by_step(self, levels: Sequence[float], summed: bool) -> Floats:
        found = np.empty((len(levels), *self.mean.shape))

        def fill(step: int) -> None:
            span = self.total(step + 1) if summed else self.step(step)
            found[:, :, step] = span.quantiles(np.array(levels, float)).T

        in_parallel(fill, range(self.mean.shape[1]))
        return found

    def _ordinary(self, mean: Floats, steps: int | Index, first: int | Index) -> Hurdle:
        features = span_features(mean, self.usual, first, steps)
        parameters = self.intercepts + np.einsum("nf,nfp->np", features, self.slopes)
        return hurdle_of(mean, parameters, self.size, self.whole)

    @cached_property
    def _totals(self) -> Floats:
        return _running(self.mean)

    @cached_property
    def _peak_totals(self) -> tuple[Floats, Floats] | None:
        """Of their means and their variances."""
        if not self.peak_share.any():
            return None
        return _running(self.mean * self.peak_share), _running((self.mean * self.peak_sd) ** 2)


def _running(by_step: Floats) -> Floats:
    return np.pad(by_step.cumsum(axis=1), ((0, 0), (1, 0)))


def _first_steps(totals: Floats, steps: int | Index) -> Floats:
    horizon = totals.shape[1] - 1
    within = totals[np.arange(len(totals)), np.minimum(steps, horizon)]
    return np.asarray(within + np.maximum(steps - horizon, 0) / max(horizon, 1) * totals[:, -1])
