"""Days that stand out each year without being in any calendar, such as a day the shop is shut."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np
from scipy import sparse

from cd.calibrated.factors.gamma_poisson import Array, by_fold, posterior_ratio, slab_variance
from cd.calibrated.observations import Grid, Index, Rows
from cd.calibrated.tiers import Tier
from cd.data.steps import WHOLE_WEEK_YEAR_DAYS, yearly_keys
from cd.panel import Panel
from cd.runtime.threads import in_parallel, row_blocks

_USUAL_SHARE = 0.15  # of a day's error in a large catalog that returns a year later
_PRIOR_DAYS = 100  # That share counts as much as this many days seen twice.
_FEWEST_SALES = 2.0  # a day, in sales of a series' own size
_FINER = 5  # A tier is used if it has this many times the groups of the last one used.


@dataclass(frozen=True, eq=False)
class _Table:
    key_of: Index  # for each day
    row_of: Index  # for each series; -1 if its group sells too little to tell
    logs: Grid  # (folds, groups and then a row of zeros, keys)

    def of(self, rows: Rows, n_folds: int) -> Grid:
        """(folds, series, keys)."""
        return self.logs[:n_folds].take(self.row_of[rows], axis=1)


@dataclass(frozen=True, eq=False)
class DateEffects:
    tables: list[_Table]
    half_of: Index  # for each day: whether its year is odd or even

    def log(self, rows: Rows, steps: slice, held_out: bool = False) -> Grid:
        folds = (1 + self.half_of[steps]) * held_out
        total = np.zeros((len(self.tables[0].row_of[rows]), len(folds)), np.float32)
        # There are far fewer keys than days, so tables with the same keys are added up first.
        for key_of in {id(table.key_of): table.key_of for table in self.tables}.values():
            alike = [t.of(rows, 3 if held_out else 1) for t in self.tables if t.key_of is key_of]
            logs = np.hstack([*reduce(np.add, alike)])
            total += logs.take(folds * (key_of.max() + 1) + key_of[steps], axis=1)
        return total


def fit_dates(
    history: Panel, tiers: Sequence[Tier], counts: Grid, expected: Grid
) -> DateEffects | None:
    """By date, and then by weekday of the month. ``expected`` is multiplied by what is found."""
    if history.step_days != 1 or history.n_days < WHOLE_WEEK_YEAR_DAYS:
        return None
    dates = history.first_date[0] + np.arange(history.calendar.n_days)
    half_of = dates.astype("datetime64[Y]").astype(np.intp) % 2
    by_date, by_weekday = yearly_keys(dates)
    used = [tiers[0]]
    for tier in tiers[1:]:
        if len(tier) >= _FINER * len(used[-1]) or tier is tiers[-1]:
            used.append(tier)
    wanted = [(tier, key_of) for tier in used for key_of in (by_date, by_weekday)]
    daily = expected.sum(axis=1) / history.n_days
    tables = [_fit(tier, key_of, half_of, counts, expected, daily) for tier, key_of in wanted]
    found = [table for table in tables if table is not None]
    return DateEffects(found, half_of) if found else None


def _fit(
    tier: Tier, key_of: Index, half_of: Index, counts: Grid, expected: Grid, daily: Grid
) -> _Table | None:
    groups = np.flatnonzero(tier.summing @ daily >= _FEWEST_SALES * max(np.log10(len(tier)), 0.5))
    if not len(groups):
        return None
    n_days, n_keys = counts.shape[1], int(key_of.max()) + 1
    sold, fitted = tier.summing[groups] @ counts, tier.summing[groups] @ expected
    # The days that stand out must not count as noise, or they would hide themselves.
    errors = 4 * (np.sqrt(sold + 3 / 8) - np.sqrt(fitted + 3 / 8)) ** 2
    days = (fitted > 0.1 * fitted.mean(axis=1, keepdims=True)).sum(axis=1, keepdims=True).clip(1)
    dispersion = errors.sum(axis=1, keepdims=True) / days
    for _ in range(2):
        dispersion = np.minimum(errors, 9 * dispersion).sum(axis=1, keepdims=True) / days
    dispersion = dispersion + 1e-4 * fitted.sum(axis=1, keepdims=True) / days
    columns = (half_of * n_keys + key_of)[:n_days]
    keying = sparse.csr_array((np.ones(n_days), (np.arange(n_days), columns)), (n_days, 2 * n_keys))
    count, mean = (
        (values @ keying / dispersion).reshape(-1, 2, n_keys).transpose(1, 0, 2)
        for values in (sold, fitted)
    )
    one_day = fitted.sum(axis=1, keepdims=True) / days / dispersion
    usual = _USUAL_SHARE * (len(tier) == 1) * (len(counts) - 1) / (len(counts) + 10)
    variance = _recurring_share(count, mean, one_day, usual) / one_day
    variance = np.maximum(variance, slab_variance(count, mean, len(tier) * 100))
    logs = np.log(
        posterior_ratio(by_fold(count), by_fold(mean), variance).clip(1e-4), dtype=np.float32
    )
    row_of = np.full(len(tier), -1)
    row_of[groups] = np.arange(len(groups))
    row_of = row_of[tier.group_of]
    members, factors = np.flatnonzero(row_of >= 0), np.exp(logs[0]).take(key_of[:n_days], axis=1)

    def multiply(block: slice) -> None:
        expected[members[block]] *= factors[row_of[members[block]]]

    in_parallel(multiply, row_blocks(len(members), n_days))
    return _Table(key_of, row_of, np.pad(logs, ((0, 0), (0, 1), (0, 0))))


def _recurring_share(count: Array, fitted: Array, one_day: Array, usual: float) -> float:
    """The variance that the odd and the even years share on ordinary days, over a day's own."""
    errors = ((count - fitted) / np.sqrt(fitted + 1e-9)).clip(-3, 3)
    weight = np.sqrt(fitted[0] * fitted[1]) / one_day
    prior = _PRIOR_DAYS * len(one_day) ** 0.5
    shared = np.sum(errors[0] * errors[1] * weight) + prior * usual
    share = float(np.clip(shared / (np.sum(weight**2) + prior), 0, 0.8))
    return share / (1 - share)
