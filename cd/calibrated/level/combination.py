"""The baseline ahead: a combination of smoothed levels, weighted at the rolling origins."""

from __future__ import annotations

import numpy as np
from scipy.linalg import cholesky, solve_triangular
from scipy.optimize import nnls

from cd.calibrated.level.intermittent import Intermittency
from cd.calibrated.level.states import MEMORIES, LevelStates
from cd.calibrated.observations import GAP_SURPRISE, TINY, Grid, Index, Mask
from cd.calibrated.origins import Outcomes
from cd.calibrated.tiers import Tier
from cd.panel import Floats
from cd.runtime.threads import in_parallel, row_blocks

_WEIGHT_VARIANCE = 0.008  # of each weight about its prior, before any evidence
_FEW_DATES = 10  # Series err together, so with this many independent dates cases count half.
_PRIOR_CARRY_OVER = 0.5  # of what one stretch's weights learnt, into the prior of the next
_OWN_BEST_WEIGHT = 0.5
_SHARPNESS = 1.0  # of the choice among memories
# An error's variance grows with the level faster than for counts, slower than for a percentage.
_VARIANCE_POWER = 1.5
_LARGEST_WEIGHT = 20  # times the median series; one counted in grams must not decide for all
_SALE_RATES = (0.15, 0.4, 0.75)
_POSTERIOR_WEIGHTS = (0.5, 1.0, 0.7, 0.3, 0.0)  # for a young series, then by the rate of sale
_PRIOR_SALES = 8  # behind the belief that a first sale is followed as any other is
_SURPRISES = (1, 3, GAP_SURPRISE, 20, 60)
_STEP_AGES = (-45, -13, 0, 13, 45)  # days; negative for a step down
_MOST_CASES = 60_000
# Regimes after the usual ones, which cross the pace of sales with the surprise.
_N_SURPRISES = len(_SURPRISES) + 1
_SEASONAL = (len(_SALE_RATES) + 2) * _N_SURPRISES
_STEPPED = _SEASONAL + 1
# Positions among the levels that come after the smoothed ones.
_POSTERIOR, _OWN_BEST, _SINCE_STEP, _LIKE_PEERS, _TOWARD_PEERS = range(-5, 0)


def combine_levels(
    known: LevelStates, sparse: Intermittency, outcomes: Outcomes, peers: Tier, seasonal: Mask
) -> Grid:
    """The level (series, origins, stretches) expected in each stretch after each origin.

    Series in the same regime share their weights: a fast seller leans on recent days, and one
    in a run of zeros on how often such runs have ended.
    """
    origins, regimes = outcomes.origins, _regimes(known, sparse, seasonal).ravel()
    more = np.stack(
        [
            sparse.level,
            _own_best(known, outcomes),
            known.since_step,
            *_by_peers(known, peers),
        ],
        axis=2,
    )
    smoothed, more, sold, exposure = (
        values.reshape(len(regimes), -1)
        for values in (known.levels, more, outcomes.sold, outcomes.exposure)
    )
    combined = np.zeros_like(sold)

    def combine(regime: int) -> None:
        cases = np.flatnonzero(regimes == regime)
        levels = np.hstack([smoothed[cases], more[cases]])
        usual = prior = _prior(regime, levels.shape[1], origins.step_days)
        sample = np.random.default_rng(0).permutation(len(cases))[:_MOST_CASES]
        design = levels[sample].astype(np.float64)
        weights = []
        for stretch, ahead in enumerate(origins.centres):
            at = cases[sample], stretch
            overlap = origins.overlap(max(origins.steps(28), ahead / 2))
            dates = max(int(np.sum(origins.days + ahead < origins.days[0])), 1) / overlap
            overlap *= 1 + _FEW_DATES / dates
            weights.append(_weights(design, sold[at], exposure[at], prior, overlap))
            prior = usual + _PRIOR_CARRY_OVER * (weights[-1] - usual)
        combined[cases] = levels @ np.transpose(weights).astype(np.float32)

    in_parallel(combine, np.unique(regimes[regimes >= 0]).tolist())
    combined = combined.reshape(outcomes.sold.shape)
    for young in (True, False):
        once = sparse.sold_once & ((known.age < origins.launch_steps) == young)
        combined[once] = (sparse.level[once] * _repeat_ratio(sparse, outcomes, once))[:, None]
    return combined


def _repeat_ratio(sparse: Intermittency, outcomes: Outcomes, cases: Mask) -> float:
    """Later sales over the empirical-Bayes level, for series that had sold once."""
    origins, size = outcomes.origins, sparse.size[cases] + TINY
    near = max(origins.near, min(2, len(origins.centres)))
    sold, exposure = (v[cases][:, :near].sum(axis=1) for v in (outcomes.sold, outcomes.exposure))
    sold = np.minimum(sold / size, 4 * exposure)
    prior = _PRIOR_SALES * origins.edges[near] / origins.stride  # Origins count a sale so often.
    return float((sold.sum() + prior) / (exposure @ (sparse.level[cases] / size) + prior))


def _regimes(known: LevelStates, sparse: Intermittency, seasonal: Mask) -> Index:
    """A number for each regime; -1 until there is a level to combine."""
    young = (known.age < known.origins.launch_steps) | sparse.restarted
    pace = 1 + np.digitize(np.where(young, sparse.chance, known.sale_rate), _SALE_RATES)
    pace[young & (pace > 2)] = 0
    regimes = pace * _N_SURPRISES + np.digitize(known.surprise, _SURPRISES)
    selling = known.surprise < 3
    regimes[selling & seasonal[:, None]] = _SEASONAL
    stepped = selling & (known.step_age != 0)
    regimes[stepped] = _STEPPED + np.digitize(known.step_age[stepped], _STEP_AGES)
    return np.where((known.level(MEMORIES[-1]) > 0) & ~sparse.sold_once, regimes, -1)


def _prior(regime: int, n_levels: int, step_days: int) -> Floats:
    """The weights until the origins say otherwise."""
    weights = np.zeros(n_levels)
    if regime == _SEASONAL:
        weights[[MEMORIES.index(140), MEMORIES.index(365), MEMORIES.index(1000)]] = 1 / 3
    elif regime >= _STEPPED:
        weights[_SINCE_STEP] = 0.6 if regime - _STEPPED in (2, 3) else 1.0
        weights[MEMORIES.index(56)] = 1 - weights[_SINCE_STEP]
    elif regime % _N_SURPRISES > _SURPRISES.index(GAP_SURPRISE):  # It may or may not come back.
        weights[MEMORIES.index(7)], weights[MEMORIES.index(56)] = 0.7, 0.3
    else:
        usual = np.flatnonzero(np.array(MEMORIES) >= max(7, 1.5 * step_days))[:5]
        weights[usual] = (1 - _OWN_BEST_WEIGHT) / len(usual)
        weights[_OWN_BEST] = _OWN_BEST_WEIGHT
        weights *= 1 - _POSTERIOR_WEIGHTS[regime // _N_SURPRISES]
        weights[_POSTERIOR] = _POSTERIOR_WEIGHTS[regime // _N_SURPRISES]
    return weights


def _own_best(known: LevelStates, outcomes: Outcomes) -> Grid:
    """The smoothed levels, each weighted by how well it has predicted this series so far."""
    origins = outcomes.origins
    near = int(np.count_nonzero(origins.edges[:-1] < origins.stride))
    ahead = int(origins.edges[near])
    earlier = origins.finished(ahead, origins.steps(730))
    prior = np.where(np.array(MEMORIES) < max(7, origins.step_days), 0.1, 1).astype(np.float32)
    best = np.empty(known.age.shape, np.float32)

    def fill(rows: slice) -> None:
        sold, exposed = (v[rows, :, :near].sum(axis=2) for v in (outcomes.sold, outcomes.exposure))
        levels = known.levels[rows, :, : len(MEMORIES)].transpose(2, 0, 1)
        counted = (exposed > 0) & (levels[-1] > 0)
        offset = known.dispersion[rows] / 2
        errors = (np.sqrt(sold + offset) - np.sqrt(levels * exposed + offset)) ** 2
        # Only the ratios between the memories matter, and no one origin may decide them.
        errors *= counted / (errors.mean(axis=0) + 2 * offset + TINY)
        loss = np.log(errors @ earlier + 0.1)
        effective_cases = counted.astype(np.float32) @ earlier / max(ahead / origins.stride, 1)
        weight = (
            np.exp((_SHARPNESS * effective_cases * (loss.min(axis=0) - loss)).clip(-30))
            * prior[:, None, None]
        )
        best[rows] = (weight * levels).sum(axis=0) / weight.sum(axis=0)

    in_parallel(fill, row_blocks(len(best), len(origins.days) * len(MEMORIES)))
    return best


def _by_peers(known: LevelStates, peers: Tier) -> tuple[Grid, Grid]:
    """The slow level, moved as its group has lately moved; and moved toward the group's level."""
    slow, fast = known.level(140), known.level(14)
    roots = np.sqrt(slow)
    growth = peers.summing @ (fast / (roots + TINY)) / (peers.summing @ roots + TINY)
    usual = peers.summing @ roots / (peers.summing @ (slow > 0).astype(np.float32) + TINY)
    return slow * growth[peers.group_of].clip(0, 3), roots * usual[peers.group_of].clip(
        roots / 2, roots * 2
    )


def _weights(levels: Floats, sold: Grid, exposure: Grid, prior: Floats, overlap: float) -> Floats:
    """Non-negative least squares of the later level on ``levels``, shrunk toward ``prior``."""
    size = levels.mean(axis=1) + TINY
    weight = (
        exposure
        * np.minimum(size, _LARGEST_WEIGHT * np.median(size)) ** (2 - _VARIANCE_POWER)
        / size**2
    )
    if not weight.any():
        return prior
    count, target = np.count_nonzero(weight), sold / (exposure + TINY)
    weight *= count / (weight @ size**2)
    # A few cases can agree by luck, so one with an error of 100% is added to them.
    noise = (weight @ (target - levels @ prior) ** 2 + 1) / (count + 1)
    penalty = overlap * noise / _WEIGHT_VARIANCE
    gram = (levels.T * weight) @ levels + penalty * np.eye(len(prior))
    moment = (levels.T * weight) @ target + penalty * prior
    root = cholesky(gram)
    return np.asarray(nnls(root, solve_triangular(root, moment, trans="T"))[0])
