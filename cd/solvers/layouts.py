"""The operator as compiled code reads it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numba import njit, uint64
from numpy.typing import NDArray
from scipy import sparse

from cd.panel import Floats
from cd.runtime.compiled import kept_on_disk
from cd.runtime.vectors import WIDTH, aligned_zeros, load, store, total

_PAIR = 2 * WIDTH
Compressed = tuple[NDArray[np.int32], NDArray[np.int32], Floats]  # pointers, rows, values


class Columns(NamedTuple):
    """The operator's non-empty columns: only their days can carry a shock."""

    days: NDArray[np.intp]
    pointers: NDArray[np.uint32]  # Unsigned, so that compiled code skips negative-index checks.
    rows: NDArray[np.uint32]
    values: Floats

    @classmethod
    def of(cls, operator: sparse.csc_array) -> Columns:
        return columns_of(*arrays_of(operator))


def arrays_of(operator: sparse.csc_array) -> Compressed:
    pointers = np.ascontiguousarray(operator.indptr, np.int32)
    rows = np.ascontiguousarray(operator.indices, np.int32)
    return pointers, rows, np.ascontiguousarray(operator.data)


@kept_on_disk
@njit(nogil=True)
def columns_of(
    every_pointer: NDArray[np.int32], rows: NDArray[np.int32], values: Floats
) -> Columns:
    n_days, size = len(every_pointer) - 1, 0
    days, pointers = np.empty(n_days + 1, np.intp), np.empty(n_days + 1, np.uint32)
    for day in range(n_days):
        days[uint64(size)], pointers[uint64(size)] = day, every_pointer[day]
        size += every_pointer[day + 1] > every_pointer[day]
    pointers[size] = every_pointer[n_days]
    return Columns(days[:size], pointers[: size + 1], rows.view(np.uint32), values)


class Band(NamedTuple):
    """Column j is ``width`` weights from row top[j] down, padded with zeros to pairs of vectors."""

    top: NDArray[np.intp]
    weights: Floats  # flat
    width: int
    span: int  # the greatest distance between the days of two columns that overlap


@kept_on_disk
@njit(nogil=True)
def band_of(columns: Columns) -> Band:
    days, pointers, rows, values = columns
    top, before, after = np.empty(len(days), np.intp), 0, 0
    for j in range(len(days)):
        top[j] = rows[pointers[j]]
        before = max(before, days[j] - top[j])
        after = max(after, rows[pointers[j + 1] - 1] - days[j])
    width = ((before + after) // _PAIR + 1) * _PAIR
    weights = aligned_zeros(len(days) * width)
    for j in range(len(days)):
        at = j * width - top[j]
        begin, end = int(np.int64(pointers[j])), int(np.int64(pointers[j + 1]))
        if rows[end - 1] - top[j] == end - 1 - begin >= WIDTH:  # No gaps: copy whole vectors.
            for entry in range(begin, end - WIDTH, WIDTH):
                store(weights, j * width + entry - begin, load(values, entry))
            store(weights, j * width + end - WIDTH - begin, load(values, end - WIDTH))
            continue
        for entry in range(pointers[j], pointers[j + 1]):
            weights[uint64(at + rows[entry])] = values[entry]
    return Band(top, weights, width, before + after)


@kept_on_disk
@njit(nogil=True, fastmath={"contract"})
def correlate(band: Band, values: Floats, first: int, last: int, out: Floats, shift: int) -> None:
    """out[shift + j] becomes column j times the values, for the columns first..last-1."""
    top, weights, width, _ = band
    for j in range(first, last):
        at, row = j * width, top[uint64(j)]
        products = load(weights, at) * load(values, row)
        products = products + load(weights, at + WIDTH) * load(values, row + WIDTH)
        if width > _PAIR:
            for k in range(_PAIR, width, WIDTH):
                products = products + load(weights, at + k) * load(values, row + k)
        out[uint64(shift + j)] = total(products)


@kept_on_disk
@njit(nogil=True, fastmath={"contract"}, inline="always")
def subtract(out: Floats, to: int, scale: float, source: Floats, at: int, size: int) -> None:
    """out[to : to + size] -= scale * source[at : at + size], for whole vectors."""
    for vector in range(size // WIDTH):
        k = vector * WIDTH
        store(out, to + k, load(out, to + k) - scale * load(source, at + k))
