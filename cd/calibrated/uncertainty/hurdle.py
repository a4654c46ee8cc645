"""Demand in one span of steps: a chance that there is any, and how much it then is."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.special import betainc, gammainc, gammaincinv, ndtr, ndtri

from cd.panel import Floats

Mask = NDArray[np.bool_]

_COUNTED = 40.0  # units; beyond this mean or dispersion, a rounded gamma stands in for the counts
_STEADY = 0.1  # It does so below this dispersion too, which a binomial cannot reach.
_CVS = np.linspace(0.002, 6, 300)
_SCORES = np.linspace(-4.5, 4.5, 145)


@dataclass(frozen=True, eq=False)
class Hurdle:
    """Each array has a value for each case.

    Whole demand is one unit plus a negative binomial, or plus a binomial if it is steadier than
    Poisson counts. Other demand follows a gamma distribution.
    """

    chance: Floats  # of any demand
    mean: Floats  # given that there is some, like the variance
    variance: Floats
    whole: Mask

    @property
    def sd(self) -> Floats:
        """Of all demand, the zeros included."""
        return np.sqrt(self.chance * (self.variance + (1 - self.chance) * self.mean**2))

    def take(self, cases: NDArray[np.intp] | Mask) -> Hurdle:
        return Hurdle(self.chance[cases], self.mean[cases], self.variance[cases], self.whole[cases])

    def plus(self, amount: Floats, variance: Floats) -> Hurdle:
        """With independent demand that is sure to come, wherever its mean ``amount`` is not 0."""
        added = amount > 0
        return Hurdle(
            np.where(added, 1, self.chance),
            np.where(added, self.chance * self.mean + amount, self.mean),
            np.where(added, self.sd**2 + variance, self.variance),
            self.whole,
        )

    def exceeds(self, units: Floats) -> Floats:
        """The chance that demand is more than ``units``."""
        return np.where(units < 0, 1, self.chance * (1 - self.positive_cdf(units.clip(0))))

    def positive_cdf(self, units: Floats) -> Floats:
        """The chance of at most ``units``, given that there is some demand."""
        found, small = np.empty(len(units)), self._small
        units = np.where(self.whole, np.floor(units + 1e-6), units)
        extra, dispersion = self._counts
        found[small] = _count_cdf(units[small] - 1, extra, dispersion)
        mean, cv = self._gamma
        edge = (units - 0.5 * self.whole)[~small].clip(0)
        found[~small] = gammainc(cv**-2, edge / (mean * cv**2))
        return found

    def quantiles(self, levels: Floats) -> Floats:
        """(cases, levels)."""
        order = np.argsort(levels)
        return self._at(levels[None, order])[:, order.argsort()]

    def quantile(self, level: Floats) -> Floats:
        """Each case at its own level."""
        return self._at(level[:, None])[:, 0]

    def _at(self, levels: Floats) -> Floats:
        """``levels`` is one rising row for all cases, or one column."""
        chance, small = np.maximum(self.chance[:, None], 1e-12), self._small
        given_some = 1 - (1 - levels) / chance
        found = np.empty(given_some.shape)
        found[small] = _count_quantiles(given_some[small], *self._counts)
        mean, cv = self._gamma
        large = mean[:, None] * _gamma_quantiles(given_some[~small], cv)
        found[~small] = np.where(self.whole[~small, None], np.rint(large), large)
        return np.where(given_some > 0, found + self.whole[:, None], 0)

    @cached_property
    def _small(self) -> Mask:
        steady = (self.variance < _STEADY * (self.mean - 1)) & (self.mean > 1.5)
        return self.whole & ~steady & (np.maximum(self.mean, self.variance / self.mean) < _COUNTED)

    @cached_property
    def _counts(self) -> tuple[Floats, Floats]:
        """The mean of the units after the first, and their variance over that mean."""
        extra = np.maximum(self.mean[self._small] - 1, 1e-9)
        # A binomial needs a whole number of trials, and at least as many as its mean.
        dispersion = (self.variance[self._small] / extra).clip(1e-6, 2 * _COUNTED)
        trials = np.maximum(
            np.rint(extra / np.maximum(1 - dispersion, 1e-6)), np.ceil(extra + 1e-9)
        )
        return extra, np.where(dispersion < 1 + 1e-6, 1 - extra / trials, dispersion)

    @cached_property
    def _gamma(self) -> tuple[Floats, Floats]:
        """The mean and the coefficient of variation."""
        mean = np.maximum(self.mean - self.whole, 1e-30)[~self._small]
        return mean, (np.sqrt(self.variance[~self._small]) / mean).clip(1e-6, _CVS[-1])


def _count_cdf(count: Floats, mean: Floats, dispersion: Floats) -> Floats:
    size, over = mean / np.abs(dispersion - 1), dispersion > 1
    first = np.where(over, size, np.rint(size) - count)
    found = betainc(
        first.clip(1e-12), count.clip(0) + 1, np.where(over, 1 / dispersion, dispersion)
    )
    return np.where(count < 0, 0, np.where(first > 0, found, 1))


def _count_quantiles(levels: Floats, mean: Floats, dispersion: Floats) -> Floats:
    """At each row's rising levels. Adds up the probabilities by Panjer's recursion."""
    n_cases, width = levels.shape
    rows = np.flatnonzero(levels[:, -1] > 0)
    mean, dispersion = mean[rows], dispersion[rows]
    slope, start = 1 - 1 / dispersion, mean / dispersion
    log_mass = -mean * np.log(dispersion) / (dispersion - 1)
    total, count = np.exp(log_mass), 0
    # One sorted array holds every row's levels, so one search finds where each total falls.
    ranked = (levels.clip(0) + 2 * np.arange(n_cases)[:, None]).ravel()
    rises = np.zeros(n_cases * width, np.int32)
    while len(rows):
        ratio = (start + slope * count) / (count + 1)
        left = (total < levels[rows, -1]) & (ratio > 1e-12) & ((log_mass > -30) | (total < 0.5))
        rows, slope, start, total = rows[left], slope[left], start[left], total[left]
        above = rows if width == 1 else np.searchsorted(ranked, total + 2 * rows, side="right")
        rises[above.clip(None, rows * width + width - 1)] += 1
        log_mass = log_mass[left] + np.log(ratio[left])
        total, count = total + np.exp(log_mass), count + 1
    return rises.reshape(n_cases, width).cumsum(axis=1, dtype=np.float64)


@cache
def _gamma_table() -> Floats:
    """(cvs, scores): the cube root of a quantile over the mean, in units of the cv.

    That is nearly a plane (Wilson and Hilferty), so a small table interpolates well.
    """
    cv = _CVS[:, None]
    return np.asarray((np.cbrt(gammaincinv(cv**-2, ndtr(_SCORES)) * cv**2) - 1) / cv)


def _gamma_quantiles(levels: Floats, cv: Floats) -> Floats:
    """Over the mean. A table is some thirty times quicker than inverting each."""
    if not levels.size:
        return levels
    from scipy.ndimage import map_coordinates

    scores = ndtri(levels.clip(1e-9, 1 - 1e-9))
    places = np.broadcast_arrays(
        np.interp(cv, _CVS, np.arange(len(_CVS)))[:, None],
        (scores - _SCORES[0]) / (_SCORES[1] - _SCORES[0]),
    )
    roots = map_coordinates(_gamma_table(), places, order=1, mode="nearest")
    return np.asarray((1 + cv[:, None] * roots).clip(0) ** 3)
