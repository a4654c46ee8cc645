"""What a series' past says about its noise, at the end of the history and at earlier origins."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from cd.calibrated.fit import Fit
from cd.calibrated.observations import GAP_SURPRISE, TINY, Grid, Index, Mask
from cd.panel import Floats
from cd.runtime.threads import in_parallel, row_blocks

_RECORD_DAYS = 140
_NOISE_DAYS, _NOISE_STEPS = 240, 40
_FREQUENT = 0.5  # the share of steps with a sale
_FEWEST_PEERS = 8
_PRIOR_SALES = 4.0  # So many sales of its own count as much as the file's other slow sellers.
_SAMPLING_VARIANCE = 3.0  # of a log dispersion, times the sales on which it rests

Cases = tuple[Index | slice, Index | int]  # series and origins
_NOW: Cases = (slice(None), 0)


@dataclass(frozen=True, eq=False)
class Evidence:
    """Each array starts with the cases, which are pairs of a series and an origin."""

    size: Floats  # of a sale
    dispersion: Floats  # variance over mean of one step's demand
    level_variance: Floats  # relative, from having seen few sales
    usual: Floats  # demand in an ordinary step
    in_gap: Mask
    whole: Mask
    features: Grid  # (cases, features), each with a spread of about 1


class Record:
    """Reads a fit. Dispersions are shrunk toward the file's, by empirical Bayes."""

    def __init__(self, fit: Fit) -> None:
        self._fit = fit
        shape = (len(fit.history), len(fit.origins.days))
        self._n_sales, self._dispersions = np.empty((2, *shape), np.float32)
        self._errors = np.empty((*shape, 2), np.float32)
        in_parallel(self._read, row_blocks(len(fit.history), fit.history.n_days))

    def _read(self, rows: slice) -> None:
        fit, origins = self._fit, self._fit.origins
        sales, exposure = fit.data.sales(rows), fit.factors.exposure[rows]
        memory = max(origins.steps(_NOISE_DAYS), _NOISE_STEPS)
        # Differences of neighbouring steps need no level, and so see nothing after the origin.
        earlier, exposed = (
            np.pad(values[:, :-1], ((0, 0), (1, 0))) for values in (sales, exposure)
        )
        paired = (exposure > 0.2 * exposed) & (exposed > 0.2 * exposure)
        squares = (sales * exposed - earlier * exposure) ** 2 / (exposure * exposed + 1e-9)
        squares, sold, self._n_sales[rows] = (
            origins.discounted_sums(values * paired, [memory])[..., 0]
            for values in (squares, sales + earlier, sales > 0)
        )
        self._dispersions[rows] = squares / (sold + TINY)
        self._errors[rows] = _track_record(fit, rows)

    def at(self, series: Index, origin: Index) -> Evidence:
        fit, known, at = self._fit, self._fit.known, (series, origin)
        slow, n_sales, size = known.level(140)[at], self._n_sales[at], self._size(at)
        dispersion = np.where(self._frequent(at), self._by_level(at), self._by_size(at))
        usual = slow * known.usual_exposure[at] + TINY
        steady = 0.1 * dispersion + 0.05 * slow + TINY
        recent = np.log((known.level(14)[at] + steady) / (slow + steady))
        growth = np.log((slow + steady) / (known.level(1000)[at] + steady))
        ahead = np.log((fit.levels[(*at, -1)] + steady) / (slow + steady))
        surprise = known.surprise[at]
        features = [
            *np.log(known.roughness[at].T.clip(0.02)),
            *(recent, np.abs(recent), growth, np.abs(growth), ahead),
            *self._errors[at].T,
            np.log1p(surprise) / 2,
            np.minimum(surprise, 1),
            surprise > GAP_SURPRISE,
            known.sale_rate[at],
            np.exp(-known.age[at] / max(fit.origins.steps(60), 6)),
            2 / (1 + n_sales / 3),
            np.log(usual / dispersion + 0.05).clip(None, 7) / 2,
        ]
        level_variance = dispersion / (known.explained[at] + dispersion)
        return Evidence(
            size,
            dispersion,
            level_variance,
            usual,
            (surprise > GAP_SURPRISE) & fit.modelled[series],
            fit.data.whole[series] & ((fit.sparse.n_sales[at] > 0) | fit.data.whole.all()),
            np.stack(features, axis=1, dtype=np.float32),
        )

    def _frequent(self, at: Cases) -> Mask:
        return np.asarray((self._fit.known.sale_rate[at] > _FREQUENT) & (self._n_sales[at] > 1))

    def _size(self, at: Cases) -> Floats:
        """Sales come as a Poisson process, so a step with demand may hold several."""
        sparse = self._fit.sparse
        chance = sparse.chance[at].astype(np.float64).clip(1e-9, 0.9999)
        size = sparse.size[at] * chance / -np.log1p(-chance)
        return np.where(size > 0, size, 1)

    def _by_size(self, at: Cases) -> Floats:
        """A slow seller's dispersion, shrunk to the file's usual multiple of the size of a sale."""
        weights = np.minimum(self._n_sales[_NOW], 10) * ~self._frequent(_NOW)
        multiples = np.minimum(self._dispersions[_NOW] / self._size(_NOW), 8)
        multiple = max((weights @ multiples + 2 * 1.3) / (weights.sum() + 2), 1)
        trust = self._n_sales[at] / (self._n_sales[at] + _PRIOR_SALES)
        return np.asarray(trust * self._dispersions[at] + (1 - trust) * multiple * self._size(at))

    def _by_level(self, at: Cases) -> Floats:
        """A frequent seller's dispersion, shrunk to a power of its level (Taylor's law)."""

        def logs(cases: Cases) -> tuple[Floats, Floats, Floats]:
            level = self._fit.known.level(140)[cases].astype(np.float64) + TINY
            noise = _SAMPLING_VARIANCE / np.maximum(self._n_sales[cases], 2)
            return np.log(self._dispersions[cases] + 1e-8 * level), np.log(level), noise

        own, level, noise = logs(at)
        peers = self._frequent(_NOW) & (self._dispersions[_NOW] > 0)
        if np.count_nonzero(peers) < _FEWEST_PEERS:
            return np.exp(own)
        theirs, levels, noises = (values[peers] for values in logs(_NOW))
        slope = np.cov(levels, theirs)[0, 1] / (levels.var() + 0.01)
        between = max(np.var(theirs - slope * levels) - noises.mean(), 0) + 1 / len(levels)
        trust = between / (between + noise)
        usual = theirs.mean() + noises.mean() / 2 + slope * (level - levels.mean())
        return np.asarray(np.exp(trust * (own + noise / 2) + (1 - trust) * usual))


def _track_record(fit: Fit, rows: slice) -> Grid:
    """(series, origins, 2): the log size of earlier errors, in the first and the last stretch."""
    origins, outcomes, ends = fit.origins, fit.outcomes, [0, -1]
    due = fit.levels[rows][..., ends] * outcomes.exposure[rows][..., ends]
    sold, dispersion = outcomes.sold[rows][..., ends], fit.known.dispersion[rows, :, None]
    errors = np.abs(np.sqrt(sold + dispersion / 2) - np.sqrt(due + dispersion / 2))
    errors = np.log(errors / np.sqrt(dispersion + 0.01 * due) * 2.5 + 0.5)
    record = np.empty_like(due)
    for position, end in enumerate(origins.edges[1:][ends]):
        earlier = origins.finished(end, max(origins.steps(_RECORD_DAYS), 12))
        earlier /= np.float32(origins.overlap(end))
        seen = (due[..., position] > 0).astype(np.float32)
        record[..., position] = (
            2 * (errors[..., position] - 0.3) * seen @ earlier / (seen @ earlier + 1)
        )
    return record
