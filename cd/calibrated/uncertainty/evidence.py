"""What a series' past says about its noise, at the end of the history and at earlier origins."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from cd.calibrated.fit import Fit
from cd.calibrated.observations import GAP_SURPRISE, TINY, Grid, Index, Mask
from cd.panel import Floats
from cd.runtime.threads import in_parallel, row_blocks

_RECORD_DAYS = 140
_FEWEST_PEERS = 8
_NOISE_DAYS, _NOISE_STEPS = 240, 40
_MIX = 0.0
_SALES_FOR_A_SPREAD = 4.0  # so many sales of its own count as much as the file's other series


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
    """Reads a fit. Sizes and dispersions are shrunk toward the file's, by empirical Bayes."""

    def __init__(self, fit: Fit) -> None:
        self._fit, origins = fit, fit.origins
        shape = (len(fit.history), len(origins.days))
        self._n_sales, self._sizes, self._dispersions = np.empty((3, *shape), np.float32)
        self._errors = np.empty((*shape, 2), np.float32)
        in_parallel(self._read, row_blocks(len(fit.history), fit.history.n_days))

    def _read(self, rows: slice) -> None:
        fit, origins = self._fit, self._fit.origins
        sales, exposure = fit.data.sales(rows), fit.factors.exposure[rows]
        memory = max(origins.steps(_NOISE_DAYS), _NOISE_STEPS)

        def sums(values: Grid | Mask) -> Grid:
            return origins.discounted_sums(values, [memory])[..., 0]

        n_sold, steps = sums(sales > 0), sums(fit.data.supplied[rows] | (sales > 0)) + 0.5
        # Sales come as a Poisson process, so a step with demand may hold several.
        events = -np.log1p(-np.minimum(n_sold / steps, 0.9999)) * steps
        self._n_sales[rows], self._sizes[rows] = n_sold, sums(sales) / (events + TINY)
        # Differences of neighbouring steps need no level, and so see nothing after the origin.
        before, offered = (np.pad(values[:, :-1], ((0, 0), (1, 0))) for values in (sales, exposure))
        paired = (exposure > 0.2 * offered) & (offered > 0.2 * exposure)
        squares = (sales * offered - before * exposure) ** 2 / (exposure * offered + 1e-9) * paired
        both = sums((sales + before) * paired)
        self._dispersions[rows] = np.where(
            both > 0, sums(squares) / (both + TINY), self._sizes[rows]
        )
        self._errors[rows] = _track_record(fit, rows)

    def at(self, series: Index, origin: Index) -> Evidence:
        fit, known, at = self._fit, self._fit.known, (series, origin)
        size, dispersion = self._shrunk(at)
        slow, n_sales = known.level(140)[at], self._n_sales[at]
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
        level_variance = np.minimum(dispersion / (known.explained[at] + TINY), 1)
        return Evidence(
            size,
            dispersion,
            level_variance,
            usual,
            surprise > GAP_SURPRISE,
            fit.data.whole[series] & ((n_sales > 0) | fit.data.whole.all()),
            np.stack(features, axis=1, dtype=np.float32),
        )

    def _toward_trend(self, at: tuple[Index | slice, Index | int]) -> Floats:
        """Frequent sellers' dispersions, shrunk toward a power of the level (Taylor's law)."""
        known = self._fit.known

        def read(at: tuple[Index | slice, Index | int]) -> tuple[Floats, Floats, Floats, Mask]:
            level = known.level(140)[at].astype(np.float64) + TINY
            noise = 3 / np.maximum(self._n_sales[at] - 1.0, 1)  # the variance of the log below
            own = np.log(self._dispersions[at] + 1e-6 * level) * (1 - _MIX) + _MIX * np.log(
                known.dispersion[at] + TINY
            )
            return (
                own,
                np.log(level),
                noise,
                (known.sale_rate[at] > 0.5) & (self._dispersions[at] > 0),
            )

        logs, levels, noise, frequent = read((slice(None), 0))
        own, level, own_noise, shrunk = read(at)
        if np.count_nonzero(frequent) < _FEWEST_PEERS:
            return np.exp(own)
        logs, levels, noise = (logs + noise / 2)[frequent], levels[frequent], noise[frequent]
        slope = np.cov(levels, logs)[0, 1] / (levels.var() + 0.01)
        residuals = logs - logs.mean() - slope * (levels - levels.mean())
        between = max(np.mean(residuals**2 - noise), 0) + 1 / len(logs)
        trust = between / (between + own_noise)
        trend = logs.mean() + slope * (level - levels.mean())
        return np.exp(np.where(shrunk, trust * (own + own_noise / 2) + (1 - trust) * trend, own))

    def _own(self, at: tuple[Index | slice, Index | int]) -> tuple[Floats, Floats, Floats]:
        """The number of sales, their log size, and the log of the dispersion over that size."""
        dispersion = self._toward_trend(at)
        n_sales, size = self._n_sales[at].astype(np.float64), self._sizes[at] + TINY
        size = np.where(n_sales > 10, np.minimum(size, dispersion), size)
        return n_sales, np.log(size), np.log(dispersion / size).clip(0)

    def _shrunk(self, at: tuple[Index, Index]) -> tuple[Floats, Floats]:
        n_all, sizes, spreads = self._own((slice(None), 0))
        n_sales, size, spread = self._own(at)
        weight = np.minimum(n_all, 10)
        if not weight.any():
            return np.ones(len(size)), np.ones(len(size))
        repeats = (weight - 1).clip(0)
        within = np.log((repeats @ np.exp(spreads.clip(0, 2)) + 1.5) / (repeats.sum() + 1))
        centre = np.average(sizes, weights=weight)
        noise = within / np.maximum(n_all, 1)
        between = (
            max(np.average((sizes - centre) ** 2 - noise, weights=weight), 0) + 1 / weight.sum()
        )
        trust = n_sales * between / (n_sales * between + within + 1e-9)
        size = trust * size + (1 - trust) * (centre + np.average(noise, weights=weight) / 2)
        repeats = (n_sales - 1).clip(0)
        share = _SALES_FOR_A_SPREAD / (repeats + _SALES_FOR_A_SPREAD)
        ratio = (1 - share) * np.exp(spread) + share * np.exp(within)
        doubt = (1 - trust) * min(between, 1)
        return np.exp(size), np.exp(size + doubt) * ratio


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
