"""Which days of a history count as evidence, and what was sold on them."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numba import njit
from numpy.typing import NDArray

from cd.data.steps import WHOLE_WEEK_YEAR_DAYS
from cd.panel import Floats, Panel
from cd.runtime.compiled import kept_on_disk
from cd.runtime.threads import in_parallel, row_blocks

Grid = NDArray[np.float32]  # (series, days); single precision keeps a catalog in memory
Mask = NDArray[np.bool_]
Index = NDArray[np.intp]
Rows = slice | Index

TINY = 1e-20
GAP_SURPRISE = 7.0  # a run of zeros is a gap in supply if its chance is below exp(-7)


@dataclass(frozen=True, eq=False)
class Observations:
    demand: NDArray[np.floating]
    seen: Mask  # open, not masked or negative, and not before the first sale
    supplied: Mask  # seen, and outside any run of zeros too long to be chance
    longest_chance_run: Floats  # per series
    whole: Mask  # per series: every sale is a whole number
    counts: dict[str, Floats]
    censored: Mask | None = None  # seen, but sold out: ``demand`` holds an estimate
    variance: Grid | None = None  # of demand around that estimate

    def copy(self) -> Observations:
        """With masks of its own."""
        return replace(self, seen=self.seen.copy(), supplied=self.supplied.copy())

    def sales(self, rows: Rows) -> Grid:
        """0 wherever a day is not seen."""
        return np.where(self.seen[rows], self.demand[rows], 0).astype(np.float32, copy=False)

    def hide(self, series: Index, days: Index) -> None:
        self.seen[series, days] = self.supplied[series, days] = False

    def drop_first_sale(self, series: Mask, step_days: int) -> Index:
        """A series is seen from that day because it sold then, so the day overstates demand.

        Returns the day dropped from each series, or -1.
        """
        first, year = self.seen.argmax(axis=1), WHOLE_WEEK_YEAR_DAYS // step_days
        if step_days > 1:  # A season of a step or two cannot spare one.
            later = first[:, None] + np.r_[year, year // 4 : 3 * year // 4]
            sold = np.take_along_axis(self.demand, later.clip(0, self.seen.shape[1] - 1), 1) > 0
            series = series & ~(
                sold[:, 0] & ~sold[:, 1:].any(axis=1) & (later[:, 0] < self.seen.shape[1])
            )
        first = np.where(series, first, -1)
        self.hide(np.flatnonzero(series), first[series])
        return first


def observe(history: Panel) -> Observations:
    shape = history.demand.shape
    seen, supplied = np.zeros(shape, bool), np.zeros(shape, bool)
    longest, whole = np.zeros(shape[0]), np.zeros(shape[0], bool)
    counts = {name: np.zeros(shape[0]) for name in ("masked_days", "closed_days", "negative_days")}

    def read(rows: slice) -> None:
        demand = history.demand[rows]
        begun = np.arange(shape[1]) >= history.start[rows, None]
        closed = begun & (False if history.closed is None else history.closed[rows, : shape[1]])
        masked = begun & ~closed & ~np.isfinite(demand)
        negative = begun & ~closed & ~masked & (demand < 0)  # Returns hide what was sold.
        usable = begun & ~closed & ~masked & ~negative
        sold = usable & (demand > 0)
        seen[rows] = usable & (np.arange(shape[1]) >= first_true(sold)[:, None])
        gaps, longest[rows] = _gaps(sold, seen[rows])
        supplied[rows] = seen[rows] & ~gaps
        whole[rows] = ~(sold & (np.rint(demand) != demand)).any(axis=1)
        for name, days in zip(counts, (masked, closed, negative), strict=True):
            counts[name][rows] = np.count_nonzero(days, axis=1) if days.any() else 0

    in_parallel(read, row_blocks(*shape))
    return Observations(history.demand, seen, supplied, longest, whole, counts)


def first_true(mask: Mask) -> Index:
    """In each row; the row's length if there is none."""
    return np.where(mask.any(axis=1), mask.argmax(axis=1), mask.shape[1])


def count_true(mask: Mask) -> Index:
    """In each row. Counting packed bits is several times quicker than ``mask.sum(axis=1)``."""
    return np.asarray(np.bitwise_count(np.packbits(mask, axis=1)).sum(axis=1, dtype=np.intp))


def zeros_so_far(sold: Mask, seen: Mask) -> NDArray[np.int32]:
    """Seen days since the latest sale, at every day."""
    zeros = np.empty(sold.shape, np.int32)
    _count_zeros(np.ascontiguousarray(sold), np.ascontiguousarray(seen), zeros)
    return zeros


@kept_on_disk
@njit(nogil=True, error_model="numpy")
def _count_zeros(sold: Mask, seen: Mask, zeros: NDArray[np.int32]) -> None:
    for row in range(len(sold)):
        run = 0
        for day in range(sold.shape[1]):
            zeros[row, day] = run = (run + seen[row, day]) * (1 - sold[row, day])


@kept_on_disk
@njit(nogil=True, error_model="numpy")
def _spread_run_lengths(runs: NDArray[np.int32]) -> None:
    """Turns the zeros so far into the length that their run reaches."""
    for row in range(len(runs)):
        length = 0
        for day in range(runs.shape[1] - 1, -1, -1):
            runs[row, day] = length = max(length, runs[row, day]) * (runs[row, day] > 0)


def _gaps(sold: Mask, seen: Mask) -> tuple[Mask, Floats]:
    zero, run = seen & ~sold, zeros_so_far(sold, seen)
    _spread_run_lengths(run)
    gaps, n_zeros, n_seen = np.zeros_like(seen), count_true(zero), count_true(seen)
    for _ in range(2):  # The second pass takes the rate of sale from outside the first's gaps.
        in_gaps = count_true(gaps)
        chance_of_zero = (n_zeros - in_gaps + 1) / (n_seen - in_gaps + 2)
        longest = np.maximum(GAP_SURPRISE / -np.log(chance_of_zero), 3)
        gaps = zero & (run > longest.astype(np.int32)[:, None])
    return gaps, longest
