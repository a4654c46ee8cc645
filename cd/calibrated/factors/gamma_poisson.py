"""Sold over expected on some occasion, shrunk toward 1 unless its repeats agree that it stands out.

Arrays start with two halves: the odd and the even repeats. Results start with three folds: from
all repeats, and for use on each half, from the other half alone.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cd.calibrated.observations import Grid
from cd.calibrated.tiers import Tier
from cd.panel import Floats

Array = NDArray[np.floating[Any]]

# A holiday is seen once a year, on another weekday and in other weather, so its evidence is
# worth less than the day-to-day noise suggests.
_VARIANCE_INFLATION = 4.0
_LARGE_CATALOG = 100
# Added below the estimate of how much holidays vary. Where few were expected, one chance sale
# would otherwise make that estimate huge, and so escape all shrinkage.
_PSEUDO_COUNT = 1.0


def by_fold(halves: Array) -> Array:
    return np.stack([halves[0] + halves[1], halves[1], halves[0]])


def posterior_ratio(count: Array, expected: Array, variance: Array | float) -> Array:
    """The posterior mean under a gamma prior with mean 1."""
    return (1 + variance * count) / (1 + variance * expected)


def slab_variance(count: Array, expected: Array, n_tests: int) -> Array:
    """A prior variance of the ratio's own size where both halves are far out on one side."""
    z = 2 * (np.sqrt(count) - np.sqrt(expected))
    threshold = 1.5 + 0.2 * float(np.log(n_tests))
    agreed = np.maximum(np.minimum(z[0], z[1]), -np.maximum(z[0], z[1])) / threshold - 0.75
    variance, far = np.zeros_like(agreed), agreed > 0
    count, expected = count[:, far], expected[:, far]
    size = np.abs((count - expected) / (expected + 1e-9)).min(axis=0)
    variance[far] = np.minimum(size, 100) ** 2 * np.minimum(agreed[far], 1)
    return variance


class RatioPool:
    """An occasion's factors, tier by tier. The coarse tiers work on sums, for speed."""

    def __init__(self, tiers: Sequence[Tier], noise: Sequence[Floats]) -> None:
        n_series = len(tiers[0].group_of)
        cell_of, n_coarse = np.zeros(n_series, np.intp), 0
        for tier in tiers:
            finer = np.unique(cell_of * len(tier) + tier.group_of, return_inverse=True)[1]
            if finer.max() >= n_series / 4:
                break
            cell_of, n_coarse = finer, n_coarse + 1
        self._cells, examples = Tier.of(cell_of, ()), np.unique(cell_of, return_index=True)[1]
        coarse = [Tier.of(tier.group_of[examples], ()) for tier in tiers[:n_coarse]]
        # Weather and the like hit a whole catalog at once, so a large one is discounted more.
        self._inflation = _VARIANCE_INFLATION * min(n_series, _LARGE_CATALOG) ** 0.27
        steps = list(zip([*coarse, *tiers[n_coarse:]], noise, strict=True))
        self._coarse, self._fine = steps[:n_coarse], steps[n_coarse:]

    def factors(self, columns: Grid, prior: float | None) -> Array:
        """(folds, series). Without a prior variance, only what stands out in both halves is kept.

        ``columns`` holds sold and expected in each half, then expected in the other half.
        """
        factors = _descend(self._coarse, self._cells.sums(columns), prior, self._inflation)
        factors = factors.take(self._cells.group_of, axis=1)
        columns[2:4] *= factors[0]
        columns[4:] *= factors[1:]
        return factors * _descend(self._fine, columns, prior, self._inflation)


def _descend(
    steps: Sequence[tuple[Tier, Floats]], columns: Grid, prior: float | None, inflation: float
) -> Array:
    factors = np.ones((3, columns.shape[1]), np.float32)
    autocorrelation = 1 if prior else inflation / 2  # The days of a long window move together.
    for tier, dispersion in steps:
        sums = np.divide(tier.sums(columns), dispersion, dtype=np.float32)
        variance = slab_variance(sums[:2] / autocorrelation, sums[2:4] / autocorrelation, len(tier))
        count = by_fold(sums[:2]) / inflation
        expected_by_fold = np.stack([sums[2] + sums[3], sums[4], sums[5]]) / inflation
        if prior:
            sold, expected = count[0].astype(np.float64), expected_by_fold[0].astype(np.float64)
            excess = np.sum((sold - expected) ** 2 - expected) / (
                expected @ expected + _PSEUDO_COUNT**2
            )
            variance = np.maximum(variance, max(float(excess), prior * (len(tier) == 1)))
        if variance.any():
            ratios = posterior_ratio(count, expected_by_fold, variance).take(tier.group_of, axis=1)
            factors *= ratios
            columns[2:4] *= ratios[0]
            columns[4:] *= ratios[1:]
    return factors
