"""Fits the distribution's parameters to the forecast errors at the rolling origins.

Each parameter starts from what the series' own past implies, and a ridge regression moves it as
far as the file's errors bear out. The errors are on days that the factors did not see.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, ndtri

from cd.calibrated.fit import Fit
from cd.calibrated.observations import TINY
from cd.calibrated.origins import running_totals
from cd.calibrated.uncertainty.distribution import (
    DRIFT,
    LEVEL,
    N_PARAMETERS,
    N_SPAN_FEATURES,
    NOISE,
    OFF,
    DemandDistribution,
    hurdle_of,
    span_features,
)
from cd.calibrated.uncertainty.evidence import Evidence, Record
from cd.calibrated.uncertainty.hurdle import Hurdle
from cd.panel import Floats

_MOST_FORECASTS = 5000  # pairs of a series and an origin
_STEPS_EACH, _SUMS_EACH = 3, 1
_DAYS_BACK = 730
_INDEPENDENCE = 0.7  # n series on one date count as n to this power
_ROUNDS = 8
_LARGEST_STEP = 0.7
_CAP = 3.5
_WORTH = 0.4
_DRIFT = 0.03
_OFF_SALE = -6.0
_INTERCEPT_SD = np.array([0.6, 0.6, 1.5, 2.0])
_FEATURE_SD = np.array([0.3, 0.2, 0.5, 1.0])
_SPAN_SD = np.array(
    [[0.1, 0.05, 0.3, 0.3], [0.05, 0.05, 0.3, 0.3], [0.3, 0.2, 0.5, 0.5], [0.3, 0.2, 0.5, 0.5]]
)
_SPAN_PRIOR = np.array([[0, 0, 0.5, 0.3], [0, 0, -0.2, -0.3], [0, 0, 0, 0], [0, 0, 0, 0]])
_FITTED_TESTS = 6.0
_MEAN_SCORE = np.sqrt(2 / np.pi)  # the mean size of a standard normal


def calibrate(fit: Fit, values: Floats, lead_time: int) -> DemandDistribution:
    record, n_series = Record(fit), len(values)
    past = _Outcomes.of(fit, record, max(values.shape[1], lead_time))
    features = past.evidence.features
    bounds = np.zeros((3, features.shape[1]))
    if len(features):
        bounds[[0, 2]], bounds[1] = (
            np.quantile(features[::4], [0.002, 0.998], axis=0),
            features.mean(0),
        )

    def design(evidence: Evidence) -> Floats:
        centred = evidence.features.clip(bounds[0], bounds[2]) - bounds[1]
        return np.column_stack([np.ones(len(centred)), centred])

    coefficients = _regress(past, design(past.evidence))
    now = record.at(np.arange(n_series), np.zeros(n_series, np.intp))
    intercepts = _offsets(now) + design(now) @ coefficients[:-N_SPAN_FEATURES]
    # The regression was fitted on these same errors, which flatters a few of them.
    intercepts[:, :OFF] += 2 * np.log1p(_FITTED_TESTS / (past.tests + 30))
    slopes = np.tile(coefficients[-N_SPAN_FEATURES:].astype(np.float32), (n_series, 1, 1))
    # Series with too little history for the model have no errors of their own.
    cold = ~fit.modelled
    intercepts[cold], slopes[cold] = _offsets(now)[cold], 0
    intercepts[cold, LEVEL] = np.log(fit.newcomers.variance[cold] + TINY)
    return DemandDistribution(values, now.size, now.usual, now.whole, intercepts, slopes)


def _offsets(evidence: Evidence) -> Floats:
    """(cases, parameters), before the regression."""
    offsets = np.empty((len(evidence.size), N_PARAMETERS))
    offsets[:, NOISE] = np.log(evidence.dispersion)
    offsets[:, LEVEL] = np.log(evidence.level_variance + TINY)
    offsets[:, DRIFT] = np.log(
        _DRIFT * evidence.dispersion / (evidence.dispersion + evidence.usual)
    )
    offsets[:, OFF] = np.where(evidence.in_gap, 0, _OFF_SALE)
    return offsets


@dataclass(frozen=True, eq=False)
class _Outcomes:
    """Past forecasts of single steps and of sums, and the demand that came."""

    evidence: Evidence
    spans: Floats  # (cases, span features)
    mean: Floats
    demand: Floats
    tests: float  # how many independent cases they are worth

    @classmethod
    def of(cls, fit: Fit, record: Record, reach: int) -> _Outcomes:
        origins, random, n_days = fit.origins, np.random.default_rng(0), fit.history.n_days
        back = n_days - origins.days
        recent = (back > 0) & (back <= max(origins.steps(_DAYS_BACK), 24))
        rows, origin = np.nonzero((fit.levels[fit.sample, :, 0] > 0) & recent)
        repeats = int(np.clip(_MOST_FORECASTS // max(len(rows), 1), 1, min(reach, 4)))
        chosen = np.sort(random.permutation(len(rows))[:_MOST_FORECASTS])
        rows, origin = rows[chosen], origin[chosen]
        series, days = fit.sample[rows], origins.days[origin, None] + np.arange(reach)
        cells = rows[:, None], days.clip(0, n_days - 1)
        means = fit.levels[series, origin] @ origins.interpolation(reach)
        means *= fit.factors.held_out[cells] * (days < n_days)
        sales = fit.data.sales(fit.sample)[cells] * (means > 0)

        n_steps, n_sums = _STEPS_EACH * repeats, _SUMS_EACH * repeats
        stop = np.ceil(
            np.minimum(back[origin], reach)[:, None]
            * random.uniform(1e-9, 1, (len(rows), n_steps + n_sums))
        ).astype(np.intp)
        first = (stop - 1) * (np.arange(n_steps + n_sums) < n_steps)
        case = np.arange(len(rows))[:, None]
        mean, demand = (
            (totals[case, stop] - totals[case, first]).ravel()
            for totals in map(running_totals, (means, sales))
        )
        seen = np.flatnonzero(mean > 1e-9)
        case, first, stop = seen // stop.shape[1], first.ravel()[seen], stop.ravel()[seen]
        evidence = record.at(series[case], origin[case])
        spans = span_features(mean[seen], evidence.usual, first, stop - first)
        # Series on one date repeat each other.
        dates = len(np.unique(origins.days[origin[case]] + stop))
        tests = min(dates * len(np.unique(rows)) ** _INDEPENDENCE, len(seen))
        return cls(evidence, spans, mean[seen], demand[seen], tests)


def _regress(past: _Outcomes, design: Floats) -> Floats:
    """(features, parameters), by Fisher scoring."""
    x = np.hstack([design, past.spans])
    prior = np.zeros((x.shape[1], N_PARAMETERS))
    prior[-N_SPAN_FEATURES:] = _SPAN_PRIOR
    sd = np.vstack([_INTERCEPT_SD, np.tile(_FEATURE_SD, (design.shape[1] - 1, 1)), _SPAN_SD])
    coefficients, offsets, evidence = prior.copy(), _offsets(past.evidence), past.evidence
    worth, sold = _WORTH * past.tests / max(len(x), 1), past.demand > 0
    for _ in range(_ROUNDS if len(x) else 0):
        parameters = offsets + x @ coefficients
        law = hurdle_of(past.mean, parameters, evidence.size, evidence.whole)
        # Off sale: the likelihood of whether anything sold.
        off, chance = expit(parameters[:, OFF]), law.chance.clip(1e-9, 1 - 1e-9)
        score = off * (chance - sold) / (1 - chance)
        information = off**2 * chance / (1 - chance)
        penalty = np.diag(sd[:, OFF] ** -2.0)
        information = np.maximum(information, score**2)
        step = np.linalg.solve(
            worth * (x.T * information) @ x + penalty,
            worth * score @ x - penalty @ (coefficients - prior)[:, OFF],
        )
        coefficients[:, OFF] += step
        # Variances
        if not sold.any():
            continue
        some, xs = law.take(sold), x[sold]
        excess = np.minimum(_score_size(some, past.demand[sold]), _CAP) / _MEAN_SCORE - 1
        gradients = []
        for parameter in (NOISE, LEVEL, DRIFT):
            moved = parameters[sold] + 0.01 * (np.arange(N_PARAMETERS) == parameter)
            wider = hurdle_of(past.mean[sold], moved, evidence.size[sold], some.whole)
            gradients.append(
                xs * (np.log(wider.variance / some.variance) * 50).clip(0, 0.5)[:, None]
            )
        g = np.hstack(gradients)
        penalty = np.diag(sd[:, :OFF].T.ravel() ** -2.0)
        step = np.linalg.solve(
            1.75 * worth * g.T @ g + penalty,
            1.75 * worth * excess @ g - penalty @ (coefficients - prior)[:, :OFF].T.ravel(),
        )
        step = step.reshape(OFF, -1).T
        coefficients[:, :OFF] += step / max(np.std(xs @ step, axis=0).max() / _LARGEST_STEP, 1)
    return coefficients


def _score_size(law: Hurdle, demand: Floats) -> Floats:
    """The size of the normal score of positive demand; for counts, its mean over the unit."""
    high = law.positive_cdf(demand).clip(2e-7, 1 - 1e-7)
    low = np.where(law.whole, law.positive_cdf(demand - law.whole), high).clip(1e-7, high - 1e-8)

    def integral(level: Floats) -> Floats:
        score = ndtri(level)
        return np.sign(score) * -np.expm1(-(score**2) / 2) / np.sqrt(2 * np.pi)

    return (integral(high) - integral(low)) / (high - low)
