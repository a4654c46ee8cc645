"""The distribution of an error: a centre and a width on each side from its clues, and a shape."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from cd.calibrated.observations import Grid
from cd.calibrated.uncertainty.cases import N_CLASSES, Cases
from cd.panel import Floats

_CENTRE_SD, _WIDTH_SD = 0.1, 0.15  # of a clue's coefficient, before any evidence
_BIAS_SD = 0.15
_PRIOR_CASES = 30
_FITTED_TESTS = 6.0  # set so that a small file of simulated counts gets its 95%
_MEAN_ERROR = 0.8  # of a standard normal


@dataclass(frozen=True, eq=False)
class ErrorModel:
    bounds: Grid  # (3, clues): the lowest, mean and highest seen
    centre: Grid  # coefficients, the constant first
    widths: Grid  # (2, coefficients): the log width below and above the centre
    by_class: list[Floats]  # the errors in units of their widths
    cases_a_test: float  # how many cases count as one independent test

    @classmethod
    def fit(cls, cases: Cases, demand: Grid, tests: float) -> ErrorModel:
        clues, errors = cases.clues, cases.errors(demand).clip(-50, 50)
        bounds = np.zeros((3, clues.shape[1]), np.float32)
        centre, widths = np.zeros(clues.shape[1] + 1), np.zeros((2, clues.shape[1] + 1))
        worth = min(tests / max(len(errors), 1), 1)
        if len(errors):
            some = clues[:: -(-len(clues) // 4000)]
            bounds[[0, 2]], bounds[1] = np.quantile(some, [0.002, 0.998], axis=0), some.mean(axis=0)
        x = _design(clues, bounds)
        left = errors
        for _ in range(3 if len(errors) else 0):
            for side, counted in enumerate((left < 0, left >= 0)):
                widths[side] = _log_width(x[counted], np.abs(left[counted]), widths[side], worth)
            centre = _median(
                x, errors, left, _bounded(x @ widths.mean(axis=0).astype(np.float32)), worth
            )
            left = errors - x @ centre.astype(np.float32)
        below, above = _bounded(widths.astype(np.float32) @ x.T)
        scaled, classes = (
            (left / np.where(left < 0, below, above)).astype(np.float64),
            cases.classes,
        )
        by_class = [scaled[classes == kind] for kind in range(N_CLASSES)]
        return cls(
            bounds,
            centre.astype(np.float32),
            widths.astype(np.float32),
            by_class,
            1 / max(worth, 1e-9),
        )

    def table(self, levels: Floats) -> Grid:
        """(levels, classes). With few cases, the errors are taken to follow Student's t."""
        every = np.concatenate(self.by_class)
        tests = len(every) / self.cases_a_test
        prior = stdtrit(tests + 8, levels)
        table = np.empty((len(levels), N_CLASSES), np.float32)
        for kind, own in enumerate(self.by_class):
            table[:, kind] = prior
            if len(own):
                share = len(own) / (len(own) + _PRIOR_CASES * self.cases_a_test**0.5)
                table[:, kind] += share * (np.quantile(own, levels, method="weibull") - prior)
        # The centre and the widths were fitted on these same errors, which flatters a few of them.
        return table * np.float32(1 + _FITTED_TESTS / (tests + 30))

    def quantiles(self, cases: Cases, table: Grid) -> Grid:
        x, scaled = _design(cases.clues, self.bounds), table[:, cases.classes]
        below, above = _bounded(self.widths @ x.T)
        errors = x @ self.centre + scaled * np.where(scaled < 0, below, above)
        return cases.demand(errors) * (cases.mean > 0)


def _design(clues: Grid, bounds: Grid) -> Grid:
    x = np.ones((len(clues), clues.shape[1] + 1), np.float32)
    x[:, 1:] = clues.clip(bounds[0], bounds[2]) - bounds[1]
    return x


def _bounded(log_width: Grid) -> Grid:
    return np.exp(log_width.clip(-4, 2.5))


def _pull(width: int, constant_sd: float, sd: float) -> Floats:
    return np.diag(np.r_[constant_sd, np.full(width - 1, sd)] ** -2.0)


def _log_width(x: Grid, sizes: Grid, start: Floats, worth: float) -> Floats:
    """Two scoring steps of a gamma regression of the errors' sizes."""
    pull = _pull(len(start), 0.6, _WIDTH_SD)
    information = 1.5 * worth * (x.T @ x) + pull
    for _ in range(2):
        excess = (sizes / (_MEAN_ERROR * _bounded(x @ start.astype(np.float32)))).clip(0, 6) - 1
        start = start + np.linalg.solve(information, 1.5 * worth * (excess @ x) - pull @ start)
    return start


def _median(x: Grid, errors: Grid, left: Grid, width: Grid, worth: float) -> Floats:
    """One reweighted least-squares step toward the median."""
    weighted = x.T * (np.float32(0.6 * worth) / (width * np.maximum(np.abs(left), 0.4 * width)))
    pull = _pull(x.shape[1], _BIAS_SD, _CENTRE_SD)
    return np.linalg.solve(weighted @ x + pull, weighted @ errors)
