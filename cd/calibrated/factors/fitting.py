"""Fits the multiplicative factors in turn: known columns, named days, the season, single dates."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np

from cd.calibrated.factors.dates import DateEffects, fit_dates
from cd.calibrated.factors.design import Design
from cd.calibrated.factors.holidays import HolidayEffects, HolidayFit
from cd.calibrated.factors.regression import Regression, bounded_exp
from cd.calibrated.factors.season import Season, fit_season
from cd.calibrated.observations import Grid, Index, Mask, Observations, Rows
from cd.calibrated.settings import Settings
from cd.calibrated.smoothing import find_shocks, leave_one_out_level, sale_sizes, winsorized
from cd.calibrated.tiers import Tier
from cd.panel import Panel
from cd.runtime.threads import in_parallel, row_blocks

_ENOUGH_TESTED = 0.3  # of the history; with less, errors without a season count too
_SPECIAL_DAY = 0.5  # a log factor
_CALENDAR_PARTS = ("season", "weekday", "day_of_month", "holidays")
_REFIT_THRESHOLD = 0.015  # a change in the other log factors that is worth a new season


class Factors:
    """``exposure`` is the factors' product on the days seen, and 0 on the others.

    ``held_out`` is the same for the series in ``sample``, with each day's factors fitted without
    that day. Errors against it are errors on data that the factors did not see.
    """

    def __init__(
        self,
        history: Panel,
        data: Observations,
        tiers: Sequence[Tier],
        settings: Settings,
        closing: Collection[str],
        sample: Index,
    ) -> None:
        self._history, self._data, self._tiers, self._settings = history, data, tiers, settings
        self._sample, self._past = sample, slice(history.n_days)
        self._blocks = row_blocks(*history.demand.shape)
        self._memory = settings.baseline_memory(history.step_days)
        design = Design(history, settings, closing)
        self._regression = Regression(history, design, tiers, settings.effect_memory_days)
        self.holidays: HolidayEffects | None = None
        self.season: Season | None = None
        self._dates: DateEffects | None = None
        self.sale_size = np.empty(len(history), np.float32)  # the unit in which each is counted
        self.exposure, self._counts = (np.empty(history.demand.shape, np.float32) for _ in range(2))
        self._open_days = ~_shut_holidays(history, data)

        regression = self._regression
        in_parallel(self._start_regression, self._blocks)
        regression.converge(self._counts, self.exposure)
        # Shocks are put back for holidays and seasons, since their peaks look like shocks.
        in_parallel(self._start_yearly, self._blocks)
        if history.holidays is not None and history.holidays.channels:
            self.holidays = HolidayFit(
                history, tiers, regression.noise, self._counts, self.exposure, sample
            ).run(settings, self._memory)
        self._fit_season()

        # Shocks, holidays and the season all bent the first regression.
        before = regression.coefficients.copy()
        in_parallel(self._restart_regression, self._blocks)
        regression.converge(self._counts, self.exposure)
        change = regression.held_out_change(sample, self._counts[sample], self.exposure[sample])
        self._refit_season = regression.slow_change(before) > _REFIT_THRESHOLD
        in_parallel(self._restart_yearly, self._blocks)
        if self._refit_season:
            self._fit_season()
        self._fit_dates()
        self._hide_off_season()
        del self._counts
        self.held_out = self._held_out(change) if len(sample) else change

    def logs(self, rows: slice, steps: slice) -> dict[str, Grid]:
        """The log factor of each part."""
        logs = self._logs(rows, steps)
        if steps.start and "weekday" in logs:
            self._limit_to_record(logs, np.arange(len(self._history))[rows], steps)
        return logs

    def _limit_to_record(self, logs: dict[str, Grid], rows: Index, steps: slice) -> None:
        """A special day brings its own crowd, so a busy weekday sets no new record on it."""
        dated = self._dates.log(rows, steps) if self._dates is not None else 0
        special = (logs.get("holidays", 0) + dated > _SPECIAL_DAY) & (logs["weekday"] > 0)
        if not len(at := np.flatnonzero(special.any(axis=1))):
            return
        past = self._logs(rows[at], self._past)
        names = [name for name in _CALENDAR_PARTS if name in logs]
        record = np.sum([past[name] for name in names], axis=0).max(axis=1, keepdims=True)
        excess = np.sum([logs[name][at] for name in names], axis=0) - record
        logs["weekday"][at] -= np.minimum(excess, logs["weekday"][at]).clip(0) * special[at]

    def _logs(self, rows: Rows, steps: slice) -> dict[str, Grid]:
        regression = self._regression
        logs = regression.design.logs(rows, regression.coefficients[rows], steps)
        if not regression.has_effect("rivals"):
            logs.pop("rivals", None)
        if self.season is not None:
            logs = {"season": np.log(self.season.factor(rows, steps)), **logs}
        if self._dates is not None:
            logs["season"] = logs.get("season", 0) + self._dates.log(rows, steps)
        if self.holidays is not None:
            logs["holidays"] = self.holidays.log(rows, steps)
        return logs

    def _start_regression(self, rows: slice) -> None:
        evidence = self._data.supplied[rows] & self._open_days
        self.exposure[rows] = evidence
        kept = winsorized(self._data.sales(rows) * evidence, self.exposure[rows])
        self.sale_size[rows] = sale_sizes(kept, evidence)
        self._counts[rows] = kept / self.sale_size[rows, None]

    def _restart_regression(self, rows: slice) -> None:
        evidence = self._data.supplied[rows] & self._open_days
        counts, exposure = self._counts[rows] * evidence, self.exposure[rows] * evidence
        threshold = self._settings.shock_threshold
        self._counts[rows] = counts - find_shocks(counts, exposure, self._memory, threshold)
        self.exposure[rows] = exposure / self._regressed(rows)

    def _regressed(self, rows: Rows) -> Grid:
        regression = self._regression
        return bounded_exp(
            regression.design.joint_log(rows, regression.coefficients[rows], self._past)
        )

    def _start_yearly(self, rows: slice) -> None:
        self._counts[rows] = self._data.sales(rows) / self.sale_size[rows, None]
        self.exposure[rows] = self._regressed(rows) * self._data.supplied[rows]

    def _restart_yearly(self, rows: slice) -> None:
        self._counts[rows] = self._data.sales(rows) / self.sale_size[rows, None]
        exposure = self._regressed(rows) * self._data.seen[rows]
        if self.holidays is not None:
            exposure *= np.exp(self.holidays.log(rows, self._past))
        if self.season is not None and not self._refit_season:
            exposure *= self.season.factor(rows, self._past)
        self.exposure[rows] = exposure

    def _fit_season(self) -> None:
        data = self._data
        if not self._settings.yearly:
            return
        season = self.season = fit_season(
            self._history, data, self._tiers, self._counts, self.exposure, self._sample
        )

        def multiply(rows: slice) -> None:
            assert season is not None
            exposure = self.exposure[rows]
            # The other factors matter little where nothing was sold.
            exposure += data.seen[rows] & (exposure == 0)
            exposure *= season.factor(rows, self._past)
            data.supplied[rows] |= data.seen[rows] & season.part_year[rows, None]

        if season is not None:
            in_parallel(multiply, self._blocks)

    def _fit_dates(self) -> None:
        if self._history.step_days != 1 or self.season is None:
            return
        expected = np.empty_like(self._counts)

        def expect(rows: slice) -> None:
            exposure = self.exposure[rows] * self._data.supplied[rows]
            level = leave_one_out_level(self._counts[rows], exposure, self._memory)
            expected[rows] = level * exposure

        def with_dates(rows: slice) -> None:
            assert self._dates is not None
            self.exposure[rows] *= np.exp(self._dates.log(rows, self._past))

        in_parallel(expect, self._blocks)
        self._dates = fit_dates(self._history, self._tiers, self._counts, expected)
        if self._dates is not None:
            in_parallel(with_dates, self._blocks)

    def _hide_off_season(self) -> None:
        """A zero out of season, or a few days into it, says nothing about the level."""
        if self.season is None or not len(rows := np.flatnonzero(self.season.part_year)):
            return
        at, days = np.nonzero(self.season.out_of_season(rows) & (self._counts[rows] == 0))
        self._data.hide(rows[at], days)
        self.exposure[rows[at], days] = 0

    def _held_out(self, change: Grid) -> Grid:
        sample, past = self._sample, self._past
        if self.holidays is not None:
            change += self.holidays.held_out_log(sample, past)
        if self._dates is not None:
            change += self._dates.log(sample, past, held_out=True)
        exposure = self._regressed(sample) * bounded_exp(change) * self._data.seen[sample]
        if self.season is not None:
            exposure *= self.season.years.by_step(self.season.held_out, past)
            if self.season.years.has_other_year.mean() > _ENOUGH_TESTED:
                exposure *= self.season.out_of_sample(sample)
        return exposure


def _shut_holidays(history: Panel, data: Observations) -> Mask:
    """Holidays on which next to nothing was sold. They bear on no factor but their own."""
    if history.holidays is None:
        return np.zeros(history.n_days, bool)
    holiday = history.holidays.patterns[:, :, : history.n_days].any(axis=(0, 1))
    ordinary = data.seen.any(axis=0) & ~holiday
    if not ordinary.any():
        return np.zeros(history.n_days, bool)
    totals = np.sum(data.demand, axis=0, where=data.seen)
    return holiday & (totals < np.quantile(totals[ordinary], 0.01) / 4)
