"""The state of each series at each origin: smoothed levels, noise and level shifts."""

from __future__ import annotations

import numpy as np
from numba import njit

from cd.calibrated.observations import TINY, Grid, Index, Mask, Observations, zeros_so_far
from cd.calibrated.origins import Origins, running_totals
from cd.panel import Floats
from cd.runtime.compiled import kept_on_disk

MEMORIES = (3, 7, 14, 28, 56, 140, 365, 1000)  # in days
IN_STOCK_MEMORIES = (28, 140)
_NOISE_DAYS, _NOISE_STEPS = 140, 26  # A rate or a variance needs many steps, however long they are.
_STEP_LENGTHS = 5 * 1.25 ** np.arange(17)  # days since a step in level
_SIGNIFICANT_Z, _SIGNIFICANT_RATIO = 5.0, 1.3
_NULL_STATISTIC = 2.5  # the usual 1 + z**2 of the likeliest step, where there is none
_OLD_STEP = 60  # days
_HALF_A_SEASON = 150  # days of average sales


class LevelStates:
    """Each array starts with (series, origins)."""

    def __init__(self, n_series: int, origins: Origins) -> None:
        def empty(*more: int) -> Grid:
            return np.empty((n_series, len(origins.days), *more), np.float32)

        self.origins = origins
        self.levels = empty(len(MEMORIES) + len(IN_STOCK_MEMORIES))
        self.latest = empty(2)  # the last days' sales and exposure
        self.sale_rate = empty()  # the share of days in stock that have a sale
        self.surprise = empty()  # minus the log chance of the current run of zeros
        self.age = empty()  # steps seen so far
        self.dispersion = empty()  # variance over mean of one step's sales
        self.explained = empty()  # the sales on which that rests
        self.usual_exposure = empty()
        self.roughness = empty(2)  # mean error on the root scale, lately and for long
        self.since_step = empty()  # the level since a significant shift, or since the likeliest one
        self.step_age = empty()  # days since a significant shift: negative if down, and 0 if none

    def level(self, memory: int) -> Grid:
        return self.levels[..., MEMORIES.index(memory)]

    def fill(
        self,
        rows: slice,
        data: Observations,
        sales: Grid,
        exposure: Grid,
        errors: tuple[Grid, Grid],
        seasonal: Mask,
    ) -> Floats:
        """``sales`` are without shocks, and ``errors`` holds sales and their smooth fit.

        Returns the exposure's running totals.
        """
        origins, seen, sold = self.origins, data.seen[rows], sales > 0
        at = origins.days
        zeros = zeros_so_far(sold, seen)
        # Unlike data.supplied, this knows of a gap only once it has lasted too long.
        in_stock = seen & (zeros <= data.longest_chance_run[rows, None].astype(np.int32))
        self._fill_levels(rows, sales, exposure, in_stock)
        slow = max(origins.steps(_NOISE_DAYS), _NOISE_STEPS)
        count, n_sold, n_in_stock, exposed = (
            origins.discounted_sums(values, [slow])[..., 0]
            for values in (seen, sold, in_stock, exposure)
        )
        # The current run of zeros is what the rate is to judge, so it does not count toward it.
        run = zeros[:, at - 1]
        in_gap = (run - data.longest_chance_run[rows, None].astype(np.int32)).clip(0)
        n_in_stock -= (np.exp(-in_gap / slow) - np.exp(-run / slow)) * slow
        self.sale_rate[rows] = n_sold / (
            np.maximum(n_in_stock, n_sold) + np.exp(-run / slow).clip(0.01)
        )
        self.usual_exposure[rows] = (exposed + 0.01) / (count + 0.01)
        self.age[rows] = running_totals(seen)[:, at]
        self._fill_noise(rows, data, *errors, in_stock, slow)

        exposed_so_far = running_totals(exposure)
        missed = exposed_so_far[:, at] - np.take_along_axis(exposed_so_far, at - run, axis=1)
        missed /= self.usual_exposure[rows].clip(1)
        # Zeros out of season are no surprise, and nor is a season that starts late.
        patient = seasonal[:, None] & (missed < origins.steps(_HALF_A_SEASON))
        self.surprise[rows] = (
            np.minimum(run, 2 * missed) * -np.log1p(-self.sale_rate[rows]) * ~patient
        )
        self._find_level_shifts(rows, running_totals(sales), exposed_so_far)
        self.step_age[rows] *= ~seasonal[:, None]
        return exposed_so_far

    def _fill_levels(self, rows: slice, sales: Grid, exposure: Grid, in_stock: Mask) -> None:
        origins = self.origins
        memories = origins.steps(MEMORIES)
        sold, exposed = (origins.discounted_sums(values, memories) for values in (sales, exposure))
        levels = np.empty((*sold.shape[:2], self.levels.shape[2]), np.float32)
        slower: Grid | float = 0.0
        for k in range(len(MEMORIES))[::-1]:
            # With no evidence of late, as out of season, a level shrinks to the next slower one.
            shrinkage = 0.03 * (memories[k] + 1) * (k < len(MEMORIES) - 1) + 1e-9
            levels[..., k] = slower = (sold[..., k] + shrinkage * slower) / (
                exposed[..., k] + shrinkage
            )
        stocked = origins.discounted_sums(exposure * in_stock, origins.steps(IN_STOCK_MEMORIES))
        for k, memory in enumerate(IN_STOCK_MEMORIES):
            same = MEMORIES.index(memory)
            shrinkage = 1e-7 * levels[..., -3]
            levels[..., len(MEMORIES) + k] = (sold[..., same] + shrinkage) / (
                stocked[..., k] + 1e-7
            )
        self.levels[rows] = levels
        week = MEMORIES.index(7)
        self.latest[rows] = np.stack([sold[..., week], exposed[..., week]], axis=2)

    def _fill_noise(
        self, rows: slice, data: Observations, sales: Grid, mean: Grid, in_stock: Mask, slow: float
    ) -> None:
        origins, whole, squares = self.origins, data.whole[rows, None], (sales - mean) ** 2
        if data.variance is not None:
            squares += data.variance[rows] * (mean > 0)
        squares, explained = (origins.discounted_sums(v, [slow])[..., 0] for v in (squares, mean))
        # Two steps' worth of Poisson-like noise, for series that have shown little of their own.
        step = self.level(140)[rows]
        prior = np.maximum(step / 20, whole)
        self.dispersion[rows] = (squares + 2 * step * prior) / (explained + 2 * step + TINY) + TINY
        self.explained[rows] = explained
        memories = [slow / 4, slow * 2]
        errors = origins.discounted_sums(
            np.abs(np.sqrt(sales) - np.sqrt(mean)) * in_stock, memories
        )
        usual = 0.4 * np.sqrt(self.dispersion[rows])[..., None]
        self.roughness[rows] = (errors / usual + 2) / (
            origins.discounted_sums(in_stock, memories) + 2
        )

    def _find_level_shifts(self, rows: slice, sold: Floats, exposed: Floats) -> None:
        """Compares the last days with twice as many before them, for many numbers of days."""
        origins = self.origins
        lengths = np.unique(np.rint(origins.steps(_STEP_LENGTHS)).clip(2).astype(np.intp))
        reference = np.maximum(2 * lengths, max(round(origins.steps(56)), 6))
        found = np.empty((4, len(sold), len(origins.days)), np.float32)
        _likeliest_shifts(sold, exposed, origins.days, lengths, reference, found)
        z, old, new, length = found
        squares = z**2 / self.dispersion[rows]
        # A series that often swings like this has not stepped.
        earlier, counted = origins.finished(1, origins.steps(1000)), (old > 0).astype(np.float32)
        usual = np.exp(np.log1p(squares) * counted @ earlier / (counted @ earlier + 1))
        significant = squares > _SIGNIFICANT_Z**2 * np.maximum(usual / _NULL_STATISTIC, 1)
        significant &= np.maximum(new, old) > _SIGNIFICANT_RATIO * np.minimum(new, old)
        days = length * origins.step_days
        # What has gone on moving the same way is a trend.
        significant &= (days < _OLD_STEP) | (
            (self.level(14)[rows] - new) / (new - old + TINY) < 0.1
        )
        self.since_step[rows] = np.where(significant, new, self.level(28)[rows])
        self.step_age[rows] = np.sign(z) * significant * days


@kept_on_disk
@njit(nogil=True, error_model="numpy")
def _likeliest_shifts(
    sold: Floats, exposed: Floats, ends: Index, lengths: Index, reference: Index, found: Grid
) -> None:
    """From running totals, fills ``found`` with z, the levels before and since, and the length."""
    for row in range(len(sold)):
        for origin, end in enumerate(ends):
            largest, shorter = -1.0, 0.0
            for k, length in enumerate(lengths):
                cut, start = max(end - length, 0), max(end - length - reference[k], 0)
                n_new = exposed[row, end] - exposed[row, cut]
                n_old = exposed[row, cut] - exposed[row, start]
                new = (sold[row, end] - sold[row, cut]) / (n_new + 1e-9)
                old = (sold[row, cut] - sold[row, start]) / (n_old + 1e-9)
                weight = 4 * n_new * n_old / (n_new + n_old + 1e-9)
                z = (np.sqrt(new) - np.sqrt(old)) * np.sqrt(weight)
                if abs(z) > largest:
                    largest = abs(z)
                    found[0, row, origin], found[1, row, origin] = z, old
                    # The lengths tried are coarse, so the likeliest may reach back past the step.
                    found[2, row, origin] = shorter if k and length > 7 else new
                    found[3, row, origin] = length
                shorter = new
