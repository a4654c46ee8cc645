"""Quantiles of demand, calibrated on the model's own errors at the rolling origins.

Errors are taken on the square-root scale and divided by each series' own spread, which makes
series comparable. Their quantiles are then read off within classes of volume.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from cd.calibrated.fit import Fit
from cd.calibrated.observations import GAP_SURPRISE, TINY, row_blocks
from cd.panel import Floats

_LEVEL_DRIFT = 0.2  # relative SD of a level's own change; the errors rescale it class by class
_VOLUMES = (0.1, 0.25, 0.5, 1, 2, 4, 8, 16, 32, 100)  # expected demand over dispersion
_PRIOR_CASES = 30
_MOST_CASES = 200_000
_YEARS = 2


@dataclass(frozen=True, eq=False)
class _Cases:
    """Forecasts with what is known of their uncertainty. The arrays broadcast to one shape."""

    mean: Floats
    dispersion: Floats  # variance over mean of one step's demand
    level_variance: Floats  # relative, from having seen few sales
    in_gap: NDArray[np.bool_]

    def root(self, demand: Floats) -> Floats:
        return np.sqrt(demand + 3 / 8 * self.dispersion)

    @property
    def spread(self) -> Floats:
        relative = _LEVEL_DRIFT**2 + self.level_variance
        return np.sqrt(self.dispersion + relative * self.mean) / 2 + TINY

    @property
    def classes(self) -> NDArray[np.intp]:
        return 2 * np.digitize(self.mean / (self.dispersion + TINY), _VOLUMES) + self.in_gap


class Calibration:
    def __init__(self, fit: Fit, levels: Floats) -> None:
        self.fit, self.levels = fit, levels
        sales = fit.data.sales
        self.whole = np.concatenate(
            [(np.rint(sales[rows]) == sales[rows]).all(axis=1) for rows in row_blocks(*sales.shape)]
        )
        # Two steps' worth of Poisson-like noise, for series that have shown little of their own.
        step = fit.known.levels.mean(axis=2, dtype=np.float64)
        guess = np.where(self.whole[:, None], np.maximum(1, step / 10), step / 10)
        self.dispersion = (fit.squared_errors + 2 * step * guess) / (
            fit.explained + 2 * step + TINY
        )
        self.level_variance = np.minimum(self.dispersion / (fit.explained + TINY), 1)

    def daily(self, values: Floats) -> Floats:
        """(levels, series, horizon). Each stretch of the horizon has its own calibration."""
        edges = self.fit.origins.edges
        stretches = []
        for first, end in pairwise(edges):
            steps = np.unique(np.linspace(first, end - 1, 7).round().astype(np.intp))
            stretches.append(self._quantiles(values[:, first:end], steps[:, None]))
        return np.concatenate(stretches, axis=2)

    def lead_time(self, values: Floats, lead_time: int) -> Floats:
        """(levels, series). Steps past the horizon are taken to be like the horizon's mean."""
        beyond = max(lead_time - values.shape[1], 0) / max(values.shape[1], 1)
        mean = values[:, :lead_time].sum(axis=1) + beyond * values.sum(axis=1)
        return self._quantiles(mean[:, None], np.arange(lead_time)[None])[..., 0]

    def cumulative(self, values: Floats) -> Floats:
        """(levels, series, horizon): demand over the first 1, 2, ... steps."""
        return np.stack([self.lead_time(values, n + 1) for n in range(values.shape[1])], axis=2)

    def _quantiles(self, mean: Floats, steps: NDArray[np.intp]) -> Floats:
        """Each row of ``steps`` lists steps whose summed demand is like one entry of ``mean``."""
        ahead = self._cases(mean, slice(None), 0)
        errors, past_classes = self._errors(steps)
        classes = ahead.classes
        # With few past cases, errors are taken to be normal.
        scale = np.sqrt((np.sum(errors.clip(-5, 5) ** 2) + 5) / (len(errors) + 5))
        table = np.tile(scale * ndtri(self.levels)[:, None], 2 * len(_VOLUMES) + 2)
        for kind in np.unique(past_classes):
            own = errors[past_classes == kind]
            observed = np.quantile(own, self.levels, method="weibull")
            table[:, kind] += len(own) / (len(own) + _PRIOR_CASES) * (observed - table[:, kind])
        roots = ahead.root(mean) + table[:, classes] * ahead.spread
        quantiles = (roots.clip(0) ** 2 - 3 / 8 * ahead.dispersion).clip(0) * (mean > 0)
        # Whole demand is at most q just when it is at most floor(q), so the coverage is the same.
        return np.where(self.whole[:, None], np.floor(quantiles + 1e-6), quantiles)

    def _errors(self, steps: NDArray[np.intp]) -> tuple[Floats, NDArray[np.intp]]:
        """Standardised errors at earlier origins, and their classes."""
        fit, origins = self.fit, self.fit.origins
        finished = np.flatnonzero(origins.days + steps.max() < fit.history.n_days)
        finished = finished[: _YEARS * origins.per_year]
        stride = max(len(fit.history) * len(finished) * len(steps) // _MOST_CASES, 1)
        join = origins.interpolation(int(steps.max()) + 1)
        errors, classes = [np.empty(0)], [np.empty(0, np.intp)]
        for origin in finished.tolist():
            rows, days = slice(origin % stride, None, stride), origins.days[origin] + steps
            level = (fit.levels[rows, origin] @ join)[:, steps]
            cases = self._cases((level * fit.exposure[rows][:, days]).sum(axis=2), rows, origin)
            actual = fit.data.sales[rows][:, days].sum(axis=2)
            counted = cases.mean > 0
            errors.append(((cases.root(actual) - cases.root(cases.mean)) / cases.spread)[counted])
            classes.append(cases.classes[counted])
        return np.concatenate(errors), np.concatenate(classes)

    def _cases(self, mean: Floats, rows: slice, origin: int) -> _Cases:
        at = (rows, slice(origin, origin + 1))
        in_gap = self.fit.known.surprise[at] > GAP_SURPRISE
        return _Cases(mean, self.dispersion[at], self.level_variance[at], in_gap)
