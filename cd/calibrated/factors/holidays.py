"""A factor for each named day or period, for its run-up and for its after-effect."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from cd.calibrated.factors.gamma_poisson import Array, RatioPool
from cd.calibrated.factors.windows import (
    Window,
    far_windows,
    flanks,
    halves,
    near_windows,
    without_shared_days,
)
from cd.calibrated.observations import TINY, Grid, Index, Mask, Rows
from cd.calibrated.pooling import dispersions
from cd.calibrated.settings import Settings
from cd.calibrated.smoothing import leave_one_out_level
from cd.calibrated.tiers import Tier
from cd.panel import Calendar, Floats, Panel
from cd.runtime.threads import in_parallel, row_blocks

_PRIOR_SD_ON_THE_DAY = 0.1
_PRIOR_SD_NEARBY = 0.03
_NOISE_STEPS = 250
_SIDES_DIFFER = 4.0  # standard deviations
_SMALLEST_EFFECT = 0.05  # in log factor; a run-up or an after-effect ends where it is less


@dataclass(frozen=True, eq=False)
class HolidayEffects:
    calendar: Calendar
    days: list[sparse.csr_array]  # for each pattern (days, windows): 1 where a window falls
    logs: Grid  # (series, windows)
    held_out: list[sparse.csr_array]  # the same, with a column for each half of a window's repeats
    held_out_logs: Grid  # (sampled series, 2 * windows), each half's from the other half

    def log(self, rows: Rows, steps: slice) -> Grid:
        return self._sum(self.days, self.logs[rows], rows, steps)

    def held_out_log(self, sample: Index, steps: slice) -> Grid:
        return self._sum(self.held_out, self.held_out_logs, sample, steps)

    def _sum(self, days: list[sparse.csr_array], logs: Grid, rows: Rows, steps: slice) -> Grid:
        """``steps`` needs a stop, since named days may be known past the horizon."""
        pattern_of = self.calendar.pattern_of[rows]
        total = np.empty((len(logs), len(range(self.calendar.n_days)[steps])), np.float32)
        for pattern in np.unique(pattern_of):
            sharing = pattern_of == pattern
            total[sharing] = (days[pattern] @ logs[sharing].T)[steps].T
        return total


class HolidayFit:
    """Fits window after window, multiplying ``exposure`` by each, so shared days count once."""

    def __init__(
        self,
        history: Panel,
        tiers: Sequence[Tier],
        noise: Sequence[Floats],
        counts: Grid,
        exposure: Grid,
        sample: Index,
    ) -> None:
        assert history.holidays is not None
        self._history, self._calendar = history, history.holidays
        self._tiers, self._pool, self._noise = tiers, RatioPool(tiers, noise), noise
        self._counts, self._exposure, self._sample = counts, exposure, sample
        self._windows: list[Window] = []
        self._logs: list[Grid] = []
        self._held_out: list[Grid] = []

    def run(self, settings: Settings, memory: float) -> HolidayEffects | None:
        self._fit_far_windows()
        if near := list(near_windows(self._history, settings)):
            self._fit_near_windows(near, memory)
        return self._effects() if self._windows else None

    def _fit_far_windows(self) -> None:
        history = self._history
        far = {c: far_windows(history, c) for c in range(len(self._calendar.channels))}
        beside = {channel: flanks(history, channel) for channel, sides in far.items() if sides}
        if not beside:
            return
        sides = np.hstack(list(beside.values()))
        ends = np.cumsum([days.shape[1] for days in beside.values()])[:-1]
        sold, exposed = (np.split(v @ sides, ends, axis=1) for v in (self._counts, self._exposure))
        for position, channel in enumerate(beside):
            sums = [v[position].reshape(len(history), 2, -1) for v in (sold, exposed)]
            for side in far[channel]:
                self._fit_outward(side, *sums)

    def _fit_near_windows(self, near: list[Window], memory: float) -> None:
        """Each is judged against the smooth level of the days around it."""
        history, every = self._history, slice(None)
        named = np.zeros((len(self._calendar.patterns), self._calendar.n_days), bool)
        for window in near:
            named[:, window.days] |= window.applies & (window.offset == 0 or history.step_days == 1)
        named = named[:, : history.n_days]
        ordinary = np.flatnonzero(~named.any(axis=0))[-_NOISE_STEPS:]
        read = np.unique(np.concatenate([ordinary, *(self._past(w, every)[0] for w in near)]))
        sold, expected = self._sold_and_expected(read, named, memory)
        if len(ordinary) >= _NOISE_STEPS / 10:  # The noise at hand was measured before any factor.
            at = read.searchsorted(ordinary)
            noise = dispersions(self._tiers, sold[at].T.copy(), expected[at].T.copy())
            self._pool = RatioPool(self._tiers, noise)

        def fit(window: Window) -> Array:
            days, on = self._past(window, every)
            at = read.searchsorted(days)
            prior = (_PRIOR_SD_NEARBY if window.offset else _PRIOR_SD_ON_THE_DAY) ** 2
            factors = self._factors(window, every, sold[at].T * on, expected[at].T * on, prior)
            expected[at] *= np.where(on.T, factors[0], 1)
            return factors

        for wave in without_shared_days(near):
            for window, factors in zip(wave, in_parallel(fit, wave), strict=True):
                self._keep(window, every, factors)

    def _sold_and_expected(self, days: Index, named: Mask, memory: float) -> tuple[Grid, Grid]:
        """Each is (days, series), so that a window's few days can be read without all the rest."""
        # Named days barely count toward the level that they are judged against.
        weight = np.where(named, 0.01, 1).astype(np.float32)
        sold, expected = np.empty((2, len(days), len(self._counts)), np.float32)

        def fill(rows: slice) -> None:
            counts, exposure = self._counts[rows], self._exposure[rows]
            counted = weight[self._calendar.pattern_of[rows]]
            level = leave_one_out_level(counts * counted, exposure * counted, memory)
            sold[:, rows], expected[:, rows] = counts.T[days], (exposure * level).T[days]

        in_parallel(fill, row_blocks(*self._counts.shape))
        return sold, expected

    def _fit_outward(self, windows: Iterator[Window], sold: Grid, exposed: Grid) -> None:
        """Week after week away from an event, for the series that still feel it.

        ``sold`` and ``exposed`` are (series, sides, repeats), from beyond the windows' reach.
        """
        rates, pooled = sold / (exposed + 1e-9), sold.sum(axis=1) / (exposed.sum(axis=1) + 1e-9)
        both = sold.sum(axis=2) / (exposed.sum(axis=2) + 1e-9)
        gap = np.diff(np.sqrt(both))[:, 0] ** 2 * 2 * exposed.sum(axis=2).min(axis=1)
        unlike = gap > _SIDES_DIFFER**2 * self._noise[-1]

        def fit(window: Window, rows: Index) -> Index:
            days, on = self._past(window, rows)
            counts, exposure = (
                (
                    values.take(days, axis=1)
                    if len(rows) == len(values)
                    else values[np.ix_(rows, days)]
                )
                * on
                for values in (self._counts, self._exposure)
            )
            repeats = window.repeat[: len(days)]
            level = pooled[rows][:, repeats]
            # Where the two sides differ, only what lies outside both is the event's.
            two = np.flatnonzero(unlike[rows])
            sides = rates[rows[two]][:, :, repeats]
            low, high = np.sort((sides * exposure[two, None]).sum(axis=2), axis=1).T
            expected = counts[two].sum(axis=1).clip(low, high)
            level[two] *= (expected / ((level * exposure)[two].sum(axis=1) + 1e-9))[:, None]
            factors = self._factors(window, rows, counts, exposure * level, None)
            rows = rows[np.abs(np.log(factors[0, rows] + TINY)) > _SMALLEST_EFFECT]
            if len(rows):
                kept = np.ones_like(factors)
                kept[:, rows] = factors[:, rows]
                self._keep(window, rows, kept)
            return rows

        affected = np.arange(len(self._counts))
        for week in windows:
            if not len(affected := fit(week, affected)):
                return
            for half in halves(self._history, week):
                fit(half, affected)

    def _past(self, window: Window, rows: Rows) -> tuple[Index, Mask]:
        n_past = np.searchsorted(window.days, self._history.n_days)
        on = window.applies[:, :n_past]
        return window.days[:n_past], on if len(on) == 1 else on[self._calendar.pattern_of[rows]]

    def _factors(
        self, window: Window, rows: Rows, sold: Grid, expected: Grid, prior: float | None
    ) -> Array:
        """(folds, series). Without a prior, only what stands out in both halves is kept."""
        by_half = (window.repeat[: sold.shape[1]] % 2 == np.arange(2)[:, None]).astype(np.float32)
        if not expected.any():  # Never seen: no effect.
            return np.ones((3, len(self._counts)), np.float32)
        # Sold and expected in each half, then expected in the other half under its own factors.
        columns = np.zeros((6, len(self._counts)), np.float32)
        columns[:2, rows], columns[2:4, rows] = (
            by_half @ (sold * (expected > 0)).T,
            by_half @ expected.T,
        )
        columns[4:] = columns[[3, 2]]
        return self._pool.factors(columns, prior)

    def _keep(self, window: Window, rows: Rows, factors: Array) -> None:
        days, on = self._past(window, rows)
        at = (rows, days) if isinstance(rows, slice) else np.ix_(rows, days)
        self._exposure[at] *= np.where(on, factors[0, rows, None], 1)
        self._windows.append(window)
        self._logs.append(np.log(factors[0].clip(1e-4), dtype=np.float32))
        self._held_out += [*np.log(factors[1:, self._sample].clip(1e-4), dtype=np.float32)]

    def _effects(self) -> HolidayEffects:
        windows = self._windows
        days, repeats = (
            np.concatenate([getattr(w, a) for w in windows]) for a in ("days", "repeat")
        )
        applies = np.hstack([window.applies for window in windows])
        number = np.repeat(np.arange(len(windows)), [len(window.days) for window in windows])

        def falls_on(columns: Index, width: int) -> list[sparse.csr_array]:
            shape, ones = (self._calendar.n_days, width), np.ones(len(days), np.float32)
            return [sparse.csr_array((ones[on], (days[on], columns[on])), shape) for on in applies]

        return HolidayEffects(
            self._calendar,
            falls_on(number, len(windows)),
            np.stack(self._logs, axis=1),
            falls_on(2 * number + repeats % 2, 2 * len(windows)),
            np.stack(self._held_out, axis=1),
        )
