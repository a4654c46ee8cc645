"""Where the paper's run could have landed, had it done what ours did.

The constants were chosen on the null experiment, `verdict_rule`, and on nothing else.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import scipy

from experiments.harness.results import Value
from experiments.harness.verify.claims import EXTREME, MEAN, NEVER, P99, RATE, SD, Claim

_Z_95, _Z_98 = 1.96, 2.326  # A bootstrap falls short of its level, so a 95% one is widened to 98%.
_TAIL = 0.025  # of the exact range of a rate
_HEAVY_KURTOSIS = 4.0  # for an SD; a normal distribution has 3
_HEAVY_VARIATION = 1.0  # for a mean: the SD over the mean
_FEWEST_FOR_P99 = 500
_LARGEST_EXPONENT = 700.0  # of a float
_FEW_SERIES = "a few extreme series decide it, and our sample is not the paper's"


@dataclass(frozen=True)
class Range:
    low: float
    high: float
    name: str = "the bootstrap interval"
    blind: str = ""  # why lying inside it would confirm nothing


def our_range(claim: Claim, value: Value) -> Range:
    point, basis = value.value, value.basis
    if basis.is_papers and not value.stochastic:
        return Range(point, point, "the printed precision")
    if math.isnan(value.low):
        return Range(math.nan, math.nan)
    own = Range(min(value.low, point), max(value.high, point))
    if basis.is_papers or (math.isinf(point) and claim.kind != EXTREME):
        return own
    if claim.is_predicate:
        return Range(0, 1, blind=_FEW_SERIES) if claim.kind == EXTREME else own
    lowest, highest = _limits(claim, own)
    theirs = claim.n or basis.size  # A sample of unknown size is not free of noise.
    if claim.kind == RATE:
        return _exact_range(point, own, basis.size, theirs, highest)
    if claim.kind == EXTREME:
        return Range(lowest, highest, blind=_FEW_SERIES)
    if claim.kind == NEVER:
        return Range(point, highest, blind="a series outside our sample could exceed it")
    found = _stretched(claim, point, own, math.sqrt(basis.size / theirs))
    if _is_heavy_tailed(claim, point, own, basis.size):
        # Series that we lack can raise such a value without limit, but lower it only so far.
        found = replace(found, high=math.inf, blind=_FEW_SERIES)
    return replace(found, low=max(found.low, lowest), high=min(found.high, highest))


def _limits(claim: Claim, own: Range) -> tuple[float, float]:
    if claim.limits:
        return claim.limits
    if claim.kind == RATE:
        return 0, 100
    return (0 if own.low >= 0 else -math.inf), math.inf


def _stretched(claim: Claim, point: float, own: Range, borrowed: float) -> Range:
    """The paper's sample has ``borrowed`` times our noise, and the variances of the two add."""
    printed = 0.0 if math.isnan(claim.standard_error) else _Z_95 * claim.standard_error

    def reach(ours: float) -> float:
        return _Z_98 / _Z_95 * math.hypot(ours, max(printed, borrowed * ours))

    high = point + reach(own.high - point)
    if own.low > 0:  # A positive quantity is skewed upward, so it is stretched by ratios too.
        stretch = _Z_98 / _Z_95 * math.hypot(1, borrowed)
        exponent = min(stretch * math.log(own.high / point), _LARGEST_EXPONENT)
        high = max(high, point * math.exp(exponent))
    return Range(point - reach(point - own.low), high)


def _is_heavy_tailed(claim: Claim, point: float, own: Range, size: int) -> bool:
    """From the interval's width: a mean's grows with the SD, and an SD's with the kurtosis."""
    variation = (own.high - own.low) / (2 * _Z_95) * math.sqrt(size) / point if point > 0 else 0.0
    if claim.kind == SD:
        return point == 0 or 1 + 4 * variation**2 > _HEAVY_KURTOSIS
    if claim.kind == MEAN:
        return math.isnan(claim.standard_error) and variation > _HEAVY_VARIATION
    return claim.kind == P99 and size < _FEWEST_FOR_P99


def _exact_range(point: float, own: Range, size: int, theirs: int, whole: float) -> Range:
    share, error = point / whole, (own.high - own.low) / whole / (2 * _Z_95)
    # A rate within a stratum rests on fewer series than the sample has, as its interval shows.
    counted = share * (1 - share) / error**2 if error and 0 < share < 1 else size
    ours = max(1, round(min(size, counted)))
    theirs = max(1, round(theirs * ours / size))
    fewest, most = _compatible_counts(share * ours, ours, theirs)
    low, high = whole * fewest / theirs, whole * most / theirs
    return Range(min(low, point), max(high, point), "the exact range of a rate")


@cache
def _compatible_counts(hits: float, ours: int, theirs: int) -> tuple[int, int]:
    """The counts among ``theirs`` series that Fisher's exact test does not tell from ours."""
    counts = np.arange(theirs + 1)

    def beta_binomial(a: float, b: float) -> np.ndarray:
        beta = scipy.special.betaln
        ways = -np.log(theirs + 1) - beta(counts + 1, theirs - counts + 1)
        return np.asarray(np.exp(ways + beta(counts + a, theirs - counts + b) - beta(a, b)))

    misses, fewest, most = ours - hits, 0, theirs
    if hits > 0:
        fewest = int(np.argmax(beta_binomial(hits, misses + 1).cumsum() > _TAIL))
    if misses > 0:
        most -= int(np.argmax(beta_binomial(hits + 1, misses)[::-1].cumsum() > _TAIL))
    return fewest, most
