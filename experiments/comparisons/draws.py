"""The distribution of per-series error in several draws that may share series."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from cd.panel import Floats
from experiments.comparisons.comparison import row_percentiles
from experiments.harness.scoring import statistics as st
from experiments.harness.scoring.scores import BLOW_UP_WMAPE

SUMMARIES = ("median", "sd", "p99", "blow_ups")


def error_distribution(errors: Floats) -> Floats:
    """(SUMMARIES, methods) from wMAPE as (methods, series). NaN is left out."""
    count = (~np.isnan(errors)).sum(axis=1)
    median, p99 = row_percentiles(errors, (50, 99))
    with np.errstate(invalid="ignore"):
        deviations = errors - (np.nansum(errors, axis=1) / count)[:, None]
        sd = np.sqrt(np.nansum(deviations**2, axis=1) / np.maximum(count - 1, 0))
        blow_ups = 100 * (errors > BLOW_UP_WMAPE).sum(axis=1) / count
    return np.array([median, sd, p99, blow_ups])


@dataclass(frozen=True, eq=False)
class Draws:
    """A series that two draws share is one unit of the bootstrap, not two."""

    union: NDArray[np.intp]
    positions: Sequence[NDArray[np.intp]]  # of each draw's series in the union
    errors: Sequence[Floats]  # for each draw, wMAPE as (methods, series)

    @classmethod
    def of(cls, rows: Sequence[NDArray[np.intp]], errors: Sequence[Floats]) -> Draws:
        union = np.unique(np.concatenate(rows))
        return cls(union, [np.searchsorted(union, drawn) for drawn in rows], errors)

    def distributions(self, resample: NDArray[np.intp], methods: Sequence[int]) -> Floats:
        """(draws, SUMMARIES, methods), each series counted as often as ``resample`` names it."""
        times = np.bincount(resample, minlength=len(self.union))
        return np.array(
            [
                error_distribution(errors[list(methods)].repeat(times[positions], axis=1))
                for positions, errors in zip(self.positions, self.errors, strict=True)
            ]
        )

    def disjoint(self) -> Draws:
        """Each series left in one of its draws: whichever of them has the fewest so far."""
        member = np.array([np.isin(np.arange(len(self.union)), p) for p in self.positions])
        owner, sizes = np.empty(len(self.union), np.intp), np.zeros(len(member))
        for series in np.argsort(member.sum(axis=0), kind="stable"):
            owner[series] = np.where(member[:, series], sizes, np.inf).argmin()
            sizes[owner[series]] += 1
        kept = [owner[positions] == draw for draw, positions in enumerate(self.positions)]
        return Draws(
            self.union,
            [positions[keep] for positions, keep in zip(self.positions, kept, strict=True)],
            [errors[:, keep] for errors, keep in zip(self.errors, kept, strict=True)],
        )

    def overlap(self) -> float:
        """The percentage of a draw's series that another draw has too, averaged over pairs."""
        return 100 * st.mean(
            [
                2 * np.isin(a, b).sum() / (len(a) + len(b))
                for a, b in combinations(self.positions, 2)
            ]
        )
