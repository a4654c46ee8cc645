"""Quantiles of demand, from errors at the rolling origins on days that the factors did not see."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy.special import gammaincinv

from cd.calibrated.fit import Fit
from cd.calibrated.observations import Grid, Index
from cd.calibrated.uncertainty.cases import Cases, State
from cd.calibrated.uncertainty.errors import ErrorModel
from cd.data.steps import mean_days
from cd.panel import Floats
from cd.runtime.threads import in_parallel

_MOST_CASES = 20_000
_DAYS_BACK = 730
_INDEPENDENCE = 0.7  # n series on one date count as n to this power
_FEWEST_ORIGINS = 4
_SUM_LENGTHS = (1, 2, 3, 5, 7, 10, 14, 21, 28, 42, 56, 84, 126, 182, 365)  # each is calibrated


class Calibration:
    """Keeps what quantiles need of a fit, which is far less than the fit."""

    def __init__(self, fit: Fit, values: Floats) -> None:
        self._origins = origins = fit.origins
        self._values = values
        self._now = State.of(fit, slice(None), 1)
        level = self._now.level @ origins.interpolation(values.shape[1])
        self._exposure = np.divide(values, level, out=np.zeros_like(level), where=level > 1e-30)
        reach = max(origins.steps(_DAYS_BACK), 24) + values.shape[1]
        n_origins = int(np.count_nonzero(origins.days >= origins.days[0] - reach))
        self._past = State.of(fit, fit.sample, n_origins)
        self._series, origin = np.divmod(np.arange(len(fit.sample) * n_origins), n_origins)
        self._day = origins.days[origin]
        self._sales, self._held_out = fit.data.sales(fit.sample), fit.factors.held_out
        self._newcomers, self._unmodelled = fit.newcomers, np.flatnonzero(~fit.modelled)
        self._models: dict[tuple[int, int, bool], ErrorModel] = {}

    def daily(self, levels: Floats) -> Floats:
        """(levels, series, horizon). Each stretch of the horizon has its own calibration."""
        quantiles = np.empty((len(levels), *self._values.shape))

        def fill(edges: tuple[int, int]) -> None:
            model = self._model(*edges, summed=False)
            table = model.table(levels)
            for step in range(edges[0], min(edges[1], self._values.shape[1])):
                mean = self._values[:, step]
                cases = self._cases(self._now, mean, self._exposure[:, step], 1, step)
                found = self._with_newcomers(model.quantiles(cases, table), mean, levels)
                quantiles[:, :, step] = np.where(self._now.whole, np.rint(found), found)

        in_parallel(fill, pairwise(self._origins.edges.tolist()))
        return quantiles

    def lead_time(self, levels: Floats, n_steps: int) -> Floats:
        """(levels, series). Steps past the horizon are taken to be like the horizon's mean."""
        horizon = self._values.shape[1]
        beyond = max(n_steps - horizon, 0) / max(horizon, 1)
        mean, exposure = (
            values[:, :n_steps].sum(axis=1) + beyond * values.sum(axis=1)
            for values in (self._values, self._exposure)
        )
        length = min(_SUM_LENGTHS, key=lambda length: abs(np.log(length / n_steps)))
        model = self._model(0, length, summed=True)
        cases = self._cases(self._now, mean, exposure, n_steps, (n_steps - 1) // 2)
        found = self._with_newcomers(model.quantiles(cases, model.table(levels)), mean, levels)
        # Whole demand is at most q just when it is at most floor(q), so the coverage is the same.
        return np.where(self._now.whole, np.floor(found + 1e-4), found)

    def __call__(self, levels: Sequence[float]) -> Floats:
        """(levels, series, horizon): demand over the first 1, 2, ... steps."""
        quantiles = np.empty((len(levels), *self._values.shape))
        for step in range(self._values.shape[1]):
            quantiles[:, :, step] = self.lead_time(np.array(levels), step + 1)
        return quantiles

    def _model(self, first: int, stop: int, summed: bool) -> ErrorModel:
        """Of one step from ``first`` to ``stop`` ahead, or of their sum."""
        if (key := (first, stop, summed)) not in self._models:
            self._models[key] = self._fit(first, stop, summed)
        return self._models[key]

    def _fit(self, first: int, stop: int, summed: bool) -> ErrorModel:
        origins, random = self._origins, np.random.default_rng(0)
        n_days = origins.days[0]
        # Where the history is too short to look so far ahead, it looks as far as it can.
        farthest = max(n_days - origins.days[max(len(origins.days) - _FEWEST_ORIGINS, 0)], 1)
        stop = min(stop, farthest) if summed else stop
        first = min(first, farthest - 1)
        n_each = 1 if summed else min(stop - first, 7)
        usable = (self._day + (stop if summed else first + 1) <= n_days) & (
            self._past.level[:, 0] > 0
        )
        usable &= self._day + first >= n_days - max(origins.steps(_DAYS_BACK), 24)
        at = np.repeat(np.flatnonzero(usable), n_each)
        at = at[np.sort(random.permutation(len(at))[:_MOST_CASES])]
        steps = np.arange(stop)[None] if summed else random.integers(first, stop, (len(at), 1))
        state, days = self._past.take(at), self._day[at, None] + steps
        cells = self._series[at, None], days.clip(0, n_days - 1)
        exposure = self._held_out[cells] * (days < n_days)
        join = origins.interpolation(stop)
        level = (
            state.level @ join if summed else (state.level * join.T[steps[:, 0]]).sum(1)[:, None]
        )
        mean, demand = (
            (level * exposure).sum(axis=1),
            (self._sales[cells] * (exposure > 0)).sum(axis=1),
        )
        if (
            not summed
        ):  # Whole demand is spread over the unit around it, to find its true quantiles.
            demand += state.whole * random.uniform(-0.5, 0.5, len(at)).astype(np.float32)
        seen = np.flatnonzero(mean > 0)
        n_steps, ahead = stop if summed else 1, (first + stop - 1) // 2
        cases = self._cases(
            state.take(seen), mean[seen], exposure[seen].sum(axis=1), n_steps, ahead
        )
        # Overlapping origins repeat each other, and so do series on one date.
        dates = len(np.unique(days[seen, -1])) / (max(stop / origins.stride, 1) if summed else 1)
        dates /= 1 if summed else max(ahead / 2, 1) ** 0.5
        tests = dates * len(np.unique(cells[0][seen])) ** _INDEPENDENCE
        return ErrorModel.fit(cases, demand[seen], tests)

    def _cases(
        self, state: State, mean: Floats | Grid, exposure: Grid, n_steps: int, ahead: int
    ) -> Cases:
        origins = self._origins
        stretch = (
            min(int(np.searchsorted(origins.edges, ahead, side="right")), len(origins.centres)) - 1
        )
        days = (ahead + 1) * mean_days(origins.step_days)
        return Cases(state, mean.astype(np.float32), exposure, n_steps, stretch, days)

    def _with_newcomers(self, quantiles: Grid, mean: Floats, levels: Floats) -> Floats:
        """Series with too little history for errors of their own get a gamma distribution."""
        found, new = quantiles.astype(np.float64), self._newcomers
        rows: Index = self._unmodelled[mean[self._unmodelled] > 0]
        scale = new.dispersion[rows] + new.variance[rows] * mean[rows]
        found[:, rows] = gammaincinv(mean[rows] / scale, levels[:, None]) * scale
        return found
