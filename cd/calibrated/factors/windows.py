"""The stretches of days on which a named day or period can have an effect."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cd.calibrated.observations import Grid, Index, Mask
from cd.calibrated.settings import Settings
from cd.data.steps import MONTH, YEAR_DAYS
from cd.panel import Panel

DAY_OFF = "(observed)"  # ends the name of a day off in lieu of a holiday
_WEEKS_BEFORE, _WEEKS_AFTER, _FLANK_WEEKS = 6, 2, 5
_MOVES_DAYS = 10  # An event that moves less from year to year leaves its far effects to the season.


@dataclass(frozen=True, eq=False)
class Window:
    channel: int
    offset: int  # steps before the event's start (negative) or after its end
    days: Index  # in order
    repeat: Index  # for each day, which of the event's repeats it belongs to
    applies: Mask  # (patterns, days)


def near_windows(history: Panel, settings: Settings) -> Iterator[Window]:
    """The events themselves, then single steps around them.

    A day off in lieu comes last and has no days around it: it is not the holiday, and must not
    take the effect of the holiday's eve when it happens to fall on it.
    """
    assert history.holidays is not None
    names = history.holidays.channels
    # In weekly data, the eve of a holiday can fall in the week before.
    before, after = (
        0 if history.step_days == MONTH else -(-days // history.step_days)
        for days in (settings.days_before_holiday, settings.days_after_holiday)
    )
    real = [channel for channel, name in enumerate(names) if not name.endswith(DAY_OFF)]
    wanted = [(c, offset) for offset in sorted(range(-before, after + 1), key=abs) for c in real]
    for channel, offset in wanted + [(c, 0) for c in range(len(names)) if c not in real]:
        if len((window := _window(history, channel, [offset])).days):
            yield window


def without_shared_days(windows: list[Window]) -> Iterator[list[Window]]:
    """The windows in their order, in runs that can be fitted side by side."""
    run: list[Window] = []
    taken: set[int] = set()
    for window in windows:
        if not taken.isdisjoint(days := window.days.tolist()):
            yield run
            run, taken = [], set()
        run.append(window)
        taken.update(days)
    yield run


def far_windows(history: Panel, channel: int) -> list[Iterator[Window]]:
    """The weeks before an event and those after it, nearest first. It must have come twice."""
    assert history.holidays is not None
    starts = _runs(history, channel)[0]
    starts, step = starts[starts < history.n_days], history.step_days
    if step == MONTH or len(starts) < 2 or history.holidays.channels[channel].endswith(DAY_OFF):
        return []
    apart = np.diff(_runs(history, channel)[0]) * step
    drift = np.cumsum(np.r_[0, apart - YEAR_DAYS])
    if np.median(apart) < 7 * (_WEEKS_BEFORE + _WEEKS_AFTER + _FLANK_WEEKS):
        return []  # It leaves no ordinary days to compare with.
    if np.ptp(drift) < _MOVES_DAYS and history.n_days * step > 2 * YEAR_DAYS:
        return []
    week = np.arange(1, 7 // step + 1)

    def outward(sign: int, n_weeks: int) -> Iterator[Window]:
        for k in range(n_weeks):
            yield _window(history, channel, (sign * (week + k * len(week))).tolist())

    return [outward(-1, _WEEKS_BEFORE), outward(1, _WEEKS_AFTER)]


def halves(history: Panel, week: Window) -> list[Window]:
    """A far window of daily data in two parts, to find where in it an effect ends."""
    offsets = (week.offset + np.sign(week.offset) * np.arange(7)).tolist()
    parts = (offsets[:3], offsets[3:]) if history.step_days == 1 else ()
    return [_window(history, week.channel, part) for part in parts]


def flanks(history: Panel, channel: int) -> Grid:
    """(days, 2 * repeats): 1 on the weeks just before an event's far windows, then just after."""
    starts, ends = _runs(history, channel)
    weeks = np.arange(history.n_days)[:, None] * history.step_days / 7
    before = starts * history.step_days / 7 - weeks - _WEEKS_BEFORE
    after = weeks - ends * history.step_days / 7 - _WEEKS_AFTER
    apart = np.hstack([before, after])
    return ((apart > 0) & (apart <= _FLANK_WEEKS)).astype(np.float32)


def _runs(history: Panel, channel: int) -> tuple[Index, Index]:
    """The first and the last step of each repeat, over all series."""
    assert history.holidays is not None
    edges = np.diff(np.r_[0, history.holidays.patterns[:, channel].any(axis=0), 0])
    return np.flatnonzero(edges > 0), np.flatnonzero(edges < 0) - 1


def _window(history: Panel, channel: int, offsets: list[int]) -> Window:
    assert history.holidays is not None
    on = history.holidays.patterns[:, channel] > 0
    padded = np.pad(on, ((0, 0), (1, 1)))
    edge = {-1: on & ~padded[:, :-2], 0: on, 1: on & ~padded[:, 2:]}[int(np.sign(offsets[0]))]
    source = np.flatnonzero(edge.any(axis=0))
    days, source = (source[:, None] + offsets).ravel(), np.repeat(source, len(offsets))
    inside = np.flatnonzero((days >= 0) & (days < on.shape[1]))
    days, first = np.unique(days[inside], return_index=True)
    source = source[inside][first]
    applies = edge[:, source] & (~on[:, days] if offsets[0] else True)
    repeat = np.searchsorted(_runs(history, channel)[0], source, side="right") - 1
    return Window(channel, offsets[0], days, repeat, applies)
