"""The regressors behind the weekday, day-of-month, channel, measure and price factors."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from cd.calibrated.factors import regressors
from cd.calibrated.factors.rivals import Offers, find_rivals
from cd.calibrated.observations import Grid, Index, Rows
from cd.calibrated.settings import Settings
from cd.data.steps import MONTH, first_days
from cd.panel import Calendar, Panel
from cd.runtime.threads import row_blocks

# Parts that the model names itself. A channel of the same name gets a suffix.
_OWN_PARTS = (
    *("baseline", "trend", "season", "correction", "weekday", "day_of_month", "month_length"),
    *("holidays", "price", "closed", "near_closures", "shocks", "peaks", "rivals"),
)
_PATTERNS_SHARED = 16

Builder = Callable[[Index], Sequence[NDArray[np.generic]]]  # rows -> some (rows, steps) regressors


@dataclass(frozen=True)
class Term:
    """Regressors that belong to one part and share one prior."""

    part: str
    columns: slice
    prior_sd: float  # of the catalog-wide coefficients, on the log scale
    cross_validated: bool = False


class Design:
    """Builds regressors on demand, since a catalog's would not fit in memory.

    The first ones are shared by all series with one calendar, and the rest are a series' own.
    """

    def __init__(self, history: Panel, settings: Settings, closing: Collection[str] = ()) -> None:
        self._history, self.terms, self.width = history, list[Term](), 0
        self._builders: list[Builder] = []
        self._add_dates(settings.month_harmonics)
        n_patterns = len(history.calendar.patterns)
        by_pattern = n_patterns <= min(_PATTERNS_SHARED, max(len(history) // 8, 1))
        n_dated = len(self._builders)
        for position in range(len(history.calendar.channels)):
            self._add_channel(position, settings.carry_over_days // history.step_days)
        n_shared = len(self._builders) if by_pattern else n_dated
        self._pattern_of = history.calendar.pattern_of * by_pattern
        self.shared = {
            int(pattern): self._build(self._builders[:n_shared], np.array([row]))[0]
            for pattern, row in zip(*np.unique(self._pattern_of, return_index=True), strict=True)
        }
        self._add_series_columns(closing)
        self._builders = self._builders[n_shared:]

    def blocks(self, rows: Index) -> list[tuple[int, Index]]:
        """Positions in ``rows``, in blocks that have one entry of ``shared``."""
        own = self.width - len(next(iter(self.shared.values())))
        cells = self._history.calendar.n_days * (2 + own) // 6
        groups = ((p, np.flatnonzero(self._pattern_of[rows] == p)) for p in self.shared)
        return [(p, at[block]) for p, at in groups for block in row_blocks(len(at), cells)]

    def own(self, rows: Index) -> Grid:
        """(series, regressors, steps)."""
        return self._build(self._builders, rows)

    def logs(self, rows: Rows, coefficients: Grid, steps: slice) -> dict[str, Grid]:
        """The log factor of each part, given these rows' coefficients."""
        logs: dict[str, Grid] = {}
        for term, log in self._sums(rows, coefficients, steps, self.terms):
            logs[term.part] = logs.get(term.part, 0) + log
        return logs

    def joint_log(self, rows: Rows, coefficients: Grid, steps: slice) -> Grid:
        return next(self._sums(rows, coefficients, steps, [Term("", slice(0, self.width), 0)]))[1]

    def _sums(
        self, rows: Rows, coefficients: Grid, steps: slice, terms: list[Term]
    ) -> Iterator[tuple[Term, Grid]]:
        own = self.own(np.arange(len(self._history))[rows])[:, :, steps]
        pattern_of, first_own = self._pattern_of[rows], self.width - own.shape[1]
        for term in terms:
            first, stop = term.columns.start, term.columns.stop
            log = np.zeros((len(own), own.shape[2]), np.float32)
            for pattern in np.unique(pattern_of) if first < first_own else ():
                at, columns = pattern_of == pattern, slice(first, min(stop, first_own))
                log[at] = coefficients[at, columns] @ self.shared[pattern][columns, steps]
            for column in range(max(first, first_own), stop):
                log += coefficients[:, column, None] * own[:, column - first_own]
            yield term, log

    def _build(self, builders: list[Builder], rows: Index) -> Grid:
        columns = [column for build in builders for column in build(rows)]
        built = np.empty((len(rows), len(columns), self._history.calendar.n_days), np.float32)
        for position, column in enumerate(columns):
            built[:, position] = column
        return built

    def _add(
        self, part: str, build: Builder, *terms: tuple[int, float], cross_validated: bool = False
    ) -> None:
        """Each term is a number of regressors and their prior SD."""
        self._builders.append(build)
        for width, prior_sd in terms:
            if width:
                self.terms.append(
                    Term(part, slice(self.width, self.width + width), prior_sd, cross_validated)
                )
            self.width += width

    def _add_dates(self, month_harmonics: int) -> None:
        history, step = self._history, self._history.step_days
        steps = np.arange(history.calendar.n_days)
        dates = first_days(history.first_date[0], step, np.arange(len(steps) + 1))
        if step == 1:
            self._add("weekday", lambda _: [steps % 7 == day for day in range(7)], (7, 0.3))
        if step == MONTH:
            lengths = np.log(np.diff(dates).astype(np.float64) / 30.44)
            self._add("month_length", lambda _: [lengths], (1, 0.7))
        # A harmonic needs more than two steps in its period, and two months to show that it recurs.
        harmonics = min(month_harmonics, 14 // step) if history.n_days * step >= 56 else 0
        if harmonics:
            fourier = regressors.month_fourier_terms(dates[:-1], harmonics)
            turn = regressors.turn_of_month(dates[:-1]) if step == 1 else []
            sizes = (len(fourier), 0.02), (len(turn), 0.03)
            self._add("day_of_month", lambda _: [*fourier, *turn], *sizes)

    def _add_channel(self, position: int, longest_lag: int) -> None:
        calendar, holidays = self._history.calendar, self._history.holidays
        if holidays is not None:
            on = calendar.patterns[:, position].any(axis=0)
            if not (on & ~holidays.until(calendar.n_days).patterns.any(axis=(0, 1))).any():
                longest_lag = 0  # It only marks holidays, and each has its own days around.
        channel = regressors.Channel(calendar, position, longest_lag, self._history.n_days)
        self._add(_part(calendar.channels[position]), channel, *channel.terms)

    def _add_series_columns(self, closing: Collection[str]) -> None:
        history = self._history
        measures = history.measures or Calendar.empty(0, 0)
        for position, name in enumerate(measures.channels):
            measure = regressors.Measure(history, position, proportional=name in closing)
            self._add(_part(name), measure, *measure.terms, cross_validated=name not in closing)
        if history.closed is not None and history.closed[:, : history.n_days].any():
            lags = (-2, -1, 1, 2) if history.step_days == 1 else (-1, 1)
            near = partial(regressors.near_closures, history.closed, lags)
            self._add("near_closures", near, (len(lags), 0.1))
        calendar, offers = history.calendar, list[Offers]()
        if len(calendar.patterns) > 1:
            promoted = calendar.patterns > 0
            offers.append(lambda rows: promoted[calendar.pattern_of[rows]].mean(1, np.float32))
        if history.prices is not None:
            logs = regressors.log_prices(history.prices, history.n_days)
            offers.append(lambda rows: np.divide(logs[rows], 10_000, dtype=np.float32))
            self._add("price", lambda rows: [offers[-1](rows)], (1, 1.0))
        for rivals in find_rivals(history, offers):
            self._add("rivals", rivals, (1, 1.0), cross_validated=True)


def _part(name: str) -> str:
    return f"{name} (channel)" if name in _OWN_PARTS else name
