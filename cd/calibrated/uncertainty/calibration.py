"""Fits the distribution's parameters to the forecast errors at the rolling origins.

Each parameter starts from what the series' own past implies, and a ridge regression moves it as
far as the file's errors bear out. The errors are on days that the factors did not see.
"""

from __future__ import annotations

import numpy as np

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
    span_features,
)
from cd.calibrated.uncertainty.evidence import Evidence, Record
from cd.calibrated.uncertainty.regression import PastForecasts, regress
from cd.panel import Floats

_MOST_FORECASTS = 5000  # pairs of a series and an origin
_STEPS_EACH, _SUMS_EACH = 3, 1
_DAYS_BACK = 730
_INDEPENDENCE = 0.7  # n series on one date count as n to this power
_TESTS_A_DATE = 0.4  # Neighbouring dates repeat each other too.
_FITTED_TESTS = 4.0  # what the regression uses up; set so that a small file gets its 95%
_DRIFT = 0.03  # of a step's relative variance
_OFF_SALE = -6.0  # log odds, for a series that is selling


def calibrate(
    fit: Fit, values: Floats, peaks: Floats | float, lead_time: int
) -> DemandDistribution:
    """``peaks`` is the part of the forecast ``values`` that recurring peaks add."""
    record, n_series = Record(fit), len(values)
    past = _past_forecasts(fit, record, max(values.shape[1], lead_time))
    now = record.at(np.arange(n_series), np.zeros(n_series, np.intp))
    coefficients = regress(past, _design(past.evidence, past.evidence), _offsets(past.evidence))
    offsets = _offsets(now)
    intercepts = offsets + _design(now, past.evidence) @ coefficients[:-N_SPAN_FEATURES]
    # The regression was fitted on these same errors, which flatters a few of them.
    intercepts[:, :OFF] += 2 * np.log1p(_FITTED_TESTS / (past.tests + 20))
    slopes = np.tile(coefficients[-N_SPAN_FEATURES:].astype(np.float32), (n_series, 1, 1))
    # Series with too little history for the model have no errors of their own.
    cold = ~fit.modelled
    intercepts[cold], slopes[cold] = offsets[cold], 0
    intercepts[cold, LEVEL] = np.log(fit.newcomers.variance[cold] + TINY)
    share = (peaks / (values + TINY)).clip(0, 1) * (values > TINY)
    spread = fit.peaks.cv_ahead(fit.history) * (share > 0)
    return DemandDistribution(
        values, now.size, now.usual, now.whole, intercepts, slopes, share, spread
    )


def _design(evidence: Evidence, past: Evidence) -> Floats:
    """A constant and the features, centred on those of the past and kept within their range."""
    features = np.zeros(evidence.features.shape)
    if len(seen := past.features[::4]):
        features = evidence.features.clip(*np.quantile(seen, [0.002, 0.998], axis=0))
        features -= seen.mean(axis=0)
    return np.column_stack([np.ones(len(features)), features])


def _offsets(evidence: Evidence) -> Floats:
    """(cases, parameters), before the regression."""
    offsets = np.empty((len(evidence.size), N_PARAMETERS))
    offsets[:, NOISE] = np.log(evidence.dispersion)
    offsets[:, LEVEL] = np.log(evidence.level_variance + TINY)
    # Demand that has never varied is not expected to drift or to stop.
    noise = evidence.dispersion / (evidence.dispersion + evidence.usual)
    offsets[:, DRIFT] = np.log(_DRIFT * noise)
    offsets[:, OFF] = np.where(evidence.in_gap, 0, _OFF_SALE + np.log(np.minimum(noise / 0.01, 1)))
    return offsets


def _past_forecasts(fit: Fit, record: Record, reach: int) -> PastForecasts:
    """A random sample of the steps and sums, up to ``reach`` steps ahead, whose demand is known."""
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

    single = np.repeat([True, False], [_STEPS_EACH * repeats, _SUMS_EACH * repeats])
    stop = 1 + random.integers(
        np.minimum(back[origin], reach)[:, None], size=(len(rows), len(single))
    )
    first, case = (stop - 1) * single, np.arange(len(rows))[:, None]
    mean, demand = (
        (totals[case, stop] - totals[case, first]).ravel()
        for totals in map(running_totals, (means, sales))
    )
    seen = np.flatnonzero(mean > 1e-9)
    case, first, stop = seen // len(single), first.ravel()[seen], stop.ravel()[seen]
    evidence = record.at(series[case], origin[case])
    spans = span_features(mean[seen], evidence.usual, first, stop - first)
    dates = len(np.unique(origins.days[origin[case]] + stop))
    tests = _TESTS_A_DATE * min(dates * len(np.unique(rows)) ** _INDEPENDENCE, len(seen))
    return PastForecasts(evidence, spans, mean[seen], demand[seen], tests)
