"""Spans of a few weeks that overlap by half. Each has a free level while factors are fitted."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from cd.calibrated.observations import Grid


def span_levels(sold: Grid, exposure: Grid) -> tuple[Grid, Grid]:
    """Each span's level, and its exposure."""
    ones = np.ones(sold.shape[2], np.float32)
    exposed = span_sums(exposure @ ones) + 1e-9
    return span_sums(sold @ ones) / exposed, exposed


def span_sums(halves: Grid) -> Grid:
    """Sums over each two neighbouring halves. The first and the last span are one half each."""
    spans = np.zeros((*halves.shape[:-1], halves.shape[-1] + 1), np.float32)
    spans[..., 1:] = halves
    spans[..., :-1] += halves
    return spans


def by_half_span(spans: NDArray[Any]) -> Grid:
    """For each half, the sum over the two spans that it is in."""
    return spans[..., 1:] + spans[..., :-1]
