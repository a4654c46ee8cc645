"""Summaries and paired tests over series. NaN marks a series that is left out."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import scipy  # Its submodules load on first use, and scipy.stats takes a second.
from numpy.typing import ArrayLike, NDArray

from cd.panel import Floats

Statistic = Callable[[NDArray[np.intp]], Mapping[str, float]]
_TAIL = 0.025


def defined(values: ArrayLike) -> Floats:
    array = np.asarray(values, dtype=np.float64)
    missing = np.isnan(array)
    return array[~missing] if missing.any() else array.ravel()


def mean(values: ArrayLike) -> float:
    kept = defined(values)
    return float(kept.mean()) if len(kept) else np.nan


def median(values: ArrayLike) -> float:
    kept = defined(values)
    return float(np.median(kept)) if len(kept) else np.nan


def sd(values: ArrayLike) -> float:
    """The sample standard deviation."""
    kept = defined(values)
    return float(kept.std(ddof=1)) if len(kept) > 1 else np.nan


def percentile(values: ArrayLike, level: float) -> float:
    kept = defined(values)
    return float(np.percentile(kept, level)) if len(kept) else np.nan


def quotient(numerator: float, denominator: float) -> float:
    """Infinite or NaN where the denominator is 0, never an error."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return float(np.float64(numerator) / denominator)


def win_rate(ours: Floats, theirs: Floats) -> float:
    """The percentage of paired series on which the first is strictly lower."""
    return 100 * mean(defined(ours - theirs) < 0)


def rank_biserial(ours: Floats, theirs: Floats) -> float:
    """Matched pairs: 1 where the first is always lower, -1 where always higher. Ties drop out."""
    gaps = defined(theirs - ours)
    gaps = gaps[gaps != 0]
    ranks = scipy.stats.rankdata(np.abs(gaps))
    return quotient(np.sum(ranks * np.sign(gaps)), ranks.sum())


def wilcoxon_p(ours: Floats, theirs: Floats, tests: int = 1) -> float:
    """Two-sided paired p-value, Bonferroni-corrected for the number of tests."""
    gaps = defined(ours - theirs)
    if not gaps.any():
        return 1.0 if len(gaps) else np.nan
    # With ties in a small sample scipy would enumerate permutations, too slow inside a bootstrap.
    has_ties = len(np.unique(np.abs(gaps[gaps != 0]))) < len(gaps)
    method = "asymptotic" if has_ties else "auto"
    return min(1.0, tests * float(scipy.stats.wilcoxon(gaps, method=method).pvalue))


@dataclass(frozen=True)
class Interval:
    low: float
    high: float


def bootstrap(
    statistic: Statistic, size: int, replicates: int, seed: int = 42
) -> dict[str, Interval]:
    """95% percentile intervals from resampling series; undefined replicates are dropped."""
    generator = np.random.default_rng(seed)
    draws = [statistic(generator.integers(0, size, size)) for _ in range(replicates)]
    intervals = {}
    for name in dict.fromkeys(name for draw in draws for name in draw):
        values = defined([draw.get(name, np.nan) for draw in draws])
        if len(values):
            # Interpolating would blur a yes-or-no result, and cannot handle an infinite one.
            is_discrete = np.isin(values, (0, 1)).all() or np.isinf(values).any()
            levels = [_TAIL, 1 - _TAIL]
            bounds = np.quantile(values, levels, method="nearest" if is_discrete else "linear")
            intervals[name] = Interval(*bounds.tolist())
    return intervals
