"""The baseline ahead: a blend of smoothed levels, with weights learnt at the rolling origins."""

from __future__ import annotations

import numpy as np

from cd.calibrated.level.situations import MEMORIES, Situations
from cd.calibrated.observations import GAP_SURPRISE, TINY, Grid, Index, Mask
from cd.calibrated.origins import Outcomes
from cd.calibrated.pooling import Tier
from cd.panel import Floats
from cd.runtime.threads import in_parallel, row_blocks

_WEIGHT_VARIANCE = 0.01  # of each weight about its prior, before any evidence
_CARRIED_ON = 0.5  # of what one stretch's weights learnt, into the prior of the next
_TRUST_IN_OWN_BEST = 0.5
_SHARPNESS = 1.0  # of the choice among memories
# An error's variance grows with the level faster than for counts, slower than for a percentage.
_VARIANCE_POWER = 1.5
_LARGEST = 20  # times the median series; one counted in grams must not decide for all
_SALE_RATES = (0.15, 0.4, 0.75)
_SURPRISES = (1, 3, GAP_SURPRISE, 20, 60)
_STEP_AGES = (-45, -13, 0, 13, 45)  # days; negative for a step down
_MOST_CASES = 60_000
# Kinds of situation after the usual ones, which cross the pace of sales with the surprise.
_N_SURPRISES = len(_SURPRISES) + 1
_SEASONAL = (len(_SALE_RATES) + 2) * _N_SURPRISES
_STEPPED = _SEASONAL + 1
# Positions among the levels that come after the smoothed ones.
_OWN_BEST, _SINCE_STEP, _GROWING, _LIKE_PEERS, _TOWARD_PEERS = range(-5, 0)


def blend_levels(known: Situations, outcomes: Outcomes, peers: Tier, seasonal: Mask) -> Grid:
    """The level (series, origins, stretches) expected in each stretch after each origin.

    Series in a like situation share their weights: a fast seller leans on recent days, and one
    in a run of zeros on how often such runs have ended.
    """
    origins, kinds = outcomes.origins, _kinds(known, seasonal).ravel()
    more = np.stack(
        [_own_best(known, outcomes), known.since_step, _growing(known), *_by_peers(known, peers)],
        axis=2,
    )
    smoothed, more, sold, exposure = (
        values.reshape(len(kinds), -1)
        for values in (known.levels, more, outcomes.sold, outcomes.exposure)
    )
    blended = np.zeros_like(sold)

    def blend(kind: int) -> None:
        cases = np.flatnonzero(kinds == kind)
        levels = np.hstack([smoothed[cases], more[cases]])
        usual = prior = _prior(kind, levels.shape[1], origins.step_days)
        some = np.random.default_rng(0).permutation(len(cases))[:_MOST_CASES]
        past = levels[some].astype(np.float64)
        weights = []
        for stretch, ahead in enumerate(origins.centres):
            at = cases[some], stretch
            overlap = origins.overlap(max(origins.steps(28), ahead / 2))
            weights.append(_weights(past, sold[at], exposure[at], prior, overlap))
            prior = usual + _CARRIED_ON * (weights[-1] - usual)
        blended[cases] = levels @ np.transpose(weights).astype(np.float32)

    in_parallel(blend, np.unique(kinds[kinds >= 0]).tolist())
    return blended.reshape(outcomes.sold.shape)


def _kinds(known: Situations, seasonal: Mask) -> Index:
    """A number for each kind of situation; -1 until there is a level to blend."""
    pace = np.where(
        known.age < known.origins.launch_steps, 0, 1 + np.digitize(known.sale_rate, _SALE_RATES)
    )
    kinds = pace * _N_SURPRISES + np.digitize(known.surprise, _SURPRISES)
    selling = known.surprise < 3
    kinds[selling & seasonal[:, None]] = _SEASONAL
    stepped = selling & (known.step_age != 0)
    kinds[stepped] = _STEPPED + np.digitize(known.step_age[stepped], _STEP_AGES)
    return np.where(known.level(MEMORIES[-1]) > 0, kinds, -1)


def _prior(kind: int, n_levels: int, step_days: int) -> Floats:
    """The weights until the origins say otherwise."""
    weights = np.zeros(n_levels)
    if kind == _SEASONAL:
        weights[[MEMORIES.index(140), MEMORIES.index(365), MEMORIES.index(1000)]] = 1 / 3
    elif kind >= _STEPPED:
        weights[_SINCE_STEP] = 0.6 if kind - _STEPPED in (2, 3) else 1.0
        weights[MEMORIES.index(56)] = 1 - weights[_SINCE_STEP]
    elif kind % _N_SURPRISES > _SURPRISES.index(GAP_SURPRISE):  # It may or may not come back.
        weights[MEMORIES.index(7)], weights[MEMORIES.index(56)] = 0.7, 0.3
    else:
        usual = np.flatnonzero(np.array(MEMORIES) >= max(7, 1.5 * step_days))[:5]
        weights[usual] = (1 - _TRUST_IN_OWN_BEST) / len(usual)
        weights[_OWN_BEST] = _TRUST_IN_OWN_BEST
    return weights


def _own_best(known: Situations, outcomes: Outcomes) -> Grid:
    """The smoothed levels, each weighted by how well it has foretold this series so far."""
    origins = outcomes.origins
    near = int(np.count_nonzero(origins.edges[:-1] < origins.stride))
    ahead = int(origins.edges[near])
    earlier = origins.finished(ahead, origins.steps(730))
    plausible = np.where(np.array(MEMORIES) < max(7, origins.step_days), 0.1, 1).astype(np.float32)
    best = np.empty(known.age.shape, np.float32)

    def fill(rows: slice) -> None:
        sold, offered = (v[rows, :, :near].sum(axis=2) for v in (outcomes.sold, outcomes.exposure))
        levels = known.levels[rows, :, : len(MEMORIES)].transpose(2, 0, 1)
        counted = (offered > 0) & (levels[-1] > 0)
        steady = known.dispersion[rows] / 2
        errors = (np.sqrt(sold + steady) - np.sqrt(levels * offered + steady)) ** 2
        # Only the ratios between the memories matter, and no one origin may decide them.
        errors *= counted / (errors.mean(axis=0) + 2 * steady + TINY)
        loss = np.log(errors @ earlier + 0.1)
        tests = counted.astype(np.float32) @ earlier / max(ahead / origins.stride, 1)
        weight = (
            np.exp((_SHARPNESS * tests * (loss.min(axis=0) - loss)).clip(-30))
            * plausible[:, None, None]
        )
        best[rows] = (weight * levels).sum(axis=0) / weight.sum(axis=0)

    in_parallel(fill, row_blocks(len(best), len(origins.days) * len(MEMORIES)))
    return best


def _growing(known: Situations) -> Grid:
    """The recent level, moved on once more as it has moved from the slow one."""
    recent = known.level(56)
    return recent * (recent / (known.level(365) + TINY)).clip(0.5, 1.5)


def _by_peers(known: Situations, peers: Tier) -> tuple[Grid, Grid]:
    """The slow level, moved as its group has lately moved; and moved toward the group's level."""
    slow, fast = known.level(140), known.level(14)
    roots = np.sqrt(slow)
    moved = peers.summing @ (fast / (roots + TINY)) / (peers.summing @ roots + TINY)
    usual = peers.summing @ roots / (peers.summing @ (slow > 0).astype(np.float32) + TINY)
    return slow * moved[peers.group_of].clip(0, 3), roots * usual[peers.group_of].clip(
        roots / 2, roots * 2
    )


def _weights(levels: Floats, sold: Grid, exposure: Grid, prior: Floats, overlap: float) -> Floats:
    """Non-negative least squares of the later level on ``levels``, pulled toward ``prior``."""
    size = levels.mean(axis=1) + TINY
    weight = (
        exposure * np.minimum(size, _LARGEST * np.median(size)) ** (2 - _VARIANCE_POWER) / size**2
    )
    if not weight.any():
        return prior
    count, later = np.count_nonzero(weight), sold / (exposure + TINY)
    weight *= count / (weight @ size**2)
    # A few cases can agree by luck, so one with an error of 100% is added to them.
    noise = (weight @ (later - levels @ prior) ** 2 + 1) / (count + 1)
    pull = overlap * noise / _WEIGHT_VARIANCE
    gram = (levels.T * weight) @ levels + pull * np.eye(len(prior))
    moment = (levels.T * weight) @ later + pull * prior
    return non_negative_solution(gram, moment)


def non_negative_solution(gram: Floats, moment: Floats) -> Floats:
    """The w >= 0 that minimises w gram w / 2 - moment w, by Murty's pivoting rule.

    SciPy's nnls would do, but importing it takes longer than a small file's whole fit.
    """
    free, slack = np.ones(len(moment), bool), 1e-10 * np.abs(moment).max()
    while True:
        weights = np.zeros(len(moment))
        weights[free] = np.linalg.solve(gram[free][:, free], moment[free])
        wrong = np.flatnonzero(np.where(free, weights < 0, gram @ weights - moment < -slack))
        if not len(wrong):
            return weights
        free[wrong[0]] ^= True
