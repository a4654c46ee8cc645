"""A factor for each named day and for the days around it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from cd.calibrated.observations import TINY, Grid
from cd.calibrated.pooling import Tier
from cd.panel import Calendar, Floats

_PRIOR_SD_ON_THE_DAY = 0.1
_PRIOR_SD_NEARBY = 0.03
# A holiday is seen once a year, on another weekday and in other weather, so its evidence is
# worth less than the day-to-day noise suggests.
_DISCOUNT = 4.0
# Added below the estimate of how much holidays vary. Where few sales were due, one chance sale
# would otherwise make that estimate huge, and so escape all shrinkage.
_STEADYING_SALES = 1.0


@dataclass(frozen=True, eq=False)
class HolidayEffects:
    """An occasion is a named day, or one of the days around it."""

    calendar: Calendar
    days: sparse.csr_array  # (patterns times days, occasions): 1 where the occasion falls
    log_factors: Grid  # (series, occasions)

    def log_factor(self, rows: slice) -> Grid:
        pattern_of, n_days = self.calendar.pattern_of[rows], self.calendar.n_days
        total = np.empty((len(pattern_of), n_days), np.float32)
        for pattern in np.unique(pattern_of):
            days = self.days[pattern * n_days : (pattern + 1) * n_days]
            sharing = pattern_of == pattern
            total[sharing] = (days @ self.log_factors[rows][sharing].T).T
        return total


def fit_holidays(
    calendar: Calendar,
    offsets: Sequence[int],
    tiers: Sequence[Tier],
    noise: Sequence[Floats],
    sales: Grid,
    expected: Grid,
) -> HolidayEffects:
    """Fit one effect after another, updating ``expected``, so that shared days count once."""
    positions, logs = [], []
    for offset, days, applies in _occasions(calendar, offsets):
        past = days < sales.shape[1]
        on = applies[:, past][calendar.pattern_of]
        sold, mean = ((values[:, days[past]] * on).sum(axis=1) for values in (sales, expected))
        prior_sd = _PRIOR_SD_NEARBY if offset else _PRIOR_SD_ON_THE_DAY
        factor = _shrunk_ratio(tiers, noise, sold, mean, prior_sd**2).astype(np.float32)
        expected[:, days[past]] *= np.where(on, factor[:, None], 1)
        pattern, at = np.nonzero(applies)
        positions.append(pattern * calendar.n_days + days[at])
        logs.append(np.log(factor + TINY))
    occasion = np.repeat(np.arange(len(logs)), [len(days) for days in positions])
    falls_on = sparse.csr_array(
        (np.ones(len(occasion), np.float32), (np.concatenate(positions), occasion)),
        shape=(len(calendar.patterns) * calendar.n_days, len(logs)),
    )
    return HolidayEffects(calendar, falls_on, np.stack(logs, axis=1))


def _occasions(
    calendar: Calendar, offsets: Sequence[int]
) -> Iterator[tuple[int, NDArray[np.intp], NDArray[np.bool_]]]:
    for offset in sorted(offsets, key=abs):
        for channel in range(len(calendar.channels)):
            on = calendar.patterns[:, channel] > 0
            days = np.flatnonzero(on.any(axis=0))
            days = days[(days + offset >= 0) & (days + offset < calendar.n_days)]
            yield offset, days + offset, on[:, days]


def _shrunk_ratio(
    tiers: Sequence[Tier], noise: Sequence[Floats], sold: Floats, mean: Floats, prior: float
) -> Floats:
    """Sold over expected, with a gamma prior at each tier whose variance is found by moments."""
    factor = np.ones(len(sold))
    if not mean.any():  # Never seen: no effect.
        return factor
    for depth, (tier, dispersion) in enumerate(zip(tiers, noise, strict=True)):
        count = tier.summing @ sold / dispersion / _DISCOUNT
        due = tier.summing @ (mean * factor) / dispersion / _DISCOUNT
        excess = np.sum((count - due) ** 2 - due) / (np.sum(due**2) + _STEADYING_SALES**2)
        variance = max(excess, 0.0) if depth else max(excess, prior)
        factor *= ((1 + variance * count) / (1 + variance * due))[tier.group_of]
    return factor
