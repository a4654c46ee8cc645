"""Time in weekly or monthly bins, and what the same bin of the other years held."""

from __future__ import annotations

import numpy as np

from cd.calibrated.observations import TINY, Grid, Mask, first_true
from cd.data.steps import MONTH, YEAR_DAYS
from cd.panel import Panel

_SMOOTHING = {52: (0.0, 1.2, 4.0), 12: (0.0, 1.0)}  # SD of each band's kernel, in bins
_YEAR_DISCOUNT = 0.85  # the weight of a year beside that of the next nearer one
_SLOW_YEARS = 0.3  # Changes slower than this are the level's.
_TREND_DAMPING = 0.7  # of the nearest year's growth, in the first and the last half year


class Years:
    """Days are binned by weeks that end at the forecast origin."""

    def __init__(self, history: Panel) -> None:
        self._size = 7 if history.step_days == 1 else 1
        self.n_past = -(-history.n_days // self._size)
        self.n_bins = self.n_past + -(-history.horizon // self._size)
        self._padding = self.n_past * self._size - history.n_days
        self.n_days, self._n_steps = history.n_days, history.calendar.n_days
        self.per_year = 12 if history.step_days == MONTH else 52
        year = 12 if history.step_days == MONTH else YEAR_DAYS / 7
        smoothing = np.array(_SMOOTHING[self.per_year])
        self.n_bands, self.widths = len(smoothing), np.maximum(2.5 * smoothing, 1)
        apart = np.arange(self.n_bins) - np.arange(self.n_past)[:, None]
        years = np.rint(apart / year)
        self._same = (apart == np.rint(years * year)) & (years != 0)
        self.has_other_year = self._same.any(axis=0)[: self.n_past]
        # Where there is no other year, the bin's own is the best guess of its season.
        weight = _YEAR_DISCOUNT ** (np.abs(years) - 1).clip(0) * (
            (years != 0) | ~self._same.any(axis=0)
        )
        bands = [apart == np.rint(years * year)]
        bands += [np.exp(-(((apart - years * year) / sd) ** 2) / 2) for sd in smoothing[1:]]
        self._bands = np.hstack([weight * band * (band > 1e-3) for band in bands]).astype(
            np.float32
        )
        self._sums, self._squares = (
            (self._bands**power).sum(axis=0).reshape(self.n_bands, -1).mean(axis=1)
            for power in (1, 2)
        )
        near = np.abs(apart[:, : self.n_past]) / (self.per_year * _SLOW_YEARS)
        self._slow = (np.exp(-near) * (near < 10)).astype(np.float32)

    def sums(self, values: Grid | Mask) -> Grid:
        if self._size == 1:
            return np.asarray(values, np.float32)
        padded = np.zeros((len(values), self.n_past * self._size), np.float32)
        padded[:, self._padding :] = values
        return (padded.reshape(-1, self._size) @ np.ones(self._size, np.float32)).reshape(
            len(values), -1
        )

    def by_step(self, bins: np.ndarray, steps: slice) -> np.ndarray:
        """Days follow a rise or a fall within their week, but a peak or an edge stays sharp."""
        if self._size == 1:
            return bins[:, steps]
        days = range(self._n_steps)[steps]
        first, stop = days.start + self._padding, days.stop + self._padding
        within = slice(first // 7, -(-stop // 7))
        if bins.dtype == bool:
            values = np.repeat(bins[:, within], 7, axis=1)
        else:
            changes = np.diff(bins, prepend=bins[:, :1], append=bins[:, -1:])
            low, high = (
                np.minimum(changes[:, 1:], changes[:, :-1]),
                np.maximum(changes[:, 1:], changes[:, :-1]),
            )
            pairs = np.stack([bins, low.clip(0) + high.clip(None, 0)], axis=2)[:, within]
            line = np.stack([np.ones(7), np.arange(-3, 4) / 7]).astype(np.float32)
            values = (pairs.reshape(-1, 2) @ line).reshape(len(bins), -1)
        return values[:, first % 7 : first % 7 + len(days)]

    def patterns(self, sold: Grid, expected: Grid, pseudo_count: Grid | float, noise: Grid) -> Grid:
        """(series, bands, bins): by what share the other years ran above their annual level.

        ``noise`` is the variance over the mean that each series has by chance. A pattern is scaled
        by the James-Stein factor, so one that is no larger than chance would make it is dropped.
        """
        shares = (sold - expected) @ self._bands / (expected @ self._bands + pseudo_count)
        shares = shares.reshape(len(sold), self.n_bands, self.n_bins)
        mean = expected.sum(axis=1, keepdims=True) / self.n_past
        by_chance = noise[:, None] * mean * self._squares / (mean * self._sums + pseudo_count) ** 2
        size = np.einsum("nkb,nkb->nk", shares, shares) / self.n_bins
        return np.asarray(shares * (1 - by_chance / (size + TINY)).clip(0)[..., None], np.float32)

    def detrended(self, columns: Grid, weight: Grid) -> Grid:
        weighted = (columns * weight[:, None]).reshape(-1, self.n_past)
        sums = (weighted @ self._slow).reshape(columns.shape)
        sums /= (weight @ self._slow + 1e-9)[:, None]
        return np.subtract(columns, sums, dtype=np.float32)

    def annual_level(self, sold: Grid, exposed: Grid) -> Grid:
        """Sales over exposure in the year around each bin; 0 for a series well short of a year."""
        year, bins = self.per_year, np.arange(self.n_past)
        first = first_true(exposed > 0)[:, None]
        stop = self.n_past - first_true(exposed[:, ::-1] > 0)[:, None]
        last = np.maximum(stop - year, first).clip(0, self.n_past - year)
        first = np.minimum(first, last)
        sums = [
            np.pad(v.cumsum(axis=1, dtype=np.float64), ((0, 0), (1, 0))) for v in (sold, exposed)
        ]
        sold_a_year, exposed_a_year = (total[:, year:] - total[:, :-year] for total in sums)
        levels = sold_a_year / (exposed_a_year + 1e-9)
        centred = np.broadcast_to(bins - year // 2, sold.shape)
        window = centred.clip(first, last)
        level = np.take_along_axis(levels, window, axis=1)
        # In the first and the last half year, steady growth must not pass for a season.
        reach = np.minimum(last - first, year)
        ends = [
            np.take_along_axis(levels, at, axis=1) + TINY
            for at in (first, first + reach, last - reach, last)
        ]
        early, late = (
            np.log(b / a).clip(-0.7, 0.7) * _TREND_DAMPING / (reach + year / 8)
            for a, b in (ends[:2], ends[2:])
        )
        beyond = (centred - window).clip(-year // 2, year // 2)
        level *= np.exp(np.where(beyond < 0, early, late) * beyond)
        long_enough = stop - first_true(exposed > 0)[:, None] >= 0.75 * year
        return (level * long_enough).astype(np.float32)

    def dormant(self, sold: Grid, exposed: Grid, threshold: float) -> Mask:
        """(series, bins): no other year had a sale then, and its zeros return each year.

        ``threshold`` is the log likelihood ratio that this takes.
        """
        seen, selling = exposed > 0, sold > 0
        same = self._same.astype(np.float32)
        judged = seen.astype(np.float32) @ same > 0
        quiet = judged & (selling.astype(np.float32) @ same == 0)
        tested = seen & judged[:, : self.n_past]
        sides = (False, True)
        predicted = [tested & (quiet[:, : self.n_past] == side) for side in sides]
        counts = np.array([[(f & (selling == s)).sum(axis=1) for s in sides] for f in predicted])
        counts = counts + 1e-9
        shares = counts / counts.sum(axis=1, keepdims=True)
        chance = counts.sum(axis=0) / counts.sum(axis=(0, 1))
        evidence = (counts * np.log(shares / chance)).sum(axis=(0, 1))
        returning = (shares[1, 0] >= 0.8) & (shares[0, 1] >= 0.6) & (evidence > threshold)
        # Most zeros must be of that kind, or two gaps in supply have met by chance.
        returning &= counts[1, 0] > 2 * counts[0, 0]
        return quiet & returning[:, None]
