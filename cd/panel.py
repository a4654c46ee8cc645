"""The arrays that every part of the project passes around."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Rows = NDArray[np.intp] | Sequence[int]


@dataclass(frozen=True, eq=False)
class Calendar:
    """Event channels known in advance. Series that share a calendar share one pattern.

    ``patterns`` is (patterns, channels, days). A value of 0 is "off"; a positive value is "on",
    and is the depth of the event where the channel has one (otherwise 1).
    """

    channels: tuple[str, ...]
    patterns: NDArray[np.float32]
    pattern_of: NDArray[np.intp]

    def __post_init__(self) -> None:
        if self.patterns.ndim != 3 or self.patterns.shape[1] != len(self.channels):
            raise ValueError(
                f"patterns must be (patterns, {len(self.channels)} channels, days), "
                f"got {self.patterns.shape}"
            )

    @classmethod
    def shared(cls, channels: Mapping[str, ArrayLike], n_series: int) -> Calendar:
        """One calendar for all series, from a (days,) array per channel."""
        pattern = np.array(list(channels.values()), dtype=np.float32)
        return cls(tuple(channels), pattern[None], np.zeros(n_series, np.intp))

    @classmethod
    def per_series(cls, channels: Mapping[str, ArrayLike]) -> Calendar:
        """A calendar for each series, from a (series, days) array per channel."""
        patterns = np.stack([np.asarray(v, dtype=np.float32) for v in channels.values()], axis=1)
        return cls(tuple(channels), patterns, np.arange(len(patterns)))

    @classmethod
    def empty(cls, n_series: int, n_days: int) -> Calendar:
        return cls((), np.zeros((1, 0, n_days), np.float32), np.zeros(n_series, np.intp))

    @property
    def n_days(self) -> int:
        return int(self.patterns.shape[2])

    def channel(self, name: str) -> NDArray[np.float32]:
        """One channel as (series, days)."""
        return self.patterns[:, self.channels.index(name)][self.pattern_of]

    def select(self, names: Sequence[str]) -> Calendar:
        positions = [self.channels.index(name) for name in names]
        return Calendar(tuple(names), self.patterns[:, positions], self.pattern_of)

    def take(self, rows: Rows) -> Calendar:
        used, pattern_of = np.unique(self.pattern_of[rows], return_inverse=True)
        return Calendar(self.channels, self.patterns[used], pattern_of)

    def until(self, n_days: int) -> Calendar:
        return replace(self, patterns=self.patterns[:, :, :n_days])


@dataclass(frozen=True, eq=False)
class Panel:
    """Observed demand (series, days), with what is known in advance about those and later days.

    The calendar may run past the demand: those days are the forecast horizon. Series of unequal
    span are aligned on their last day, and the columns before ``start`` are zero padding.
    """

    ids: NDArray[np.str_]
    demand: NDArray[np.floating[Any]]
    calendar: Calendar
    start: NDArray[np.intp]
    first_date: NDArray[np.datetime64]  # per series: the date of column 0
    labels: Mapping[str, NDArray[np.str_]] = field(default_factory=dict)  # category, store, ...
    holidays: Calendar | None = None  # a channel for each named day; may run past the calendar
    prices: NDArray[np.float32] | None = None  # (series, calendar days); NaN where not on sale
    closed: NDArray[np.bool_] | None = None  # (series, calendar days)
    step_days: int = 1  # 7 for weekly data, and cd.data.steps.MONTH for calendar months
    measures: Calendar | None = None  # counts and readings, of either sign; NaN where unknown
    # (series, days of demand): the share of each day with stock. Below 1, sales are only a lower
    # bound on demand. NaN: it sold out at a time that is not known.
    in_stock: NDArray[np.float32] | None = None

    def __post_init__(self) -> None:
        if self.demand.ndim != 2:
            raise ValueError(f"demand must be (series, days), got {self.demand.shape}")
        per_series = (self.ids, self.start, self.first_date, self.calendar.pattern_of)
        if any(len(column) != len(self) for column in (*per_series, *self.labels.values())):
            raise ValueError(f"ids, start, dates, labels and calendar must have {len(self)} rows")
        if self.horizon < 0:
            raise ValueError(
                f"the calendar has {self.calendar.n_days} days but demand has {self.n_days}"
            )

    @classmethod
    def from_arrays(
        cls,
        demand: ArrayLike,
        calendar: Calendar,
        labels: Mapping[str, ArrayLike] | None = None,
        first_date: str = "2011-01-29",
    ) -> Panel:
        """Series of equal span, named by their row number."""
        values = np.atleast_2d(np.asarray(demand, dtype=np.float64))
        n_series = len(values)
        return cls(
            ids=np.arange(n_series).astype(str),
            demand=values,
            calendar=calendar,
            start=np.zeros(n_series, np.intp),
            first_date=np.full(n_series, np.datetime64(first_date, "D")),
            labels={name: np.asarray(v, dtype=str) for name, v in (labels or {}).items()},
        )

    def __len__(self) -> int:
        return len(self.demand)

    @property
    def n_days(self) -> int:
        return int(self.demand.shape[1])

    @property
    def horizon(self) -> int:
        return self.calendar.n_days - self.n_days

    def take(self, rows: Rows) -> Panel:
        rows = np.asarray(rows, dtype=np.intp)
        return replace(
            self,
            ids=self.ids[rows],
            demand=self.demand[rows],
            calendar=self.calendar.take(rows),
            start=self.start[rows],
            first_date=self.first_date[rows],
            labels={name: values[rows] for name, values in self.labels.items()},
            holidays=None if self.holidays is None else self.holidays.take(rows),
            prices=None if self.prices is None else self.prices[rows],
            closed=None if self.closed is None else self.closed[rows],
            measures=None if self.measures is None else self.measures.take(rows),
            in_stock=None if self.in_stock is None else self.in_stock[rows],
        )

    def split(self, horizon: int) -> tuple[Panel, Floats]:
        """Hold out the last observed days: the history a forecaster may see, and their demand."""
        if not 0 < horizon < self.n_days:
            raise ValueError(f"cannot hold out {horizon} of {self.n_days} days")
        end, origin = self.n_days, self.n_days - horizon
        history = replace(
            self,
            # A copy, because a view would keep the held-out days within reach.
            demand=self.demand[:, :origin].copy(),
            calendar=self.calendar.until(end),
            start=np.minimum(self.start, origin),
            holidays=None if self.holidays is None else self.holidays.until(end),
            prices=None if self.prices is None else self.prices[:, :end],
            closed=None if self.closed is None else self.closed[:, :end],
            measures=None if self.measures is None else self.measures.until(end),
            in_stock=None if self.in_stock is None else self.in_stock[:, :origin].copy(),
        )
        return history, self.demand[:, origin:].astype(np.float64)
