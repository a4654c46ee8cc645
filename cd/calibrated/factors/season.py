"""Each series' yearly season: a combination of what its groups and it itself did in other years.

Time is cut into weeks, or months. The index of a week never uses that week's own year, so the
weights of the combination are fitted on how well one year predicts another.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cd.calibrated.factors.years import Years
from cd.calibrated.observations import TINY, Grid, Index, Mask, Observations, Rows, count_true
from cd.calibrated.tiers import Tier
from cd.panel import Floats, Panel
from cd.runtime.threads import in_parallel, row_blocks

_PSEUDO_COUNT = 3.0  # added below a ratio, so that a handful of sales makes no season
# One year cannot show whether its pattern recurs. These are the weights until two can.
_CATALOG_WEIGHT, _GROUPS_WEIGHT, _OWN_WEIGHT = 0.5, 0.25, 0.12
_PRIOR_CASES = 25.0  # Those weights count as this many independent cases.
_LOADING_SD, _OWN_SD = 0.4, 0.15
_VARIANCE_INFLATION = 3.0  # Neighbouring weeks err together.
_OWN_YEAR = 0.5  # the share of a series' own pattern that counts where it has no other year
_MATERIAL = 0.5  # the SD of a season over the mean change between bins
_LOWEST = 0.02
_BINS_FOR_WEIGHTS = 500_000
_SERIES_IN_A_CLASS, _MOST_CLASSES = 100, 4
_DORMANT_EVIDENCE = 6.5  # a log likelihood ratio, for a lone series
_CHANCE_BINS = 40  # A slow seller's own season counts half once it has sold in so many bins.
_STRONG = 8.0  # a season's peak over its trough


@dataclass(frozen=True, eq=False)
class Season:
    years: Years
    index: Grid  # (series, bins, then those ahead)
    held_out: Grid  # (sampled series, bins): with no help from the bin's own year
    dormant: Mask  # (series, past bins): it sells nothing at this time of any year
    strong: Mask  # per series
    material: Mask  # per series: the season is large beside its noise

    def factor(self, rows: Rows, steps: slice) -> Grid:
        return self.years.by_step(self.index[rows], steps)

    @cached_property
    def part_year(self) -> Mask:
        return np.asarray(self.dormant.any(axis=1))

    def out_of_season(self, rows: Rows) -> Mask:
        """(series, past steps), with the bins in which the season starts and ends."""
        padded = np.pad(self.dormant[rows], ((0, 0), (1, 1)))
        near = padded[:, :-2] | padded[:, 1:-1] | padded[:, 2:]
        return self.years.by_step(near, slice(self.years.n_days))

    def out_of_sample(self, rows: Rows) -> Mask:
        """(series, past steps). Not where a large season had no other year to be learnt from."""
        tested = self.years.by_step(self.years.has_other_year[None], slice(self.years.n_days))
        return np.asarray(tested | ~self.material[rows, None])


def fit_season(
    history: Panel,
    data: Observations,
    tiers: Sequence[Tier],
    counts: Grid,
    exposure: Grid,
    sample: Index,
) -> Season | None:
    """``exposure`` is the product of the other factors on the days seen."""
    years = Years(history)
    if years.n_past < years.per_year:
        return None
    fit = _Fit(years, data, tiers, counts, exposure)
    fit.pool()
    held_out = np.empty((len(sample), years.n_past), np.float32)
    index = np.empty((len(history), years.n_bins), np.float32)

    def fill(rows: slice) -> None:
        index[rows], unseen = fit.index(rows)
        here = (sample >= rows.start) & (sample < rows.stop)
        held_out[here] = unseen[sample[here] - rows.start]

    in_parallel(fill, row_blocks(len(history), years.n_bins))
    ordered = np.sort(index[:, -years.per_year :], axis=1)
    strong = ordered[:, -1] > _STRONG * ordered[:, years.per_year // 4]
    material = ordered.std(axis=1) > _MATERIAL * fit.roughness
    return Season(years, index, held_out, fit.dormant[:, : years.n_past], strong, material)


class _Fit:
    def __init__(
        self, years: Years, data: Observations, tiers: Sequence[Tier], counts: Grid, exposure: Grid
    ) -> None:
        self.years, self.tiers = years, tiers[:-1]
        shape = (len(counts), years.n_past)
        self.sold, self.expected = np.empty(shape, np.float32), np.empty(shape, np.float32)
        self.dormant = np.empty((len(counts), years.n_bins), bool)
        # In sales of its own size, a series that seldom sells has the noise of Poisson counts.
        self.noise = np.empty(len(counts), np.float32)

        def read(rows: slice, threshold: float = _DORMANT_EVIDENCE) -> None:
            sold, in_stock = (years.sums(v[rows] * data.supplied[rows]) for v in (counts, exposure))
            exposed = in_stock + years.sums(data.seen[rows] & ~data.supplied[rows])
            few = data.whole[rows] & (data.sales(rows).sum(axis=1) < 20)
            self.dormant[rows] = years.dormant(sold, exposed, threshold) & ~few[:, None]
            n_seen = count_true(data.supplied[rows])
            zeros = 1 - count_true(counts[rows] > 0) / n_seen.clip(1)
            self.noise[rows] = zeros.clip(0) * ~self.dormant[rows].any(axis=1)
            # Zeros that return each year are a season, and no gap in supply.
            exposed = np.where(self.dormant[rows].any(axis=1, keepdims=True), exposed, in_stock)
            self.expected[rows] = years.annual_level(sold, exposed) * exposed
            self.sold[rows] = sold * (self.expected[rows] > 0)

        blocks = row_blocks(*counts.shape)
        in_parallel(read, blocks)
        if found := np.count_nonzero(self.dormant.any(axis=1)):
            # Among many series that seldom sell, a few will repeat their dates by chance.
            odds = np.count_nonzero((self.sold > 0).mean(axis=1) < 0.5) / found
            threshold = _DORMANT_EVIDENCE + 2 * np.log(max(odds, 1))
            in_parallel(lambda b: read(b, threshold), [b for b in blocks if self.dormant[b].any()])
        ordinary = ~np.asarray(self.dormant.any(axis=1, keepdims=True))
        weight = self.expected.sum(axis=1) * ordinary[:, 0]
        self.patterns = [
            years.patterns(
                tier.summing @ (self.sold * ordinary),
                tier.summing @ (self.expected * ordinary),
                _PSEUDO_COUNT,
                tier.summing @ (self.noise * weight) / (tier.summing @ weight + TINY),
            )
            for tier in self.tiers
        ]
        # A quiet series can trust its own past more than a noisy one can.
        ratio = self.sold / (self.expected + TINY)
        both = (self.expected[:, 1:] > 0) & (self.expected[:, :-1] > 0)
        rough = (np.abs(np.diff(ratio)) * both).sum(axis=1) / both.sum(axis=1).clip(1)
        self.roughness = rough
        n_classes = int(np.clip(len(rough) // _SERIES_IN_A_CLASS, 1, _MOST_CLASSES))
        self.class_of = np.digitize(rough, np.quantile(rough, np.arange(1, n_classes) / n_classes))
        self.weights = np.zeros((n_classes, len(tiers), years.n_bands), np.float32)

    def pool(self) -> None:
        """The weight of each tier's patterns, for the file and then for each class of series."""
        years, n_groups = self.years, len(self.tiers) - 1
        rows = np.arange(len(self.sold))[:: -(-self.sold.size // _BINS_FOR_WEIGHTS)]
        width = self.weights[0].size
        grams = np.zeros((len(self.weights), width + 1, width + 1))
        for block in row_blocks(len(rows), years.n_past * 4):
            at = rows[block]
            own = years.patterns(self.sold[at], self.expected[at], _PSEUDO_COUNT, self.noise[at])
            groups = zip(self.tiers, self.patterns, strict=True)
            design = np.hstack([*(p[tier.group_of[at]] for tier, p in groups), own])
            columns = self._whitened(at, design)[0]
            members = self.class_of[at] == np.arange(len(grams))[:, None]
            grams += np.tensordot(members.astype(np.float32), columns @ columns.mT, axes=1)
        prior_weights = [_OWN_WEIGHT + _CATALOG_WEIGHT / 2]
        if self.tiers:
            group_weights = [_GROUPS_WEIGHT / max(n_groups, 1)] * n_groups
            prior_weights = [_CATALOG_WEIGHT, *group_weights, _OWN_WEIGHT]
        prior = np.outer(prior_weights, np.full(years.n_bands, 1 / years.n_bands)).ravel()
        # Series that share a pattern test it once between them, and a wide one is tested seldom.
        sizes = np.array([*map(len, self.tiers), len(self.sold)])
        tested = np.count_nonzero(years.has_other_year & self.expected.any(axis=0)) / 2
        effective_cases = np.outer(np.minimum(sizes, 400) ** 0.6, tested / years.widths).ravel()

        def ridge(gram: Floats, start: Floats) -> Floats:
            penalty = (
                np.diag(gram)[:-1] * _PRIOR_CASES / (effective_cases + TINY)
                + _VARIANCE_INFLATION / 0.3**2
            )
            residual = gram[:-1, -1] - gram[:-1, :-1] @ start
            return start + np.linalg.solve(gram[:-1, :-1] + np.diag(penalty), residual)

        overall = ridge(grams.sum(axis=0), prior)
        for weights, gram in zip(self.weights, grams, strict=True):
            weights.flat[:] = ridge(gram, overall) if len(grams) > 1 else overall

    def index(self, rows: slice) -> tuple[Grid, Grid]:
        """Each series scales the pooled season, and moves toward its own if that has recurred."""
        years, sold, expected = self.years, self.sold[rows], self.expected[rows]
        weights = self.weights[self.class_of[rows]][:, :, None]
        # A series' own year would explain it away, and the level would seem never to move.
        other = np.ones(years.n_bins, np.float32)
        other[: years.n_past][~years.has_other_year] = _OWN_YEAR
        pooled = (weights[:, -1] @ years.patterns(sold, expected, _PSEUDO_COUNT, self.noise[rows]))[
            :, 0
        ] * other
        for depth, (tier, patterns) in enumerate(zip(self.tiers, self.patterns, strict=True)):
            pooled += (weights[:, depth] @ patterns[tier.group_of[rows]])[:, 0]
        own = years.patterns(
            sold, expected, 0.05 * expected.mean(axis=1, keepdims=True) + TINY, self.noise[rows]
        )
        design = np.hstack([pooled[:, None], (own - pooled[:, None] * (own != 0)) * other])
        columns, noise = self._whitened(rows, design)
        gram = (columns @ columns.mT).astype(np.float64)
        penalty = _VARIANCE_INFLATION ** (years.per_year / 52) * np.diag(
            np.r_[_LOADING_SD, [_OWN_SD] * years.n_bands] ** -2.0
        )
        residual, unexplained = (
            gram[:, :-1, -1:] - gram[:, :-1, :1],
            np.full((len(gram), 1, 1), 0.02),
        )
        for _ in range(4):  # The better a series' season fits, the less noise there is to fear.
            coefficients = np.linalg.solve(gram[:, :-1, :-1] + penalty * unexplained, residual)
            errors = np.concatenate([coefficients, -np.ones((len(gram), 1, 1))], axis=1)
            errors[:, 0] += 1
            unexplained = ((errors.mT @ gram @ errors + 1) / (noise[:, None, None] + 1)).clip(0.01)
        # A few sales that happen to meet can fit almost exactly, which normal errors never would.
        selling = np.count_nonzero(sold, axis=1)
        coefficients *= (selling / (selling + _CHANCE_BINS * self.noise[rows] + TINY))[
            :, None, None
        ]
        index = (1 + pooled + (coefficients.mT.astype(np.float32) @ design)[:, 0]).clip(_LOWEST)
        dormant = self.dormant[rows]
        part_year = dormant.any(axis=1)
        index[part_year] = (1 + own[part_year, 0]).clip(_LOWEST)
        index[dormant] = 1e-3
        past = index[:, : years.n_past]
        held_out = np.where(years.has_other_year, past, 1)
        # Sales at a time that is usually quiet are an early or late season, and no new level.
        past += (1 - 2 * past).clip(0) * (sold / (expected + TINY) - past).clip(0, 100)
        return index, held_out

    def _whitened(self, rows: Rows, design: Grid) -> tuple[Grid, Floats]:
        """The signals, then the outcome, in units of the series' noise; and the bins counted.

        Slow changes are taken out of both, since the level will follow those.
        """
        years, expected = self.years, self.expected[rows]
        counted = years.has_other_year & (expected > 0)
        weight = counted * expected / (expected + expected.mean(axis=1, keepdims=True) + TINY)
        outcome = (self.sold[rows] / (expected + TINY)).clip(0, 100)
        columns = np.hstack([design[:, :, : years.n_past], outcome[:, None]])
        columns = years.detrended(columns, weight) * np.sqrt(weight)[:, None]
        n_bins = counted.sum(axis=1)
        noise = ((columns[:, -1] ** 2).sum(axis=1) + 1e-3) / n_bins.clip(1)
        return columns / np.sqrt(noise, dtype=np.float32)[:, None, None], n_bins.astype(np.float64)
