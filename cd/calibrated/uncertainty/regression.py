"""A ridge regression of the distribution's parameters on what was known at each past origin.

The odds of being off sale follow the likelihood of whether anything sold. The variances are set so
that what did sell has the normal scores of a standard normal. Unlike squared errors, these are not
ruled by a few outliers, and mean the same at any volume.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from cd.calibrated.uncertainty.distribution import N_PARAMETERS, N_SPAN_FEATURES, OFF, hurdle_of
from cd.calibrated.uncertainty.evidence import Evidence
from cd.calibrated.uncertainty.hurdle import Hurdle, Mask
from cd.panel import Floats

_ROUNDS = 8
_LARGEST_STEP = 0.7  # the root mean square change of a log variance in one round
_NUDGE = 0.01  # for derivatives by finite differences
_NUDGES = _NUDGE * np.eye(N_PARAMETERS)
_RAREST = 2e-4  # An outlier counts as an outcome of this chance.
_TAIL = 1.0  # the normal score from which a sum is in the upper tail
_SCORE_PRECISION = 1 / (np.pi / 2 - 1)  # of a score's size over its mean
# Priors, with a column for each parameter: noise, level, drift and off sale.
_INTERCEPT_SD = (0.6, 0.6, 1.5, 2.0)
_FEATURE_SD = (0.3, 0.2, 0.5, 1.0)
_TIME_SD = (0.08, 0.05, 0.3, 0.3)  # on the logs of the time ahead and of the span's length
_LIFT_SD = (0.3, 0.2, 0.5, 0.5)
_AHEAD_MEAN, _LENGTH_MEAN = (0, 0, 0.5, 0.3), (0, 0, -0.2, -0.3)


@dataclass(frozen=True, eq=False)
class PastForecasts:
    """Forecasts of single steps and of sums, and the demand that came."""

    evidence: Evidence
    spans: Floats  # (cases, span features)
    mean: Floats
    demand: Floats
    tests: float  # how many independent cases they are worth


def regress(past: PastForecasts, design: Floats, offsets: Floats) -> Floats:
    """The coefficients (design columns and span features, parameters), by Fisher scoring."""
    x, evidence, sold = np.hstack([design, past.spans]), past.evidence, past.demand > 0
    prior = np.zeros((x.shape[1], N_PARAMETERS))
    prior[-N_SPAN_FEATURES:][:2] = _AHEAD_MEAN, _LENGTH_MEAN
    sds = [_INTERCEPT_SD, *[_FEATURE_SD] * (design.shape[1] - 1), *[_TIME_SD] * 2, *[_LIFT_SD] * 2]
    penalties = np.array(sds) ** -2.0 * len(x) / max(past.tests, 1e-9)
    coefficients, x_sold = prior.copy(), x[sold]

    def scoring_step(information: Floats, score: Floats, columns: slice) -> Floats:
        penalty, moved = (
            values[:, columns].T.ravel() for values in (penalties, coefficients - prior)
        )
        step = np.linalg.solve(information + np.diag(penalty), score - penalty * moved)
        return np.asarray(step.reshape(-1, len(prior)).T)

    for _ in range(_ROUNDS * bool(sold.any())):
        parameters = offsets + x @ coefficients
        hurdle = hurdle_of(past.mean, parameters, evidence.size, evidence.whole)
        chance = hurdle.chance.clip(1e-9, 1 - 1e-9)
        nudged = hurdle_of(past.mean, parameters + _NUDGES[OFF], evidence.size, evidence.whole)
        slope = (nudged.chance - hurdle.chance) / _NUDGE
        score = slope * (sold - chance) / (chance * (1 - chance))
        weight = np.maximum(slope**2 / (chance * (1 - chance)), score**2)
        coefficients[:, OFF:] += scoring_step((x.T * weight) @ x, score @ x, slice(OFF, None))

        hurdle = hurdle.take(sold)
        excess = _excess_spread(hurdle, past.demand[sold], past.spans[sold, 1] > 0)
        columns = []
        for nudge in _NUDGES[:OFF]:
            wider = hurdle_of(
                past.mean[sold], parameters[sold] + nudge, evidence.size[sold], hurdle.whole
            )
            log_sd_slope = (np.log(wider.variance / hurdle.variance) / (2 * _NUDGE)).clip(0, 0.5)
            columns.append(x_sold * log_sd_slope[:, None])
        # Where nearly every sale is one unit, more variance would make a second unit rarer.
        room = np.where(hurdle.whole, np.minimum(hurdle.mean - 1, 1), 1) ** 2
        jacobian = np.hstack(columns) * room[:, None]
        information, score = jacobian.T @ jacobian, excess @ jacobian
        step = scoring_step(_SCORE_PRECISION * information, _SCORE_PRECISION * score, slice(OFF))
        change = np.sqrt(np.mean((x_sold @ step) ** 2, axis=0)).max()
        coefficients[:, :OFF] += step / max(change / _LARGEST_STEP, 1)
    return coefficients


def _excess_spread(hurdle: Hurdle, demand: Floats, summed: Mask) -> Floats:
    """By how much each outcome would have the log standard deviation rise; 0 on average if right.

    A step is judged by the size of its normal score. A sum sets a stock level, so it is judged by
    how far its score lies in the upper tail. For counts, both are means over the last unit.
    """
    high = hurdle.positive_cdf(demand).clip(2 * _RAREST, 1 - _RAREST)
    low = np.where(hurdle.whole, hurdle.positive_cdf(demand - hurdle.whole), high)
    low = low.clip(_RAREST, high - _RAREST / 100)

    def integral(level: Floats) -> Floats:
        score = ndtri(level)
        size = np.sign(score) * (1 - _density(score) / _density(0)) / 2 - level
        beyond = np.maximum(score, _TAIL)
        mean = _density(_TAIL) - _TAIL * ndtr(-_TAIL)
        tail = (-_density(beyond) - _TAIL * ndtr(beyond) - mean * level) / _density(_TAIL)
        return np.where(summed, tail, size)

    return (integral(high) - integral(low)) / (high - low)


def _density(score: Floats | float) -> Floats:
    return np.asarray(np.exp(-np.square(score) / 2) / np.sqrt(2 * np.pi))
