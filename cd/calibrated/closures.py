"""Steps on which a shop is shut, though the history does not mark them as closed."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from cd.calibrated.observations import GAP_SURPRISE, Index, Mask, first_true
from cd.calibrated.tiers import Tier, is_store
from cd.data.steps import yearly_keys
from cd.panel import Panel
from cd.runtime.threads import row_blocks

_MOST_OPENING_TIMES = 12  # distinct values of a count of days or hours open
_LONGEST_SHUTDOWN = 21  # days; a longer one is a season
_USUALLY_OPEN = 1.5  # minus the log chance of no sale on that weekday
_SERIES_IN_A_SHOP = 3  # Fewer could be out of stock together.

Anchor = tuple[Index, Mask]  # a key that each day shares with its repeats; and the named days


class _QuietDays(NamedTuple):
    """The days of short spells in which a shop sold nothing."""

    shops: Index
    days: Index
    spells: Index
    usual: Mask  # The shop is usually open on that weekday.
    in_shutdown: Mask  # The spell has two or more such days, and is too long for chance.


def with_closures(history: Panel) -> tuple[Panel, set[str]]:
    """Also gives the known columns that close steps."""
    closed, closing = _closed_by_columns(history)
    history = replace(history, closed=closed)
    if history.step_days == 1 and (shut := _shutdowns(history)) is not None:
        history = replace(history, closed=shut if closed is None else closed | shut)
    return history, closing


def _closed_by_columns(history: Panel) -> tuple[Mask | None, set[str]]:
    """Where a known column has a value at which nothing ever sells, such as 0 days open."""
    closed, closing = history.closed, set()
    some = slice(None, None, -(-history.demand.size // 4_000_000))
    demand = history.demand[some]
    begun = np.arange(history.n_days) >= history.start[some, None]
    sold = begun & (demand > 0)
    seen = np.isfinite(demand) & _trading(sold)
    if closed is not None:
        seen &= ~closed[some, : history.n_days]
    for calendar in (history.calendar, history.measures):
        for position, name in enumerate(calendar.channels) if calendar else ():
            assert calendar is not None
            values = calendar.patterns[:, position]
            is_measure = calendar is history.measures
            # Any other column can meet a spell or two without sales by chance.
            fewest_spells = 0.5 if is_measure and _may_be_time_open(values) else 2.5
            for shut in (values == 0,) if is_measure else (values == 0, values > 0):
                when = shut[calendar.pattern_of[some], : history.n_days] & seen
                spells = np.count_nonzero(np.diff(when.any(axis=0), prepend=False)) / 2
                if spells < fewest_spells or (when & sold).sum() > when.sum() / 200:
                    continue
                otherwise = (sold & ~when).sum(axis=1) / ((seen & ~when).sum(axis=1) + 1)
                # The series that sell by fits and starts must not close the others.
                if when.sum(axis=1) @ -np.log1p(-otherwise * (otherwise > 0.5)) > GAP_SURPRISE:
                    shut = shut[calendar.pattern_of]
                    closed = shut if closed is None else closed | shut
                    closing.add(name)
    return closed, closing


def _trading(sold: Mask) -> Mask:
    """From the first sale to the last. Zeros outside could coincide with anything."""
    steps = np.arange(sold.shape[1])
    first, from_the_end = first_true(sold)[:, None], first_true(sold[:, ::-1])[:, None]
    return (steps >= first) & (steps[::-1] >= from_the_end)


def _may_be_time_open(values: NDArray[np.generic]) -> bool:
    distinct = np.unique(values[np.isfinite(values)])
    return len(distinct) <= _MOST_OPENING_TIMES and not (distinct < 0).any()


def _shutdowns(history: Panel) -> Mask | None:
    """(series, days): where a store, or the whole file, shuts for a few days each year.

    One shut day needs only its own factor. Several would pass for a gap in supply, or for a season.
    """
    stores = Tier.by(history, [name for name in history.labels if is_store(name)][:1])
    sold, known = np.zeros((2, len(stores) + 1, history.n_days), bool)
    for rows in row_blocks(len(history), history.n_days // 4):
        part, groups = stores.take(np.arange(len(history))[rows])
        demand, members = history.demand[rows], part.summing.astype(bool)
        is_open = True if history.closed is None else ~history.closed[rows, : history.n_days]
        sold[groups] |= members @ (demand > 0)
        known[groups] |= members @ ((demand >= 0) & is_open)
    sold[-1], known[-1] = sold.any(axis=0), known.any(axis=0)
    is_shop = np.r_[np.bincount(stores.group_of), len(history)] >= _SERIES_IN_A_SHOP
    anchors = list(_anchors(history))
    shut = np.vstack(
        [
            _recurring(sold[shops], known[shops], is_shop[shops], anchors)
            for shops in row_blocks(*sold.shape)
        ]
    )
    return shut[stores.group_of] | shut[-1] if shut.any() else None


def _anchors(history: Panel) -> Iterator[Anchor]:
    """What a shutdown may be tied to: dates, weekdays of a month, or the days around a holiday."""
    days = np.arange(history.calendar.n_days)
    for keys in yearly_keys(history.first_date[0] + days):
        yield keys, np.zeros(len(days), bool)
    if history.holidays is None:
        return
    for named in np.asarray(history.holidays.patterns.any(axis=0)):
        if len(starts := np.flatnonzero(np.diff(named, prepend=False) & named)):
            offsets = days - starts[np.abs(days[:, None] - starts).argmin(axis=1)]
            near = np.abs(offsets) <= _LONGEST_SHUTDOWN
            # Far from the holiday, no day repeats another.
            keys = _LONGEST_SHUTDOWN + np.where(near, offsets, _LONGEST_SHUTDOWN + 1 + days)
            yield keys, named[: len(days)]


def _recurring(sold: Mask, known: Mask, is_shop: Mask, anchors: list[Anchor]) -> Mask:
    """(shops, days): days of a shutdown that never had a sale and came twice, or once if named.

    An anchor must explain a whole spell, or two that merely overlap would close their dates.
    """
    n_days, shut = sold.shape[1], np.zeros((len(sold), len(anchors[0][0])), bool)
    shops, days, spells, usual, in_shutdown = _quiet_days(sold, known)
    for keys, named in anchors if in_shutdown.any() else ():
        cells, shape = (np.arange(n_days), keys[:n_days]), (n_days, keys.max() + 1)
        ever_sold = sold @ sparse.csr_array((np.ones(n_days, bool), cells), shape)
        explained = ~np.isin(spells, spells[usual & ever_sold[shops, keys[days]]])
        repeats, shutdowns = np.zeros((2, *ever_sold.shape), np.intp)
        np.add.at(repeats, (shops, keys[days]), explained)
        np.add.at(shutdowns, (shops, keys[days]), explained & usual & in_shutdown)
        needed = np.where(named & is_shop[:, None], 1, 2)
        shut |= (shutdowns[:, keys] > 0) & (repeats[:, keys] >= needed)
    return shut


def _quiet_days(sold: Mask, known: Mask) -> _QuietDays:
    n_days = sold.shape[1]
    seen, weekdays = known & _trading(sold), np.eye(7, dtype=np.float32)[np.arange(n_days) % 7]
    chance = ((seen & ~sold) @ weekdays + 0.5) / (seen @ weekdays + 1)
    shops, days = np.nonzero(seen & ~sold)
    surprise = -np.log(chance[shops, days % 7])
    spells = np.unique(shops * n_days + sold.cumsum(axis=1)[shops, days], return_inverse=True)[1]
    usual = surprise > _USUALLY_OPEN
    n_usual = np.bincount(spells, usual)
    is_shutdown = (n_usual >= 2) & (np.bincount(spells, surprise) > GAP_SURPRISE)
    kept = ((n_usual > 0) & (np.bincount(spells) <= _LONGEST_SHUTDOWN))[spells]
    spells = spells[kept]
    return _QuietDays(shops[kept], days[kept], spells, usual[kept], is_shutdown[spells])
