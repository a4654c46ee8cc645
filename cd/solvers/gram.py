"""The Gram matrix A'PA of the Lasso that is left when the baseline is profiled out.

The smoother decays geometrically, so the matrix is banded to within rounding. A row is computed
when a shock first needs it, and kept for the next series.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numba import njit, uint64
from numpy.typing import NDArray

from cd.panel import Floats
from cd.runtime.compiled import kept_on_disk
from cd.runtime.vectors import (
    WIDTH,
    above,
    aligned_empty,
    load,
    magnitude,
    padded,
    splat,
    store,
    total,
)
from cd.solvers.layouts import Band, correlate
from cd.solvers.smoother import Smoother, smooth

Indices = NDArray[np.intp]
Scratch = tuple[Floats, Floats]  # two padded series; the first is zero between calls
UNKNOWN = -1
_MOST_SHAPES = 4


class Gram(NamedTuple):
    """Row j is zero outside the columns first[j]..last[j]-1.

    It is kept as ``width`` entries from row_at[j] on, starting with the column left(first[j]).
    """

    entries: Floats
    row_at: Indices
    first: Indices
    last: Indices
    diagonal: Floats
    width: int


class Shapes(NamedTuple):
    """Most columns are copies of a few, one for each set of channels that are on together.

    Away from the ends of the series, an entry depends on two shapes and their distance alone.
    """

    shape_of: Indices  # for each column, or UNKNOWN
    table: Floats  # (shapes, shapes, distances), with distance 0 in the middle
    n_days: int


@kept_on_disk
@njit(nogil=True, inline="always")
def left(column: int) -> int:
    """The start of the vector that holds this column."""
    return column & -WIDTH


@kept_on_disk
@njit(nogil=True)
def blank_gram(days: Indices, distance: int) -> Gram:
    """``distance`` is the most days between two shocks that interact."""
    size, low, high, width = len(days), 0, 0, 0
    row_at, first, last = np.empty(size, np.intp), np.empty(size, np.intp), np.empty(size, np.intp)
    for j in range(size):
        while days[low] < days[j] - distance:
            low += 1
        while high < size and days[high] <= days[j] + distance:
            high += 1
        row_at[j], first[j], last[j] = UNKNOWN, low, high
        width = max(width, high - left(low))
    width = padded(width)
    return Gram(aligned_empty(size * width), row_at, first, last, np.empty(size), width)


@kept_on_disk
@njit(nogil=True)
def _roughen(band: Band, j: int, top: int, smoother: Smoother, scratch: Scratch) -> None:
    """P times column j, moved to start at row ``top``, into the scratch's second array."""
    (column, rough), reach = scratch, smoother.reach
    low = max(top - reach, 0) // WIDTH
    end = min((top + band.span + reach) // WIDTH + 1, len(smoother.matrix_of))
    # Columns of the band that stand further off than ``reach`` must meet zeros.
    margin = 2 * band.width
    for t in range(max(low * WIDTH - margin, 0), min(end * WIDTH + 2 * margin, len(rough)), WIDTH):
        store(rough, t, splat(0.0))
    for k in range(0, band.width, WIDTH):
        store(column, top + k, load(band.weights, j * band.width + k))
    smooth(smoother, column, rough, top // WIDTH, end, low)
    for t in range(low * WIDTH, end * WIDTH, WIDTH):
        store(rough, t, load(column, t) - load(rough, t))
        store(column, t, splat(0.0))


@kept_on_disk
@njit(nogil=True)
def tabulate(band: Band, n_days: int, smoother: Smoother, scratch: Scratch) -> Shapes:
    top, weights, width, span = band
    farthest, middle, rough = smoother.reach + 2 * span, n_days // 2, scratch[1]
    length, examples, n_shapes = 2 * farthest + 1, np.empty(_MOST_SHAPES, np.intp), 0
    shape_of = np.empty(len(top), np.intp)
    for j in range(len(top)):
        shape_of[j] = UNKNOWN
        for shape in range(n_shapes):
            differs = 0
            for k in range(0, width, WIDTH):
                gaps = load(weights, j * width + k) - load(weights, examples[shape] * width + k)
                differs |= above(magnitude(gaps), 0.0)
            if not differs:
                shape_of[j] = shape
                break
        is_whole = 0 < top[j] < n_days - span - 1 and farthest + span < middle
        if shape_of[j] == UNKNOWN and is_whole and n_shapes < _MOST_SHAPES:
            shape_of[j], examples[n_shapes] = n_shapes, j
            n_shapes += 1
    table = np.empty((n_shapes, n_shapes, length))
    for shape in range(n_shapes):
        _roughen(band, examples[shape], middle, smoother, scratch)
        for other in range(n_shapes):
            for offset in range(length):
                products, row = splat(0.0), middle - farthest + offset
                for k in range(0, width, WIDTH):
                    weight = load(weights, examples[other] * width + k)
                    products = products + weight * load(rough, row + k)
                table[shape, other, offset] = total(products)
    return Shapes(shape_of, table, n_days)


@kept_on_disk
@njit(nogil=True)
def fill_row(
    gram: Gram, j: int, at: int, band: Band, shapes: Shapes, smoother: Smoother, scratch: Scratch
) -> None:
    """Compute row j into the entries from ``at`` on."""
    entries, first, last, top = gram.entries, gram.first[j], gram.last[j], band.top
    shape_of, table, n_days = shapes
    for k in range(0, gram.width, WIDTH):
        store(entries, at + k, splat(0.0))
    shift, centre = at - left(first), table.shape[2] // 2 - top[j]
    is_tabled = smoother.reach <= top[j] < n_days - band.span - smoother.reach
    for i in range(first, last):
        is_tabled &= shape_of[uint64(i)] != UNKNOWN
    if is_tabled:
        shape = uint64(shape_of[j])
        for i in range(first, last):
            other, offset = uint64(shape_of[uint64(i)]), uint64(centre + top[uint64(i)])
            entries[uint64(shift + i)] = table[shape, other, offset]
    else:
        _roughen(band, j, top[j], smoother, scratch)
        correlate(band, scratch[1], first, last, entries, shift)
    gram.row_at[j], gram.diagonal[j] = at, entries[shift + j]
