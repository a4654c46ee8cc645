"""Which days of a history count as evidence, and what was sold on them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cd.panel import Floats, Panel

Grid = NDArray[np.float32]  # (series, days); single precision keeps a catalog in memory
Mask = NDArray[np.bool_]

TINY = 1e-20
_CELLS_AT_ONCE = 40_000
GAP_SURPRISE = 7.0  # a run of zeros is a gap in supply if its chance is below exp(-7)


@dataclass(frozen=True, eq=False)
class Observations:
    sales: Grid  # 0 wherever a day is not seen
    seen: Mask  # open, not masked or negative, and not before the first sale
    supplied: Mask  # seen, and outside any run of zeros too long to be chance
    longest_chance_run: Floats  # per series
    counts: dict[str, Floats]

    def drop_first_sale(self, series: Mask) -> NDArray[np.intp]:
        """A series is seen from that day because it sold then, so the day overstates demand.

        Returns the day dropped from each series, or -1.
        """
        first = np.where(series, self.seen.argmax(axis=1), -1)
        for values in (self.sales, self.seen, self.supplied):
            values[series, first[series]] = 0
        return first


def row_blocks(n_series: int, n_days: int) -> Iterator[slice]:
    """Few enough rows at a time for temporary arrays to stay in the processor's cache."""
    size = max(_CELLS_AT_ONCE // max(n_days, 1), 1)
    return (slice(first, first + size) for first in range(0, n_series, size))


def observe(history: Panel) -> Observations:
    shape = history.demand.shape
    sales, seen, supplied = (
        np.zeros(shape, np.float32),
        np.zeros(shape, bool),
        np.zeros(shape, bool),
    )
    longest = np.zeros(shape[0])
    counts = {name: np.zeros(shape[0]) for name in ("masked_days", "closed_days", "negative_days")}
    for rows in row_blocks(*shape):
        demand = history.demand[rows]
        begun = np.arange(shape[1]) >= history.start[rows, None]
        closed = begun & (False if history.closed is None else history.closed[rows, : shape[1]])
        masked = begun & ~closed & ~np.isfinite(demand)
        negative = begun & ~closed & ~masked & (demand < 0)  # Returns hide what was sold.
        usable = begun & ~closed & ~masked & ~negative
        sold = usable & (demand > 0)
        sales[rows] = np.where(sold, demand, 0)
        seen[rows] = usable & np.logical_or.accumulate(sold, axis=1)
        gaps, longest[rows] = _gaps(sold, seen[rows])
        supplied[rows] = seen[rows] & ~gaps
        counts["masked_days"][rows] = masked.sum(axis=1)
        counts["closed_days"][rows] = closed.sum(axis=1)
        counts["negative_days"][rows] = negative.sum(axis=1)
    return Observations(sales, seen, supplied, longest, counts)


def zeros_so_far(sold: Mask, seen: Mask) -> NDArray[np.int32]:
    """Seen days since the latest sale, at every day."""
    count = np.cumsum(seen, axis=1, dtype=np.int32)
    return count - np.maximum.accumulate(count * sold, axis=1)


def _gaps(sold: Mask, seen: Mask) -> tuple[Mask, Floats]:
    zero = seen & ~sold
    run = zeros_so_far(sold, seen) + zeros_so_far(sold[:, ::-1], seen[:, ::-1])[:, ::-1] - 1
    gaps = np.zeros_like(seen)
    for _ in range(2):  # The second pass takes the rate of sale from outside the first's gaps.
        chance_of_zero = ((zero & ~gaps).sum(axis=1) + 1) / ((seen & ~gaps).sum(axis=1) + 2)
        longest = np.maximum(GAP_SURPRISE / -np.log(chance_of_zero), 3)
        gaps = zero & (run > longest[:, None])
    return gaps, longest
