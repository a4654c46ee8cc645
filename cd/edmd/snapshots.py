"""The transitions of any number of series, compressed into one triangular factor.

A Gram matrix would square the condition number: singular values below 1e-8 of the largest would
drown in rounding, and a cutoff of 1e-10 would mean nothing. A streamed QR keeps them.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg.lapack import dgeqrt

from cd.edmd.dictionaries import Dictionary
from cd.errors import InputError
from cd.options import check_count, check_option
from cd.panel import Floats, Panel

_SMALLEST_MEAN = 1e-6
_QR_BLOCK = 16


@dataclass(frozen=True, eq=False)
class Snapshots:
    """``factor`` is R in the QR decomposition of [window observables, inputs]."""

    dictionary: Dictionary
    channels: tuple[str, ...]
    factor: Floats
    transitions: int = 0
    series: int = 0
    skipped: int = 0  # series that were too short, or not finite


def gather(
    history: Panel,
    dictionary: Dictionary,
    channels: Sequence[str] | None = None,
    rows: Iterable[int] | None = None,
    min_transitions: int = 30,
) -> Snapshots:
    """Compress these rows (default: all), one at a time and each divided by its mean.

    The inputs are the channels (default: all) as 0 or 1 on the state's latest day.
    """
    check_count("min_transitions", min_transitions, 1)
    calendar, delays = history.calendar, dictionary.delays
    names = calendar.channels if channels is None else tuple(channels)
    for name in names:
        check_option("an input channel", name, calendar.channels)
    positions = [calendar.channels.index(name) for name in names]
    width = len(dictionary.window_terms) + len(names)
    factor = np.zeros((width, width))
    transitions = series = skipped = 0
    for row in range(len(history)) if rows is None else rows:
        start = history.start[row]
        demand = history.demand[row, start:].astype(np.float64)
        if len(demand) - delays < min_transitions or not np.isfinite(demand).all():
            skipped += 1
            continue
        if (mean := demand.mean()) > _SMALLEST_MEAN:
            demand /= mean
        pattern = calendar.patterns[calendar.pattern_of[row]]
        inputs = pattern[positions, start + delays - 1 : history.n_days - 1] > 0
        factor = _triangular([factor, np.vstack([dictionary.lift(demand), inputs]).T])
        transitions += len(demand) - delays
        series += 1
    return Snapshots(dictionary, names, factor, transitions, series, skipped)


def merge(parts: Sequence[Snapshots], repeats: Iterable[int] | None = None) -> Snapshots:
    """The snapshots of all parts together, each taken ``repeats`` times (default: once)."""
    if len({(part.dictionary, part.channels) for part in parts}) != 1:
        raise InputError("To merge snapshots, give one or more with one dictionary and channels.")
    counted = list(zip(parts, [1] * len(parts) if repeats is None else repeats, strict=True))
    factors = [np.sqrt(count) * part.factor for part, count in counted if count]
    return replace(
        parts[0],
        factor=_triangular(factors or [np.zeros_like(parts[0].factor)]),
        transitions=int(sum(count * part.transitions for part, count in counted)),
        series=int(sum(count * part.series for part, count in counted)),
        skipped=int(sum(count * part.skipped for part, count in counted)),
    )


def _triangular(blocks: Sequence[Floats]) -> Floats:
    """R of the stacked blocks. LAPACK's recursive QR is the quickest on tall, narrow matrices."""
    width = blocks[0].shape[1]
    stacked = np.empty((sum(len(block) for block in blocks), width), order="F")
    np.concatenate(blocks, out=stacked)
    reflected, _, _ = dgeqrt(min(_QR_BLOCK, width), stacked, overwrite_a=True)
    return np.triu(reflected[:width])
