"""Samples of series, drawn as the paper's authors drew theirs, and what each result rests on."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from cd.data.steps import dates_of
from cd.errors import InputError
from cd.panel import Floats, Panel, Rows

_CONSTANT_SD = 1e-9
SYNTHETIC = "synthetic"
M5_SHAPE = (30_490, 1_941)
TABLE = "table "  # starts the name of a data set read from data.table
NO_CATEGORY = "all"


class Unsuitable(Exception):
    """The data cannot serve this experiment, which is skipped. The message is the reason."""


@dataclass(frozen=True)
class Basis:
    """What a result was computed on. It decides the caption's note and the verdict's rule."""

    data: str  # M5, Favorita, synthetic, table FILE; empty for a result that needs none
    size: int  # series or trials: the units that a bootstrap resamples
    is_papers: bool  # the very sample or set-up behind the printed number
    simulated: bool = False  # the simulated retailer stands in for real data
    note: str = ""
    m5_days: int = 0  # in the M5 files; 0 for other data

    @property
    def basis(self) -> Basis:
        return self

    @property
    def is_table(self) -> bool:
        return self.data.startswith(TABLE)


NO_DATA = Basis("", 0, is_papers=True)


def synthetic(size: int, is_papers: bool, note: str = "") -> Basis:
    """Data that the experiment itself generates, as the paper's synthetic studies do."""
    return Basis(SYNTHETIC, size, is_papers, note=f"Synthetic data. {note}".strip())


@dataclass(frozen=True, eq=False)
class Dataset:
    name: str
    panel: Panel
    priced: Callable[[], Panel]  # the same series with their prices, read on first use
    simulated: bool
    complete: bool  # all of the data that the paper had
    m5_days: int = 0
    note: str = ""  # opens each sample's note: what was done to make it usable
    known: NDArray[np.bool_] | None = None  # (series, days): false where the demand was filled in
    altered: bool = False  # it has the shape of the paper's or the recorded data, but other sales
    is_subset: bool = False  # cut to the series and days of the recorded run

    @property
    def is_table(self) -> bool:
        return self.name.startswith(TABLE)

    @property
    def title(self) -> str:
        """As a caption names it."""
        return self.name.removeprefix(TABLE)

    def categories(self, named: Sequence[str]) -> list[str]:
        """Those named. A table that has none of them offers its largest instead, in lower case."""
        if not self.is_table:
            return list(named)
        wanted = [str(name).lower() for name in named]
        sizes = Counter(np.char.lower(self.panel.labels["category"]).tolist())
        present = [name for name in wanted if name in sizes]
        return present or [name for name, _ in sizes.most_common(len(wanted))]

    def describe(self) -> str:
        if self.is_table:
            return f"{len(self.panel):,} series of {self.title} over {self.panel.n_days:,} steps"
        kind = "simulated" if self.simulated else self.name
        extent = "all" if self.complete else "a part"
        share = "" if self.simulated else f" ({extent} of the paper's data)"
        if self.altered:
            share = " (the shape of the paper's data, but not its units sold)"
        if self.is_subset:
            share = f" (the recorded run's subset{', but not its sales' * self.altered})"
        return f"{len(self.panel):,} {kind} series over {self.panel.n_days:,} days{share}"


@dataclass(frozen=True, eq=False)
class Sample:
    dataset: Dataset
    rows: NDArray[np.intp]
    horizon: int
    is_papers: bool
    wanted: int | None = None  # the size asked for
    drawn: int | None = None  # the size before any filter
    alter: Callable[[Panel], Panel] | None = None

    def __len__(self) -> int:
        return len(self.rows)

    @cached_property
    def panel(self) -> Panel:
        """Every day, the test window included: for scoring and plots, never for fitting."""
        return self._select(self.dataset.panel)

    @property
    def history(self) -> Panel:
        """The training days, and the calendar through the test window. A copy, so not kept."""
        return self._split(self.panel)

    @property
    def priced_history(self) -> Panel:
        return self._split(self._select(self.dataset.priced()))

    @cached_property
    def actual(self) -> Floats:
        return self.panel.demand[:, -self.horizon :].astype(np.float64)

    @property
    def known(self) -> NDArray[np.bool_]:
        """Which of the test days have a real figure."""
        if self.dataset.known is None:
            return np.ones(self.actual.shape, np.bool_)
        return self.dataset.known[self.rows, -self.horizon :]

    @property
    def first_test_date(self) -> str:
        """Of the first series; on M5 all share it."""
        panel = self.panel
        return str(dates_of(panel.first_date[0], panel.step_days, panel.n_days - self.horizon))

    def _select(self, panel: Panel) -> Panel:
        everything = np.array_equal(self.rows, np.arange(len(panel)))
        panel = panel if everything else panel.take(self.rows)
        return self.alter(panel) if self.alter else panel

    def _split(self, panel: Panel) -> Panel:
        if not 0 < self.horizon < panel.n_days:
            raise InputError(
                f"horizon is {self.horizon} but {self.dataset.name} has {panel.n_days} days. "
                "Choose a horizon of at least 1 that leaves training days."
            )
        return panel.split(self.horizon)[0]

    def take(self, positions: Rows, wanted: int | None = None) -> Sample:
        """A new sample from positions in this one; ``wanted`` is the size asked for."""
        rows = self.rows[np.asarray(positions, dtype=np.intp)]
        return replace(self, rows=rows, wanted=wanted, drawn=None)

    def draw(self, size: int | None, seed: int = 42) -> Sample:
        """The first entries of NumPy's legacy permutation, so samples of one seed nest."""
        if size is None:
            return self
        if not isinstance(size, int) or size < 1:
            raise InputError(f"A sample size is {size}; it must be a whole number of at least 1.")
        if not isinstance(seed, int) or not 0 <= seed < 2**32:
            raise InputError(f"A seed is {seed}; it must be a whole number from 0 to 2^32 - 1.")
        return self.take(np.random.RandomState(seed).permutation(len(self))[:size], size)

    def first(self, size: int) -> Sample:
        return self.take(np.arange(min(size, len(self))), size)

    def where(self, keep: NDArray[np.bool_]) -> Sample:
        """Filter, remembering how many series there were before."""
        return replace(self, rows=self.rows[keep], drawn=self.drawn or len(self))

    def standard_filter(self) -> Sample:
        """Drop series with an all-zero test window or constant training days."""
        return self.where(self.actual.any(axis=1, where=self.known) & self.varies_in_training())

    def varies_in_training(self) -> NDArray[np.bool_]:
        panel = self.panel
        spans = (
            row[start : -self.horizon] for row, start in zip(panel.demand, panel.start, strict=True)
        )
        return np.array([len(s) > 0 and np.ptp(s) >= _CONSTANT_SD for s in spans], dtype=bool)

    def altered(self, alter: Callable[[Panel], Panel]) -> Sample:
        """The same series after a change to their panel, such as a corrupted calendar."""
        earlier = self.alter
        return replace(self, alter=(lambda panel: alter(earlier(panel))) if earlier else alter)

    def earlier(self, days: int) -> Sample:
        """The same series with the forecast origin moved back."""
        if not days:
            return self
        if self.dataset.is_table and days + self.horizon >= self.panel.n_days:
            raise Unsuitable(f"{self.dataset.title} is too short to go back {days} steps")
        known = self.dataset.known
        shorter = replace(
            self.dataset,
            known=None if known is None else known[self.rows, :-days],
            panel=_drop(self.panel, days),
            priced=lambda: _drop(self._select(self.dataset.priced()), days),
        )
        return replace(self, dataset=shorter, rows=np.arange(len(self)), alter=None)

    def with_events(self) -> Sample:
        """For an experiment that is about the calendar."""
        if not self.dataset.panel.calendar.channels:
            raise Unsuitable(
                f"it needs events, and {self.dataset.title} has no promotions or named days. Name "
                "their columns with data.table_options.known_cols or event_cols, or give a country"
            )
        return self

    def ours(self) -> Sample:
        """Mark a sample whose design is this project's, because the authors' is not known."""
        return replace(self, is_papers=False)

    @property
    def basis(self) -> Basis:
        dataset, drawn = self.dataset, self.drawn or len(self)
        name = f"simulated {dataset.name}-layout" if dataset.simulated else dataset.name
        series = f"series of {dataset.title}" if dataset.is_table else f"{name} series"
        note = f"Sample: {drawn:,} {series}"
        if self.wanted and drawn < self.wanted:
            note += f" (all that the data has; {self.wanted:,} wanted)"
        elif dataset.is_table and drawn < len(dataset.panel):
            note += f" (of {len(dataset.panel):,})"
        if len(self) < drawn:
            note += f", {len(self):,} after the filter"
        note = f"{dataset.note}{note}."
        return Basis(
            dataset.name, len(self), self.is_papers, dataset.simulated, note, dataset.m5_days
        )


def _drop(panel: Panel, days: int) -> Panel:
    """Without its last days, in the calendar too."""
    if days >= panel.n_days:
        raise InputError(f"The data has {panel.n_days} days, too few to go back {days}.")
    end = panel.n_days - days
    return replace(
        panel,
        demand=panel.demand[:, :end],
        start=np.minimum(panel.start, end),
        calendar=panel.calendar.until(end),
        holidays=panel.holidays and panel.holidays.until(end),
        prices=None if panel.prices is None else panel.prices[:, :end],
        closed=None if panel.closed is None else panel.closed[:, :end],
        measures=panel.measures and panel.measures.until(end),
    )
