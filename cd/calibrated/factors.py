"""Fits the multiplicative factors by quasi-Poisson regression, pooled from catalog to series."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import logsumexp

from cd.calibrated.design import Design
from cd.calibrated.holidays import HolidayEffects, fit_holidays
from cd.calibrated.observations import TINY, Grid, Mask, Observations, row_blocks
from cd.calibrated.pooling import Tier, dispersions, shrink_coefficients
from cd.calibrated.settings import Settings
from cd.calibrated.smoothing import smooth_and_shocks, without_gross_shocks
from cd.panel import Floats, Panel

_MOST_NEWTON_STEPS = 8
_CLOSE_ENOUGH = 0.25  # in log factor; the error left is about half this step squared
_LARGEST_LOG_FACTOR = 8.0


@dataclass(frozen=True, eq=False)
class Factors:
    design: Design
    coefficients: Grid  # (series, regressors)
    holidays: HolidayEffects | None = None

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
    holidays = None
    if history.holidays is not None and history.holidays.channels:
        fit.refresh_expected()
        noise = dispersions(tiers, fit.sales, fit.expected * fit.open_days)
        before = settings.days_before_holiday // history.step_days
        offsets = range(-before, settings.days_after_holiday // history.step_days + 1)
        holidays = fit_holidays(
            history.holidays, offsets, tiers, noise, fit.sales_for_holidays(), fit.expected
        )
    return Factors(fit.design, fit.coefficients, holidays)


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
        for rows in row_blocks(*data.sales.shape):
            flat = data.supplied[rows].astype(np.float32)
            self.sales[rows] = without_gross_shocks(self._evidence(rows), flat)
        self.expected = np.zeros_like(data.sales)
        age = np.arange(history.n_days)[::-1]
        span = age // (28 if history.step_days == 1 else 13)
        self.spans = (span[:, None] == np.arange(span[0] + 1)).astype(np.float32)  # (days, spans)
        span_age = age @ self.spans / self.spans.sum(axis=0) * history.step_days
        self.recency = self.spans @ np.exp(-span_age / settings.effect_memory_days).astype(
            np.float32
        )

    def newton_step(self) -> float:
        """Returns the largest mean change of a log factor."""
        n_series, width = self.coefficients.shape
        if not width:
            return 0.0
        information = np.empty((n_series, width, width), np.float32)
        score = np.empty((n_series, width))
        for rows in row_blocks(*self.sales.shape):
            regressors, exposure = self._exposure(rows)
            mean = self.expected[rows] = self._profiled(rows, exposure) * self.open_days
            weighted = regressors * (mean * self.recency)[:, None]
            sums = weighted @ self.spans
            means = sums / ((mean * self.recency) @ self.spans + TINY)[:, None]
            information[rows] = weighted @ regressors.mT - means @ sums.mT
            score[rows] = (regressors @ ((self.sales[rows] - mean) * self.recency)[..., None])[
                ..., 0
            ]
        score += np.einsum("nij,nj->ni", information, self.coefficients)
        noise = dispersions(self.tiers, self.sales, self.expected)
        target = shrink_coefficients(self.tiers, noise, information, score, self.design.terms)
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

    def _evidence(self, rows: slice) -> Grid:
        return self.data.sales[rows] * (self.data.supplied[rows] & self.open_days)

    def sales_for_holidays(self) -> Grid:
        """Shocks are put back, since a holiday's peak looks like one; gross ones stay out."""
        for rows in row_blocks(*self.sales.shape):
            supplied = self.data.supplied[rows]
            self.sales[rows] = without_gross_shocks(
                self.data.sales[rows] * supplied, self._exposure(rows)[1]
            )
        return self.sales

    def refresh_expected(self) -> None:
        for rows in row_blocks(*self.sales.shape):
            self.expected[rows] = self._profiled(rows, self._exposure(rows)[1])

    def _exposure(self, rows: slice) -> tuple[Grid, Grid]:
        regressors = self.design.regressors(rows)[:, :, : self.sales.shape[1]]
        factor = bounded_exp((self.coefficients[rows, None] @ regressors)[:, 0])
        return regressors, factor * self.data.supplied[rows]

    def _profiled(self, rows: slice, exposure: Grid) -> Grid:
        """Expected sales, at the best level for each span."""
        levels = (self.sales[rows] @ self.spans) / ((exposure * self.open_days) @ self.spans + TINY)
        return exposure * (levels @ self.spans.T)

    def _centred(self, coefficients: Floats) -> Floats:
        """Weekday factors average 1, so that the baseline is an average day's demand."""
        for term in self.design.terms:
            if term.part == "weekday":
                week = coefficients[:, term.columns]
                week -= logsumexp(week, axis=1, keepdims=True) - np.log(7)
        return coefficients
