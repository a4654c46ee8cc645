"""Groups of series from coarse to fine, and estimates shrunk from each tier to the next."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from cd.calibrated.design import Term
from cd.calibrated.observations import TINY, Grid, row_blocks
from cd.panel import Floats, Panel

_GROUPS_FOR_A_PRIOR = 400
_SPREAD_GUESS = (
    0.15  # groups differ by this share of a term's prior SD until the data say otherwise
)


@dataclass(frozen=True, eq=False)
class Tier:
    """One partition of the series."""

    group_of: NDArray[np.intp]
    summing: sparse.csr_array  # (groups, series)
    labels: tuple[str, ...]  # what the series of a group have in common

    @classmethod
    def by(cls, history: Panel, labels: Sequence[str]) -> Tier:
        n_series = len(history)
        group_of = np.zeros(n_series, np.intp)
        for name in labels:
            codes = np.unique(history.labels[name], return_inverse=True)[1]
            group_of = np.unique(group_of * n_series + codes, return_inverse=True)[1]
        return cls.of(group_of, tuple(labels))

    @classmethod
    def of(cls, group_of: NDArray[np.intp], labels: tuple[str, ...]) -> Tier:
        ones, series = np.ones(len(group_of), np.float32), np.arange(len(group_of))
        return cls(group_of, sparse.csr_array((ones, (group_of, series))), labels)

    @property
    def of_products(self) -> bool:
        return self.labels in (("category",), ("department",))

    def __len__(self) -> int:
        return int(self.summing.shape[0])

    def counting(self, sale_size: Floats) -> sparse.csr_array:
        """Like ``summing``, with each series counted in sales of its own size."""
        return sparse.csr_array(self.summing * (1 / sale_size).astype(np.float32))

    def same_as(self, other: Tier) -> bool:
        pairs = np.unique(self.group_of * len(other) + other.group_of)
        return len(pairs) == len(self) == len(other)


def make_tiers(history: Panel, groups: Sequence[str]) -> list[Tier]:
    """The catalog, each label, their crossings, items, series; each partition only once."""
    names = [name for name in ("category", "department", "store", *groups) if name != "item"]
    crossings = [[], *([name] for name in names), ["store", "category"], names, ["item"]]
    candidates = [
        Tier.by(history, [name for name in crossing if name in history.labels])
        for crossing in crossings
    ]
    candidates.append(Tier.of(np.arange(len(history)), ("series",)))
    tiers: list[Tier] = []
    for tier in sorted(candidates, key=len):
        if not any(tier.same_as(earlier) for earlier in tiers):
            tiers.append(tier)
    return tiers


def dispersions(
    tiers: Sequence[Tier], sales: Grid, expected: Grid, n_fitted: int = 0
) -> list[Floats]:
    """Variance over mean of each group's daily total.

    Series move together, so a large group's total is far noisier than Poisson counts would be.
    Below the catalog, the movement that all series share is left out: it is not the group's.
    ``n_fitted`` coefficients can fit as many days exactly, so that share of the days is taken to
    be as noisy as counts, however small the errors.
    """
    shared = sales.sum(axis=0) / (expected.sum(axis=0) + TINY)
    result = []
    for depth, tier in enumerate(tiers):
        ratio = np.empty(len(tier))
        for groups in row_blocks(len(tier), sales.shape[1] // 16):
            summing = tier.summing[groups]
            sold, mean = (summing @ sales).astype(np.float64), summing @ expected
            squares = ((sold - mean) ** 2).sum(axis=1)
            if depth:  # A group that is most of the catalog must not explain away its own noise.
                squares = np.maximum(((sold - mean * shared) ** 2).sum(axis=1), squares / 4)
            floor = 1e-4 * (sold**2).sum(axis=1)  # for demand without any noise
            measured = (squares + floor + TINY) / (mean.sum(axis=1) + TINY)
            days = np.count_nonzero(mean, axis=1).clip(1)
            ratio[groups] = np.maximum(measured, np.minimum(n_fitted / days, 1))
        result.append(ratio)
    return result


def shrink_coefficients(
    tiers: Sequence[Tier],
    noise: Sequence[Floats],
    information: Grid,
    score: Floats,
    terms: Sequence[Term],
) -> Floats:
    """Coefficients b (series, regressors) for log-likelihoods ``score b - b information b / 2``.

    Each tier adds a ridge fit of what the tiers above it left unexplained.
    """
    n_series, width = score.shape
    coefficients = np.zeros((n_series, width))
    prior = np.concatenate([np.full(width, term.prior_sd**2)[term.columns] for term in terms])
    for depth, (tier, dispersion) in enumerate(zip(tiers, noise, strict=True)):
        left = score - np.einsum("nij,nj->ni", information, coefficients.astype(np.float32))
        left = tier.summing @ left / dispersion[:, None]

        def precision(groups: slice, tier: Tier = tier, dispersion: Floats = dispersion) -> Floats:
            summed = tier.summing[groups] @ information.reshape(n_series, -1)
            return summed.reshape(-1, width, width) / dispersion[groups, None, None]

        some = slice(None, None, -(-len(tier) // _GROUPS_FOR_A_PRIOR))
        guess = prior * _SPREAD_GUESS**2 if depth else prior
        variance = _spread(precision(some), left[some], terms, guess)
        steps = [
            np.linalg.solve(precision(groups) + np.diag(1 / variance), left[groups, :, None])
            for groups in row_blocks(len(tier), width**2 // 16)
        ]
        coefficients += np.concatenate(steps)[tier.group_of, :, 0]
    return coefficients


def _spread(precision: Floats, score: Floats, terms: Sequence[Term], guess: Floats) -> Floats:
    """How much groups differ in each term: MacKay's fixed point for the marginal likelihood."""
    variance = guess.copy()
    for _ in range(5):
        covariance = np.linalg.inv(precision + np.diag(1 / variance))
        squares = np.einsum("gij,gj->gi", covariance, score) ** 2
        determined = 1 - np.einsum("gii->gi", covariance) / variance
        for term in terms:
            at = term.columns
            variance[at] = (squares[:, at].sum() + guess[at] / 4) / (determined[:, at].sum() + 1)
    return variance
