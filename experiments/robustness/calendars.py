"""Ways to spoil a panel's calendar, for ``Sample.altered``.

Each acts on all days, the test window included, and on the named channels (default: every one).
Demand and the named holidays stay as they are.
"""

from __future__ import annotations

import zlib
from collections.abc import Callable, Sequence
from dataclasses import replace
from numbers import Integral, Real

import numpy as np

from cd.errors import InputError
from cd.kernels import event_starts
from cd.options import check_count, check_option
from cd.panel import Calendar, Panel

Alteration = Callable[[Panel], Panel]
Channels = Sequence[str] | None


def remove_events(share: float, seed: int = 42, channels: Channels = None) -> Alteration:
    """Switch off this share of each channel's event days, rounded down.

    A series' draw depends on its id alone, and a larger share removes the same days and more.
    """
    _check_draw(share, seed)

    def alter(panel: Panel) -> Panel:
        calendar = _per_series(panel.calendar)
        for name, pattern in zip(panel.ids, calendar.patterns, strict=True):
            generator = np.random.default_rng([seed, zlib.crc32(str(name).encode())])
            for channel in _positions(calendar, channels):
                days = generator.permutation(np.flatnonzero(pattern[channel]))
                pattern[channel, days[: int(share * len(days))]] = 0
        return replace(panel, calendar=calendar)

    return alter if share else _unchanged


def flip_days(share: float, seed: int = 42, channels: Channels = None) -> Alteration:
    """Turn each day on or off with this probability, which mostly adds events.

    These are the authors' draws: row i uses NumPy's legacy generator with the seed ``seed + i``.
    """
    _check_draw(share, seed)

    def alter(panel: Panel) -> Panel:
        calendar = _per_series(panel.calendar)
        for row, pattern in enumerate(calendar.patterns):
            generator = np.random.RandomState((seed + row) % 2**32)
            for channel in _positions(calendar, channels):
                flipped = generator.random_sample(calendar.n_days) < share
                pattern[channel, flipped] = pattern[channel, flipped] == 0
        return replace(panel, calendar=calendar)

    return alter if share else _unchanged


def shift_events(days: int, channels: Channels = None, wrap: bool = False) -> Alteration:
    """Move events later, or earlier if negative. Past an end they drop out, or wrap round."""
    if isinstance(days, bool) or not isinstance(days, Integral):
        raise InputError(f"A shift is {days!r}; it must be a whole number of days.")

    def alter(panel: Panel) -> Panel:
        calendar = _copy(panel.calendar)
        source = np.arange(calendar.n_days) - days
        kept = wrap | ((source >= 0) & (source < calendar.n_days))
        for channel in _positions(calendar, channels):
            moved = np.roll(calendar.patterns[:, channel], days, axis=1)
            calendar.patterns[:, channel] = moved * kept
        return replace(panel, calendar=calendar)

    return alter


def keep_first_days(channels: Channels = None) -> Alteration:
    """Cut each run of event days down to its first day."""

    def alter(panel: Panel) -> Panel:
        calendar = _copy(panel.calendar)
        for pattern in calendar.patterns:
            for channel in _positions(calendar, channels):
                starts = event_starts(pattern[channel])
                pattern[channel] *= np.isin(np.arange(calendar.n_days), starts)
        return replace(panel, calendar=calendar)

    return alter


def shuffle_days(seed: int = 42, channels: Channels = None) -> Alteration:
    """Put the days in one random order for all series, so that shared events stay shared."""
    check_count("seed", seed, 0)

    def alter(panel: Panel) -> Panel:
        calendar = _copy(panel.calendar)
        order = np.random.default_rng(seed).permutation(calendar.n_days)
        for channel in _positions(calendar, channels):
            calendar.patterns[:, channel] = calendar.patterns[:, channel][:, order]
        return replace(panel, calendar=calendar)

    return alter


def _unchanged(panel: Panel) -> Panel:
    return panel


def _copy(calendar: Calendar) -> Calendar:
    return replace(calendar, patterns=calendar.patterns.copy())


def _per_series(calendar: Calendar) -> Calendar:
    patterns = calendar.patterns[calendar.pattern_of]
    return Calendar(calendar.channels, patterns, np.arange(len(patterns)))


def _positions(calendar: Calendar, channels: Channels) -> list[int]:
    names = calendar.channels if channels is None else channels
    for name in names:
        check_option("a channel to alter", name, calendar.channels)
    return [calendar.channels.index(name) for name in names]


def _check_draw(share: object, seed: int) -> None:
    if isinstance(share, bool) or not isinstance(share, Real) or not 0 <= float(share) <= 1:
        raise InputError(f"A share of the calendar is {share!r}; it must be a number from 0 to 1.")
    check_count("seed", seed, 0)
