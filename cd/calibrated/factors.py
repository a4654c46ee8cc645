"""Fits the multiplicative factors by quasi-Poisson regression, pooled from catalog to series."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import logsumexp

from cd.calibrated.design import Design
from cd.calibrated.holidays import HolidayEffects, fit_holidays
from cd.calibrated.observations import TINY, Grid, Mask, Observations, row_blocks
from cd.calibrated.pooling import Tier, dispersions, shrink_coefficients
from cd.calibrated.settings import Settings
from cd.calibrated.smoothing import sale_sizes, smooth_and_shocks, without_gross_shocks
from cd.panel import Floats, Panel

_MOST_NEWTON_STEPS = 8
_CLOSE_ENOUGH = 0.25  # in log factor; the error left is about half this step squared
_LARGEST_LOG_FACTOR = 8.0


@dataclass(frozen=True, eq=False)
class Factors:
    design: Design
    coefficients: Grid  # (series, regressors)
    holidays: HolidayEffects | None = None
    sale_size: Grid = field(kw_only=True)  # per series: the unit in which its sales were counted

    def logs(self, rows: slice) -> dict[str, Grid]:
        """The log factor of each part, over the training days and the horizon."""
        regressors, logs = self.design.regressors(rows), dict[str, Grid]()
        for term in self.design.terms:
            at = term.columns
            log = (self.coefficients[rows, None, at] @ regressors[:, at])[:, 0]
            logs[term.part] = logs.get(term.part, 0) + log
        if self.holidays is not None:
            logs["holidays"] = self.holidays.log_factor(rows)
        return logs

    def product(self, rows: slice) -> Grid:
        log = (self.coefficients[rows, None] @ self.design.regressors(rows))[:, 0]
        return bounded_exp(log if self.holidays is None else log + self.holidays.log_factor(rows))


def bounded_exp(log: NDArray[Any]) -> NDArray[Any]:
    return np.exp(log.clip(-_LARGEST_LOG_FACTOR, _LARGEST_LOG_FACTOR))


def fit_factors(
    history: Panel, data: Observations, tiers: Sequence[Tier], settings: Settings
) -> Factors:
    fit = _Fit(history, data, tiers, settings)
    fit.converge()
    fit.remove_shocks()
    fit.converge()
    return Factors(fit.design, fit.coefficients, fit.holidays(history), sale_size=fit.sale_size)


def _shut_holidays(history: Panel, data: Observations) -> Mask:
    """Holidays on which next to nothing was sold. They bear on no factor but their own."""
    if history.holidays is None:
        return np.zeros(history.n_days, bool)
    holiday = history.holidays.patterns[:, :, : history.n_days].any(axis=(0, 1))
    totals, ordinary = data.sales.sum(axis=0), data.seen.any(axis=0) & ~holiday
    if not ordinary.any():
        return np.zeros(history.n_days, bool)
    return holiday & (totals < np.quantile(totals[ordinary], 0.01) / 4)


class _Fit:
    """While the factors are fitted, each series has a free level in each span of a few weeks.

    Those levels are profiled out exactly, so no slow change in demand can pass for an effect.
    """

    def __init__(
        self, history: Panel, data: Observations, tiers: Sequence[Tier], settings: Settings
    ) -> None:
        self.data, self.tiers, self.settings = data, tiers, settings
        self.step_days = history.step_days
        self.design = Design(history, settings.carry_over_days, settings.month_harmonics)
        self.coefficients = np.zeros((len(history), self.design.width), np.float32)
        self.open_days = ~_shut_holidays(history, data)
        self.sales = np.empty_like(data.sales)
        self.sale_size = np.empty(len(history), np.float32)
        for rows in row_blocks(*data.sales.shape):
            self.sale_size[rows] = sale_sizes(data.sales[rows], data.supplied[rows])
            flat = data.supplied[rows].astype(np.float32)
            self.sales[rows] = without_gross_shocks(self._evidence(rows), flat)
        self.expected = np.zeros_like(data.sales)
        age = np.arange(history.n_days)[::-1]
        span = age // (28 if history.step_days == 1 else 13)
        self.span_starts = np.flatnonzero(np.diff(span, prepend=-1))
        self.span_of = span[0] - span
        span_age = age[self.span_starts][self.span_of] * history.step_days
        self.recency = np.exp(-span_age / settings.effect_memory_days).clip(1e-6).astype(np.float32)
        self.noise: list[Floats] = []

    def newton_step(self) -> float:
        """Returns the largest mean change of a log factor."""
        n_series, width = self.coefficients.shape
        information = np.empty((n_series, width, width), np.float32)
        score = np.empty((n_series, width))
        for rows in row_blocks(*self.sales.shape):
            regressors, exposure = self._exposure(rows)
            mean = self.expected[rows] = self._profiled(rows, exposure) * self.open_days
            weighted = regressors * (mean * self.recency)[:, None]
            sums = self._span_sums(weighted)
            means = sums / (self._span_sums(mean * self.recency) + TINY)[:, None]
            information[rows] = weighted @ regressors.mT - means @ sums.mT
            errors = (self.sales[rows] - mean) * self.recency
            score[rows] = (regressors @ errors[..., None])[..., 0]
        score += np.einsum("nij,nj->ni", information, self.coefficients)
        self.noise = dispersions(self.tiers, self.sales, self.expected, width)
        if not width:
            return 0.0
        target = shrink_coefficients(self.tiers, self.noise, information, score, self.design.terms)
        step = (self._centred(target) - self.coefficients).astype(np.float32)
        sizes = np.abs(step)
        for term in self.design.terms:
            if term.part == "price":  # An elasticity acts on price changes of some 20%.
                sizes[:, term.columns] *= 0.2
        # A full step on the log scale overshoots a large lift.
        self.coefficients += step / sizes.max(axis=1, keepdims=True).clip(1)
        return float(sizes.mean(axis=0).max())

    def converge(self) -> None:
        for _ in range(_MOST_NEWTON_STEPS):
            if self.newton_step() < _CLOSE_ENOUGH:
                break

    def remove_shocks(self) -> None:
        memory = self.settings.baseline_memory_days / self.step_days
        for rows in row_blocks(*self.sales.shape):
            sales, exposure = self._evidence(rows), self._exposure(rows)[1] * self.open_days
            shocks = smooth_and_shocks(sales, exposure, memory, self.settings.shock_threshold)[1]
            self.sales[rows] = sales - shocks

    def holidays(self, history: Panel) -> HolidayEffects | None:
        """The last stage. Shocks are put back for it, since a holiday's peak looks like one."""
        if history.holidays is None or not history.holidays.channels:
            return None
        for rows in row_blocks(*self.sales.shape):
            exposure = self._exposure(rows)[1]
            self.expected[rows] = self._profiled(rows, exposure)
            self.sales[rows] = without_gross_shocks(self._counts(rows), exposure)
        before = self.settings.days_before_holiday // self.step_days
        offsets = range(-before, self.settings.days_after_holiday // self.step_days + 1)
        return fit_holidays(
            history.holidays, offsets, self.tiers, self.noise, self.sales, self.expected
        )

    def _counts(self, rows: slice) -> Grid:
        return self.data.sales[rows] * self.data.supplied[rows] / self.sale_size[rows, None]

    def _evidence(self, rows: slice) -> Grid:
        return self._counts(rows) * self.open_days

    def _span_sums(self, values: Grid) -> Grid:
        return np.add.reduceat(values, self.span_starts, axis=-1)

    def _exposure(self, rows: slice) -> tuple[Grid, Grid]:
        regressors = self.design.regressors(rows)[:, :, : self.sales.shape[1]]
        factor = bounded_exp((self.coefficients[rows, None] @ regressors)[:, 0])
        return regressors, factor * self.data.supplied[rows]

    def _profiled(self, rows: slice, exposure: Grid) -> Grid:
        """Expected sales, at the best level for each span."""
        offered = self._span_sums(exposure * self.open_days) + TINY
        return exposure * (self._span_sums(self.sales[rows]) / offered)[:, self.span_of]

    def _centred(self, coefficients: Floats) -> Floats:
        """Weekday factors average 1, so that the baseline is an average day's demand."""
        for term in self.design.terms:
            if term.part == "weekday":
                week = coefficients[:, term.columns]
                week -= logsumexp(week, axis=1, keepdims=True) - np.log(7)
        return coefficients
