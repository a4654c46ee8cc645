"""An empirical-Bayes level: the chance of a sale times its size, each shrunk toward the file's.

The prior of the chance is a smoothed maximum-likelihood mixture on a grid. The zeros before a first
sale are either chance or the time before a launch, and the same fit finds how common launches are.
"""

from __future__ import annotations

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.special import expit, rel_entr

from cd.calibrated.observations import TINY, Grid, Index, Mask, Observations, count_true, first_true
from cd.calibrated.origins import Origins
from cd.panel import Floats, Panel
from cd.runtime.threads import in_parallel, row_blocks

_MEMORY_DAYS, _MEMORY_STEPS = 1000, 60
_RECENT_DAYS, _RECENT_STEPS = 7, 4
_RESTART_CHANCE, _RESTART_EVIDENCE = 0.25, 5.0  # the second is a log likelihood ratio
_CHANCES = expit(np.arange(-9, 4.1, 0.4)).astype(np.float32)
_LOG_MISS = np.log1p(-_CHANCES)
_EM_STEPS, _SMOOTHING, _SERIES_FOR_A_PRIOR = 30, 0.7, 2000
_PRIOR_SERIES = 2.0  # The flat starting prior counts as this many series.
_ENOUGH_SALES = 30  # With more, the prior would change little.
_INTERMITTENT = 0.6  # the chance of a sale
_FEWEST_PEERS = 4


class Intermittency:
    """``read`` all series, then ``fit``. Arrays are (series, origins)."""

    def __init__(self, history: Panel, data: Observations, origins: Origins) -> None:
        """``data`` still holds the first sales."""
        self._origins, self._n_days = origins, history.n_days
        self._memory = max(origins.steps(_MEMORY_DAYS), _MEMORY_STEPS)
        self._memories = self._memory, max(origins.steps(_RECENT_DAYS), _RECENT_STEPS)
        self._first = first = first_true(data.seen)
        rows, day = np.arange(len(history)), first.clip(0, history.n_days - 1)
        self._first_sale = np.where(first < history.n_days, data.demand[rows, day], 0)
        self._wait = _zeros_before(history, first)
        shape = (len(history), len(origins.days))
        self.n_sales, self._steps, self.size, self._exposure = np.empty((4, *shape), np.float32)
        self.sold_once, self.restarted = np.zeros((2, *shape), bool)
        self._recent = np.empty((3, *shape), np.float32)  # sales, steps and units
        self._size_cv2 = np.empty(len(history))  # the squared coefficient of variation
        self.chance, self.level = np.zeros((2, *shape), np.float32)
        self.variance = np.zeros(len(history))  # of the chance at origin 0, relative

    def read(self, rows: slice, sales: Grid, seen: Mask, exposure: Grid) -> None:
        """Takes discounted sums, with any first sale that was dropped put back."""
        first, sold = self._first[rows], sales > 0
        dropped = (first < self._n_days) & (first_true(seen) > first)
        age = self._origins.days - 1 - first[:, None]
        weight = np.exp(-age.clip(0) / self._memory) * (age >= 0) * dropped[:, None]
        sums = [self._origins.discounted_sums(v, self._memories) for v in (sold, seen, sales)]
        n_sales, steps, total = (values[..., 0] for values in sums)
        self._recent[:, rows] = [values[..., 1] for values in sums]
        exposed = self._origins.discounted_sums(exposure, [self._memory])[..., 0]
        self.n_sales[rows], self._steps[rows] = n_sales + weight, steps + weight
        self.size[rows] = (total + weight * self._first_sale[rows, None]) / (
            n_sales + weight + TINY
        )
        self._exposure[rows] = (exposed + weight + TINY) / (steps + weight + TINY)
        second = first_true(sold & (np.arange(self._n_days) > first[:, None]))
        self.sold_once[rows] = (age >= 0) & (self._origins.days <= second[:, None])
        count, squares = count_true(sold), np.einsum("nt,nt->n", sales, sales)
        excess = count * (squares / (sales.sum(axis=1, dtype=np.float64) ** 2 + TINY)) - 1
        self._size_cv2[rows] = np.where(count > 1, excess * count / (count - 1).clip(1), np.nan)

    def fit(self) -> None:
        n_sales, steps, listed = (
            self.n_sales,
            self._steps,
            (self._wait > 0) | (self._steps[:, 0] > 0),
        )
        if not listed.any():
            return
        rows = np.flatnonzero(listed)
        rows = rows[np.lexsort((self._wait[rows], steps[rows, 0], n_sales[rows, 0]))]
        rows = rows[:: -(-len(rows) // _SERIES_FOR_A_PRIOR)]
        prior, launches = _mixture(*self._likelihoods(rows, np.zeros_like(rows)))
        np.divide(n_sales, steps, out=self.chance, where=steps > 0)
        unsure = (n_sales > 0) & (n_sales < _ENOUGH_SALES)
        unsure[:, 0] |= listed & (n_sales[:, 0] == 0)
        unsure &= (self.chance < 0.9999) | (n_sales < 2.5) & (self._wait[:, None] > 0)
        series, origin = np.nonzero(unsure)

        def update(block: slice) -> None:
            at = series[block], origin[block]
            always, launched = self._likelihoods(*at)
            posterior = always * (1 - launches) + launched * launches
            mass, mean, square = (posterior @ (prior * _CHANCES ** np.c_[:3]).T).T
            self.chance[at] = mean / mass
            self.variance[at[0][at[1] == 0]] = (square * mass / mean**2 - 1)[at[1] == 0]

        in_parallel(update, row_blocks(len(series), len(_CHANCES)))
        self._shrink_sizes()
        self._find_restarts()
        np.divide(self.chance * self.size, self._exposure.clip(0.01), out=self.level)

    def _likelihoods(self, series: Index, origin: Index) -> tuple[Grid, Grid]:
        """(cases, chances), if on sale all along, and if launched at some time in the wait."""
        n_sales, steps = self.n_sales[series, origin], self._steps[series, origin]
        age = (self._origins.days[origin] - self._first[series]).clip(0)
        memory, waited = self._memory, self._wait[series, None]
        wait = memory * -np.expm1(-waited / memory) * np.exp(-age[:, None] / memory)
        logs = np.outer(n_sales, np.log(_CHANCES)) + np.outer(steps - n_sales, _LOG_MISS)
        since = np.exp((logs - logs.max(axis=1, keepdims=True)).clip(-30))
        zeros = np.exp((wait.astype(np.float32) * _LOG_MISS).clip(-30))
        span = (wait + steps[:, None] + 1).astype(np.float32)
        launched = (1 - zeros * (1 - _CHANCES)) / (_CHANCES * span)
        return since * zeros, since * launched

    def _find_restarts(self) -> None:
        """A quiet item that now sells step after step goes by its recent steps alone."""
        at = np.nonzero((self._recent[0] > 2) & (self.chance < _RESTART_CHANCE))
        n_sales, steps, units = (values[at] for values in self._recent)
        rate, chance = (n_sales / steps).clip(0, 1), self.chance[at]
        divergence = rel_entr(rate, chance) + rel_entr(1 - rate, 1 - chance)
        self.restarted[at] = again = (rate > chance) & (steps * divergence > _RESTART_EVIDENCE)
        self.chance[at] = np.where(again, rate, chance)
        self.size[at] = np.where(again, units / n_sales, self.size[at])

    def _shrink_sizes(self) -> None:
        """Credibility weights on the log scale, with a constant that keeps the file's total."""
        n_sales, chance, size = self.n_sales[:, 0], self.chance[:, 0], self.size[:, 0]
        peers = (n_sales > 0) & (chance < _INTERMITTENT) & (size > 0)
        if np.count_nonzero(peers) < _FEWEST_PEERS:
            return
        cv2 = self._size_cv2[peers & np.isfinite(self._size_cv2)]
        within = np.log1p((cv2.sum() + 0.25) / (len(cv2) + 1))
        logs, n_sales, chance = np.log(size[peers]), n_sales[peers], chance[peers]
        centre = logs.mean()
        ratio = within / max(logs.var() - np.mean(within / n_sales.clip(1)), 0.05 * within + 1e-6)
        shrinkage = ratio / (ratio + n_sales + TINY)
        shrunk = chance * np.exp(logs + shrinkage * (centre - logs))
        # Neither of the two largest may be a mistyped quantity that raises all the others.
        own, shrunk = (np.minimum(v, np.sort(v)[-3]) for v in (chance * size[peers], shrunk))
        missing = np.log(own.sum() / shrunk.sum())
        centre += np.clip(missing * shrunk.sum() / (shrunk @ shrinkage + TINY), 0, 1.5)
        shrinkage = (ratio + TINY) / (ratio + self.n_sales + TINY) * (self.chance < _INTERMITTENT)
        self.size[:] = self.size ** (1 - shrinkage) * np.exp(centre * shrinkage)


def _zeros_before(history: Panel, first: Index) -> Floats:
    """Before each first sale. A log of sales has no rows for them, so there all steps count."""
    start = np.where((first == history.start) & (first < history.n_days), 0, history.start)
    wait = np.zeros(len(history))
    for rows in row_blocks(len(history), history.n_days):
        days = np.arange(first[rows].max())
        zero = (history.demand[rows, : len(days)] == 0) | (days < history.start[rows, None])
        if history.closed is not None:
            zero &= ~history.closed[rows, : len(days)]
        wait[rows] = (zero & (days >= start[rows, None]) & (days < first[rows, None])).sum(axis=1)
    return wait


def _mixture(always: Grid, launched: Grid) -> tuple[Floats, float]:
    """The prior weight of each chance, and the share of series that were launched."""
    prior = flat = np.full(len(_CHANCES), 1 / len(_CHANCES))
    launches, both = 0.2, np.array([always, launched], np.float64)
    for _ in range(_EM_STEPS):
        shares = np.array([1 - launches, launches])
        weight = 1 / (shares @ (both @ prior))
        counts = shares[:, None] * (weight @ both) * prior
        launches = (counts[1].sum() + 0.2) / (len(always) + 1)
        prior = gaussian_filter1d(counts.sum(axis=0), _SMOOTHING) + _PRIOR_SERIES * flat
        prior /= prior.sum()
    return prior, float(launches)
