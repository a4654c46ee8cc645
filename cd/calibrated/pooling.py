"""Hierarchical ridge regression: estimates shrunk from each tier to the next."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from cd.calibrated.factors.design import Term
from cd.calibrated.observations import TINY, Grid
from cd.calibrated.tiers import Tier
from cd.panel import Floats
from cd.runtime.threads import in_parallel, row_blocks

_GROUPS_FOR_A_PRIOR = 200
_GROUP_SD_RATIO = 0.15  # groups differ by this share of a term's prior SD, until the data disagree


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

    def of_groups(task: tuple[int, slice]) -> Floats:
        depth, groups = task
        if len(tiers[depth]) == len(sales):
            sold, mean = sales[groups], expected[groups]
        else:
            summing = tiers[depth].summing[groups]
            sold, mean = summing @ sales, summing @ expected
        squares = _squares(sold - mean)
        if depth:  # A group that is most of the catalog must not explain away its own noise.
            squares = np.maximum(_squares(sold - mean * shared), squares / 4)
        floor = 1e-4 * _squares(sold)  # for demand without any noise
        measured = (squares + floor + TINY) / (mean.sum(axis=1) + TINY)
        return np.maximum(measured, np.minimum(n_fitted / (mean > 0).sum(axis=1).clip(1), 1))

    blocks = [row_blocks(len(tier), sales.shape[1] // 2) for tier in tiers]
    found = iter(in_parallel(of_groups, [(d, at) for d, ats in enumerate(blocks) for at in ats]))
    return [np.concatenate([next(found) for _ in ats]) for ats in blocks]


def _squares(values: Grid) -> Floats:
    return np.asarray(np.einsum("gt,gt->g", values, values), np.float64)


def shrink_coefficients(
    tiers: Sequence[Tier],
    noise: Sequence[Floats],
    information: Grid,
    score: Floats,
    terms: Sequence[Term],
    variances: list[Floats] | None = None,
    rounds: int = 5,
) -> Floats:
    """Coefficients b (series, regressors) for log-likelihoods ``score b - b information b / 2``.

    Each tier adds a ridge fit of what the tiers above it left unexplained. ``variances`` keeps
    how much each tier's groups differ, as the start of ``rounds`` more updates.
    """
    n_series, width = score.shape
    coefficients = np.zeros((n_series, width))
    prior = np.concatenate([np.full(width, term.prior_sd**2)[term.columns] for term in terms])
    variances = [] if variances is None else variances
    for depth, (tier, dispersion) in enumerate(zip(tiers, noise, strict=True)):
        residual = score - (information @ coefficients.astype(np.float32)[..., None])[..., 0]
        residual = tier.summing @ residual / dispersion[:, None]
        summed = information
        if len(tier) < n_series:
            summed = (tier.summing @ information.reshape(n_series, -1)).reshape(-1, width, width)
        initial = prior * _GROUP_SD_RATIO**2 if depth else prior
        if depth == len(variances):
            variances.append(initial.copy())
        sample = slice(None, None, -(-len(tier) // _GROUPS_FOR_A_PRIOR))
        for _ in range(rounds):
            precision = summed[sample] / dispersion[sample, None, None]
            _update_prior_variance(variances[depth], precision, residual[sample], terms, initial)
        steps = _ridge(summed, dispersion, residual, variances[depth])
        coefficients += steps[tier.group_of]
    return coefficients


def _ridge(information: Grid, dispersion: Floats, score: Floats, variance: Floats) -> Floats:
    def solve(groups: slice) -> Floats:
        precision = information[groups] / dispersion[groups, None, None] + np.diag(1 / variance)
        return np.asarray(np.linalg.solve(precision, score[groups, :, None])[..., 0])

    return np.concatenate(in_parallel(solve, row_blocks(len(score), len(variance) ** 2)))


def _update_prior_variance(
    variance: Floats, precision: Floats, score: Floats, terms: Sequence[Term], initial: Floats
) -> None:
    """How much groups differ in each term: MacKay's fixed point for the marginal likelihood."""
    covariance = np.linalg.inv(precision + np.diag(1 / variance))
    squares = np.einsum("gij,gj->gi", covariance, score) ** 2
    effective_parameters = (1 - np.einsum("gii->gi", covariance) / variance).clip(0, 1)
    for term in terms:
        at = term.columns
        variance[at] = (squares[:, at].sum() + initial[at] / 4) / (
            effective_parameters[:, at].sum() + 1
        )


def ridge_toward_prior(
    design: Floats,
    target: Floats,
    weight: Floats,
    prior: Floats,
    prior_sd: float,
    effective_cases: float,
) -> Floats:
    """Weighted ridge regression on ``design`` (cases, regressors), shrunk toward ``prior``.

    The cases overlap and move together, so they count as ``effective_cases`` independent ones.
    """
    if not weight.any() or effective_cases <= 0:
        return prior
    weight = weight / weight.sum()
    residual = target - design @ prior
    penalty = (weight @ residual**2 + 1e-8) / effective_cases / prior_sd**2
    gram = (design.T * weight) @ design + penalty * np.eye(len(prior))
    return prior + np.linalg.solve(gram, (design.T * weight) @ residual)
