"""Quasi-Poisson regression on the known columns, pooled from catalog to series."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cd.calibrated.factors.design import Design
from cd.calibrated.factors.spans import by_half_span, span_levels, span_sums
from cd.calibrated.observations import TINY, Grid, Index, Mask
from cd.calibrated.pooling import dispersions, shrink_coefficients
from cd.calibrated.tiers import Tier
from cd.data.steps import MONTH, mean_days
from cd.panel import Floats, Panel
from cd.runtime.threads import in_parallel

_MOST_NEWTON_STEPS = 8
_TOLERANCE = 0.25  # in log factor; the error left is about half this step squared
_LARGEST_LOG_FACTOR = 8.0
_HALF_SPAN = {1: 21, 7: 6, MONTH: 3}  # in steps
_SERIES_FOR_A_TEST = 600
_DISAGREEMENT_PENALTY = 3.0  # times the halves' squared difference, set against their squared sum
_HALF_TO_WHOLE = 0.75  # A fit on half the days errs more than the forecast's own fit will.


def bounded_exp(log: NDArray[Any]) -> NDArray[Any]:
    return np.exp(log.clip(-_LARGEST_LOG_FACTOR, _LARGEST_LOG_FACTOR))


class Regression:
    """While the factors are fitted, each series has a free level in each span of a few weeks.

    Those levels are profiled out exactly, so no slow change in demand can pass for an effect.
    The spans overlap by half, so the start and the end of a long promotion each fall within one.
    """

    def __init__(
        self, history: Panel, design: Design, tiers: Sequence[Tier], memory_days: float
    ) -> None:
        self.design, self._tiers, self._n_days = design, tiers, history.n_days
        self.coefficients = np.zeros((len(history), design.width), np.float32)
        self._half, self._week = _HALF_SPAN[history.step_days], max(7 // history.step_days, 1)
        self._n_halves = -(-history.n_days // self._half)
        age = np.arange(self._n_halves + 1)[::-1] * self._half * mean_days(history.step_days)
        self._recency = (np.exp(-age / memory_days).clip(1e-6) / 2).astype(np.float32)
        self._shrinkage = np.ones(design.width, np.float32)
        self._variances: list[Floats] = []
        self.noise: list[Floats] = []
        self._shared = {p: self._halves(x[:, : self._n_days]) for p, x in design.shared.items()}
        self._products = {p: _products(x) for p, x in self._shared.items()}

    def converge(self, counts: Grid, offset: Grid) -> None:
        """``offset`` is the product of all other factors, and 0 on days that are no evidence."""
        width = self.design.width
        for step in range(_MOST_NEWTON_STEPS):
            if step < 1 or counts.size < 5_000_000:
                self.noise = dispersions(self._tiers, counts, self._expected(counts, offset), width)
            if not width or self._newton_step(counts, offset) < _TOLERANCE:
                break
        self._shrinkage[:] = 1
        self._cross_validate_measures(counts, offset)

    def _newton_step(self, counts: Grid, offset: Grid) -> float:
        """Returns the step's size."""
        information, score = self._normal_equations(np.arange(len(counts)), counts, offset)
        rounds = 2 if self._variances else 3
        target = shrink_coefficients(
            self._tiers, self.noise, information, score, self.design.terms, self._variances, rounds
        )
        return self._damped_step(target)

    def has_effect(self, part: str) -> bool:
        return any(self._shrinkage[t.columns].any() for t in self.design.terms if t.part == part)

    def slow_change(self, before: Grid) -> float:
        """How far the log factors of whole weeks of a usual series have moved."""
        rows = np.arange(len(before))[:: -(-len(before) // 200)]
        difference = self.design.joint_log(
            rows, (self.coefficients - before)[rows], slice(self._n_days)
        )
        weeks = (
            np.add.reduceat(difference, np.arange(0, self._n_days, self._week), axis=1) / self._week
        )
        return float(weeks.std(axis=1).mean())

    def held_out_change(self, rows: Index, counts: Grid, offset: Grid) -> Grid:
        """How the log factor of each day changes when its half of the history is left out."""
        change = np.zeros(counts.shape, np.float32)
        if not self.design.width or not len(rows):
            return change
        span_of = self._span_of()
        odd = span_of % 2 == 1
        whole, *halves = self._fit_halves(rows, counts, offset, odd)[1]
        for half, unseen in zip(halves, (~odd, odd), strict=True):
            difference = (_HALF_TO_WHOLE * self._shrinkage * (half - whole)).astype(np.float32)
            change[:, unseen] = self.design.joint_log(rows, difference, slice(self._n_days))[
                :, unseen
            ]
        # A change that lasts a whole span would have gone into the level.
        starts = np.flatnonzero(np.diff(span_of, prepend=-1))
        means = np.add.reduceat(change * offset, starts, axis=1)
        means /= np.add.reduceat(offset, starts, axis=1) + TINY
        return (change - means[:, span_of[0] - span_of]).clip(-1, 1)

    def _span_of(self) -> Index:
        return np.arange(self._n_days)[::-1] // min(2 * self._half, max(self._n_days // 4, 2))

    def _fit_halves(
        self, rows: Index, counts: Grid, offset: Grid, first: Mask
    ) -> tuple[Grid, list[Floats]]:
        """The information; and the coefficients from all days, from ``first`` and from the rest."""
        taken = [tier.take(rows) for tier in self._tiers]
        tiers, terms = [tier for tier, _ in taken], self.design.terms
        noise = [values[groups] for values, (_, groups) in zip(self.noise, taken, strict=True)]
        one, other = (
            self._normal_equations(rows, counts * days, offset * days) for days in (first, ~first)
        )
        systems = [(one[0] + other[0], one[1] + other[1]), one, other]
        fits = [shrink_coefficients(tiers, noise, *s, terms, self._variances, 0) for s in systems]
        return systems[0][0], fits

    def _cross_validate_measures(self, counts: Grid, offset: Grid) -> None:
        """Keeps a measure's effect as far as two halves of the history agree on it.

        A slow one, such as a price index, can fit a few swings of sales by chance.
        """
        terms = [term for term in self.design.terms if term.cross_validated]
        rows = np.arange(len(counts))[:: -(-len(counts) // _SERIES_FOR_A_TEST)]
        for first in (self._span_of() % 2 == 1, self._span_of() % 4 < 2) if terms else ():
            information, (_, one, other) = self._fit_halves(rows, counts[rows], offset[rows], first)
            for term in terms:
                at = term.columns
                apart, shared = (
                    np.einsum("ni,nij,nj->", b[:, at], information[:, at, at], b[:, at])
                    for b in (one - other, one + other)
                )
                shrinkage = max(1 - _DISAGREEMENT_PENALTY * apart / (shared + TINY), 0)
                self._shrinkage[at] = np.minimum(self._shrinkage[at], shrinkage)
        self.coefficients *= self._shrinkage

    def _normal_equations(self, rows: Index, counts: Grid, offset: Grid) -> tuple[Grid, Floats]:
        """The information and the score of each of ``rows``, whose data the grids hold."""
        width = self.design.width
        information = np.empty((len(rows), width, width), np.float32)
        score = np.empty((len(rows), width))

        def fill(block: tuple[int, Index]) -> None:
            pattern, at = block
            information[at], score[at] = self._block(pattern, rows[at], counts[at], offset[at])

        in_parallel(fill, self.design.blocks(rows))
        return information, score

    def _expected(self, counts: Grid, offset: Grid) -> Grid:
        """A pass of its own, since memory has no room for this beside the information."""
        expected = np.empty_like(counts)

        def fill(block: tuple[int, Index]) -> None:
            pattern, at = block
            exposure = self._exposure(pattern, at, offset[at])[0]
            level = span_levels(self._halves(counts[at]).reshape(exposure.shape), exposure)[0]
            exposure *= by_half_span(level / 2)[..., None]
            expected[at] = exposure.reshape(len(at), -1)[:, -self._n_days :]

        in_parallel(fill, self.design.blocks(np.arange(len(counts))))
        return expected

    def _exposure(self, pattern: int, rows: Index, offset: Grid) -> tuple[Grid, Grid]:
        """The product of all factors, (series, halves, steps); and the series' own regressors."""
        shared, coefficients = self._shared[pattern], self.coefficients[rows]
        own, split = self._halves(self.design.own(rows)[:, :, : self._n_days]), len(shared)
        log = coefficients[:, :split] @ shared + (coefficients[:, None, split:] @ own)[:, 0]
        return (bounded_exp(log) * self._halves(offset)).reshape(len(rows), -1, self._half), own

    def _block(self, pattern: int, rows: Index, counts: Grid, offset: Grid) -> tuple[Grid, Grid]:
        shared, coefficients = self._shared[pattern], self.coefficients[rows]
        n, split, by_half = len(rows), len(shared), (self._n_halves, self._half)
        exposure, own = self._exposure(pattern, rows, offset)
        sold = self._halves(counts).reshape(n, *by_half)
        level, exposed = span_levels(sold, exposure)
        weight = (exposure * by_half_span(level * self._recency)[..., None]).reshape(n, -1)
        residuals = (sold * by_half_span(self._recency)[:, None]).reshape(n, -1) - weight

        information = np.zeros((n, self.design.width, self.design.width), np.float32)
        first, second, products = self._products[pattern]
        information[:, first, second] = information[:, second, first] = weight @ products.T
        weighted = own * weight[:, None]
        crossed = weighted.reshape(-1, weight.shape[1]) @ shared.T
        information[:, split:, :split] = crossed.reshape(n, own.shape[1], split)
        information[:, :split, split:] = information[:, split:, :split].mT
        information[:, split:, split:] = weighted @ own.mT
        sums = np.empty((n, self.design.width, self._n_halves), np.float32)
        by_span = exposure.transpose(1, 0, 2) @ shared.reshape(split, *by_half).transpose(1, 2, 0)
        sums[:, :split] = by_span.transpose(1, 2, 0)
        sums[:, split:] = np.vecdot(own.reshape(n, own.shape[1], *by_half), exposure[:, None])
        sums = span_sums(sums) * np.sqrt(level * self._recency / exposed)[:, None]
        information -= sums @ sums.mT
        score = np.concatenate([residuals @ shared.T, (own @ residuals[..., None])[..., 0]], axis=1)
        score += (information @ coefficients[..., None])[..., 0]
        return information, score

    def _halves(self, values: Grid) -> Grid:
        """Padded in front to whole halves of a span."""
        padded = np.zeros((*values.shape[:-1], self._n_halves * self._half), np.float32)
        padded[..., -self._n_days :] = values
        return padded

    def _damped_step(self, target: Floats) -> float:
        """Returns the largest mean change of a log factor."""
        scale = np.ones(self.design.width, np.float32)
        for term in self.design.terms:
            if term.part == "weekday":  # They average 1, so that the baseline is an average day's.
                week = target[:, term.columns]
                week -= np.log(bounded_exp(week).mean(axis=1, keepdims=True))
            elif term.part in ("price", "month_length"):  # These regressors move little.
                scale[term.columns] = 0.2
        step = (target - self.coefficients).astype(np.float32)
        sizes = np.abs(step) * scale
        # A full step on the log scale overshoots a large lift.
        self.coefficients += step / sizes.max(axis=1, keepdims=True).clip(1)
        return float(sizes.mean(axis=0).max())


def _products(regressors: Grid) -> tuple[Index, Index, Grid]:
    """The pairs of regressors that are ever on together, and each pair's product."""
    first, second = np.nonzero(np.triu(np.abs(regressors) @ np.abs(regressors).T))
    return first, second, regressors[first] * regressors[second]
