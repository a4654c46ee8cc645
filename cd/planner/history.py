"""A user's sales on a regular grid, with what the table said about each series and day."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from cd.data import steps
from cd.panel import Floats
from cd.planner import limits

UNSIZED = -1.0  # A promotion given as a word or a name, with no depth.


@dataclass(frozen=True, eq=False)
class Driver:
    """A column known in advance, as (series, steps). NaN means that no row said anything.

    For named days, a value is 0 or the position in ``names``, counted from 1.
    A "measure" is any other number, as the table gave it.
    Both "stockout" and "in_stock" hold the share of a step without stock, where 1 on a step
    with a sale means that it sold out at a time that is not known.
    """

    kind: str
    values: NDArray[np.float32]
    names: tuple[str, ...] = ()

    def widened(self, n_steps: int) -> NDArray[np.float32]:
        """A copy of the values, cut or padded to a number of steps."""
        values = np.full((len(self.values), n_steps), np.nan, dtype=np.float32)
        values[:, : self.values.shape[1]] = self.values[:, :n_steps]
        return values


@dataclass(frozen=True, eq=False)
class History:
    ids: NDArray[np.str_]
    labels: Mapping[str, NDArray[np.str_]]  # the key and group columns, one value per series
    keys: tuple[str, ...]
    groups: tuple[str, ...]
    demand: Floats  # (series, steps); NaN where unknown, 0 before the series' start
    start: NDArray[np.intp]
    first_day: NDArray[np.int64]  # per series: step 0, in days since 1970
    step_days: int  # 1, 7 or cd.data.steps.MONTH
    drivers: Mapping[str, Driver]
    date_column: str
    date_order: str | None
    week_date: str | None = None  # a week is dated by its "start" or "end"; None is taken as start
    money: bool = False  # The sales are an amount of money, not units.
    stock: Mapping[str, Floats] = field(default_factory=dict)  # on_hand, lead_time, ... by series
    columns: Mapping[str, str] = field(default_factory=dict)  # each one's role; not saved

    @property
    def n_steps(self) -> int:
        return int(self.demand.shape[1])

    @property
    def unit(self) -> str:
        return steps.UNITS[self.step_days]

    @property
    def longest_horizon(self) -> int:
        return min(limits.HORIZON_DAYS // self.step_days, limits.FORECAST_ROWS // len(self.ids))

    def take(self, rows: NDArray[np.intp]) -> History:
        return replace(
            self,
            ids=self.ids[rows],
            labels={name: values[rows] for name, values in self.labels.items()},
            demand=self.demand[rows],
            start=self.start[rows],
            first_day=self.first_day[rows],
            drivers={name: replace(d, values=d.values[rows]) for name, d in self.drivers.items()},
            stock={name: values[rows] for name, values in self.stock.items()},
        )

    def dates(self, first: int, stop: int) -> NDArray[np.datetime64]:
        """(series, steps). Weekly series may each have their own weekday."""
        starts, position = np.unique(self.first_day, return_inverse=True)
        return steps.dates_of(starts[:, None], self.step_days, np.arange(first, stop))[position]

    def step_of(self, series: NDArray[np.integer], days: NDArray[np.integer]) -> NDArray[np.int64]:
        """The step that holds a day."""
        shift = 6 if self.week_date == "end" and self.step_days == 7 else 0
        return steps.step_of(self.first_day[series], self.step_days, days + shift)
