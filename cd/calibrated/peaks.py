"""Single steps far above their neighbours that return on a schedule, such as a standing order.

They are left out of the factors and the level, and are forecast from their own past sizes.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.special import bdtrc

from cd.calibrated.observations import TINY, Grid, Index, Mask, Observations, Rows, count_true
from cd.calibrated.settings import Settings
from cd.data.steps import MONTH, first_days, yearly_keys
from cd.panel import Floats, Panel
from cd.runtime.threads import in_parallel, row_blocks

_TIMES_THE_NEIGHBOURS = 2.5
_NEIGHBOURS = {1: (7, 4), 7: (2, 3)}  # steps on each side, and the rank among them that is usual
_SHARE_KEPT = 0.6  # of a schedule's dates
_FALSE_DISCOVERY_RATE = 0.02
_DISCOUNT = 0.75  # the weight of a peak beside the next one
_PRIOR_CV, _PRIOR_PEAKS = 0.2, 2  # how much peaks vary, and how many that belief counts as
_GROWTH_DAYS, _PSEUDO_COUNT = 91, 50


@dataclass(frozen=True, eq=False)
class Peaks:
    series: Index
    steps: Index  # past and future
    demand: Floats  # expected on each
    cv: Floats  # its standard deviation over that

    def above(self, ordinary: Floats, rows: Rows, steps: slice, n_series: int) -> Floats:
        """What the peaks add to an ordinary forecast of these series and steps."""
        position = np.full(n_series, -1)
        position[rows] = np.arange(len(ordinary))
        columns, added = self.steps - (steps.start or 0), np.zeros_like(ordinary)
        at = (position[self.series] >= 0) & (columns >= 0) & (self.steps < steps.stop)
        cells = position[self.series[at]], columns[at]
        added[cells] = (self.demand[at] - ordinary[cells]).clip(0)
        return added

    def cv_ahead(self, history: Panel) -> Floats:
        """(series, horizon)."""
        cv, ahead = np.zeros((len(history), history.horizon)), self.steps >= history.n_days
        cv[self.series[ahead], self.steps[ahead] - history.n_days] = self.cv[ahead]
        return cv


def recurring_peaks(history: Panel, data: Observations, settings: Settings) -> Peaks:
    found: list[tuple[int, Index, Floats, float]] = []
    if history.step_days != MONTH:
        schedules, yearly = _schedules(history, settings.yearly)
        blocks = row_blocks(*data.seen.shape)
        tested = in_parallel(lambda rows: _test(history, data, settings, schedules, rows), blocks)
        tests = sorted(test for _, block in tested for test in block)
        # Benjamini and Hochberg's rule, over the series that have spikes to test.
        bar = _FALSE_DISCOVERY_RATE / max(sum(count for count, _ in tested), 1)
        passed = [rank for rank, test in enumerate(tests, 1) if test[0] <= rank * bar]
        taken: set[tuple[int, int]] = set()
        for _, row, key, hits in tests[: max(passed, default=0)]:
            if sum((row, step) in taken for step in hits) < len(hits) / 2:
                taken.update((row, step) for step in hits)
                steps = schedules[key].nonzero()[0]
                found.append((row, steps, *_sizes(history, data, row, steps, yearly[key])))
    return Peaks(
        np.array([row for row, steps, *_ in found for _ in steps], np.intp),
        np.array([step for _, steps, *_ in found for step in steps], np.intp),
        np.array([size for _, _, sizes, _ in found for size in sizes], np.float64),
        np.array([cv for _, steps, _, cv in found for _ in steps], np.float64),
    )


def _schedules(history: Panel, with_yearly: bool) -> tuple[Mask, Mask]:
    """(schedules, steps), and which of them come once a year."""
    n_steps, step_days = history.calendar.n_days, history.step_days
    dates = first_days(history.first_date[0], 1, np.arange(n_steps * step_days))
    months, step = dates.astype("datetime64[M]"), np.arange(len(dates)) // step_days
    day = (dates - months).astype(np.intp)
    to_go, weekday = (months + 1 - dates).astype(np.intp) - 1, dates.astype(np.intp) % 7
    keys = [day, np.where(to_go, -1, 0), step % (28 // step_days)]
    if step_days == 1:
        keys += [day // 7 * 7 + weekday, np.where(to_go < 7, weekday, -1), step % 14]
    n_monthly = sum(key.max() + 1 for key in keys)
    if step_days == 1 and with_yearly:
        keys += yearly_keys(dates)
    daily = np.vstack([key == np.arange(key.max() + 1)[:, None] for key in keys])
    by_step = np.asarray(daily.reshape(len(daily), n_steps, -1).any(axis=2))
    return by_step, np.arange(len(daily)) >= n_monthly


def _test(
    history: Panel, data: Observations, settings: Settings, schedules: Mask, rows: slice
) -> tuple[int, list[tuple[float, int, int, list[int]]]]:
    """How many series were tested; and the p-value, series, schedule and spikes of each fit."""
    sales, ordinary = data.sales(rows), data.seen[rows] & ~_explained(history, settings, rows)
    series, steps = _spikes(sales, ordinary, data.whole[rows], history.step_days)
    n_spikes, past = np.bincount(series, minlength=len(sales)), schedules[:, : history.n_days]
    spiking = sparse.csr_array(
        (np.ones(len(series)), (series, np.arange(len(series)))), (len(sales), len(series))
    )
    hits = spiking @ past.T[steps]
    at, keys = np.nonzero(hits >= 2)
    dates = past[keys] & ordinary[at]
    n_dates = count_true(dates)
    tests = []
    for k in np.flatnonzero(hits[at, keys] >= _SHARE_KEPT * n_dates):
        row, own = at[k], steps[series == at[k]]
        kept = own[dates[k, own]]
        if kept[-1] < np.flatnonzero(dates[k])[-min(2, n_dates[k] - 1)]:
            continue  # It has ended.
        alike = np.count_nonzero(sales[row, own] > sales[row, kept].min() / 2)
        # Given any one spike, the chance that so many others fall on its schedule.
        rate = (alike - 1) / np.count_nonzero(ordinary[row])
        chance = alike / len(kept) * bdtrc(len(kept) - 2, n_dates[k] - 1, rate)
        tests.append((float(chance), rows.start + int(row), int(keys[k]), kept.tolist()))
    return int(np.count_nonzero(n_spikes >= 2)), tests


def _spikes(sales: Grid, ordinary: Mask, whole: Mask, step_days: int) -> tuple[Index, Index]:
    reach, rank = _NEIGHBOURS[step_days]
    chance = whole * np.float32(1.5)  # Among sales of one or two units, a few more are chance.
    mean = sales.sum(axis=1) / (count_true(ordinary) + 1)
    high = ordinary & (sales > (mean + _TIMES_THE_NEIGHBOURS * chance)[:, None] * 1.5)
    series, steps = np.divmod(np.flatnonzero(high), sales.shape[1])
    nearby = (steps[:, None] + np.arange(-reach, reach + 1)).clip(0, sales.shape[1] - 1)
    usual = np.sort(sales[series[:, None], nearby], axis=1)[:, -rank] + chance[series]
    spike = sales[series, steps] > _TIMES_THE_NEIGHBOURS * usual
    return series[spike], steps[spike]


def _explained(history: Panel, settings: Settings, rows: slice) -> Mask:
    """Promotions, named days and the days next to those have factors of their own."""
    calendar, holidays, past = history.calendar, history.holidays, slice(history.n_days)
    explained = calendar.patterns[calendar.pattern_of[rows], :, past].any(axis=1)
    if holidays is not None:
        before, after = (
            -(-days // history.step_days)
            for days in (settings.days_before_holiday, settings.days_after_holiday)
        )
        named = np.flatnonzero(holidays.patterns.any(axis=(0, 1)))
        near = named[:, None] + np.arange(-before, after + 1)
        explained |= np.isin(np.arange(history.n_days), near)
    return np.asarray(explained)


def _sizes(
    history: Panel, data: Observations, row: int, steps: Index, yearly: bool
) -> tuple[Floats, float]:
    """Past peaks as they were sold, then a discounted mean for those to come; and its CV."""
    sales, seen = data.sales(np.array([row]))[0].astype(np.float64), data.seen[row].copy()
    past, ahead = steps[steps < history.n_days], steps[steps >= history.n_days]
    known = past[seen[past]]
    sizes, seen[past] = sales[known], False
    if yearly and len(ahead):  # Each grows as ordinary sales have since the same time of its year.
        ends = history.n_days - np.r_[0, ahead[0] - known]
        windows = [slice(max(end - _GROWTH_DAYS, 0), max(end, 0)) for end in ends]
        sold, days = np.array([(sales[w] @ seen[w], seen[w].sum()) for w in windows]).T
        pseudo_count = _PSEUDO_COUNT * data.whole[row] + 1e-9
        growth = (sold[0] / max(days[0], 1) * days + pseudo_count) / (sold + pseudo_count)
        sizes = sizes * np.where(days[0] > 0, growth[1:], 1).clip(0, 3)
    if history.in_stock is not None and (in_stock := history.in_stock[row, known] >= 1).any():
        sizes = np.where(in_stock, sizes, np.maximum(sizes, sizes[in_stock].mean()))
    weights = _DISCOUNT ** np.arange(len(sizes))[::-1]
    weights /= weights.sum()
    squares = np.sum((sizes / (sizes.mean() + TINY) - 1) ** 2) + _PRIOR_PEAKS * _PRIOR_CV**2
    # The error of the discounted mean adds to the peaks' own spread.
    cv = np.sqrt(squares / (len(sizes) - 1 + _PRIOR_PEAKS) * (1 + weights @ weights))
    return np.r_[sales[past], np.full(len(ahead), weights @ sizes)], float(cv)
