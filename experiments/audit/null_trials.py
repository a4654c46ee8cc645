"""The verdict rule tried on pairs of disjoint samples, where every printed value is true."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from cd.panel import Floats
from experiments.harness.data.samples import Basis
from experiments.harness.results import Value
from experiments.harness.verify import claims
from experiments.harness.verify.verdicts import DIFFERS, check_value

Resamples = NDArray[np.intp]  # (replicates, series), each row ascending
# Samples as (trials, series), each row ascending -> the statistic as (trials, replicates).
Summary = Callable[[Floats, Resamples], Floats]


def _mean(samples: Floats, resamples: Resamples) -> Floats:
    times = np.array([np.bincount(rows, minlength=len(rows)) for rows in resamples], np.float64)
    return np.asarray(samples @ times.T / samples.shape[1])


def _sd(samples: Floats, resamples: Resamples) -> Floats:
    size = samples.shape[1]
    variance = _mean(samples**2, resamples) - _mean(samples, resamples) ** 2
    return np.asarray(np.sqrt(np.maximum(variance, 0) * size / (size - 1)))


def _quantile(level: float) -> Summary:
    def summary(samples: Floats, resamples: Resamples) -> Floats:
        position = level * (samples.shape[1] - 1)
        below, above = (
            samples[:, resamples[:, side(position)]] for side in (math.floor, math.ceil)
        )
        return np.asarray(below + position % 1 * (above - below))

    return summary


SUMMARIES: dict[str, Summary] = {
    claims.MEDIAN: _quantile(0.5),
    claims.MEAN: _mean,
    claims.SD: _sd,
    claims.RATE: _mean,  # of a column of 0 and 100
    claims.P99: _quantile(0.99),
    claims.EXTREME: _quantile(1),
}


@dataclass(frozen=True)
class Design:
    ours: int
    theirs: int
    trials: int
    replicates: int
    error: float
    prints_size: bool = True


@dataclass
class Tally:
    """Verdicts on true values, and on values that are off."""

    true: Counter[str] = field(default_factory=Counter)
    off: Counter[str] = field(default_factory=Counter)

    @property
    def false_differs(self) -> float:
        return percent(self.true, DIFFERS)

    @property
    def power(self) -> float:
        return percent(self.off, DIFFERS)


def percent(verdicts: Counter[str], verdict: str) -> float:
    return 100 * verdicts[verdict] / verdicts.total() if verdicts else math.nan


def try_rule(
    columns: list[Floats], kind: str, design: Design, seed: int, prints_sd: bool = False
) -> Tally:
    """Each column is a population: one sample is measured, and a disjoint one is printed."""
    generator, tally, summary = np.random.default_rng(seed), Tally(), SUMMARIES[kind]
    basis = Basis("null", design.ours, is_papers=False)
    blank = claims.Claim("", "", "", "", "", "", 0, design.theirs * design.prints_size, kind=kind)
    for column in (c for c in columns if len(c) >= design.ours + design.theirs):
        shuffled = generator.permuted(np.tile(column, (design.trials, 1)), axis=1)
        ours = np.sort(shuffled[:, : design.ours])
        theirs = np.sort(shuffled[:, design.ours : design.ours + design.theirs])
        resamples = np.sort(generator.integers(0, design.ours, (design.replicates, design.ours)))
        lows, highs = np.quantile(summary(ours, resamples), (0.025, 0.975), axis=1).tolist()
        points, printed = (
            summary(part, np.arange(part.shape[1])[None])[:, 0].tolist() for part in (ours, theirs)
        )
        errors = theirs.std(axis=1, ddof=1) / math.sqrt(design.theirs)
        for point, low, high, true, error in zip(points, lows, highs, printed, errors, strict=True):
            value = Value(point, basis, low, high)
            for factor in (1, 1 - design.error, 1 + design.error) if true else (1,):
                claim = replace(
                    blank,
                    printed=format(Decimal(f"{factor * true:.3e}"), "f"),
                    standard_error=factor * error if prints_sd else math.nan,
                )
                verdicts = tally.true if factor == 1 else tally.off
                verdicts[check_value(claim, "", value).verdict] += 1
    return tally
